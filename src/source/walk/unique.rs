//! Keeps the first mention of each file, so that no file is reported as a clone of itself.
//!
//! Two hard links are two files, as they are to git and in a zip archive. An identity therefore settles the
//! question only for a file with one link; for the rest, real paths are compared.

use std::collections::hash_map::Entry;
use std::fs::{self};

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};

use super::Listing;
use super::partial::PartialListing;
use crate::source::Input;

pub(super) fn listing(found: PartialListing) -> Listing {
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
