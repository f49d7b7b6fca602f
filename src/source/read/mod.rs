//! Reads whole files: sources, sources again for a report, and the small text files that configure a run.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use foldhash::HashMap;
use rayon::prelude::*;

use super::archive;
use super::decode::{decode_text, utf16_without_mark};
use super::input::{Input, path_from_bytes};
use super::skip::{Limits, Reason, Skip};
use super::table::{Columns, Row, TableFile, row_in};
use crate::error::fail;

/// Replaces the contents of `buffer` with the file's. A file of the listed size costs an open, one read and a close.
pub fn read_file(input: &Input, limits: &Limits, buffer: &mut Vec<u8>) -> Result<(), Skip> {
    read_sized(&input.path, input.size, limits, buffer)
}

fn read_sized(path: &Path, size: u64, limits: &Limits, buffer: &mut Vec<u8>) -> Result<(), Skip> {
    limits.check_file(size, || File::open(path))?;
    let mut read = || -> io::Result<()> {
        let mut file = File::open(path)?;
        // Asking for one byte more shows the end of the file without a second call.
        buffer.resize(size as usize + 1, 0);
        let first = file.read(buffer);
        buffer.truncate(*first.as_ref().unwrap_or(&0));
        if first.ok() != Some(size as usize) {
            file.take(limits.max_file_size.saturating_add(1)).read_to_end(buffer)?;
        }
        Ok(())
    };
    read().map_err(|error| Skip::unreadable(&error))?;
    limits.check_size(buffer.len() as u64)
}

/// Enough of a file to hold its `#!` line, or nothing if it is no regular file or cannot be read.
pub fn read_start(path: &Path) -> Vec<u8> {
    let mut start = Vec::with_capacity(256);
    // Opening a pipe would wait for a writer.
    if path.is_file() {
        _ = File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
    }
    start
}

/// Whether the system lets all of a file be read, or of the archive that it lies in.
pub fn can_read(path: &Path) -> bool {
    let file = path.ancestors().find(|above| above.is_file());
    file.is_some_and(|file| File::open(file).and_then(|mut file| io::copy(&mut file, &mut io::sink())).is_ok())
}

type Fetched = Result<Vec<u8>, Skip>;

/// The bytes of each path, which names a file or what lies in an archive or a table. Each of those is read once.
pub fn fetch(paths: &[PathBuf], limits: &Limits, columns: &Columns) -> Vec<Fetched> {
    let mut results: Vec<Fetched> = paths.par_iter().map(|path| fetch_file(path, limits)).collect();
    let mut archives = BTreeMap::<&Path, HashMap<&Path, Vec<usize>>>::new();
    for (index, path) in paths.iter().enumerate().filter(|&(index, _)| results[index].is_err()) {
        if let Some(archive) = path.ancestors().skip(1).find(|above| above.is_file())
            && let Ok(member) = path.strip_prefix(archive)
        {
            archives.entry(archive).or_default().entry(member).or_default().push(index);
        }
    }
    let fetch_from = |(archive, members): (&&Path, _)| match archive::has_archive_name(archive) {
        true => fetch_members(archive, members, limits),
        false => fetch_rows(archive, members, columns),
    };
    let members: Vec<_> = archives.par_iter().flat_map_iter(fetch_from).collect();
    for (index, result) in members {
        results[index] = result;
    }
    results
}

fn fetch_file(path: &Path, limits: &Limits) -> Fetched {
    let metadata = fs::metadata(path).map_err(|error| Skip::unreadable(&error))?;
    if !metadata.is_file() {
        return Err(Skip::special_file());
    }
    let mut bytes = Vec::new();
    read_sized(path, metadata.len(), limits, &mut bytes).map(|()| bytes)
}

