//! What is reused is what a fresh run would compute.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;

use crate::support::{Sandbox, class, rows};

#[test]
fn another_tree_with_the_same_sizes_and_times_is_read() {
    let sandbox = Sandbox::new();
    let times = |tree: &str| {
        let metadata = fs::metadata(sandbox.path(format!("{tree}/A.java"))).unwrap();
        (metadata.modified().unwrap(), metadata.ctime(), metadata.ctime_nsec())
    };
    // New files that are written within one tick of the clock get the same times.
    let are_alike = (0..200).any(|_| {
        for (tree, stems) in [("one", ["a", "a"]), ("two", ["a", "b"])] {
            _ = fs::remove_dir_all(sandbox.path(tree));
            sandbox.write(format!("{tree}/A.java"), class(&stems));
        }
        times("one") == times("two")
    });
    if !are_alike {
        eprintln!("this file system's clock is too fine to give two files the same times");
    }
    for (tree, pairs) in [("one", 1), ("two", 0), ("one", 1)] {
        _ = fs::remove_file(sandbox.path("current"));
        symlink(tree, sandbox.path("current")).unwrap();
        assert_eq!(rows(&sandbox.ok("run current -f csv")).len(), pairs, "through a link to {tree}");
    }
    for (tree, pairs) in [("one", 1), ("two", 0)] {
        fs::rename(sandbox.path(tree), sandbox.path("src")).unwrap();
        assert_eq!(rows(&sandbox.ok("run src -f csv")).len(), pairs, "after renaming {tree}");
        fs::rename(sandbox.path("src"), sandbox.path(tree)).unwrap();
    }
}

#[test]
fn a_moved_checkout_shows_its_own_code() {
    let sandbox = Sandbox::new();
    let output_in = |folder: &str, line: &str| {
        let output = sandbox.command(line).current_dir(sandbox.path(folder)).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    sandbox.write("old/src/A.java", class(&["alpha", "alpha"]));
    output_in("old", "run src");
    output_in("old", "run src --work ../outside");
    fs::rename(sandbox.path("old"), sandbox.path("new")).unwrap();
    sandbox.write("old/src/A.java", class(&["other"]));
    for line in ["report --group 1", "run src --group 1", "run src --work ../outside --group 1"] {
        assert!(output_in("new", line).contains("alphaSum += Math"), "{line}");
    }
}

#[test]
fn search_says_which_files_are_gone_or_changed() {
    let sandbox = Sandbox::new();
    ["A", "B", "C", "D"].iter().for_each(|name| sandbox.write(format!("src/{name}.java"), class(&["a"])));
    sandbox.ok("run src");
    assert_eq!(sandbox.both("search .cognate src/A.java").1, "");
    fs::remove_file(sandbox.path("src/B.java")).unwrap();
    sandbox.write("src/C.java", class(&["c"]));
    let warnings = sandbox.both("search .cognate src/A.java").1;
    assert!(
        warnings.contains("src/B.java has been deleted") && warnings.contains("src/C.java has changed"),
        "{warnings}"
    );
    assert_eq!(warnings.lines().count(), 2);
}

#[test]
fn a_denied_read_is_tried_again() {
    let sandbox = Sandbox::new();
    ["A", "B"].iter().for_each(|name| sandbox.write(format!("src/{name}.java"), class(&["a"])));
    let set_mode =
        |path: &str, mode| fs::set_permissions(sandbox.path(path), fs::Permissions::from_mode(mode)).unwrap();
    set_mode("src/B.java", 0o600);
    // Root reads anything, so there the denied runs are another user's, and the files themselves never change.
    let is_root = fs::metadata(sandbox.path("")).unwrap().uid() == 0;
    set_mode(if is_root { "" } else { "src/B.java" }, if is_root { 0o777 } else { 0 });
    fs::copy(sandbox.command("").get_program(), sandbox.path("cognate")).unwrap();
    let denied = || {
        let mut command = std::process::Command::new("sh");
        command.args(["-c", "sleep 0.1; ./cognate run src -f csv --verbose"]).current_dir(sandbox.path(""));
        let output = if is_root { command.uid(65534).gid(65534).output() } else { command.output() }.unwrap();
        String::from_utf8(output.stderr).unwrap()
    };
    let (first, second) = (denied(), denied());
    assert!(first.contains("src/B.java was skipped (unreadable)"), "{first}");
    assert!(second.contains("src/B.java was skipped (unreadable)") && !second.contains("written"), "{second}");
    if !is_root {
        set_mode("src/B.java", 0o600);
    }
    assert_eq!(rows(&sandbox.ok("run src -f csv")).len(), 1);
}

#[test]
fn what_another_build_stored_is_not_reused() {
    let sandbox = Sandbox::with_corpus(1, 10);
    sandbox.ok("run src");
    // The same program with another digest of its source, as a mended scanner would have.
    let mut program = fs::read(sandbox.command("").get_program()).unwrap();
    let build = env!("COGNATE_BUILD");
    for at in memchr::memmem::find_iter(&program, build).collect::<Vec<_>>() {
        program[at + build.len() - 1] = b'x';
    }
    sandbox.write("mended", program);
    let mut command = std::process::Command::new("sh");
    command.args(["-c", "cp mended copy && chmod +x copy && ./copy run src --verbose"]).current_dir(sandbox.path(""));
    let log = String::from_utf8(command.output().unwrap().stderr).unwrap();
    assert_eq!(log.matches(": written").count(), 5, "{log}");
    assert_eq!(sandbox.count(".cognate/tokens", "parts_reused"), 0);
}

#[test]
fn globs_in_the_configuration_start_at_its_folder() {
    let sandbox = Sandbox::new();
    ["src/A", "src/gen/B", "src/lib/C"].iter().for_each(|name| sandbox.write(format!("{name}.java"), class(&["a"])));
    sandbox.write("docs/empty", "");
    let cases = [
        ("exclude = ['src/gen']", "", 1),
        ("include = ['src/lib', 'src/A.java']", "", 1),
        ("include = ['!src/gen']", "", 1),
        ("path = ['src/gen']", "", 2),
        ("skip-path = ['src/gen']", "", 1),
        ("exclude = ['src/gen']", "--include *.java", 1),
    ];
    for (setting, flags, pairs) in cases {
        sandbox.write("cognate.toml", format!("sources = ['src']\n{setting}\n"));
        for (folder, source) in [("", ""), ("src", ""), ("src", "."), ("src/lib", ""), ("src/lib", ".."), ("docs", "")]
        {
            let mut command = sandbox.command(&format!("run {source} -f csv {flags}"));
            let report = command.current_dir(sandbox.path(folder)).output().unwrap().stdout;
            assert_eq!(rows(&String::from_utf8_lossy(&report)).len(), pairs, "{setting}, for {source:?} in {folder:?}");
        }
    }
}

#[test]
fn an_index_of_other_settings_is_refused_or_named() {
    let sandbox = Sandbox::new();
    ["old/A", "src/B"].iter().for_each(|name| sandbox.write(format!("{name}.java"), class(&["a", "b"])));
    sandbox.ok("run old --granularity file --work files");
    let both = ["--granularity file", "--granularity function"];
    sandbox.fails("run src --against files/index", &both);
    sandbox.ok("tokenize src -o tokens");
    sandbox.fails("query files/index --with tokens -o candidates", &both);

    let (report, warnings) = sandbox.both("run src --against files/index --granularity file --match shape -f csv");
    assert_eq!(rows(&report).len(), 1);
    assert!(warnings.contains("made with --match tokens, so --match shape has no effect"), "{warnings}");
}
