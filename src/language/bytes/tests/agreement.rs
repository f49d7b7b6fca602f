//! The span check over a folder of real code, which `make check-spans` runs.

use std::collections::BTreeSet;
use std::env;
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use super::{LANGUAGES, reference, spans};
use crate::language::{Language, Languages, ScanOptions, Scanner};

/// The most disagreements that are listed.
const LISTED: usize = 40;

#[derive(Debug, Default, PartialEq)]
struct Agreement {
    files: usize,
    /// The files that tree-sitter parses without error. Functions are counted only in these.
    compared_files: usize,
    shared: usize,
    only_scanner: Vec<String>,
    only_tree_sitter: Vec<String>,
}

impl Agreement {
    fn of_file(scanner: &mut Scanner, language: &Language, path: &Path, text: &str) -> Agreement {
        let Some(expected) = reference::function_spans(language.name(), text) else {
            return Agreement { files: 1, ..Agreement::default() };
        };
        let set = |spans: Vec<Range<usize>>| spans.iter().map(|span| (span.start, span.end)).collect::<BTreeSet<_>>();
        let mut named = scanner.scan(language, text, &ScanOptions::default()).clone();
        named.blocks.retain(|block| block.name_token.is_some());
        let (expected, found) = (set(expected), set(spans(&named)));
        let line = |offset: usize| 1 + text[..offset].matches('\n').count();
        let place = |&(start, end): &(usize, usize)| format!("{}:{}-{}", path.display(), line(start), line(end));
        Agreement {
            files: 1,
            compared_files: 1,
            shared: found.intersection(&expected).count(),
            only_scanner: found.difference(&expected).map(place).collect(),
            only_tree_sitter: expected.difference(&found).map(place).collect(),
        }
    }

    fn merge(mut self, other: Agreement) -> Agreement {
        self.files += other.files;
        self.compared_files += other.compared_files;
        self.shared += other.shared;
        self.only_scanner.extend(other.only_scanner);
        self.only_tree_sitter.extend(other.only_tree_sitter);
        self
    }

    /// Prints one direction, and returns its percentage.
    fn report(&self, finder: &str, alone: &[String]) -> f64 {
        for place in alone.iter().take(LISTED) {
            println!("only {finder}: {place}");
        }
        let total = self.shared + alone.len();
        let percentage = 100.0 * self.shared as f64 / total as f64;
        println!("{} of the {total} functions that {finder} finds agree: {percentage:.3}%", self.shared);
        percentage
    }
}

#[test]
#[ignore = "needs a folder of real code; run `make check-spans SRC=folder`"]
fn spans_agree_with_tree_sitter() {
    let folder = env::var("COGNATE_SPANS_SRC").expect("COGNATE_SPANS_SRC names a folder of source code");
    let minimum: f64 = env::var("COGNATE_SPANS_MIN").map_or(99.5, |text| text.parse().expect("MIN is a percentage"));
    let languages = Languages::default();
    let forced = env::var("COGNATE_SPANS_READ_AS").ok().filter(|name| !name.is_empty());
    let forced = forced.map(|name| languages.by_name(&name).expect("READ_AS is java, c, cpp or csharp"));

    let walk = ignore::WalkBuilder::new(&folder).standard_filters(false).sort_by_file_path(Path::cmp).build();
    let entries = walk.map(Result::unwrap).filter(|entry| entry.file_type().is_some_and(|kind| kind.is_file()));
    let files: Vec<_> = entries
        .filter_map(|entry| Some((forced.or_else(|| languages.for_path(entry.path()))?, entry.into_path())))
        .filter(|(language, _)| LANGUAGES.contains(&language.name()))
        .collect();
    let agreement = files
        .par_iter()
        .map_init(Scanner::default, |scanner, (language, path)| {
            let text = String::from_utf8_lossy(&std::fs::read(path).unwrap()).replace("\r\n", "\n");
            Agreement::of_file(scanner, language, path, text.trim_start_matches('\u{feff}'))
        })
        .reduce(Agreement::default, Agreement::merge);

    println!("tree-sitter parses {} of {} files without error", agreement.compared_files, agreement.files);
    assert!(agreement.shared > 0, "{folder} has no Java, C, C++ or C# function that both find");
    let of_tree_sitter = agreement.report("tree-sitter", &agreement.only_tree_sitter);
    let of_scanner = agreement.report("the scanner", &agreement.only_scanner);
    assert!(of_tree_sitter.min(of_scanner) >= minimum, "the agreement is below {minimum}%");
}

#[test]
fn a_disagreement_is_counted_and_placed() {
    let languages = Languages::default();
    let text = "int a(void) { return 1; }\n#if 0\nint b(void) { return 2; }\n#endif\n";
    let agreement =
        Agreement::of_file(&mut Scanner::default(), languages.by_name("c").unwrap(), Path::new("x.c"), text);
    let only_tree_sitter = vec!["x.c:3-3".to_owned()];
    assert_eq!(agreement, Agreement { files: 1, compared_files: 1, shared: 1, only_scanner: vec![], only_tree_sitter });
}
