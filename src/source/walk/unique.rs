//! Keeps the first mention of each file, so that no file is reported as a clone of itself.
//!
//! Two hard links are two files, as they are to git and in a zip archive. An [`Identity`] therefore settles the
//! question only for a file with one link; for the rest, real paths are compared.

use std::collections::hash_map::Entry;
use std::fs::{self, Metadata};

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};

use super::{Found, Listing};
use crate::source::Input;

pub(super) struct Identity {
    device_and_inode: (u64, u64),
    has_one_name: bool,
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

pub(super) fn listing(found: Found) -> Listing {
    let real_path = |input: &Input| fs::canonicalize(&input.path).unwrap_or_else(|_| input.path.clone());
    let mut first_with_inode = HashMap::with_capacity(found.inputs.len());
    let mut real_paths = HashSet::new();
    let mut inputs = Vec::with_capacity(found.inputs.len());
    for (input, identity) in found.inputs {
        let is_new = match first_with_inode.entry(identity.device_and_inode) {
            Entry::Vacant(slot) => {
                slot.insert(inputs.len());
                true
            }
            Entry::Occupied(_) if identity.has_one_name => false,
            Entry::Occupied(first) => {
                real_paths.insert(real_path(&inputs[*first.get()]));
                real_paths.insert(real_path(&input))
            }
        };
        if is_new {
            inputs.push(input);
        }
    }
    let mut skipped = found.skipped;
    let mut skipped_paths = HashSet::new();
    skipped.retain(|(path, _)| skipped_paths.insert(path.strip_prefix(".").unwrap_or(path).to_owned()));
    Listing { inputs, skipped, ..Listing::default() }
}
