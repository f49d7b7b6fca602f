//! What must hold for every description, on any text.

use std::time::{Duration, Instant};

use crate::language::shipped::SHIPPED;
use crate::language::{CustomLanguage, Granularity, Languages, ScanOptions, Scanner, invariants};

fn whole_files() -> ScanOptions {
    ScanOptions { granularity: Granularity::File, ..ScanOptions::default() }
}

/// The delimiters of a description, and what opens a hole in each of its strings.
fn delimiters(description: &CustomLanguage) -> Vec<String> {
    let pairs = description.block_comments.iter().chain(&description.nested_comments);
    let mut all: Vec<String> = pairs.flat_map(|(open, close)| [open.clone(), close.clone()]).collect();
    all.extend(description.line_comments.clone());
    for literal in &description.literals {
        all.extend(literal.open.iter().chain(&literal.close).map(|delimiter| delimiter.replace("<tag>", "")));
        all.extend(literal.holes.iter().map(|hole| format!("{}{hole}", literal.open[0])));
    }
    all
}

#[test]
fn each_is_valid_and_survives_being_stored() {
    for shipped in SHIPPED {
        let description = shipped.parse().unwrap();
        assert_eq!(description.validate(), Ok(()), "{}", shipped.name);
        let stored = serde_json::to_string(&description).unwrap();
        assert_eq!(serde_json::from_str::<CustomLanguage>(&stored).unwrap(), description);
    }
}

#[test]
fn each_import_word_is_one_token() {
    let mut scanner = Scanner::default();
    for language in Languages::shipped().unwrap().iter() {
        for word in language.import_words() {
            assert_eq!(scanner.scan(language, word, &whole_files()).tokens.len(), 1, "{word} in {}", language.name());
        }
    }
}

#[test]
fn any_mixture_of_delimiters_keeps_the_promises_of_a_scan() {
    let (languages, mut scanner) = (Languages::shipped().unwrap(), Scanner::default());
    let mut random = fastrand::Rng::with_seed(6);
    for shipped in SHIPPED {
        let mut pieces = delimiters(&shipped.parse().unwrap());
        pieces.extend("\n|\n| |a|A\n|1|é|語|\u{a0}|\\|'|\"|(|)|{|}|[|]|/|=|#|$|-|!".split('|').map(str::to_owned));
        for _ in 0..1000 {
            let text: String = (0..random.usize(..30)).map(|_| pieces[random.usize(..pieces.len())].as_str()).collect();
            let scan = scanner.scan(languages.by_name(shipped.name).unwrap(), &text, &whole_files());
            invariants::check(scan, &text, &whole_files());
        }
    }
}

#[test]
fn a_delimiter_repeated_without_end_is_read_in_linear_time() {
    let (languages, mut scanner) = (Languages::shipped().unwrap(), Scanner::default());
    for (name, piece) in [
        ("shell", "\"$("),
        ("shell", "<<A\n"),
        ("shell", "<<A "),
        ("shell", "$-"),
        ("perl", "q{"),
        ("perl", "s{}#"),
        ("dart", "'${\n"),
        ("lua", "[=[\n"),
        ("haskell", "[a|"),
        ("sql", "/* /* */"),
        ("scss", "url("),
    ] {
        // Reading the rest again from each piece would take minutes.
        let text = piece.repeat(200_000 / piece.len());
        let start = Instant::now();
        scanner.scan(languages.by_name(name).unwrap(), &text, &whole_files());
        assert!(start.elapsed() < Duration::from_secs(20), "{piece:?} in {name}");
    }
}
