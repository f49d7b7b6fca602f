//! What users really bring: each form of a file gives the blocks and pairs of the clean one. All inputs are synthetic.

mod callbacks;
mod corpora;
mod embedded;
mod omissions;
mod packages;
mod saved;
mod skipped;
mod token_files;

use std::io::Write;

use crate::support::{Sandbox, rows};

/// The pairs that `run` reports.
#[track_caller]
fn pairs(sandbox: &Sandbox, arguments: &str) -> Vec<Vec<String>> {
    rows(&sandbox.ok(&format!("run -f csv {arguments}")))
}

/// The blocks of the latest run.
#[track_caller]
fn blocks(sandbox: &Sandbox) -> Vec<Vec<String>> {
    rows(&sandbox.ok("inspect .cognate/tokens --blocks"))
}

/// The latest run's skipped and partly read files, each with its reason, by path.
#[track_caller]
fn problems(sandbox: &Sandbox) -> Vec<String> {
    let listed = rows(&sandbox.ok("inspect .cognate/tokens --problems"));
    let mut problems: Vec<_> = listed.iter().map(|row| row[..2].join(" ")).collect();
    problems.sort();
    problems
}

/// The text in each Unicode form, with and without a byte-order mark, and with each kind of line end.
fn unicode_forms(text: &str) -> Vec<(String, Vec<u8>)> {
    let mut forms = Vec::new();
    for (marked, mark) in [("plain", ""), ("marked", "\u{FEFF}")] {
        for (ended, line_end) in [("lf", "\n"), ("crlf", "\r\n"), ("cr", "\r")] {
            let text = format!("{mark}{}", text.replace('\n', line_end));
            let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
            let encoded = [("16le", utf16(u16::to_le_bytes)), ("16be", utf16(u16::to_be_bytes)), ("8", text.into())];
            forms.extend(encoded.map(|(encoding, bytes)| (format!("utf{encoding}-{marked}-{ended}"), bytes)));
        }
    }
    forms.push(("no-final-newline".to_owned(), text.trim_end().into()));
    forms
}

/// Compressed as the name's ending says, if it says so.
fn compressed(name: &str, bytes: &[u8]) -> Vec<u8> {
    match name.to_lowercase().rsplit('.').next().unwrap() {
        "gz" | "tgz" => {
            let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
            encoder.write_all(bytes).unwrap();
            encoder.finish().unwrap()
        }
        "bz2" => {
            let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
            encoder.write_all(bytes).unwrap();
            encoder.finish().unwrap()
        }
        "xz" => liblzma::encode_all(bytes, 1).unwrap(),
        "zst" => zstd::encode_all(bytes, 1).unwrap(),
        _ => bytes.to_vec(),
    }
}

/// Packs the files below a folder, last first, into an archive of the kind that its name says.
fn pack(sandbox: &Sandbox, folder: &str, archive: &str) {
    let files = sandbox.files(folder, "").into_iter().rev();
    if [".zip", ".jar"].iter().any(|ending| archive.to_lowercase().ends_with(ending)) {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        for (path, bytes) in files {
            zip.start_file_from_path(path, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(&bytes).unwrap();
        }
        return sandbox.write(archive, zip.finish().unwrap().into_inner());
    }
    let mut tar = tar::Builder::new(Vec::new());
    for (path, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        tar.append_data(&mut header, path, bytes.as_slice()).unwrap();
    }
    sandbox.write(archive, compressed(archive, &tar.into_inner().unwrap()));
}
