//! A [`PartialListing`] is what a walk has found so far, and putting it in order of path.

use std::collections::BTreeSet;
use std::fs::Metadata;
use std::io;
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use crate::source::archive::Format;
use crate::source::input::{Input, Stamp, path_bytes};
use crate::source::skip::Skip;

#[derive(Default)]
pub(super) struct PartialListing {
    pub inputs: Vec<(Input, Identity)>,
    pub skipped: Vec<(PathBuf, Skip)>,
    /// Files that were neither asked for nor left out by a rule, in any order.
    pub passed_over: Vec<PathBuf>,
    /// Every project of `--projects`, whether or not it gave an input.
    pub projects: Vec<Arc<str>>,
}

impl PartialListing {
    pub fn append(&mut self, mut other: PartialListing) {
        if self.inputs.is_empty() {
            self.inputs = other.inputs;
        } else {
            self.inputs.append(&mut other.inputs);
        }
        self.skipped.append(&mut other.skipped);
        self.passed_over.append(&mut other.passed_over);
        self.projects.append(&mut other.projects);
    }

    /// Cuts the sorted files of one folder into stretches, wherever those of a subfolder belong between them.
    pub fn split_around<'a>(mut self, subfolders: impl Iterator<Item = &'a Path>) -> Vec<PartialListing> {
        let place = |subfolder: &Path| {
            let start = [path_bytes(subfolder), MAIN_SEPARATOR_STR.as_bytes()].concat();
            self.inputs.partition_point(|(input, _)| path_bytes(&input.path) < &start[..])
        };
        let cuts: BTreeSet<usize> = subfolders.map(place).collect();
        let split_off = |cut| PartialListing { inputs: self.inputs.split_off(cut), ..PartialListing::default() };
        let mut stretches: Vec<_> = cuts.into_iter().rev().map(split_off).collect();
        stretches.push(self);
        stretches
    }

    /// Puts sorted stretches that do not overlap in order, which is far less work than sorting their files.
    pub fn join(mut stretches: Vec<PartialListing>) -> PartialListing {
        stretches.sort_unstable_by(|a, b| a.first_path().cmp(&b.first_path()));
        let mut all = PartialListing::default();
        stretches.into_iter().for_each(|stretch| all.append(stretch));
        all.sort_skipped();
        all
    }

    fn first_path(&self) -> Option<&[u8]> {
        self.inputs.first().map(|(input, _)| path_bytes(&input.path))
    }

    pub fn sort(&mut self) {
        self.inputs.par_sort_by(|(a, _), (b, _)| path_bytes(&a.path).cmp(path_bytes(&b.path)));
        self.sort_skipped();
    }

    fn sort_skipped(&mut self) {
        self.skipped.sort_by(|(a, _), (b, _)| path_bytes(a).cmp(path_bytes(b)));
    }

    pub fn add_file(&mut self, path: PathBuf, metadata: io::Result<Metadata>, owner: Owner, is_archive: bool) {
        match metadata {
            Ok(_) if is_archive && Format::of(&path) == Some(Format::Unsupported) => {
                self.skipped.push((path, Skip::unsupported_archive()));
            }
            Ok(metadata) if metadata.is_file() => {
                let Owner { argument, project } = owner;
                let input =
                    Input { path, project, size: metadata.len(), stamp: Stamp::of(&metadata), is_archive, argument };
                self.inputs.push((input, Identity::of(&metadata)));
            }
            Ok(_) => self.skipped.push((path, Skip::special_file())),
            Err(error) => self.skipped.push((path, Skip::unreadable(&error))),
        }
    }
}

/// The argument and the project that a file belongs to.
#[derive(Clone)]
pub(super) struct Owner {
    pub argument: u32,
    pub project: Arc<str>,
}

/// What tells whether two paths name one file.
pub(super) struct Identity {
    pub device_and_inode: (u64, u64),
    pub has_one_name: bool,
}

impl Identity {
    #[cfg(unix)]
    pub fn of(metadata: &Metadata) -> Identity {
        use std::os::unix::fs::MetadataExt;
        // Some network file systems give every file inode 0.
        let has_one_name = metadata.nlink() == 1 && metadata.ino() != 0;
        Identity { device_and_inode: (metadata.dev(), metadata.ino()), has_one_name }
    }

    #[cfg(not(unix))]
    pub fn of(metadata: &Metadata) -> Identity {
        Identity { device_and_inode: (0, metadata.len()), has_one_name: false }
    }
}
