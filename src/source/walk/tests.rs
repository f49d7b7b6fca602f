use super::*;
use crate::source::test_support::{Tree, is_c, selecting};

fn all() -> Selection {
    Selection::default()
}

#[test]
fn orders_by_argument_then_path_bytes() {
    let tree = Tree::of(&["z/b.c", "z/a/x.c", "z/a.c", "z/B.C", "z/notes.txt", "z/lib.zip", "a/k.h"]);
    assert_eq!(tree.names(&["z", "a/"], &all()), ["z/B.C", "z/a.c", "z/a/x.c", "z/b.c", "a/k.h"]);
    let last = tree.list(&["z", "a/"], &all()).unwrap().inputs.pop().unwrap();
    assert_eq!((last.argument, last.size, last.is_archive), (1, 5, false));
    assert_eq!(Some(&*last.project), tree.path("a").to_str());
}

#[test]
fn a_subfolder_sorts_as_its_name_with_a_slash() {
    let folders = ["", "a/", "a-/", "a.d/", "a0/", "a/a/", "a/a-/", "a/b/c/", "b/c/"];
    let mut files: Vec<String> = folders
        .iter()
        .flat_map(|folder| ["a-.c", "a.c", "a0.c", "z.c"].map(|name| format!("r/{folder}{name}")))
        .collect();
    let tree = Tree::of(&files.iter().map(String::as_str).collect::<Vec<_>>());
    files.sort();
    assert_eq!(tree.names(&["r"], &all()), files);
}

