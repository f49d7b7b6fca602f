//! Zip archives. Members are chosen from the central directory, and only those that are read are inflated.

use std::fs::File;
use std::io::BufReader;

use foldhash::HashSet;
use zip::ZipArchive;
use zip::result::ZipError;

use super::pass::{Pass, Visitor, damaged, member_name, unsupported};
use crate::source::Skip;

pub(super) fn scan(scan: &Pass<'_>, visit: Visitor<'_>) -> Result<(), Skip> {
    let file = File::open(scan.path).map_err(|error| Skip::unreadable(&error))?;
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(refused)?;

    // Backwards, because unpacking leaves the last member of a name.
    let mut names = HashSet::default();
    let mut members = Vec::new();
    for index in (0..archive.len()).rev() {
        let entry = archive.by_index_data(index).map_err(refused)?;
        let raw = entry.name_raw();
        // Some Windows tools separate with backslashes, but in a legacy encoding that byte may be half a character.
        let name = member_name(raw, if str::from_utf8(raw).is_ok() { b"/\\" } else { b"/" });
        if entry.is_file() && (scan.wanted)(&name) && names.insert(name.clone()) {
            members.push((index, name, entry.size()));
        }
    }

    // Stated sizes are counted whether or not a member is read, so every shard stops at the same place.
    let mut expanded = 0u64;
    for (index, name, size) in members.into_iter().rev() {
        if scan.limits.digests_large_files || scan.limits.check_size(size).is_ok() {
            expanded = expanded.saturating_add(size);
            scan.check_expansion(expanded)?;
        }
        let mut contents =
            |buffer: &mut Vec<u8>| scan.read_member(archive.by_index(index).map_err(refused)?, size, buffer);
        if visit(&name, size, &mut contents).is_break() {
            break;
        }
    }
    Ok(())
}

fn refused(error: ZipError) -> Skip {
    match error {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) | ZipError::InvalidPassword => {
            unsupported(error)
        }
        _ => damaged(error),
    }
}
