//! Scanning one batch and writing its tables.

use std::path::Path;

use anyhow::Result;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::batches::{Batch, Context, Material};
use super::problems::{FAILED_READS, PARTIAL};
use super::rows::{add_row, stretch_of};
use crate::corpus::{FileRecord, TokenBuilder, budget, has_no_extension};
use crate::dataset::tables::{Rows, Stretches};
use crate::dataset::{Counts, Origin, Output, Part, Table};
use crate::error::{fail, fault};
use crate::language::{Language, Scanner};
use crate::source::table::Row;
use crate::source::{self, Clues, Filter, Input, PassedOver, Reason, Selection, Skip, digest_of, token_file};

/// Keeps a part's offsets within 32 bits, whatever a token file's counts ask for.
const MOST_TOKENS: usize = 1 << 30;

/// One part in the making.
struct PartMaker<'a> {
    context: &'a Context<'a>,
    scanner: Scanner,
    builder: TokenBuilder,
    counts: Counts,
    id: u64,
    /// For a table, or for `dedup`.
    rows: Option<Rows>,
}

impl Context<'_> {
    pub fn write_part(&self, Batch { unit, number, material }: Batch<'_>) -> Result<Vec<Part>> {
        let inputs = &self.listing.inputs[unit.inputs.clone()];
        // An input is listed once, so its path names the part; 53 bits are exact in any JSON reader.
        let first_path = inputs.first().map_or(&[][..], |input| input.path.as_os_str().as_encoded_bytes());
        let id = xxh3_64_with_seed(first_path, (unit.groups.start as u64) << 32 | number) >> 11;
        let parameters = &self.request.parameters;
        let granularity = parameters.scan.granularity;
        let mut maker = PartMaker {
            context: self,
            scanner: Scanner::default(),
            builder: TokenBuilder::new(id, granularity),
            counts: Counts::default(),
            id,
            rows: (parameters.every_file || parameters.from == Origin::Table).then(Rows::default),
        };
        let mut stretch = (parameters.from == Origin::Table).then(Stretches::default);
        match material {
            Material::Inputs if inputs.is_empty() => {
                // Every walk tries these again.
                for (path, skip) in &self.listing.skipped {
                    maker.skip(FileRecord::new(path, ""), &Skip { may_pass: false, ..skip.clone() });
                    maker.note_row(None, Err(skip));
                }
            }
            Material::Inputs => {
                let mut buffer = Vec::new();
                inputs.iter().try_for_each(|input| maker.add_input(input, &mut buffer))?;
            }
            Material::Documents(documents) => {
                for document in documents {
                    maker.add_member(&document.path, &document.project, document.size, document.bytes.as_deref())?;
                }
            }
            Material::Rows(unparsed) => {
                let (table, numbers) = (&inputs[0], unparsed.rows.clone());
                let (rows, json) = unparsed.parse(&table.path)?;
                maker.add_rows(table, &rows)?;
                stretch = Some(stretch_of(id, table, numbers, json)?);
            }
            Material::Lines { first_line, bytes } => maker.add_lines(&inputs[0].path, first_line, &bytes)?,
        }

        let PartMaker { builder, mut counts, rows, .. } = maker;
        let tables = builder.finish();
        counts.add("blocks", tables.blocks.rows() as u64);
        counts.add("tokens", tables.sequences.rows() as u64);
        let block_tokens = tables.blocks.tokens.iter().map(|&tokens| u64::from(tokens)).sum();
        let block_counts = Counts::from([("part", id), ("block_tokens", block_tokens)]);
        let label = unit.label(number);
        let mut parts = vec![
            Part { counts, ..write(self.output, label, id, tables.files)? },
            Part { counts: block_counts, ..write(self.output, label, id, tables.blocks)? },
            write(self.output, label, id, tables.sequences)?,
            write(self.output, label, id, tables.dictionary)?,
            write(self.output, label, id, tables.words)?,
        ];
        if granularity.has_fragments() {
            parts.extend([
                write(self.output, label, id, tables.statements)?,
                write(self.output, label, id, tables.extents)?,
            ]);
        }
        parts.extend(rows.map(|rows| write(self.output, label, id, rows)).transpose()?);
        parts.extend(stretch.map(|stretch| write(self.output, label, id, stretch)).transpose()?);
        if tables.marked.rows() > 0 {
            parts.push(write(self.output, label, id, tables.marked)?);
        }
        if tables.roles.rows() > 0 {
            parts.push(write(self.output, label, id, tables.roles)?);
        }
        if tables.clues.rows() > 0 {
            parts.push(write(self.output, label, id, tables.clues)?);
        }
        if !unit.is_stream {
            self.execution.observer.advance(unit.weight);
        }
        Ok(parts.into_iter().map(|part| Part { stamp: Some(unit.stamp.clone()), ..part }).collect())
    }
}

