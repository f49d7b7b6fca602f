//! Encodings, line ends, and odd names and kinds of file.

use encoding_rs::{GBK, KOI8_R, SHIFT_JIS, WINDOWS_1252};

use super::{blocks, pairs, problems, unicode_forms};
use crate::support::{Sandbox, class};

const ANY_SIZE: &str = "--min-lines 1 --min-tokens 1";

/// One function for each scanner. NAME is an identifier, and TEXT ends strings and comments.
const SAMPLES: [(&str, &str); 13] = [
    ("java", "class A { // TEXT\n  int NAME(int x) {\n    log(\"TEXT\"); // TEXT\n    return x;\n  }\n}\n"),
    ("c", "#define M \\\n  }\n// TEXT\nint NAME(int x) {\n  // TEXT\n  puts(\"TEXT\");\n  return x;\n}\n"),
    ("cpp", "// TEXT\nint NAME(int x) {\n  f(R\"(a\nTEXT)\", \"TEXT\");\n  return x;\n}\n"),
    ("cs", "#region TEXT\nclass A {\n  int NAME(int x) {\n    F(@\"a\nTEXT\", \"TEXT\");\n  }\n}\n#endregion\n"),
    ("py", "# TEXT\ndef NAME(x):\n    '''a\n    TEXT'''\n    return x + \\\n        len('TEXT')\n"),
    ("js", "// TEXT\nfunction NAME(x) {\n  return `a\nTEXT` + 'TEXT'\n}\n"),
    ("go", "package a // TEXT\nfunc NAME(x int) int {\n\tf(\"TEXT\")\n\treturn x\n}\n"),
    ("rb", "# TEXT\ndef NAME(x)\n  f(<<~END)\n    TEXT\n  END\n  \"TEXT\"\nend\n"),
    ("php", "<?php // TEXT\nfunction NAME($x) {\n  return 'TEXT';\n}\n"),
    ("rs", "// TEXT\nfn NAME(x: u8) {\n  f(r#\"a\nTEXT\"#, \"TEXT\");\n}\n"),
    ("tsx", "// TEXT\nfunction NAME(x: A) {\n  return <a b='TEXT'>a\n  TEXT</a>\n}\n"),
    ("kt", "// TEXT\nfun NAME(x: Int) {\n  f(\"\"\"a\nTEXT\"\"\", \"TEXT\")\n}\n"),
    ("swift", "// TEXT\nfunc NAME(x: Int) {\n  f(\"\"\"\n  TEXT\n  \"\"\", \"TEXT\")\n}\n"),
];

fn filled(sample: &str, name: &str, text: &str) -> String {
    sample.replace("NAME", name).replace("TEXT", text)
}

/// Checks that every file in `src` has the one block of `src/clean.*`, and is a type 1 clone of it.
#[track_caller]
fn assert_all_equal_the_clean_file(sandbox: &Sandbox, name: &str, options: &str) {
    let found = pairs(sandbox, &format!("src --strict {ANY_SIZE} {options}"));
    let (blocks, files) = (blocks(sandbox), sandbox.files("src", "").len());
    assert_eq!(blocks.len(), files, "{blocks:?}");
    let clean = blocks.iter().find(|block| block[0].starts_with("src/clean.")).unwrap();
    assert_eq!(clean[3], name);
    blocks.iter().for_each(|block| assert_eq!(block[1..], clean[1..], "{}", block[0]));
    assert_eq!(found.len(), files * (files - 1) / 2, "{}", clean[0]);
    found.iter().for_each(|pair| assert_eq!(pair[6..8], ["1.0000", "1"], "{pair:?}"));
}

#[test]
fn every_unicode_form_and_line_end_gives_the_same_tokens_and_lines() {
    for (extension, sample) in SAMPLES {
        let (sandbox, text) = (Sandbox::new(), filled(sample, "größe合計", "naïve 𝄞 表"));
        sandbox.write(format!("src/clean.{extension}"), &text);
        sandbox.write(format!("src/UPPER.{}", extension.to_uppercase()), &text);
        unicode_forms(&text).iter().for_each(|(form, bytes)| sandbox.write(format!("src/{form}.{extension}"), bytes));
        assert_all_equal_the_clean_file(&sandbox, "größe合計", "");
    }
}

#[test]
fn legacy_encodings_are_detected_even_where_a_byte_looks_like_a_backslash() {
    let legacy = [
        (WINDOWS_1252, "größe", "Préférences à vérifier, 5 €"),
        (SHIFT_JIS, "合計", "これは計算の結果を示す一覧表"),
        (GBK, "合计", "这是计算结果的说明与真誠"),
    ];
    for (encoding, name, words) in legacy {
        assert_eq!(encoding.encode(words).0.ends_with(b"\\"), encoding != WINDOWS_1252);
        for (extension, sample) in SAMPLES {
            let (sandbox, text) = (Sandbox::new(), filled(sample, name, words));
            sandbox.write(format!("src/clean.{extension}"), &text);
            sandbox.write(format!("src/lf.{extension}"), encoding.encode(&text).0);
            sandbox.write(format!("src/crlf.{extension}"), encoding.encode(&text.replace('\n', "\r\n")).0);
            assert_all_equal_the_clean_file(&sandbox, name, "");
        }
    }
}