#[test]
fn relative_paths_keep_their_spelling_and_match_from_the_current_folder() {
    let paths = |source: &str, selection: &Selection| {
        let is_walk = |path: &Path| path.ends_with("walk/mod.rs");
        let listing = list(&[source.into()], selection, &is_walk, 1).unwrap();
        listing.inputs.iter().map(|input| input.path.to_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(paths("./src/", &all()), ["./src/source/walk/mod.rs"]);
    assert_eq!(paths("sr?/**/*.rs", &all()), ["src/source/walk/mod.rs"]);
    for glob in ["src/source/*", "./src/source", "source/walk", "**/src/**"] {
        assert_eq!(paths("src", &selecting(&[glob], &[])).len(), 1, "{glob}");
        assert_eq!(paths("src", &selecting(&[], &[glob])).len(), 0, "{glob}");
    }
}

#[test]
fn include_and_exclude_read_like_gitignore() {
    let tree = Tree::of(&["test/p/M.C", "test/p/a.h", "test/p/src/gen/g.c", "test/p/src/test/t.c"]);
    let names = |include: &[&str], exclude: &[&str]| {
        let names = tree.names(&["test/p"], &selecting(include, exclude));
        names.iter().map(|name| name.rsplit('/').next().unwrap()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names(&["*.c"], &[]), "M.C g.c t.c");
    assert_eq!(names(&["*.{c,h}"], &["src"]), "M.C a.h");
    assert_eq!(names(&["src"], &["gen/"]), "t.c");
    assert_eq!(names(&["test"], &[]), "t.c");
    assert_eq!(names(&["!*.c"], &[]), "a.h");
    assert_eq!(names(&[], &["test"]), "M.C a.h g.c");
    assert_eq!(names(&[], &["**/test/**"]), "M.C a.h g.c");
    assert_eq!(names(&[], &["src/gen/*"]), "M.C a.h t.c");
    assert_eq!(names(&[], &["/gen"]), "M.C a.h g.c t.c");
    assert_eq!(names(&[], &["*.c", "!t.c"]), "a.h t.c");
    assert_eq!(names(&[], &[tree.path("test/p/src").to_str().unwrap()]), "M.C a.h");
    assert_eq!(tree.names(&["test/p/a.h", "test/p/src/gen/g.c"], &selecting(&[], &["gen"])), ["test/p/a.h"]);
    let error = format!("{:#}", tree.list(&["test"], &selecting(&[], &["[a"])).unwrap_err());
    assert!(error.contains("--exclude") && error.contains("'[a'"), "{error}");
}

#[test]
fn ignore_files_select_what_ripgreps_walker_selects() {
    let folders = ["", "r/", "r/build/", "r/src/", "r/src/build/", "r/src/deep/", "r/sub/", "r/.hidden/"];
    let tree = Tree::of(&["r/sub/.git/HEAD"]);
    for folder in folders {
        for file in ["a.c", "b.c", "c.c", "d.c", "x.h", ".e.c"] {
            tree.write(format!("{folder}{file}"), "");
        }
    }
    tree.write(".gitignore", "*\n");
    tree.write(".ignore", "d.c\n");
    tree.write("r/.git/info/exclude", "c.c\nb.c\n");
    tree.write("r/.gitignore", "\u{FEFF}/build/\r\n*.h\r\n!b.c\r\nsrc/deep/a.c\r\n!d.c\r\n");
    tree.write("r/src/.gitignore", "!x.h\n/a.c\n");
    tree.write("r/src/deep/.ignore", "!d.c\nx.h\n");
    for root in ["", "r", "r/src", "r/src/deep", "r/build", "r/sub"] {
        let entries = ignore::Walk::new(tree.path(root)).map(|entry| entry.unwrap().into_path());
        let mut expected: Vec<_> = entries.filter(|path| is_c(path)).map(|path| tree.name(path)).collect();
        expected.sort();
        assert_eq!(tree.names(&[root], &all()), expected, "below {root:?}");
    }
    assert_eq!(tree.names(&["r/src/deep"], &all()), ["r/src/deep/b.c", "r/src/deep/d.c"]);
    assert_eq!(tree.names(&[""], &Selection { no_ignore: true, ..all() }).len(), 7 * 5);
    assert_eq!(tree.names(&[""], &Selection { no_ignore: true, hidden: true, ..all() }).len(), 8 * 6);
    assert_eq!(tree.names(&["r/x.h", "r/.e.c"], &all()), ["r/x.h", "r/.e.c"]);
}

#[test]
fn a_worktree_uses_the_main_repositorys_excludes() {
    let tree = Tree::of(&["w/a.c", "w/b.c"]);
    tree.write("w/.git", "gitdir: ../main/.git/worktrees/w\n");
    tree.write("main/.git/worktrees/w/commondir", "../..\n");
    tree.write("main/.git/info/exclude", "a.c\n");
    assert_eq!(tree.names(&["w"], &all()), ["w/b.c"]);
}

#[test]
fn globs_apply_only_where_no_such_path_exists() {
    let tree = Tree::of(&["s/a.c", "s/[a].c", "s/b.H", "s/.h.c", "s/d/e/f.c", "s/n.txt", "s/z.zip", "t/g.c"]);
    assert_eq!(tree.names(&["s/[a].c"], &all()), ["s/[a].c"]);
    assert_eq!(tree.names(&["s/[ab].*"], &all()), ["s/a.c", "s/b.H"]);
    assert_eq!(tree.names(&["s/*.{c,h}"], &all()), ["s/[a].c", "s/a.c", "s/b.H"]);
    assert_eq!(tree.names(&["*/**/?.c"], &all()), ["s/a.c", "s/d/e/f.c", "t/g.c"]);
    assert_eq!(tree.names(&["**/d"], &all()), ["s/d/e/f.c"]);
    assert_eq!(tree.names(&["*/d"], &all()), ["s/d/e/f.c"]);
    assert_eq!(tree.names(&["**/*.zip"], &all()), ["s/z.zip"]);
    assert_eq!(tree.names(&["s/*"], &selecting(&[], &["d/", "z.zip", "*.c"])), ["s/b.H"]);
    assert_eq!(tree.names(&["*/*"], &selecting(&[], &["z.zip", "*.h", "*a*.c", "e"])), ["t/g.c"]);
    assert_eq!(tree.names(&["s/**"], &all()), tree.names(&["s"], &all()));
}

#[test]
fn the_first_bad_argument_is_an_error_with_a_remedy() {
    let tree = Tree::of(&["a.c"]);
    let error = |arguments: &[&str]| tree.list(arguments, &all()).unwrap_err().to_string();
    assert!(error(&["a.c", "first", "second"]).contains("first\" does not exist; give a folder"));
    assert!(error(&["*.h"]).contains("matches no source file"));
    assert!(error(&["a**.c"]).contains("valid glob"));
}

#[test]
fn a_named_file_of_no_language_is_recorded_once() {
    let tree = Tree::of(&["notes.txt", "old.7z"]);
    let skipped = tree.list(&["notes.txt", "old.7z", "notes.txt"], &all()).unwrap().skipped;
    assert_eq!(skipped.iter().map(|(_, skip)| skip.reason).collect::<Vec<_>>(), [Reason::Unsupported; 2]);
    assert!(skipped[1].1.detail.contains("unpack it"));
}

#[test]
fn each_child_is_a_project() {
    let tree = Tree::of(&["c/p/src/gen/g.c", "c/p/src/a.c", "c/p/lib.jar", "c/q.TAR.GZ", "c/loose.c"]);
    let selection = Selection { projects: true, ..selecting(&["*.c"], &["src/gen"]) };
    let inputs = tree.list(&["c"], &selection).unwrap().inputs;
    let found: Vec<_> = inputs.iter().map(|input| (tree.name(&*input.project), input.is_archive)).collect();
    assert_eq!(found, [("c/loose.c".into(), false), ("c/p".into(), false), ("c/q.TAR.GZ".into(), true)]);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_file_reached_twice_is_listed_once_but_a_hard_link_is_a_file() {
        let tree = Tree::of(&["s/a.c", "s/d/b.c"]);
        fs::hard_link(tree.path("s/a.c"), tree.path("s/hard.c")).unwrap();
        for (target, link) in [("s", "alias"), ("a.c", "s/soft.c"), ("..", "s/d/up"), (".", "s/d/loop")] {
            symlink(target, tree.path(link)).unwrap();
        }
        let arguments = ["s/d", "s", "s", "alias", "s/soft.c", "s/d/../hard.c", "s/**/*.c", "*/d/*/b.c"];
        assert_eq!(tree.names(&arguments, &all()), ["s/d/b.c", "s/a.c", "s/hard.c"]);
    }

    #[test]
    fn linked_projects_are_followed_and_broken_links_are_reported() {
        let tree = Tree::of(&["elsewhere/a.c", "c/p/b.c"]);
        symlink("../elsewhere", tree.path("c/linked")).unwrap();
        symlink("nowhere", tree.path("c/broken")).unwrap();
        let selection = Selection { projects: true, ..all() };
        assert_eq!(tree.names(&["c"], &selection), ["c/linked/a.c", "c/p/b.c"]);
        let skipped = tree.list(&["c"], &selection).unwrap().skipped;
        assert_eq!((tree.name(&skipped[0].0), skipped[0].1.reason), ("c/broken".into(), Reason::Unreadable));
        assert!(tree.list(&["c/broken"], &all()).unwrap_err().to_string().contains("is a link to \"nowhere\""));
    }

    #[test]
    fn fifos_are_never_opened() {
        let tree = Tree::of(&["s/a.c"]);
        let fifos = ["s/pipe.c", "s/.ignore", "pipe.zip"].map(|name| tree.path(name));
        assert!(std::process::Command::new("mkfifo").args(fifos).status().unwrap().success());
        let listing = tree.list(&["s", "pipe.zip"], &all()).unwrap();
        assert_eq!(listing.inputs.len(), 1);
        assert_eq!(listing.skipped, ["s/pipe.c", "pipe.zip"].map(|name| (tree.path(name), Skip::special_file())));
    }

    /// Permissions do not stop root, so the folder is made unreadable by the length of its path.
    #[test]
    fn an_unreadable_folder_is_recorded() {
        let tree = Tree::of(&["s/a.c"]);
        for _ in 0..20 {
            fs::create_dir(tree.path("outer")).unwrap();
            fs::rename(tree.path("s"), tree.path("outer").join("x".repeat(250))).unwrap();
            fs::rename(tree.path("outer"), tree.path("s")).unwrap();
        }
        tree.write("s/b.c", "");
        let listing = tree.list(&["s"], &all()).unwrap();
        assert_eq!((listing.inputs.len(), listing.skipped.len()), (1, 1));
        assert_eq!(listing.skipped[0].1.reason, Reason::Unreadable);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn names_may_hold_any_bytes() {
        let tree = Tree::of(&[]);
        let name = crate::source::path_from_bytes(b"caf\xE9/a \"b\",\n\xFF.c");
        let path = tree.write(name, "");
        for argument in ["", "*/*.c", "**/*.c"] {
            assert_eq!(tree.list(&[argument], &selecting(&["*.c"], &[])).unwrap().inputs[0].path, path);
        }
        let inputs = tree.list(&[""], &Selection { projects: true, ..all() }).unwrap().inputs;
        assert!(inputs[0].project.ends_with("caf\\xe9"));
    }
}