fn write<T: Table>(output: &Output, label: u64, id: u64, rows: T) -> Result<Part> {
    let mut writer = output.writer(label)?;
    writer.write(0, rows)?;
    writer.finish_as(id)
}

impl PartMaker<'_> {
    fn add_input(&mut self, input: &Input, buffer: &mut Vec<u8>) -> Result<()> {
        let context = self.context;
        let limits = &context.request.parameters.limits;
        if !input.is_archive {
            let read = source::read_file(input, limits, buffer);
            return self.add(&input.path, &input.project, input.size, read.as_ref().map(|()| buffer.as_slice()));
        }
        let is_source = |path: &Path| context.reader.may_be_source(path);
        let damage = source::visit_archive(input, &context.request.selection, &is_source, limits, &mut |member| {
            let (path, project, size) = (member.path.clone(), member.project.clone(), member.size);
            let read = member.read(buffer);
            self.add_member(&path, &project, size, read.as_ref().map(|()| buffer.as_slice()))
        })?;
        damage.map_or(Ok(()), |skip| self.add(&input.path, &input.project, input.size, Err(&skip)))
    }

    /// A member without an extension was read only to see whether it is a script.
    fn add_member(&mut self, path: &Path, project: &str, size: u64, bytes: Result<&[u8], &Skip>) -> Result<()> {
        let is_no_script =
            has_no_extension(path) && self.context.reader.language_of(path, bytes.unwrap_or(&[])).is_none();
        if is_no_script { Ok(()) } else { self.add(path, project, size, bytes) }
    }

    fn add_rows(&mut self, table: &Input, rows: &[Row]) -> Result<()> {
        let Context { request, reader, .. } = self.context;
        let filter = Filter::new(&Selection { hidden: true, ..request.selection.clone() })?;
        let has_globs = !(request.selection.include.is_empty() && request.selection.exclude.is_empty());
        let (scope, mut passed_over) = (filter.scope(&table.path, false), PassedOver::default());
        let null = Skip::new(Reason::Null, "its content is null, or not text; leave the row out of the table");
        for row in rows {
            let (name, bytes) = (row.name(), row.content.bytes().ok_or(&null));
            if has_globs && !scope.selects(&name) {
                self.counts.add("rows_excluded", 1);
                continue;
            }
            // A row without a path may still have a `#!` line.
            let name = if name.as_os_str().is_empty() { "unnamed".into() } else { name };
            let language = reader.language_of_row(&name, &row.language.text(), bytes.unwrap_or_default());
            if language.is_none() {
                passed_over.add(&name);
                continue;
            }
            let (path, project) = (row.address(&table.path), row.project.text());
            let record = FileRecord::new(&path, if project.is_empty() { &table.project } else { &project });
            self.add_as(language, FileRecord { bytes: row.size(), ..record }, bytes)?;
            self.note_row(Some(row), bytes);
        }
        passed_over.to_counts().for_each(|(name, rows)| self.counts.add(&name, rows));
        Ok(())
    }

    fn note_row(&mut self, row: Option<&Row>, bytes: Result<&[u8], &Skip>) {
        let Some(rows) = &mut self.rows else { return };
        let digest = self.context.request.parameters.every_file.then(|| digest_of(bytes)).flatten();
        self.counts.add("digests", digest.is_some().into());
        add_row(rows, self.id, row, digest);
    }

    fn add(&mut self, path: &Path, project: &str, size: u64, bytes: Result<&[u8], &Skip>) -> Result<()> {
        self.note_row(None, bytes);
        let language = self.context.reader.language_of(path, bytes.unwrap_or_default());
        self.add_as(language, FileRecord { bytes: size, ..FileRecord::new(path, project) }, bytes)
    }

    /// Scans a file, or records why it cannot be.
    fn add_as(
        &mut self,
        language: Option<&Language>,
        record: FileRecord<'_>,
        bytes: Result<&[u8], &Skip>,
    ) -> Result<()> {
        if let Err(skip) = bytes.map_err(Skip::clone).and_then(|bytes| self.scan(language, record, bytes)) {
            self.skip(record, &skip);
        }
        self.check_size(record.path)
    }

    fn scan(&mut self, language: Option<&Language>, record: FileRecord<'_>, bytes: &[u8]) -> Result<(), Skip> {
        let parameters = &self.context.request.parameters;
        let unsupported = |detail: &str| Skip::new(Reason::Unsupported, detail);
        let reader = self.context.reader;
        parameters.limits.check_size(bytes.len() as u64)?;
        let language = language.ok_or_else(|| unsupported("no language has its extension; see `cognate languages`"))?;
        if !reader.finds_blocks_in(language) && !parameters.every_file {
            return Err(unsupported("a language described in the configuration needs --granularity file or fragment"));
        }
        let decoded = reader.decode(language, bytes)?;
        let scan = self.scanner.scan(language, &decoded.text, &parameters.scan);
        let problem = decoded.problem.as_deref().or(scan.problem.as_deref());
        self.builder.add_file(&FileRecord {
            language: language.name(),
            encoding: decoded.encoding,
            bytes: bytes.len() as u64,
            code_lines: scan.code_lines,
            hash: xxh3_64(bytes),
            problem: problem.map(|detail| (PARTIAL, detail)),
            ..record
        });
        self.builder.add_scan(&decoded.text, scan, language);
        // `dedup` knows no roles.
        if !parameters.every_file {
            self.builder.add_clues(&Clues::in_text(&decoded.text, language.name(), language.is_template()));
        }
        self.counts.add("files_read", 1);
        self.counts.add("files_partial", problem.is_some().into());
        for range in &scan.marked {
            self.counts.add("lines_marked", (range.last_line - range.first_line + 1).into());
            self.counts.add("markers_unclosed", (!range.is_closed).into());
        }
        self.counts.add("bytes", bytes.len() as u64);
        self.counts.add("code_lines", scan.code_lines.into());
        Ok(())
    }

    fn skip(&mut self, record: FileRecord<'_>, skip: &Skip) {
        self.builder.add_file(&FileRecord { problem: Some((skip.reason.as_str(), &skip.detail)), ..record });
        self.counts.add("files_skipped", 1);
        if skip.may_pass {
            self.counts.add(FAILED_READS, 1);
        }
    }

    /// Each line of a token file is a file of its own, with the line's project and one block named by its id.
    fn add_lines(&mut self, path: &Path, first_line: u64, bytes: &[u8]) -> Result<()> {
        let part_bytes = bytes.len() as u64;
        for (number, line) in (first_line..).zip(bytes.split(|&byte| byte == b'\n')) {
            if line.trim_ascii().is_empty() {
                continue;
            }
            let mut record = token_file::parse_line(line)
                .map_err(|cause| fault!(Damaged, "{}, line {number}: {cause}", path.display()))?;
            let file = FileRecord::new(path, record.project);
            let (bytes, hash) = (line.len() as u64, xxh3_64(line));
            self.builder.add_file(&FileRecord { language: "sourcerercc", bytes, code_lines: 1, hash, ..file });
            let tokens =
                self.builder.tokens() as u64 + record.tokens.iter().map(|&(_, count)| u64::from(count)).sum::<u64>();
            if let Some(excess) = budget::excess(tokens, part_bytes, self.context.execution.memory) {
                let path = path.display();
                fail!(
                    Limit,
                    "{path}, line {number}: the counts so far add up to {excess}; raise --memory, or lower --part-size"
                );
            }
            self.builder.add_bag(record.block, u32::try_from(number)?, &mut record.tokens);
            self.counts.add("code_lines", 1);
            self.check_size(path)?;
        }
        self.counts.add("files_read", (first_line == 1).into());
        self.counts.add("bytes", bytes.len() as u64);
        Ok(())
    }

    fn check_size(&self, path: &Path) -> Result<()> {
        let path = path.display();
        if self.builder.tokens() > MOST_TOKENS {
            fail!(Limit, "{path} takes a part past {MOST_TOKENS} tokens; lower --part-size");
        }
        Ok(())
    }
}
