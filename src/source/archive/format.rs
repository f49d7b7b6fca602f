//! Which names are those of archives, and the [`Format`] of each.

use std::path::Path;

use crate::source::input::path_bytes;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Zip,
    /// Plain or compressed.
    Tar,
    /// A Ruby package: a tar whose member `data.tar.gz` holds the files.
    Gem,
    /// Known by name only, so that the user can be told to unpack it.
    Unsupported,
}

const EXTENSIONS: [(Format, &[&str]); 4] = [
    (
        Format::Zip,
        &["zip", "jar", "srcjar", "war", "ear", "aar", "whl", "egg", "pyz", "nupkg", "snupkg", "vsix", "xpi"],
    ),
    (
        Format::Tar,
        &["tar", "tar.gz", "tgz", "tar.bz2", "tbz2", "tbz", "tar.xz", "txz", "tar.zst", "tar.zstd", "tzst", "crate"],
    ),
    (Format::Gem, &["gem"]),
    (
        Format::Unsupported,
        &[
            "7z", "rar", "cab", "cpio", "deb", "rpm", "apk", "conda", "phar", "tar.lz", "tlz", "tar.lzma", "tar.lz4",
            "tar.lzo", "tar.br", "tar.z",
        ],
    ),
];

fn known() -> impl Iterator<Item = (&'static str, Format)> {
    EXTENSIONS.into_iter().flat_map(|(format, extensions)| extensions.iter().map(move |&extension| (extension, format)))
}

impl Format {
    pub fn of(path: &Path) -> Option<Format> {
        archive_extension(path).and_then(Format::of_extension)
    }

    /// `extension` is in lower case, without its first dot.
    pub fn of_extension(extension: &str) -> Option<Format> {
        known().find(|&(name, _)| name == extension).map(|(_, format)| format)
    }
}

/// The whole extension of an archive in lower case, such as `tar.gz`.
pub fn archive_extension(path: &Path) -> Option<&'static str> {
    let name = path_bytes(path);
    known().map(|(extension, _)| extension).find(|extension| {
        let ending = &name[name.len().saturating_sub(extension.len() + 1)..];
        ending.strip_prefix(b".").is_some_and(|ending| ending.eq_ignore_ascii_case(extension.as_bytes()))
    })
}
