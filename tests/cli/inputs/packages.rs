//! Archives as they are published, and what is said of those that are not read.

use std::io::Write;

use super::{compressed, pack, pairs, problems};
use crate::support::{Sandbox, class};

/// A sandbox whose folder `one` holds one function, and the bytes of that folder as a tar.
fn with_one_function() -> (Sandbox, Vec<u8>) {
    let sandbox = Sandbox::new();
    sandbox.write("one/lib/A.java", class(&["a"]));
    pack(&sandbox, "one", "one.tar");
    let tar = std::fs::read(sandbox.path("one.tar")).unwrap();
    (sandbox, tar)
}

#[track_caller]
fn assert_is_read_whole(sandbox: &Sandbox, archive: &str) {
    let found = pairs(sandbox, &format!("one {archive} --strict"));
    assert!(found.len() == 1 && found[0].contains(&format!("{archive}/lib/A.java")), "{archive}: {found:?}");
}

#[test]
fn published_packages_are_projects() {
    let (sandbox, tar) = with_one_function();
    pack(&sandbox, "one", "one.zip");
    let zip = std::fs::read(sandbox.path("one.zip")).unwrap();
    sandbox.write("gem/metadata.gz", compressed("gz", b"name: p"));
    sandbox.write("gem/data.tar.gz", compressed("gz", &tar));
    pack(&sandbox, "gem", "all/p.gem");
    sandbox.write("all/p.crate", compressed("gz", &tar));
    ["p.tar.bz2", "p.TBZ2"].iter().for_each(|name| sandbox.write(format!("all/{name}"), compressed("bz2", &tar)));
    ["p.whl", "p.egg", "p.nupkg", "p.war"].iter().for_each(|name| sandbox.write(format!("all/{name}"), &zip));

    assert_eq!(pairs(&sandbox, "all --projects --strict").len(), 8 * 7 / 2);
    let code = sandbox.ok("report --group 1");
    assert!(code.contains("all/p.gem/lib/A.java") && code.contains("aTotal"), "{code}");
    assert_is_read_whole(&sandbox, "all/p.gem");
}

#[test]
fn zeros_after_a_compressed_stream_are_padding_and_other_bytes_are_damage() {
    let (sandbox, tar) = with_one_function();
    for name in ["x.tar.gz", "x.tar.zst", "x.tar.bz2", "x.tar.xz"] {
        let mut bytes = [compressed(name, &tar[..700]), compressed(name, &tar[700..])].concat();
        bytes.resize(20 * 10240, 0);
        sandbox.write(name, &bytes);
        assert_is_read_whole(&sandbox, name);
        sandbox.write(name, [&bytes[..], b"something else"].concat());
        sandbox.fails(&format!("run one {name} --strict"), &[name, "damaged"]);
    }
}

#[test]
fn a_long_zstd_window_is_read() {
    let (sandbox, tar) = with_one_function();
    for window_log in [30, 31] {
        let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
        encoder.window_log(window_log).unwrap();
        encoder.write_all(&tar).unwrap();
        sandbox.write("x.tar.zst", encoder.finish().unwrap());
        assert_is_read_whole(&sandbox, "x.tar.zst");
    }
}

