//! Files that may not be the team's own: they are compared, and their families come last.

use serde_json::Value;

use super::priority::twins;
use super::{git, groups};
use crate::support::Sandbox;

const MIT: &str = "MIT License\nCopyright (c) 2024 Teashop\nPermission is hereby granted, free of charge\n";

fn script(stem: &str, lines: usize) -> String {
    twins(stem, lines).replace("void", "function")
}

/// A whole page of sixty cards, each with its own label.
fn page(label: fn(usize) -> String) -> String {
    let card = |at: usize| format!("<div class=\"card{at}\">\n<p>\n<b>{}</b>\n</p>\n</div>\n", label(at));
    format!("<html>\n{}</html>\n", (0..60).map(card).collect::<String>())
}

/// A repository with a licence, a short copy of the team's, and these files.
fn beside_own_code(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("LICENSE", MIT);
    sandbox.write("src/cart.js", script("cart", 15));
    (0..4).for_each(|number| sandbox.write(format!("src/plain{number}.js"), "start();\n"));
    files.iter().for_each(|(path, text)| sandbox.write(path, text));
    sandbox
}

fn doubts(sandbox: &Sandbox) -> Vec<Value> {
    groups(sandbox, "check").iter().map(|family| family["doubt"].clone()).collect()
}

#[test]
fn each_sign_puts_a_long_copy_last_and_is_given_as_the_reason() {
    let code = script("slide", 60);
    let page = page(|at| format!("Part {at}"));
    let cases: [(&str, &[(&str, &str)]); 6] = [
        ("its header has: Copyright 2011 Widgetworks", &[("a.js", &format!("// Copyright 2011 Widgetworks\n{code}"))]),
        ("another licence: MPL", &[("a.js", &format!("// Under the Mozilla Public License.\n{code}"))]),
        ("slides has a licence of its own", &[("slides/a.js", &code), ("slides/COPYING", "Apache License\n")]),
        ("a minified twin", &[("a.js", &code), ("a.min.js", "start();\n")]),
        ("a folder for libraries", &[("libs/slides/a.js", &code)]),
        ("no template code", &[("a.html", &page), ("b.html", &page)]),
    ];
    for (reason, files) in cases {
        let sandbox = beside_own_code(files);
        let found = doubts(&sandbox);
        assert!(found.len() == 2 && found[0].is_null(), "{reason}: {found:?}");
        assert!(found[1].as_str().is_some_and(|doubt| doubt.contains(reason)), "{reason}: {found:?}");
        assert!(sandbox.ok("check").contains("Perhaps not your own code: "), "{reason}");
    }
}

#[test]
fn the_teams_own_header_licence_and_templates_raise_none() {
    let code = script("slide", 60);
    let page = page(|at| format!("{{{{ part{at} }}}}"));
    let cases: [&[(&str, &str)]; 3] = [
        &[("a.js", &format!("// Copyright 2011 Teashop. Apache License.\n{code}"))],
        &[("slides/a.js", &code), ("slides/LICENSE", MIT)],
        &[("a.html", &page), ("b.html", &page)],
    ];
    for files in cases {
        assert_eq!(doubts(&beside_own_code(files)), [Value::Null, Value::Null], "{}", files[0].0);
    }
}

#[test]
fn a_doubted_file_still_fails_the_gate() {
    let sandbox = beside_own_code(&[]);
    sandbox.ok("check --baseline known.json --update-baseline");
    sandbox.write("libs/slides/a.js", script("slide", 60));
    assert_eq!(sandbox.output("check --baseline known.json").status.code(), Some(1));
}

#[test]
fn the_configuration_an_attribute_or_a_recent_edit_settles_a_doubt() {
    let doubted = || beside_own_code(&[("libs/slides/a.js", &script("slide", 60))]);
    let is_settled = |sandbox: &Sandbox| doubts(sandbox) == [Value::Null, Value::Null];

    let sandbox = doubted();
    sandbox.write("cognate.toml", "[roles]\nproduct = [\"libs\"]\n");
    assert!(is_settled(&sandbox));

    let sandbox = doubted();
    sandbox.write(".gitattributes", "libs/** -linguist-vendored\n");
    assert!(is_settled(&sandbox));

    // A library arrives in a large commit, which is no edit.
    let sandbox = doubted();
    (0..30).for_each(|number| sandbox.write(format!("notes/{number}.txt"), "text"));
    for line in ["init --quiet", "add .", "commit --quiet -m first"] {
        git(&sandbox, line);
    }
    assert!(!is_settled(&sandbox));
    sandbox.write("libs/slides/a.js", script("slide", 61));
    git(&sandbox, "commit --quiet -m edit libs");
    assert!(is_settled(&sandbox));
}

#[test]
fn two_copies_of_the_teams_own_outweigh_a_third_in_a_library() {
    let twice = script("slide", 60);
    let once = &twice[..twice.len() / 2];
    let sandbox = beside_own_code(&[("libs/slides/a.js", once), ("src/b.js", once)]);
    assert!(doubts(&sandbox)[1].is_string());
    sandbox.write("src/c.js", once);
    assert_eq!(doubts(&sandbox), [Value::Null, Value::Null]);
}

#[test]
fn a_header_stays_text_in_the_terminal() {
    let code = format!("// Copyright 2011 Widgetworks \u{1b}[2J\n{}", script("slide", 60));
    let summary = beside_own_code(&[("a.js", &code)]).ok("check");
    assert!(summary.contains("Widgetworks") && !summary.contains('\u{1b}'), "{summary:?}");
}
