//! Telling the team's own code from the rest, and saying why.

use std::collections::BTreeMap;

use super::{around_the_passage, ask_git, git};
use crate::support::{Sandbox, class, method, rows};

/// By path: the role and the reason.
fn set_aside(sandbox: &Sandbox) -> BTreeMap<String, [String; 2]> {
    let entry = |row: Vec<String>| (row[0].trim_start_matches("./").to_owned(), [row[1].clone(), row[2].clone()]);
    rows(&sandbox.ok("check --set-aside -f csv")).into_iter().map(entry).collect()
}

#[test]
fn attributes_mean_what_git_says() {
    let sandbox = Sandbox::new();
    let paths = "A.java a/B.java a/b/C.java a/b/Keep.java c/a/D.java c/E.java d/F1.java d/Fx.java e/G.java e/f/H.java \
        m/I.java n/J.java o/K.java p/{a,b}.java p/a.java";
    paths.split(' ').for_each(|path| sandbox.write(path, class(&["a"])));
    git(&sandbox, "init -q");
    let attributes = "[attr]made linguist-generated -diff\n/a/** linguist-generated\nKeep.java !linguist-generated\n\
        c/ linguist-generated\nd/F[0-9].java linguist-generated=true\ne/* linguist-generated\n\"m/I.java\" made\n\
        n/** linguist-generated\np/{a,b}.java linguist-generated\n";
    sandbox.write(".gitattributes", attributes);
    sandbox.write("n/.gitattributes", "J.java -linguist-generated\n");
    sandbox.write(".git/info/attributes", "o/** linguist-generated\n");

    let answers = ask_git(&sandbox, &format!("check-attr linguist-generated -- {paths}"));
    let is_set = |line: &&str| line.ends_with(": set") || line.ends_with(": true");
    let mut expected: Vec<&str> = answers.lines().filter(is_set).map(|line| line.split(':').next().unwrap()).collect();
    expected.sort_unstable();
    assert_eq!(expected.len(), 7, "{answers}");
    assert_eq!(Vec::from_iter(set_aside(&sandbox).into_keys()), expected);
}

#[test]
fn evidence_sets_a_file_aside_and_is_given_as_the_reason() {
    let sandbox = Sandbox::new();
    let code = around_the_passage;
    sandbox.write("LICENSE", "Copyright (c) 2024 Teashop\nPermission is hereby granted, free of charge\n");
    sandbox.write("src/own.js", format!("// Copyright 2024 Teashop. MIT licence.\n{}", code(0)));
    (1..6).for_each(|number| sandbox.write(format!("src/plain{number}.js"), code(number)));
    sandbox.write("src/slider.js", format!("/* Copyright 2011 Widgetworks. Apache License 2.0 */\n{}", code(6)));
    sandbox.write("src/charts/LICENSE", "Copyright (c) 2015 Plotmakers\nRedistribution and use in source\n");
    sandbox.write("src/charts/bar.js", code(7));
    sandbox.write("src/menu/package.json", r#"{"name": "dropper", "repository": "https://example.org/dropper/x"}"#);
    sandbox.write("src/menu/menu.js", code(8));
    sandbox.write("src/words.ts", "<?xml version=\"1.0\"?>\n<TS><message>it's</message></TS>\n");
    sandbox.write("src/twin.ts", code(9));
    sandbox.write("src/twin.js", code(9));
    sandbox.write("src/db/AddCart.rb", "class AddCart < ActiveRecord::Migration[7.1]\nend\n");
    sandbox.write("src/Cron.java", "package shop;\n/* Copyright 2009 Clockmakers. Apache License */\nclass Cron {}\n");
    sandbox.write("src/Order.java", "class Order {\n  /** @mbg.generated */\n  int id;\n}\n");
    for module in ["idna/__init__.py", "pytz/__init__.py", "six.py", "yaml/scan.py"] {
        sandbox.write(format!("lib/{module}"), "start()\n");
    }

    let found = set_aside(&sandbox);
    let expected = [
        ("lib/idna/__init__.py", "vendored", "lib holds installed Python packages"),
        ("lib/pytz/__init__.py", "vendored", "lib holds"),
        ("lib/six.py", "vendored", "lib holds"),
        ("lib/yaml/scan.py", "vendored", "lib holds"),
        ("src/Cron.java", "vendored", "Clockmakers"),
        ("src/Order.java", "generated", "mark"),
        ("src/charts/bar.js", "vendored", "the license in src/charts"),
        ("src/db/AddCart.rb", "migration", "by its text"),
        ("src/menu/menu.js", "vendored", "the package.json in src/menu"),
        ("src/slider.js", "vendored", "Widgetworks"),
        ("src/twin.js", "generated", "beside a .ts file"),
        ("src/words.ts", "generated", "XML"),
    ];
    assert_eq!(Vec::from_iter(found.keys()), expected.map(|(path, ..)| path));
    for (path, role, reason) in expected {
        assert!(found[path][0] == role && found[path][1].contains(reason), "{path}: {:?}", found[path]);
    }
}

#[test]
fn dozens_of_files_of_one_form_were_stamped_and_a_few_were_copied() {
    for (files, stamped) in [(30, 30), (10, 0)] {
        let sandbox = Sandbox::new();
        sandbox.write("main.js", around_the_passage(0));
        for number in 0..files {
            let method = method(&format!("a{number}"));
            let other = method.replace("return", "wait();\nreturn");
            sandbox.write(format!("Client{number}.java"), format!("class A {{\n{method}{other}}}\n"));
        }
        assert_eq!(set_aside(&sandbox).values().filter(|[_, reason]| reason.contains("stamped")).count(), stamped);
    }
}

#[test]
fn a_file_that_is_set_aside_gives_no_warning_and_passes_strict() {
    let sandbox = Sandbox::new();
    sandbox.write("main.js", around_the_passage(0));
    sandbox.write("vendor/broken.js", "function open() { /* never closed\n");
    sandbox.write("public/app.js", "var a=1;".repeat(2000));
    assert_eq!(sandbox.both("check --strict").1, "");
    assert!(!sandbox.output("check --strict --role all").status.success());
}

#[test]
fn a_folder_with_most_of_the_findings_is_named_with_lines_that_set_it_aside() {
    let sandbox = Sandbox::new();
    let function = |family: usize| {
        let body: String = (0..8).map(|line| format!("sum += step{family}x{line}(own{family}, {line});\n")).collect();
        format!("void part{family}() {{\n{body}}}\n")
    };
    (0..6).for_each(|family| sandbox.write(format!("src/kit [old]/f{family}.c"), function(family).repeat(2)));
    sandbox.write("src/main.c", (10..30).map(function).collect::<String>());
    let summary = sandbox.ok("check");
    assert!(summary.contains("6 of the 6 groups lie in src/kit"), "{summary}");
    let advice: Vec<&str> = summary.lines().skip_while(|line| line.trim() != "[roles]").take(2).collect();
    sandbox.write("cognate.toml", advice.join("\n"));
    assert!(sandbox.ok("check").starts_with("No clones"));
}
