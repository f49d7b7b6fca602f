//! What the fuzz targets run. Cognate's sources are included by path, so that Parquet need not be compiled with
//! instrumentation.

#[path = "../../src/language/mod.rs"]
pub mod language;

#[path = "../../src/source/token_file/record.rs"]
pub mod record;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use language::{CustomLanguage, Granularity, Languages, ScanOptions, Scanner, invariants};
use serde_json::json;

/// The names of configured languages whose delimiters overlap, each with its way of escaping.
const CUSTOM: [(&str, &str); 3] = [("backslash", "\\"), ("doubled", "'"), ("unescaped", "")];

static LANGUAGES: LazyLock<Languages> = LazyLock::new(|| {
    let custom = CUSTOM.map(|(name, escape)| (name.to_owned(), custom_language(escape)));
    Languages::new(&BTreeMap::new(), &custom.into()).expect("the configured languages are valid")
});

thread_local! {
    // Kept from one input to the next, as it is from one file to the next.
    static SCANNER: RefCell<Scanner> = RefCell::default();
}

fn custom_language(escape: &str) -> CustomLanguage {
    let table = json!({
        "line-comments": ["//", "REM"],
        "block-comments": [["/*", "*/"], ["//[", "]"]],
        "strings": ["'", "\"", "\"\"\"", ["«", "»"]],
        "escape": escape,
        "keywords": ["if"],
    });
    serde_json::from_value(table).expect("the table describes a language")
}

/// Scans `data` at every granularity.
pub fn scan(language: &str, data: &[u8]) {
    for granularity in [Granularity::Function, Granularity::Block, Granularity::File] {
        check(language, data, granularity);
    }
}

/// Scans `data` as each configured language.
pub fn scan_custom(data: &[u8]) {
    for (language, _) in CUSTOM {
        check(language, data, Granularity::File);
    }
}

/// Panics if the scan breaks a promise.
fn check(language: &str, data: &[u8], granularity: Granularity) {
    let language = LANGUAGES.by_name(language).expect("a target names its language");
    let text = String::from_utf8_lossy(data).replace('\r', "\n");
    let options = ScanOptions { granularity, max_depth: 8, ..ScanOptions::default() };
    SCANNER.with_borrow_mut(|scanner| invariants::check(scanner.scan(language, &text, &options), &text, &options));
}

/// Parses `data` as one line of a SourcererCC token file.
pub fn read_token_line(data: &[u8]) {
    if let Ok(record) = record::parse_line(data) {
        assert!(record.tokens.iter().all(|(token, count)| !token.is_empty() && *count > 0));
    }
}
