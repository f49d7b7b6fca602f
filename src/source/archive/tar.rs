//! Tar archives, plain or compressed, read as a stream.
//!
//! One pass serves nearly every archive. A hard link has no bytes of its own, so selected links cost a second pass.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use tar::{Archive, Entry, EntryType};

use super::Format;
use super::pass::{Pass, Visitor, damaged, member_name};
use crate::source::compression::{BUFFER_SIZE, Compression, Stream, decompress};
use crate::source::{Reason, Skip};

/// The names of the selected hard links, by the name of the member that holds their bytes.
type Links = BTreeMap<PathBuf, Vec<PathBuf>>;

pub(super) fn scan(scan: &Pass<'_>, visit: Visitor<'_>) -> Result<(), Skip> {
    let (stream, compression) = open(scan.path)?;
    // Unpacking leaves the last member of a name. Only without compression is it cheap to look ahead for it.
    let last_positions = if compression == Compression::None { last_positions(scan.path) } else { HashMap::default() };
    let mut names = HashSet::default();
    let mut repeated = None;
    let mut links = Links::new();
    let flow = for_each_file(scan, stream, &mut |name, entry| {
        let is_replaced = last_positions.get(&name).is_some_and(|&last| last != entry.raw_header_position());
        if is_replaced || !(scan.wanted)(&name) {
            return ControlFlow::Continue(());
        }
        let target = link_target(entry);
        if !names.insert(name.clone()) {
            // A file given to tar twice is stored the second time as a link to itself.
            if target.as_ref() != Some(&name) {
                repeated.get_or_insert(name);
            }
        } else if let Some(target) = target {
            links.entry(target).or_default().push(name);
        } else {
            let size = entry.size();
            return visit(&name, size, &mut |buffer| scan.read_member(&mut *entry, size, buffer));
        }
        ControlFlow::Continue(())
    })?;
    if flow.is_continue() && !links.is_empty() {
        visit_links(scan, links, visit)?;
    }
    repeated.map_or(Ok(()), |name| {
        let detail =
            format!("it holds {name:?} more than once and only the first was read; unpack it to read the last");
        Err(Skip::new(Reason::Unsupported, detail))
    })
}

fn visit_links(scan: &Pass<'_>, mut links: Links, visit: Visitor<'_>) -> Result<(), Skip> {
    let mut bytes = Vec::new();
    let mut expanded = 0u64;
    let flow = for_each_file(scan, open(scan.path)?.0, &mut |name, entry| {
        let Some(names) = links.remove(&name) else { return ControlFlow::Continue(()) };
        let size = entry.size();
        let outcome = scan.read_member(entry, size, &mut bytes);
        for name in names {
            expanded = expanded.saturating_add(bytes.len() as u64);
            if expanded > scan.allowance {
                return ControlFlow::Break(());
            }
            visit(&name, size, &mut |buffer| outcome.clone().map(|()| buffer.clone_from(&bytes)))?;
        }
        ControlFlow::Continue(())
    })?;
    scan.check_expansion(expanded)?;
    match links.keys().next() {
        Some(target) if flow.is_continue() => {
            Err(damaged(format_args!("a link to {target:?}, which it does not hold")))
        }
        _ => Ok(()),
    }
}

fn open(path: &Path) -> Result<(Stream, Compression), Skip> {
    let file = File::open(path).map_err(|error| Skip::unreadable(&error))?;
    let stream = if Format::of(path) == Some(Format::Gem) { data_of_gem(file) } else { Ok(Box::new(file) as Stream) };
    stream.and_then(decompress).map_err(damaged)
}

/// The inner archive that holds a gem's files.
fn data_of_gem(file: File) -> io::Result<Stream> {
    let mut gem = Archive::new(file);
    let is_data = |entry: &Entry<'_, File>| *entry.path_bytes() == *b"data.tar.gz";
    let data = gem.entries_with_seek()?.find(|entry| entry.as_ref().map_or(true, is_data));
    let data = data.unwrap_or_else(|| Err(io::Error::other("a gem without data.tar.gz")));
    let (start, size) = data.map(|data| (data.raw_file_position(), data.size()))?;
    let mut file = gem.into_inner();
    file.seek(SeekFrom::Start(start))?;
    Ok(Box::new(file.take(size)))
}

type FileVisitor<'a> = &'a mut dyn FnMut(PathBuf, &mut Entry<'_, BufReader<Metered<'_>>>) -> ControlFlow<()>;

/// Visits the regular files and the hard links.
fn for_each_file(scan: &Pass<'_>, stream: Stream, visit: FileVisitor<'_>) -> Result<ControlFlow<()>, Skip> {
    let consumed = Cell::new(0);
    let failed = |error: io::Error| if consumed.get() > scan.allowance { scan.over_expanded() } else { damaged(error) };
    let metered = Metered { stream, consumed: &consumed, allowance: scan.allowance };
    let mut archive = Archive::new(BufReader::with_capacity(BUFFER_SIZE, metered));
    let mut stated = 0u64;
    for entry in archive.entries().map_err(failed)? {
        let mut entry = entry.map_err(failed)?;
        // The header tells of a bomb before any of it is inflated.
        stated = stated.saturating_add(entry.size());
        scan.check_expansion(stated)?;
        if is_file(&entry) && visit(member_name(&entry.path_bytes(), b"/"), &mut entry).is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    // The compressor's checksum comes after the last member.
    io::copy(&mut archive.into_inner(), &mut io::sink()).map_err(failed)?;
    if consumed.get() == 0 {
        return Err(damaged("it is empty"));
    }
    Ok(ControlFlow::Continue(()))
}

/// Where the last header of each name is. Damage is left for the pass that reads the members to report.
fn last_positions(path: &Path) -> HashMap<PathBuf, u64> {
    let Ok(file) = File::open(path) else { return HashMap::default() };
    let mut archive = Archive::new(file);
    let files = archive.entries_with_seek().into_iter().flatten().map_while(Result::ok).filter(is_file);
    files
        .map(|entry| (member_name(&entry.path_bytes(), b"/"), entry))
        .filter(|(name, entry)| link_target(entry).as_ref() != Some(name))
        .map(|(name, entry)| (name, entry.raw_header_position()))
        .collect()
}

fn is_file(entry: &Entry<'_, impl Read>) -> bool {
    let kind = entry.header().entry_type();
    matches!(kind, EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse | EntryType::Link)
}

fn link_target(entry: &Entry<'_, impl Read>) -> Option<PathBuf> {
    let is_link = entry.header().entry_type() == EntryType::Link;
    is_link.then(|| member_name(&entry.link_name_bytes().unwrap_or_default(), b"/"))
}

/// Fails once the allowance is used up, which also bounds what is not a member: long names, padding and trailers.
struct Metered<'a> {
    stream: Stream,
    consumed: &'a Cell<u64>,
    allowance: u64,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.consumed.get() > self.allowance {
            return Err(io::Error::other("it expands past --max-expansion"));
        }
        let length = self.stream.read(buffer)?;
        self.consumed.set(self.consumed.get() + length as u64);
        Ok(length)
    }
}
