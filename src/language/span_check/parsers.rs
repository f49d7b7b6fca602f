//! Which independent parser checks each language, and how to run those that are other programs.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use rayon::prelude::*;

use super::outline::{self, Outline, Role};
use super::{c_family, grammars, rust};

const INSTALL: &str = "scripts/install-span-parsers.sh installs the parsers";

/// A file's extension, and its text as the scanner gets it.
pub type Source<'a> = (&'a str, &'a str);

/// For each source, its outline if the parser accepts it. Nothing if the language has no parser.
pub fn outlines(language: &str, sources: &[Source]) -> Option<Vec<Option<Outline>>> {
    let each = |outline: &(dyn Fn(&str) -> Option<Outline> + Sync)| {
        sources.par_iter().map(|(_, text)| outline(text)).collect()
    };
    let python = std::env::var("COGNATE_SPANS_PYTHON").unwrap_or_else(|_| "python3".to_owned());
    Some(match language {
        "java" | "c" | "cpp" | "csharp" => each(&|text| {
            Some(c_family::function_spans(language, text)?.into_iter().map(|span| (Role::Function, span)).collect())
        }),
        "kotlin" | "swift" => each(&|text| grammars::outline(language, text)),
        "rust" => each(&rust::outline),
        "go" => run(&["go", "run", "outline.go"], sources),
        "javascript" | "typescript" | "tsx" => run(&["node", "outline-typescript.cjs"], sources),
        "php" => run(&["php", "outline.php"], sources),
        "python" => run(&[&python, "outline.py"], sources),
        "ruby" => run(&["node", "--no-warnings", "outline-ruby.cjs"], sources),
        _ => return None,
    })
}

/// The program reads copies, so that its offsets are those of the decoded texts.
fn run(command: &[&str], sources: &[Source]) -> Vec<Option<Outline>> {
    let folder = tempfile::tempdir().unwrap();
    let mut list = String::new();
    for (index, (extension, text)) in sources.iter().enumerate() {
        let path = folder.path().join(format!("{index}.{extension}"));
        fs::write(&path, text).unwrap();
        list += &format!("{}\n", path.display());
    }
    let list_path = folder.path().join("list");
    fs::write(&list_path, list).unwrap();

    let output = Command::new(command[0])
        .args(&command[1..])
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("scripts/spans"))
        .stdin(File::open(list_path).unwrap())
        .stderr(Stdio::inherit())
        .output()
        .unwrap_or_else(|error| panic!("cannot run {}: {error}; {INSTALL}", command[0]));
    assert!(output.status.success(), "`{}` failed; {INSTALL}", command.join(" "));
    let outlines: Vec<_> = String::from_utf8_lossy(&output.stdout).lines().map(outline::from_line).collect();
    assert_eq!(outlines.len(), sources.len(), "`{}` must answer each path with a line", command.join(" "));
    outlines
}
