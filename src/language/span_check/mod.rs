//! Compares the scanners' functions with those of independent parsers. `make check-spans` runs it on a folder.

mod agreement;
pub mod c_family;
mod expected;
mod grammars;
mod outline;
mod parsers;
mod rust;

use std::env;
use std::path::{Path, PathBuf};

use super::{Language, Languages, ScanOptions, Scanner};
use agreement::Agreement;

/// Nothing if no parser checks the language.
fn compare(language: &Language, files: &[(PathBuf, String)]) -> Option<Agreement> {
    let extension =
        |path: &Path| path.extension().and_then(|extension| extension.to_str()).map(str::to_ascii_lowercase);
    let known = |path| language.extensions().iter().find(|known| Some(*known) == extension(path).as_ref());
    let sources: Vec<_> = files
        .iter()
        .map(|(path, text)| (known(path).unwrap_or(&language.extensions()[0]).as_str(), text.as_str()))
        .collect();
    let outlines = parsers::outlines(language.name(), &sources)?;

    let (mut scanner, mut agreement) = (Scanner::default(), Agreement::default());
    let options = ScanOptions { markers_off: true, ..ScanOptions::default() };
    for ((path, text), outline) in files.iter().zip(outlines) {
        let mut scan = scanner.scan(language, text, &options).clone();
        if c_family::LANGUAGES.contains(&language.name()) {
            scan.blocks.retain(|block| block.name_token.is_some());
        }
        agreement.add_file(path, text, &scan, outline.as_ref());
    }
    Some(agreement)
}

fn paths_in(folder: &Path) -> Vec<PathBuf> {
    let walk = ignore::WalkBuilder::new(folder).standard_filters(false).sort_by_file_path(Path::cmp).build();
    let files = walk.map(Result::unwrap).filter(|entry| entry.file_type().is_some_and(|kind| kind.is_file()));
    files.map(ignore::DirEntry::into_path).collect()
}

fn read(path: &PathBuf) -> (PathBuf, String) {
    let text = String::from_utf8_lossy(&std::fs::read(path).unwrap()).replace("\r\n", "\n").replace('\r', "\n");
    (path.clone(), text.trim_start_matches('\u{feff}').to_owned())
}

#[test]
#[ignore = "needs a folder of real code; run `make check-spans SRC=folder`"]
fn spans_agree_with_independent_parsers() {
    let folder = env::var("COGNATE_SPANS_SRC").expect("COGNATE_SPANS_SRC names a folder of source code");
    let minimum: f64 = env::var("COGNATE_SPANS_MIN").map_or(99.5, |text| text.parse().expect("MIN is a percentage"));
    let languages = Languages::default();
    let forced = env::var("COGNATE_SPANS_READ_AS").ok().filter(|name| !name.is_empty());
    let forced = forced.map(|name| languages.by_name(&name).expect("READ_AS names a language"));

    let paths = paths_in(Path::new(&folder));
    let (mut shared, mut too_low) = (0, Vec::new());
    for language in languages.iter() {
        let is_own = |path: &&PathBuf| {
            forced.or_else(|| languages.for_path(path)).is_some_and(|its| its.name() == language.name())
        };
        let files: Vec<_> = paths.iter().filter(is_own).map(read).collect();
        if files.is_empty() {
            continue;
        }
        let Some(agreement) = compare(language, &files) else {
            println!("{}: no parser checks these {} files", language.name(), files.len());
            continue;
        };
        shared += agreement.shared;
        too_low.extend((agreement.report(language.name()) < minimum).then_some(language.name()));
    }
    assert!(shared > 0, "{folder} has no function that both a scanner and a parser find");
    assert!(too_low.is_empty(), "the agreement is below {minimum}% for {}", too_low.join(", "));
}

fn compare_text(language: &str, text: &str) -> Agreement {
    compare(Languages::default().by_name(language).unwrap(), &[("x".into(), text.to_owned())]).unwrap()
}

#[test]
fn a_disagreement_is_counted_and_placed() {
    let agreement = compare_text("c", "int a(void) { return 1; }\n#if 0\nint b(void) { return 2; }\n#endif\n");
    let only_parser = vec!["x:3-3: int b(void) { return 2; }".to_owned()];
    assert_eq!(agreement, Agreement { files: 1, valid_files: 1, shared: 1, only_parser, ..Agreement::default() });
}

#[test]
fn kotlin_and_swift_agree_with_tree_sitter_on_functions_and_lambdas() {
    let tests = "describe(\"a\") {\n it(\"b\") { c { d } }\n}\n";
    let kotlin = format!("fun e() = f {{ g }}\nval h = {{ i {{ j }} }}\n{tests}");
    let swift = format!("@A(1)\nfunc e() {{ f {{ g }} }}\nlet h = {{ i {{ j }} }}()\n{tests}");
    let all_agree = Agreement { files: 1, valid_files: 1, shared: 4, wrappers_left_out: 1, ..Agreement::default() };
    assert_eq!(compare_text("kotlin", &kotlin), all_agree);
    assert_eq!(compare_text("swift", &swift), all_agree);
}

#[test]
fn this_crate_agrees_with_syn() {
    let paths = paths_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let files: Vec<_> = paths.iter().filter(|path| path.extension() == Some("rs".as_ref())).map(read).collect();
    let agreement = compare(Languages::default().by_name("rust").unwrap(), &files).unwrap();
    assert!(agreement.shared > files.len() && agreement.partly_parsed.is_empty());
    assert!(agreement.report("rust") >= 99.8);
}
