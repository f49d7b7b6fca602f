//! Scanning one batch and writing its five tables.

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::batches::{Batch, Context, Material};
use super::problems::PARTIAL;
use crate::corpus::{FileRecord, TokenBuilder};
use crate::dataset::{Counts, Output, Part, Table};
use crate::language::{Granularity, Scanner};
use crate::source::{self, Input, Reason, Skip, token_file};

/// Keeps a part's offsets within 32 bits, whatever a token file's counts ask for.
const MOST_TOKENS: usize = 1 << 30;

/// One part in the making.
struct PartMaker<'a> {
    context: &'a Context<'a>,
    scanner: Scanner,
    builder: TokenBuilder,
    counts: Counts,
}

impl Context<'_> {
    pub fn write_part(&self, Batch { unit, number, material }: Batch<'_>) -> Result<[Part; 5]> {
        let inputs = &self.listing.inputs[unit.inputs.clone()];
        // An input is listed once, so its path names the part; 53 bits are exact in any JSON reader.
        let first_path = inputs.first().map_or(&[][..], |input| input.path.as_os_str().as_encoded_bytes());
        let id = xxh3_64_with_seed(first_path, number) >> 11;
        let mut maker = PartMaker {
            context: self,
            scanner: Scanner::default(),
            builder: TokenBuilder::new(id),
            counts: Counts::default(),
        };
        match material {
            Material::Inputs if inputs.is_empty() => {
                self.listing.skipped.iter().for_each(|(path, skip)| maker.skip(FileRecord::new(path, ""), skip));
            }
            Material::Inputs => {
                let mut buffer = Vec::new();
                inputs.iter().try_for_each(|input| maker.add_input(input, &mut buffer))?;
            }
            Material::Documents(documents) => {
                for document in documents {
                    maker.add(&document.path, &document.project, document.size, document.bytes.as_deref())?;
                }
            }
            Material::Lines { first_line, bytes } => maker.add_lines(&inputs[0].path, first_line, &bytes)?,
        }

        let PartMaker { builder, mut counts, .. } = maker;
        let tables = builder.finish();
        counts.add("blocks", tables.blocks.rows() as u64);
        counts.add("tokens", tables.sequences.rows() as u64);
        let block_tokens = tables.blocks.tokens.iter().map(|&tokens| u64::from(tokens)).sum();
        let block_counts = Counts::from([("part", id), ("block_tokens", block_tokens)]);
        let label = unit.label(number);
        let parts = [
            Part { counts, ..write(self.output, label, id, tables.files)? },
            Part { counts: block_counts, ..write(self.output, label, id, tables.blocks)? },
            write(self.output, label, id, tables.sequences)?,
            write(self.output, label, id, tables.dictionary)?,
            write(self.output, label, id, tables.words)?,
        ];
        if !unit.is_stream {
            self.execution.observer.advance(unit.weight);
        }
        Ok(parts.map(|part| Part { stamp: Some(unit.stamp.clone()), ..part }))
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
        let is_source = |path: &Path| context.is_source(path);
        let damage = source::visit_archive(input, &context.request.selection, &is_source, limits, &mut |member| {
            let (path, project, size) = (member.path.clone(), member.project.clone(), member.size);
            let read = member.read(buffer);
            self.add(&path, &project, size, read.as_ref().map(|()| buffer.as_slice()))
        })?;
        damage.map_or(Ok(()), |skip| self.add(&input.path, &input.project, input.size, Err(&skip)))
    }

    /// Scans a file, or records why it cannot be.
    fn add(&mut self, path: &Path, project: &str, size: u64, bytes: Result<&[u8], &Skip>) -> Result<()> {
        let record = FileRecord { bytes: size, ..FileRecord::new(path, project) };
        if let Err(skip) = bytes.map_err(Skip::clone).and_then(|bytes| self.scan(record, bytes)) {
            self.skip(record, &skip);
        }
        self.check_size(path)
    }

    fn scan(&mut self, record: FileRecord<'_>, bytes: &[u8]) -> Result<(), Skip> {
        let parameters = &self.context.request.parameters;
        let unsupported = |detail: &str| Skip { reason: Reason::Unsupported, detail: detail.to_owned() };
        let languages = &self.context.languages;
        let language = languages.for_path(record.path).or_else(|| languages.for_shebang(bytes));
        let language = language.ok_or_else(|| unsupported("no language has its extension; see `cognate languages`"))?;
        if !language.has_functions() && parameters.scan.granularity != Granularity::File {
            return Err(unsupported("a language described in the configuration needs --granularity file"));
        }
        let decoded = source::decode(bytes, self.context.encoding, &parameters.limits.for_language(language))?;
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
        self.builder.add_blocks(&decoded.text, scan);
        self.counts.add("files_read", 1);
        self.counts.add("files_partial", problem.is_some().into());
        self.counts.add("bytes", bytes.len() as u64);
        self.counts.add("code_lines", scan.code_lines.into());
        Ok(())
    }

    fn skip(&mut self, record: FileRecord<'_>, skip: &Skip) {
        self.builder.add_file(&FileRecord { problem: Some((skip.reason.as_str(), &skip.detail)), ..record });
        self.counts.add("files_skipped", 1);
    }

    /// Each line of a token file is a file of its own, with the line's project and one block named by its id.
    fn add_lines(&mut self, path: &Path, first_line: u64, bytes: &[u8]) -> Result<()> {
        for (number, line) in (first_line..).zip(bytes.split(|&byte| byte == b'\n')) {
            if line.trim_ascii().is_empty() {
                continue;
            }
            let mut record =
                token_file::parse_line(line).map_err(|cause| anyhow!("{}, line {number}: {cause}", path.display()))?;
            let file = FileRecord::new(path, record.project);
            let (bytes, hash) = (line.len() as u64, xxh3_64(line));
            self.builder.add_file(&FileRecord { language: "sourcerercc", bytes, code_lines: 1, hash, ..file });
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
        ensure!(
            self.builder.tokens() <= MOST_TOKENS,
            "{path} takes a part past {MOST_TOKENS} tokens; lower --part-size"
        );
        Ok(())
    }
}
