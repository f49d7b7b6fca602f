use super::*;
use crate::source::Selection;
use crate::source::test_support::{Tree, compressed, tar_of, unicode_forms, zip_of};

#[test]
fn reads_the_file_as_it_is_now() {
    let tree = Tree::of(&["a.c"]);
    let input = tree.list(&["a.c"], &Selection::default()).unwrap().inputs.remove(0);
    let limits = Limits { max_file_size: 10, ..Limits::default() };
    let mut buffer = b"left from another file".to_vec();
    for contents in ["a.c", "", "ab", "ten bytes."] {
        tree.write("a.c", contents);
        assert_eq!(read_file(&input, &limits, &mut buffer), Ok(()));
        assert_eq!(buffer, contents.as_bytes());
    }
    tree.write("a.c", "eleven bytes");
    assert!(read_file(&input, &limits, &mut buffer).unwrap_err().detail.contains("10 B; raise --max-file-size"));
    fs::remove_file(&input.path).unwrap();
    assert_eq!(read_file(&input, &limits, &mut buffer).unwrap_err().reason, Reason::Unreadable);
}

#[test]
fn fetches_files_and_members_in_the_order_asked() {
    let tree = Tree::of(&["folder.zip/a.c"]);
    tree.write("x.zip", zip_of(&[("./d/a.c", "zipped")]));
    tree.write("x.tgz", compressed(&tar_of(&[("a.c", "tarred"), ("b.c", "=> a.c")]), "gz"));
    let paths = ["x.tgz/b.c", "x.zip/d/a.c", "folder.zip/a.c", "x.zip/gone.c", "gone.c", "x.zip/d/a.c"];
    let fetched = fetch(&paths.map(|path| tree.path(path)), &Limits::default(), &Default::default());
    let texts: Vec<_> =
        fetched.iter().map(|result| result.as_ref().map_or("-", |bytes| str::from_utf8(bytes).unwrap())).collect();
    assert_eq!(texts, ["tarred", "zipped", "folder.zip/a.c", "-", "-", "zipped"]);
}

#[test]
fn text_files_and_lists_read_alike_in_every_form() {
    let tree = Tree::of(&[]);
    let text = "a b.c\n\n  \nsrc/é.c\n";
    for bytes in unicode_forms(text) {
        let path = tree.write("list", &bytes);
        assert_eq!(read_text(&path).unwrap(), text);
        assert_eq!(read_file_list(&path).unwrap(), ["a b.c", "src/é.c"].map(PathBuf::from));
    }
}

#[test]
fn other_text_files_are_refused_by_name() {
    let tree = Tree::of(&[]);
    let error = |bytes: &[u8]| read_text(&tree.write("c.toml", bytes)).unwrap_err().to_string();
    assert!(error(b"a = 1\nb = 'caf\xE9'\n").contains("c.toml\", line 2: not valid UTF-8; save"));
    assert!(error(b"\0\0\0\x01").contains("not a text file"));
    assert!(read_file_list(&tree.path("absent")).unwrap_err().to_string().contains("absent"));
}

#[test]
fn lists_keep_odd_names() {
    let check = |list: &[u8], names: &[&[u8]]| {
        assert_eq!(parse_file_list(list), names.iter().map(|name| path_from_bytes(name)).collect::<Vec<_>>());
    };
    check(b"a.c\0b.c\0", &[b"a.c", b"b.c"]);
    check(b"new\nline.c\0\xFF.c\0\n", &[b"new\nline.c", b"\xFF.c"]);
    check(b"caf\xE9.c\r\n padded.c ", &[b"caf\xE9.c", b"padded.c"]);
    check(br#""caf\303\251 \"x\".c""#, &["café \"x\".c".as_bytes()]);
    check(br#""C:\src\a.c""#, &[br"C:\src\a.c"]);
}