#[test]
fn encoding_overrides_detection_but_not_a_byte_order_mark() {
    let (sandbox, text) = (Sandbox::new(), filled(SAMPLES[0].1, "ж", "a"));
    sandbox.write("src/clean.java", format!("\u{FEFF}{text}"));
    sandbox.write("src/koi.java", KOI8_R.encode(&text).0);
    assert_all_equal_the_clean_file(&sandbox, "ж", "--encoding koi8-r");
    pairs(&sandbox, "src --encoding latin1");
    assert_eq!(blocks(&sandbox)[1][3], "Ö");
    sandbox.fails("run src --encoding klingon", &["unknown encoding", "shift_jis"]);
}

#[test]
fn a_declared_encoding_is_believed_where_the_bytes_fit_it() {
    let sandbox = Sandbox::new();
    let text = |comments: &str| format!("{comments}\n{}", filled(SAMPLES[4].1, "ж", "a"));
    sandbox.write("src/clean.py", text("#\n#"));
    sandbox.write("src/converted.py", text("# coding: koi8-r\n#"));
    sandbox.write("src/emacs.py", KOI8_R.encode(&text("#!/bin/python\n# -*- coding: koi8-r -*-")).0);
    sandbox.write("src/vim.py", encoding_rs::WINDOWS_1251.encode(&text("# vim: set fileencoding=cp1251 :\n#")).0);
    assert_all_equal_the_clean_file(&sandbox, "ж", "");
    let mislabelled = format!("# coding: utf-8\n{}", filled(SAMPLES[4].1, "größe", "a"));
    sandbox.write("wrong.py", WINDOWS_1252.encode(&mislabelled).0);
    pairs(&sandbox, "wrong.py --strict");
    assert_eq!(blocks(&sandbox)[0][3], "größe");
}

#[cfg(target_os = "linux")]
#[test]
fn any_path_comes_back_byte_for_byte() {
    use std::os::unix::ffi::OsStrExt;
    let sandbox = Sandbox::new();
    let names: [&[u8]; 8] = [b"a b", b"a,b", b"a\"b", b"a'b", b"a\nb", b"a\r\\b", b"a\xff\xfe", "表[*]".as_bytes()];
    let mut paths = names.map(|name| [b"src/", name, b"/", name, b".java"].concat());
    paths.sort();
    paths.iter().for_each(|path| sandbox.write(std::ffi::OsStr::from_bytes(path), class(&["a"])));
    sandbox.write("list", paths.join(&0));
    let expected: Vec<_> = (0..8).flat_map(|a| (a + 1..8).map(move |b| (a, b))).collect();
    for sources in ["src", "src --projects", "--files-from list"] {
        let report = sandbox.output(&format!("run {sources} -f csv --strict")).stdout;
        let place = |field: &[u8]| paths.iter().position(|path| path == field).unwrap();
        let records = csv::Reader::from_reader(report.as_slice()).into_byte_records().map(Result::unwrap);
        assert_eq!(records.map(|row| (place(&row[0]), place(&row[3]))).collect::<Vec<_>>(), expected, "{sources}");
    }
}

#[cfg(unix)]
#[test]
fn loops_pipes_and_a_file_reached_twice_do_no_harm() {
    let sandbox = Sandbox::new();
    sandbox.write("src/A.java", class(&["a", "b"]));
    sandbox.write("src/deep/B.java", class(&["a"]));
    let clean = pairs(&sandbox, "src");
    assert_eq!(clean.len(), 1);
    for (target, link) in [("..", "src/deep/up"), ("A.java", "src/L.java"), ("S.java", "src/S.java"), ("src", "alias")]
    {
        std::os::unix::fs::symlink(target, sandbox.path(link)).unwrap();
    }
    assert!(std::process::Command::new("mkfifo").arg(sandbox.path("src/Pipe.java")).status().unwrap().success());
    for sources in ["src", "src src ./src/deep src/A.java", "src alias src/L.java", "src src/Pipe.java src/**/*.java"] {
        assert_eq!(pairs(&sandbox, sources), clean, "{sources}");
        assert!(problems(&sandbox).contains(&"src/Pipe.java unsupported".to_owned()), "{sources}");
    }
}

#[test]
fn file_lists_and_configuration_files_may_be_saved_in_any_form() {
    let sandbox = Sandbox::new();
    ["a b/Ä.java", "c/B.java", "c/Unlisted.java"].iter().for_each(|path| sandbox.write(path, class(&["a"])));
    let list = "a b/Ä.java\n\nc/B.java\n";
    sandbox.write("list", list);
    let clean = pairs(&sandbox, "--files-from list");
    assert_eq!(clean.len(), 1);
    let config = "# Ä\nsources = ['a b/Ä.java', 'c']\nexclude = ['Unlisted.java']\n";
    for ((form, list), (_, config)) in unicode_forms(list).into_iter().zip(unicode_forms(config)) {
        sandbox.write("list", list);
        sandbox.write("settings.toml", config);
        assert_eq!(pairs(&sandbox, "--files-from list --strict"), clean, "{form}");
        assert_eq!(pairs(&sandbox, "--config settings.toml --strict"), clean, "{form}");
    }
    let input = std::fs::File::open(sandbox.path("list")).unwrap();
    let piped = sandbox.command("run --files-from - -f csv").stdin(input).output().unwrap();
    assert_eq!(crate::support::rows(&String::from_utf8(piped.stdout).unwrap()), clean);
    sandbox.write("list", WINDOWS_1252.encode(list).0);
    sandbox.fails("run --files-from list", &["names no file", "save the list as UTF-8"]);
}
