//! Archives, projects, markers, and languages from the configuration.

use std::collections::BTreeSet;

use super::{blocks, pack, pairs, problems};
use crate::support::{Sandbox, class, method};

/// The rows in order, as if `archive` had been the folder `src`.
fn as_unpacked(rows: Vec<Vec<String>>, archive: &str) -> Vec<String> {
    rows.iter().map(|row| row.join(",").replace(archive, "src")).collect()
}

#[test]
fn an_archive_gives_the_blocks_and_pairs_of_its_unpacked_folder() {
    let sandbox = Sandbox::with_corpus(1, 90);
    sandbox.write(format!("src/{}/Ä b.JAVA", "long/".repeat(30)), class(&["a", "a"]));
    for left_out in ["src/.hidden/A.java", "src/gen/A.java", "src/README"] {
        sandbox.write(left_out, class(&["a"]));
    }
    sandbox.write("src/Binary.java", [0; 9]);
    let read = |source: &str, options: &str| {
        let found = as_unpacked(pairs(&sandbox, &format!("{source} --exclude gen {options}")), source);
        assert_eq!(problems(&sandbox), [format!("{source}/Binary.java binary")]);
        (found, BTreeSet::from_iter(as_unpacked(blocks(&sandbox), source)))
    };
    let clean = read("src", "");
    assert!(clean.0.len() > 20);
    for archive in ["x.zip", "x.jar", "x.tar", "x.tar.gz", "x.tgz", "x.tar.xz", "x.tar.zst", "Y.ZIP", "Y.TAR.GZ"] {
        pack(&sandbox, "src", archive);
        assert_eq!(read(archive, ""), clean, "{archive}");
        assert_eq!(sandbox.count(".cognate/tokens", "parts"), 1);
        for streamed in ["--part-size 8K", "--part-size 9K --shards 3"] {
            assert_eq!(read(archive, streamed), clean, "{archive} {streamed}");
            assert!(sandbox.count(".cognate/tokens", "parts") > 3);
        }
    }
}

#[test]
fn a_truncated_archive_is_never_taken_for_a_smaller_one() {
    let sandbox = Sandbox::with_corpus(2, 90);
    sandbox.write("A.java", class(&["a"]));
    for archive in ["x.zip", "x.tar", "x.tar.gz", "x.tar.bz2", "x.tar.xz", "x.tar.zst"] {
        pack(&sandbox, "src", archive);
        let whole = std::fs::read(sandbox.path(archive)).unwrap();
        sandbox.write(archive, &whole[..whole.len() / 1024 * 512]);
        for options in ["", "--part-size 2K --shards 3"] {
            pairs(&sandbox, &format!("A.java {archive} {options}"));
            assert!(problems(&sandbox).contains(&format!("{archive} unreadable")), "{archive} {options}");
            sandbox.fails(&format!("run A.java {archive} {options} --strict"), &["--strict", archive]);
        }
    }
}

#[test]
fn each_argument_is_a_project_or_with_projects_each_child() {
    let sandbox = Sandbox::new();
    for path in ["all/ant/A.java", "all/ant/deep/B.java", "all/Lone.java", "loose/x/C.java", "loose/y/D.java"] {
        sandbox.write(path, class(&["a"]));
    }
    pack(&sandbox, "loose", "all/z.zip");
    let projects = |arguments: &str| {
        let found = pairs(&sandbox, arguments).len();
        let projects: Vec<_> = blocks(&sandbox).into_iter().map(|block| block[6].clone()).collect();
        assert_eq!(found, projects.len() * (projects.len() - 1) / 2);
        projects.join(" ")
    };
    assert_eq!(projects("all loose"), "all all all loose loose");
    assert_eq!(projects("all --projects"), "all/Lone.java all/ant all/ant all/z.zip all/z.zip");
    assert_eq!(projects("all/z.zip --projects"), "all/z.zip/y all/z.zip/x");
}

#[test]
fn markers_leave_code_out() {
    for (start, end) in [
        ("cognate:ignore-start", "cognate:ignore-end"),
        ("CPD-OFF", "CPD-ON"),
        ("jscpd:ignore-start", "jscpd:ignore-end"),
    ] {
        let sandbox = Sandbox::new();
        let (plain, noise) = (method("a"), "other(1, 2, 3);".repeat(20));
        let interrupted = plain.replace("return", &format!("/* {start} */ {noise} /* {end} */ return"));
        let quoted = format!("String s = \"{start}\";\n");
        sandbox
            .write("src/A.java", format!("class A {{\n// {start}\n{plain}// {end}\n{interrupted}{quoted}{plain}}}\n"));
        let function = "def f(x):\n    return x\n";
        sandbox.write("src/b.py", format!("{function}# {start}\n{function}# {end}\n{function}"));
        let found = pairs(&sandbox, "src --min-lines 1 --min-tokens 1");
        let found: Vec<_> = found.iter().map(|pair| pair[..8].join(" ")).collect();
        assert_eq!(found, ["src/A.java 12 19 src/A.java 21 28 1.0000 1", "src/b.py 1 2 src/b.py 7 8 1.0000 1"]);
    }
}

#[test]
fn the_configuration_maps_extensions_and_describes_languages() {
    let sandbox = Sandbox::new();
    sandbox.write("src/A.java", class(&["a"]));
    sandbox.write("src/B.JAV", class(&["a"]));
    sandbox.write("src/a.lua", "local x = f('a -- b')\nreturn x\n");
    sandbox.write("src/b.lua", "local x = --[[ one\ntwo ]] f(\"a -- b\") -- three\nreturn x\n");
    let listed = |name: &str| {
        let listing = sandbox.ok("languages");
        listing.lines().find(|line| line.split(' ').next() == Some(name)).unwrap_or_default().to_owned()
    };
    let built_in = "java c cpp csharp python javascript typescript tsx go rust kotlin php ruby swift";
    built_in.split(' ').for_each(|name| assert!(listed(name).contains(" ."), "{name}"));
    assert!(pairs(&sandbox, "src").is_empty() && listed("lua").contains("with --also-read"));

    sandbox.write(
        "cognate.toml",
        "[extensions]\njav = 'java'\n[languages.lua]\nextensions = ['lua']\nline-comments = ['--']\n\
         block-comments = [['--[[', ']]']]\nstrings = ['\"', \"'\"]\n",
    );
    assert!(listed("java").contains(".java .jav ") && listed("lua").ends_with("(file, fragment)"));
    assert_eq!(pairs(&sandbox, "src")[0][..8].join(" "), "src/A.java 2 9 src/B.JAV 2 9 1.0000 1");
    assert_eq!(problems(&sandbox), ["src/a.lua unsupported", "src/b.lua unsupported"]);
    let files = pairs(&sandbox, "src --granularity file --min-lines 1 --min-tokens 1 --strict");
    assert_eq!((files.len(), files[1][..7].join(" ")), (2, "src/a.lua 1 2 src/b.lua 1 3 1.0000".to_owned()));
}