/// `members` maps each name to the indexes of the paths that ask for it.
fn fetch_members(archive: &Path, members: &HashMap<&Path, Vec<usize>>, limits: &Limits) -> Vec<(usize, Fetched)> {
    let mut missing = members.clone();
    let mut results = Vec::new();
    let size = fs::metadata(archive).map_or(0, |metadata| metadata.len());
    let scanned = archive::scan(archive, size, limits, &|name| members.contains_key(name), &mut |name, _, contents| {
        let mut bytes = Vec::new();
        let result = contents(&mut bytes).map(|()| bytes);
        results.extend(missing.remove(name).into_iter().flatten().map(|index| (index, result.clone())));
        if missing.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let skip = scanned.err().unwrap_or_else(|| Skip::new(Reason::Unreadable, "no longer in its archive; run again"));
    results.extend(missing.into_values().flatten().map(|index| (index, Err(skip.clone()))));
    results
}

/// Gives nothing for a row that cannot be read, which is then as a file that is gone.
fn fetch_rows(table: &Path, rows: &HashMap<&Path, Vec<usize>>, columns: &Columns) -> Vec<(usize, Fetched)> {
    let mut wanted = BTreeMap::<u64, Vec<usize>>::new();
    for (row, indexes) in rows.iter().filter_map(|(below, indexes)| Some((row_in(below)?, indexes))) {
        wanted.entry(row).or_default().extend(indexes);
    }
    let (numbers, mut results) = (Vec::from_iter(wanted.keys().copied()), Vec::new());
    let mut add = |row: Row| {
        results
            .extend(wanted[&row.number].iter().filter_map(|&index| Some((index, Ok(row.content.bytes()?.to_vec())))));
    };
    _ = TableFile::open(table).and_then(|table| table.find(&numbers, columns, &mut add));
    results
}

/// Reads a small text file, such as a config file, as UTF-8 with LF line ends. A legacy encoding is refused, since a
/// wrong guess would change a setting.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {path:?}"))?;
    let encoding = utf16_without_mark(&bytes).unwrap_or(encoding_rs::UTF_8);
    let Ok(decoded) = decode_text(&bytes, Some(encoding)) else {
        fail!(Settings, "{path:?} is not a text file; check the path, or save it as UTF-8 text");
    };
    if decoded.problem.is_some() {
        let line = decoded.text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)).unwrap_or(0) + 1;
        fail!(Settings, "{path:?}, line {line}: not valid {}; save the file as UTF-8", decoded.encoding);
    }
    Ok(decoded.text.into_owned())
}

/// Reads the paths for `--files-from`, one a line or separated by NUL. `-` is standard input.
pub fn read_file_list(path: &Path) -> Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    let read = match path.as_os_str() == "-" {
        true => io::stdin().read_to_end(&mut bytes),
        false => File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.with_context(|| format!("cannot read the file list {path:?}; --files-from takes a file, or - for stdin"))?;
    let paths = parse_file_list(&bytes);
    if let Some(lost) = paths.iter().find(|listed| listed.to_str().is_none() && listed.symlink_metadata().is_err()) {
        fail!(NoInput, "{path:?} lists {lost:?}, which is not UTF-8 and names no file; save the list as UTF-8");
    }
    Ok(paths)
}

fn parse_file_list(bytes: &[u8]) -> Vec<PathBuf> {
    let utf16 = match encoding_rs::Encoding::for_bom(bytes) {
        Some((encoding, _)) => Some(encoding).filter(|&encoding| encoding != encoding_rs::UTF_8),
        None => utf16_without_mark(bytes),
    };
    let transcoded = utf16.map(|encoding| encoding.decode(bytes).0);
    let bytes = transcoded.as_deref().map_or(bytes, str::as_bytes);
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    if bytes.contains(&0) {
        let is_path = |entry: &&[u8]| !matches!(*entry, b"" | b"\n" | b"\r\n");
        return bytes.split(|&byte| byte == 0).filter(is_path).map(path_from_bytes).collect();
    }
    let lines = bytes.split(|byte| matches!(byte, b'\n' | b'\r'));
    lines.filter(|line| !line.trim_ascii().is_empty()).map(path_of_line).collect()
}

/// A line is taken as it is, unless it names nothing and is padded with spaces or quoted as git quotes odd names.
fn path_of_line(line: &[u8]) -> PathBuf {
    let literal = path_from_bytes(line);
    let trimmed = line.trim_ascii();
    let quoted = trimmed.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\""));
    if (trimmed == line && quoted.is_none()) || literal.symlink_metadata().is_ok() {
        return literal;
    }
    path_from_bytes(&quoted.and_then(unescape).unwrap_or_else(|| quoted.unwrap_or(trimmed).to_vec()))
}

/// Undoes the C escapes of `git ls-files`, or gives `None` if the backslashes are something else.
fn unescape(mut rest: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        let (byte, length) = match *rest {
            [] => return Some(bytes),
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', ..] => ((a & 7) << 6 | (b & 7) << 3 | c & 7, 4),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', byte @ (b'"' | b'\\'), ..] => (byte, 2),
            [b'\\', ..] => return None,
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}

#[cfg(test)]
mod tests;
