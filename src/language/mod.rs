//! Text in, tokens and block spans out.
//!
//! [`Languages`] says which [`Language`] a path holds, and a [`Scanner`] turns that file's text into a [`Scan`]. A back
//! end finds the tokens and blocks, and `finish` then applies the rules that all languages share.

mod bytes;
mod custom;
mod embedded;
mod finish;
#[cfg(any(test, fuzzing))]
pub mod invariants;
mod markers;
mod markup;
mod registry;
mod scan;
mod shebang;
mod shipped;
#[cfg(test)]
mod span_check;

use std::ops::Range;

pub use custom::CustomLanguage;
pub use markup::is_template_only;
use registry::Backend;
pub use registry::{Language, Languages};
pub use scan::{Block, Edition, Granularity, Kind, Scan, ScanOptions, Token};

/// Scans one file after another, reusing its buffers. Keep one for each thread.
#[derive(Default)]
pub struct Scanner {
    scan: Scan,
    comments: Vec<Range<u32>>,
    bytes: bytes::ByteScanner,
    markers: markers::Markers,
}

impl Scanner {
    /// Scans `text`, which has LF line ends and is shorter than 4 GiB.
    pub fn scan(&mut self, language: &Language, text: &str, options: &ScanOptions) -> &Scan {
        let (out, comments) = (&mut self.scan, &mut self.comments);
        out.tokens.clear();
        out.blocks.clear();
        out.code_lines = 0;
        out.problem = None;
        out.marked.clear();
        out.unescaped.clear();
        out.markup.clear();
        comments.clear();

        match language.backend() {
            Backend::Bytes(dialect) => self.bytes.scan(dialect, text, options, out, comments),
            Backend::Embedded(container) => embedded::scan(container, &mut self.bytes, text, options, out, comments),
            Backend::Custom(syntax) => custom::scan(syntax, text, out, comments),
            Backend::Markup(syntax) => markup::scan(*syntax, text, 0..text.len(), out, comments),
        }
        let ignored = if options.markers_off { &[] } else { self.markers.ignored(text, comments) };
        finish::finish(out, text, ignored, options);
        out
    }
}
