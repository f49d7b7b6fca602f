//! One file has three names: a `file:` URI, the path that the editor uses, and the real path that the index uses.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use foldhash::HashMap;
use gen_lsp_types::Uri;
use url::Url;

use crate::escape;
use crate::source::real_path;

/// `None` for anything but a local file, such as an untitled buffer or one side of a diff.
pub fn from_uri(uri: &str) -> Option<PathBuf> {
    let path = Url::parse(uri).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()?;
    // A bare `file://` is read as `/`, and must not make the whole disk a workspace.
    (path.parent().is_some() || uri.ends_with("///")).then_some(path)
}

fn to_uri(path: &Path) -> Uri {
    Url::from_file_path(path).map_or_else(|()| path.to_string_lossy().into_owned(), String::from).into()
}

/// The index's name for the file at a URI.
pub fn locate(uri: &Uri) -> Option<PathBuf> {
    from_uri(uri.as_ref()).map(|path| Locator::default().locate(&path))
}

/// Names files by their real folder, so that the editor's spelling of a path and the walk's agree.
#[derive(Default)]
pub struct Locator {
    folders: HashMap<PathBuf, PathBuf>,
}

impl Locator {
    pub fn locate(&mut self, path: &Path) -> PathBuf {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { return real_path(path) };
        self.folders.entry(folder.to_owned()).or_insert_with(|| real_path(folder)).join(name)
    }
}

/// Spells the index's paths as the editor does, so that it finds the buffers that it has open.
#[derive(Default)]
pub struct EditorPaths {
    pub real_root: PathBuf,
    pub editor_root: PathBuf,
    /// The URI of each open file.
    pub open: BTreeMap<PathBuf, Uri>,
}

impl EditorPaths {
    pub fn uri(&self, path: &Path) -> Uri {
        self.open.get(path).cloned().unwrap_or_else(|| match path.strip_prefix(&self.real_root) {
            Ok(below) => to_uri(&self.editor_root.join(below)),
            Err(_) => to_uri(path),
        })
    }

    /// `path:line` for a message, with the path from the workspace's root.
    pub fn place(&self, path: &Path, line: u32) -> String {
        let path = path.strip_prefix(&self.real_root).or(path.strip_prefix(&self.editor_root)).unwrap_or(path);
        format!("{}:{line}", escape::terminal(&path.to_string_lossy()))
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::source::path_from_bytes;

    #[test]
    fn any_path_survives_its_uri() {
        assert_eq!(to_uri(Path::new("/a b/é#?%.c")).as_ref(), "file:///a%20b/%C3%A9%23%3F%25.c");
        let path = path_from_bytes(&[b'/'].into_iter().chain(1..=255).collect::<Vec<u8>>());
        assert_eq!(from_uri(to_uri(&path).as_ref()), Some(path));
    }

    #[test]
    fn the_spellings_of_editors_are_read() {
        for uri in ["file:///a%20b/%c3%a9%", "FILE://localhost/a b/é%25", "file:/a%20b/%C3%A9%25"] {
            assert_eq!(from_uri(uri), Some("/a b/é%".into()), "{uri}");
        }
        for uri in ["untitled:Untitled-1", "git:/a.c", "file://host/a.c", "file://", "/a.c", ""] {
            assert_eq!(from_uri(uri), None, "{uri}");
        }
    }
}