#[test]
fn zip_members_may_be_compressed_by_bzip2_or_zstd() {
    let (sandbox, _) = with_one_function();
    for method in [zip::CompressionMethod::Bzip2, zip::CompressionMethod::Zstd] {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        zip.start_file("lib/A.java", zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(class(&["a"]).as_bytes()).unwrap();
        sandbox.write("x.zip", zip.finish().unwrap().into_inner());
        assert_is_read_whole(&sandbox, "x.zip");
    }
}

#[test]
fn another_method_of_compression_is_not_called_damage() {
    const DEFLATE64: u8 = 9;
    let (sandbox, _) = with_one_function();
    pack(&sandbox, "one", "x.zip");
    let mut zip = std::fs::read(sandbox.path("x.zip")).unwrap();
    let directory = zip.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    (zip[8], zip[directory + 10]) = (DEFLATE64, DEFLATE64);
    sandbox.write("x.zip", zip);
    sandbox.fails("run one x.zip --strict", &["x.zip/lib/A.java was skipped (unsupported)", "unpack the archive"]);
}

#[test]
fn no_project_is_dropped_in_silence() {
    let (sandbox, _) = with_one_function();
    sandbox.write("classes/A.class", "");
    pack(&sandbox, "classes", "all/binary.jar");
    pack(&sandbox, "one", "all/good.zip");
    for path in ["all/p.7z", "all/p.unknown", "all/docs/index.txt", "all/left.out", "all/.hidden"] {
        sandbox.write(path, "?");
    }
    // The last run finds its tokens current.
    for source in ["all", "all/*", "all"] {
        let warnings = sandbox.both(&format!("run {source} --projects --exclude left.out")).1;
        assert!(warnings.contains("no source file in all/docs, all/p.unknown;"), "{source}: {warnings}");
        assert_eq!(problems(&sandbox), ["all/binary.jar unsupported", "all/p.7z unsupported"]);
    }
    sandbox.ok("run all --projects --strict --exclude *.7z --exclude *.jar");

    pack(&sandbox, "one", "outer/inner.tar.gz");
    sandbox.write("outer/plain/A.java", class(&["a"]));
    pack(&sandbox, "outer", "outer.zip");
    sandbox.fails("run outer.zip --projects --strict", &["outer.zip/inner.tar.gz", "unpack the outer one"]);
}

#[test]
fn the_summary_counts_the_archives_in_a_folder_and_says_how_to_read_them() {
    let (sandbox, _) = with_one_function();
    sandbox.write("src/A.java", class(&["a"]));
    for archive in ["src/p.zip", "src/deep/q.ZIP", "src/.hidden.zip", "src/vendor/r.zip"] {
        pack(&sandbox, "one", archive);
    }
    let summary = |arguments: &str| sandbox.ok(&format!("run --exclude vendor --include *.java {arguments}"));
    let notice = "2 archives in folders were not read (2 .zip): name them, as in '**/*.zip', or use --projects\n";
    for arguments in ["src --shards 3", "src", "src ./src/deep"] {
        assert!(summary(arguments).contains(notice), "{}", summary(arguments));
    }
    assert!(summary("src -f json").contains("\"archives_unread\":2"));
    assert!(summary("src -f markdown").contains("as in `**/*.zip`"));
    let followed = summary("src **/*.zip");
    assert!(followed.contains("3 pairs") && !followed.contains("not read"), "{followed}");

    sandbox.write("src/s.7z", "");
    assert!(summary("src").contains("3 archives in folders were not read (2 .zip, 1 .7z)"));
    assert!(sandbox.ok("report").contains("and unpack 1 .7z"));
    sandbox.fails("run src/deep", &["no source files", "1 archive in a folder was not read"]);
}

#[test]
fn tokens_keep_a_tally_of_the_files_passed_over() {
    let sandbox = Sandbox::new();
    sandbox.write("src/A.java", class(&["a"]));
    for name in ["a.nim", "d/b.NIM", "LICENSE", "log.1", "x.tar.gz", ".hidden.nim"] {
        sandbox.write(format!("src/{name}"), "");
    }
    sandbox.ok("list src -o listing");
    (0..2).for_each(|shard| _ = sandbox.ok(&format!("tokenize --listing listing -o tokens --shard {shard}/2")));
    let counts = ["nim", "", "tar.gz"].map(|extension| sandbox.count("tokens", &format!("passed_over.{extension}")));
    assert_eq!(counts, [2, 2, 1]);

    // A log that appears beside the sources is no reason to work again.
    sandbox.ok("run src");
    let listing = std::fs::read(sandbox.path("listing")).unwrap();
    sandbox.write("src/run.log", "");
    sandbox.ok("list src -o listing");
    assert_eq!(std::fs::read(sandbox.path("listing")).unwrap(), listing);
    assert_eq!(sandbox.stages_written("run src"), [""; 0]);
}
