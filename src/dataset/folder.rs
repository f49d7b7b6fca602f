//! The files of a dataset's folder: which are Cognate's, and which belong together.
//!
//! A *generation* is the manifests of one recipe and one number of shards. A folder holds more than one only while it
//! is being replaced, or while the older one is still being read.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result};

use super::manifest::{Manifest, Part};
use super::unfinished::{self, UnfinishedFile, cannot_write};

/// Marks a folder as a dataset.
pub(super) const MARKER: &str = crate::source::DATASET_MARKER;

pub(super) fn write_manifest(folder: &Path, manifest: &Manifest) -> Result<()> {
    let text = manifest.to_text()?;
    let write = |mut unfinished: UnfinishedFile| {
        unfinished.file.write_all(text.as_bytes())?;
        unfinished.finish(&folder.join(manifest.file_name()))
    };
    UnfinishedFile::create(folder).and_then(write).with_context(|| cannot_write(folder))
}

/// Whether a stage has written, or begun to write, into this folder.
pub fn is_dataset(folder: &Path) -> bool {
    folder.join(MARKER).is_file()
        || names(folder).is_ok_and(|names| names.iter().any(|name| Manifest::is_file_name(name)))
}

/// Whether a folder holds files, and no dataset.
pub(super) fn is_foreign(folder: &Path) -> io::Result<bool> {
    let names = names(folder)?;
    let is_ours = |name: &String| name == MARKER || Manifest::is_file_name(name);
    // The marker may have come just after the folder was listed.
    Ok(!names.is_empty() && !names.iter().any(is_ours) && !is_dataset(folder))
}

fn names(folder: &Path) -> io::Result<Vec<String>> {
    let names = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names = names.collect::<io::Result<Vec<_>>>()?;
    names.sort();
    Ok(names)
}

/// Every manifest in the folder, or why it cannot be read.
pub(super) fn manifests(folder: &Path) -> Result<Vec<Result<Manifest>>> {
    let names = names(folder).with_context(|| format!("cannot list {}", folder.display()))?;
    let paths = names.iter().filter(|name| Manifest::is_file_name(name)).map(|name| folder.join(name));
    let manifests = paths.filter_map(|path| match fs::read(&path) {
        Ok(bytes) => Some(Manifest::parse(&bytes, &path)),
        // Another shard has just cleared it away.
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => Some(Err(error).with_context(|| format!("cannot read {}", path.display()))),
    });
    Ok(manifests.collect())
}

/// Damaged manifests are left out, to be replaced. One from a later release is an error.
pub(super) fn readable_manifests(folder: &Path) -> Result<Vec<Manifest>> {
    let is_from_later =
        |error: &anyhow::Error| crate::error::ErrorKind::of(error) == crate::error::ErrorKind::WrongDataset;
    manifests(folder)?.into_iter().filter(|manifest| manifest.as_ref().err().is_none_or(is_from_later)).collect()
}

/// The generations, from the one that was committed to last. Each has its shards in order.
pub(super) fn generations(mut manifests: Vec<Manifest>) -> Vec<Vec<Manifest>> {
    manifests
        .sort_by_cached_key(|manifest| Reverse((manifest.sequence, manifest.recipe.clone(), manifest.shard.count)));
    let mut generations: Vec<Vec<Manifest>> = Vec::new();
    for manifest in manifests {
        match generations.iter_mut().find(|shards| shards[0].belongs_with(&manifest)) {
            Some(shards) => shards.push(manifest),
            None => generations.push(vec![manifest]),
        }
    }
    for shards in &mut generations {
        shards.sort_by_key(|manifest| manifest.shard.index);
        shards.dedup_by_key(|manifest| manifest.shard.index);
    }
    generations
}

pub(super) fn is_whole(generation: &[Manifest]) -> bool {
    generation.len() == generation[0].shard.count as usize
}

/// Judged by the manifests' names, without reading them.
pub(super) fn has_several_generations(folder: &Path) -> bool {
    let names = names(folder).unwrap_or_default();
    names.iter().filter_map(|name| Manifest::generation_in(name)).collect::<HashSet<_>>().len() > 1
}

/// Deletes the manifests, parts and unfinished files that `keep` does not list, and nothing that is not Cognate's.
/// Gives the bytes freed.
pub(super) fn sweep(folder: &Path, keep: &[Manifest], with_unfinished: bool) -> Result<u64> {
    let kept_manifests = keep.iter().map(Manifest::file_name);
    let kept_parts = keep.iter().flat_map(|manifest| &manifest.parts).map(|part| part.file.clone());
    let kept: HashSet<String> = kept_manifests.chain(kept_parts).collect();
    let is_unfinished = |name: &str| with_unfinished && name.starts_with(unfinished::PREFIX);
    let top = names(folder)?;
    // Manifests go first, so that an interruption never leaves one without its parts.
    let mut doomed: Vec<String> =
        top.iter().filter(|name| Manifest::is_file_name(name) || is_unfinished(name)).cloned().collect();
    let tables: Vec<_> = top.iter().filter(|name| super::tables::NAMES.contains(&name.as_str())).collect();
    for table in tables.iter().filter(|table| folder.join(table).is_dir()) {
        let ours =
            names(&folder.join(table))?.into_iter().filter(|name| Part::is_file_name(name) || is_unfinished(name));
        doomed.extend(ours.map(|name| format!("{table}/{name}")));
    }
    let mut freed = 0;
    for path in doomed.iter().filter(|name| !kept.contains(*name)).map(|name| folder.join(name)) {
        freed += path.symlink_metadata().map_or(0, |metadata| metadata.len());
        match fs::remove_file(&path) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                return Err(error).with_context(|| format!("cannot delete the outdated {}", path.display()));
            }
            _ => {}
        }
    }
    if with_unfinished {
        // This fails, as it should, for a folder that still holds anything.
        tables.iter().for_each(|table| _ = fs::remove_dir(folder.join(table)));
    }
    Ok(freed)
}
