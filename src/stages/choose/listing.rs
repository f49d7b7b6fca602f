//! Writing the removed rows under their names, the largest clusters, and the counts.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use anyhow::Result;
use foldhash::HashMap;

use super::inventory::{Fate, first_files};
use super::tally::{Tally, add_uncompared};
use crate::dataset::tables::{Clusters, Files, Removed, Rows, Stretches};
use crate::dataset::{Counts, Dataset, Output, Part, PartReader, Table};
use crate::escape;
use crate::stages::Execution;

const CLUSTERS: usize = 100;
/// The tokens parts that one part of the removed rows covers.
const PARTS_TOGETHER: usize = 16;

/// A row, as the output calls it.
struct Name {
    path: String,
    file: String,
    row: u64,
    id: String,
    /// The path that reports give.
    address: String,
}

/// The names of a tokens dataset's rows, a part at a time.
struct Names<'a> {
    first_files: Vec<u32>,
    files: Vec<PartReader<'a>>,
    rows: Vec<PartReader<'a>>,
    stretches: Vec<PartReader<'a>>,
}

impl<'a> Names<'a> {
    fn of(tokens: &'a Dataset) -> Result<Self> {
        let (files, rows, stretches) = (tokens.parts::<Files>(), tokens.parts::<Rows>(), tokens.parts::<Stretches>());
        Ok(Self { first_files: first_files(tokens)?, files, rows, stretches })
    }

    /// `files` is the part's table of them. The function takes a row of that.
    fn in_part<'f>(&self, part: usize, files: &'f Files) -> Result<impl Fn(usize) -> Name + use<'f>> {
        let read =
            |stretch: &PartReader<'_>| anyhow::Ok((stretch.read::<Stretches>()?, self.rows[part].read::<Rows>()?));
        let (table, first) = (self.stretches.get(part).map(read).transpose()?, u64::from(self.first_files[part]));
        Ok(move |at: usize| {
            let address = escape::path(&files.path_at(at)).into_owned();
            let Some((stretch, rows)) = table.as_ref().filter(|(stretch, _)| stretch.rows() > 0) else {
                let (path, file, row) = (address.clone(), files.project.get(at).to_owned(), first + at as u64);
                return Name { path, file, row, id: String::new(), address };
            };
            let file = escape::path(&stretch.path()).into_owned();
            Name {
                path: rows.path.get(at).to_owned(),
                file,
                row: rows.row[at],
                id: rows.id.get(at).to_owned(),
                address,
            }
        })
    }
}

/// `fates` are those of the files of `tokens`, and their twins are files of `keepers`.
pub fn write(
    fates: &[Fate],
    [tokens, keepers]: [&Dataset; 2],
    counts: &mut Counts,
    output: &Output,
    execution: &Execution,
) -> Result<Vec<Part>> {
    let mut sizes: BTreeMap<u32, u32> = BTreeMap::new();
    for fate in fates {
        if let Fate::Removed { twin, .. } = fate {
            *sizes.entry(*twin).or_default() += 1;
        }
    }
    let names = Names::of(keepers)?;
    let twins = execution.map(0..names.files.len(), 0, |part| {
        let (first, files) = (names.first_files[part], names.files[part].read()?);
        let (own, name) = (sizes.range(first..names.first_files[part + 1]), names.in_part(part, &files)?);
        Ok(own.map(|(&twin, _)| (twin, name((twin - first) as usize))).collect::<Vec<_>>())
    })?;
    let twins: HashMap<u32, Name> = twins.into_iter().flatten().collect();

    let names = Names::of(tokens)?;
    let written = execution.map((0..names.files.len()).step_by(PARTS_TOGETHER), 0, |start| {
        let (mut writer, mut counts) = (output.writer(start as u64)?, Counts::default());
        for part in (start..names.files.len()).take(PARTS_TOGETHER) {
            let files: Files = names.files[part].read()?;
            let fates = &fates[names.first_files[part] as usize..][..files.rows()];
            count(&files, fates, &mut counts);
            writer.write(part as u64, removed(fates, names.in_part(part, &files)?, &twins))?;
            execution.observer.advance(fates.len() as u64);
        }
        Ok((writer.finish()?, counts))
    })?;
    written.iter().for_each(|(_, more)| counts.add_all(more));
    counts.add("clusters", sizes.len() as u64);

    let (mut largest, mut clusters) = (Vec::from_iter(sizes), Clusters::default());
    largest.sort_by_key(|&(_, size)| Reverse(size));
    for (twin, size) in largest.into_iter().take(CLUSTERS) {
        clusters.path.push(&twins[&twin].address);
        clusters.removed.push(size);
    }
    Ok(written.into_iter().map(|(part, _)| part).chain([output.write(0, clusters)?]).collect())
}

fn count(files: &Files, fates: &[Fate], counts: &mut Counts) {
    let mut tallies: HashMap<&str, Tally> = HashMap::default();
    for (at, fate) in fates.iter().enumerate() {
        let language = files.language.get(at);
        tallies.entry(language).or_default().add(files.bytes[at], matches!(fate, Fate::Removed { .. }));
        if *fate == Fate::Uncompared {
            add_uncompared(if language.is_empty() { files.problem.get(at) } else { "size" }, counts);
        }
    }
    tallies.into_iter().for_each(|(language, tally)| tally.store(language, counts));
}

fn removed(fates: &[Fate], name: impl Fn(usize) -> Name, twins: &HashMap<u32, Name>) -> Removed {
    let mut rows = Removed::default();
    for (at, fate) in fates.iter().enumerate() {
        let Fate::Removed { twin, similarity } = fate else { continue };
        let (own, kept) = (name(at), &twins[twin]);
        rows.path.push(&own.path);
        rows.kept_path.push(&kept.path);
        rows.similarity.push(*similarity);
        rows.file.push(&own.file);
        rows.row.push(own.row);
        rows.kept_file.push(&kept.file);
        rows.kept_row.push(kept.row);
        rows.id.push(&own.id);
        rows.kept_id.push(&kept.id);
    }
    rows
}
