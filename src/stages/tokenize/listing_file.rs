//! A listing file holds a [`Request`] and the files that its walk found, so that shards need not walk again.
//!
//! It is a title line, a line of JSON with the options, another with what the walk did not list, the encoded
//! [`Listing`], and a checksum of all that.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::Request;
use crate::error::{fail, fault};
use crate::source::{Input, Listing, PassedOver};

/// Another build may select other files.
const TITLE: &str = concat!("Cognate listing ", env!("COGNATE_BUILD"), "\n");
const ANY_TITLE: &[u8] = b"Cognate listing ";

pub(super) fn encode(request: &Request, listing: &Listing) -> Result<Vec<u8>> {
    let mut bytes = TITLE.as_bytes().to_vec();
    let real_folders = super::units::real_folders(request, listing);
    serde_json::to_writer(
        &mut bytes,
        &(&request.selection, &request.parameters, request.strict, request.defers_problems, real_folders),
    )?;
    bytes.push(b'\n');
    serde_json::to_writer(&mut bytes, &(&listing.passed_over, &listing.empty_projects))?;
    bytes.push(b'\n');
    listing.encode(&request.sources, &mut bytes);
    bytes.extend(xxh3_64(&bytes).to_le_bytes());
    Ok(bytes)
}

/// Whether these are a listing file's bytes, or what is left of them.
pub fn is_listing(bytes: &[u8]) -> bool {
    bytes.iter().zip(ANY_TITLE).all(|(found, expected)| found == expected)
}

/// Whether two listing files differ only in files that no report tells of, such as logs.
pub fn is_same_listing(a: &[u8], b: &[u8]) -> bool {
    let essence = |bytes| Sections::of(bytes).map(|all| Sections { passed_over: all.passed_over.reported(), ..all });
    essence(a).is_some_and(|a| Some(a) == essence(b))
}

#[derive(PartialEq)]
struct Sections<'a> {
    options: &'a [u8],
    passed_over: PassedOver,
    empty_projects: Vec<Arc<str>>,
    encoded: &'a [u8],
}

impl<'a> Sections<'a> {
    fn of(bytes: &'a [u8]) -> Option<Self> {
        let (body, checksum) = bytes.split_last_chunk()?;
        let body = body.strip_prefix(TITLE.as_bytes()).filter(|_| xxh3_64(body) == u64::from_le_bytes(*checksum))?;
        let mut lines = body.splitn(3, |&byte| byte == b'\n');
        let options = lines.next()?;
        let (passed_over, empty_projects) = serde_json::from_slice(lines.next()?).ok()?;
        Some(Self { options, passed_over, empty_projects, encoded: lines.next()? })
    }
}

/// The third is the digest of the real folders as they were then.
pub(super) fn read(path: &Path) -> Result<(Request, Listing, String)> {
    let name = path.display();
    let bytes =
        fs::read(path).with_context(|| format!("cannot read {name}; give the file that `cognate list` wrote"))?;
    if !is_listing(&bytes) {
        fail!(WrongDataset, "{name} is not from `cognate list`; give a list of paths to --files-from");
    }
    let decode = || {
        let Sections { options, passed_over, empty_projects, encoded } = Sections::of(&bytes)?;
        let (selection, parameters, strict, defers_problems, real_folders) = serde_json::from_slice(options).ok()?;
        let (listing, sources) = Listing::decode(encoded)?;
        let listing = Listing { passed_over, empty_projects, ..listing };
        Some((Request { sources, list: None, selection, parameters, strict, defers_problems }, listing, real_folders))
    };
    decode().ok_or_else(|| fault!(Damaged, "{name} is damaged, or from another release; run `cognate list` again"))
}

/// What was read from a file that has changed must not be stored under the stamp that it was listed with.
pub(super) fn check_unchanged(inputs: &[&Input], listing_file: &Path) -> Result<()> {
    if let Some(changed) = inputs.par_iter().find_first(|input| !input.is_unchanged()) {
        fail!(
            Stale,
            "{} has changed or gone since {} was written; list the sources again, and tokenize from the same folder",
            changed.path.display(),
            listing_file.display()
        );
    }
    Ok(())
}
