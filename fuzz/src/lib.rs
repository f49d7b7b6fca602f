//! What the fuzz targets run. Cognate's sources are included by path, so that Parquet need not be compiled with
//! instrumentation.

#[path = "../../src/language"]
pub mod language {
    pub mod bytes;
    pub mod custom;
    pub mod finish;
    pub mod invariants;
    pub mod markers;
    mod scan;

    pub use scan::{Block, Granularity, Kind, Scan, ScanOptions, Token};
}

#[path = "../../src/source/token_file/record.rs"]
pub mod record;

use std::cell::RefCell;
use std::ops::Range;

use language::bytes::{ByteScanner, DIALECTS};
use language::custom::description::StringDelimiter;
use language::custom::{self, CustomLanguage, Syntax};
use language::markers::Markers;
use language::{Granularity, Scan, ScanOptions, finish, invariants};

thread_local! {
    // Kept from one input to the next, as they are from one file to the next.
    static SCANNER: RefCell<ByteScanner> = RefCell::default();
    static MARKERS: RefCell<Markers> = RefCell::default();
}

/// Scans `data` at every granularity.
pub fn scan(language: &str, data: &[u8]) {
    let dialect = DIALECTS.iter().find(|dialect| dialect.name == language).expect("a target names its language");
    for granularity in [Granularity::Function, Granularity::Block, Granularity::File] {
        check(data, granularity, |text, options, scan, comments| {
            SCANNER.with_borrow_mut(|scanner| scanner.scan(dialect, text, options, scan, comments));
        });
    }
}

/// Scans `data` as a configured language whose delimiters overlap, with each way of escaping.
pub fn scan_custom(data: &[u8]) {
    let quote = |quote: &str| StringDelimiter::Quote(quote.into());
    for escape in ["\\", "'", ""] {
        let language = CustomLanguage {
            line_comments: vec!["//".into(), "REM".into()],
            block_comments: vec![("/*".into(), "*/".into()), ("//[".into(), "]".into())],
            strings: vec![quote("'"), quote("\""), quote("\"\"\""), StringDelimiter::Pair("«".into(), "»".into())],
            escape: escape.into(),
            keywords: ["if".into()].into(),
            ..CustomLanguage::default()
        };
        let syntax = Syntax::new(&language);
        check(data, Granularity::File, |text, _, scan, comments| custom::scan(&syntax, text, scan, comments));
    }
}

/// Runs a back end and the shared last step, and panics if the result breaks a promise.
fn check(
    data: &[u8],
    granularity: Granularity,
    back_end: impl Fn(&str, &ScanOptions, &mut Scan, &mut Vec<Range<u32>>),
) {
    let text = String::from_utf8_lossy(data).replace('\r', "\n");
    let options = ScanOptions { granularity, max_depth: 8, ..ScanOptions::default() };
    let (mut scan, mut comments) = (Scan::default(), Vec::new());
    back_end(&text, &options, &mut scan, &mut comments);
    MARKERS.with_borrow_mut(|markers| finish::finish(&mut scan, &text, markers.ignored(&text, &comments), &options));
    invariants::check(&scan, &text, &options);
}

/// Parses `data` as one line of a SourcererCC token file.
pub fn read_token_line(data: &[u8]) {
    if let Ok(record) = record::parse_line(data) {
        assert!(record.tokens.iter().all(|(token, count)| !token.is_empty() && *count > 0));
    }
}
