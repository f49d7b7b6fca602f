//! Fragments in the editor, on synthetic code.

use std::fs;

use serde_json::{Value, json};

use super::editor::Editor;
use super::{copies, range};
use crate::support::nested::both_ways;
use crate::support::{Sandbox, class};

/// A method that is like no other, but for a passage on lines 13 to 20.
fn with_passage(stem: &str) -> String {
    let own = |part: &str| (0..10).map(|line| format!("    {stem}{part}{line}({stem});\n")).collect::<String>();
    let passage: String = (0..8).map(|line| format!("    total += scale{line}(input, weight);\n")).collect();
    format!("class Sample {{\n  void {stem}() {{\n{}{passage}{}  }}\n}}\n", own("Before"), own("After"))
}

fn configured(configuration: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("cognate.toml", configuration);
    sandbox
}

#[test]
fn a_fragment_has_a_diagnostic_a_lens_and_ways_to_its_copy() {
    let sandbox = configured("granularity = 'fragment'");
    sandbox.write("A.java", with_passage("apple"));
    sandbox.write("B.java", with_passage("pear"));
    let mut editor = Editor::start(&sandbox, "", json!({}));
    editor.open("A.java", &with_passage("apple"));
    let copy = json!({ "uri": editor.uri("B.java"), "range": range([12, 0], [20, 0]) });
    let [diagnostic] = &editor.diagnostics("A.java")[..] else { panic!("not one diagnostic") };
    assert_eq!(diagnostic["message"], "A fragment of 8 lines in apple has 1 copy: B.java:13 (100%, type 1)");
    assert_eq!(diagnostic["range"], range([12, 4], [12, 35]));
    assert_eq!(diagnostic["data"], json!({ "startLine": 13, "endLine": 20, "copies": 1, "fragment": true }));
    assert_eq!(diagnostic["relatedInformation"][0]["location"], copy);
    let lens = editor.ask("codeLens", "A.java", json!({}))[0]["command"].take();
    assert_eq!(lens["title"], "1 copy of lines 13-20: B.java:13 (100%, type 1)");

    let at = |line: u32| json!({ "position": { "line": line, "character": 9 }, "range": range([line, 0], [line, 1]) });
    assert_eq!(editor.ask("implementation", "A.java", at(12)), json!([copy]));
    assert_eq!(editor.ask("implementation", "A.java", at(13)), json!([]));
    assert_eq!(editor.ask("codeAction", "A.java", at(19))[0]["arguments"], json!([copy]));
    assert_eq!(editor.ask("codeAction", "A.java", at(20)), json!([]));
    assert!(editor.told("window/logMessage").is_empty(), "the stored tokens should have been used");

    editor.open("B.java", "class Empty {}\n");
    assert_eq!(copies(&mut editor, "A.java"), [0; 0]);
    editor.did("Close", "B.java");
    assert_eq!(copies(&mut editor, "A.java"), [1]);
}

#[test]
fn a_passage_in_over_16_places_is_paired_with_the_first_that_a_run_lists() {
    // By path alone, `early` would come first.
    let sandbox = configured("granularity = 'fragment'\nsources = ['late', 'early']");
    for number in 0..15 {
        sandbox.write(format!("early/F{number}.java"), with_passage(&format!("stem{number}x")));
    }
    sandbox.write("late/a/M.java", with_passage("middle"));
    let mut editor = Editor::start(&sandbox, "", json!({}));
    let open = ["early/F3.java", "late/a/M.java"];
    open.iter().for_each(|path| editor.open(path, &fs::read_to_string(sandbox.path(path)).unwrap()));
    let counts = |editor: &mut Editor| open.map(|path| copies(editor, path).iter().sum::<u64>() as usize);
    let counts_of_a_run = || {
        let rows = both_ways(&sandbox.ok("run -f csv --work elsewhere"));
        open.map(|path| rows.iter().filter(|row| row[0] == path).count())
    };
    assert_eq!([counts(&mut editor), counts_of_a_run()], [[15, 15]; 2]);

    sandbox.write("early/G.java", with_passage("extra"));
    editor.saw("early/G.java");
    assert_eq!([counts(&mut editor), counts_of_a_run()], [[1, 16]; 2]);

    // As bytes, `a.java` is before `a/M.java`.
    editor.open("late/a.java", &with_passage("unsaved"));
    let before_saving = counts(&mut editor);
    assert_eq!(copies(&mut editor, "late/a.java"), [17]);
    sandbox.write("late/a.java", with_passage("unsaved"));
    assert_eq!([before_saving, counts_of_a_run()], [[1, 1]; 2]);
}

#[test]
fn a_fragment_that_only_repeats_functions_is_left_out() {
    let text = class(&["alpha"]) + &with_passage("apple");
    for (granularity, expected) in [("fragment", [true, true]), ("function,fragment", [false, true])] {
        let sandbox = configured(&format!("granularity = '{granularity}'"));
        sandbox.write("A.java", &text);
        sandbox.write("B.java", with_passage("pear"));
        sandbox.write("C.java", class(&["alpha"]));
        let mut editor = Editor::start(&sandbox, "", json!({}));
        editor.open("A.java", &text);
        let is_fragment = |diagnostic: &Value| diagnostic["data"]["fragment"] == true;
        assert_eq!(editor.diagnostics("A.java").iter().map(is_fragment).collect::<Vec<_>>(), expected);
    }
}
