//! Tables as sources, and `cognate dedup`.

mod guarantees;
mod tables;

use std::io::Write;
use std::sync::Arc;

use arrow_array::types::Int32Type;
use arrow_array::{ArrayRef, BinaryArray, DictionaryArray, Int64Array, LargeStringArray, StringViewArray};
use parquet::basic::Compression;
use serde_json::json;

use self::tables::{batches, cells, parquet, strings};
use crate::support::{Sandbox, class, method, rows};

fn json_lines(rows: &[serde_json::Value]) -> String {
    rows.iter().map(|row| format!("{row}\n")).collect()
}

fn places(csv: &str) -> Vec<String> {
    rows(csv).into_iter().map(|row| format!("{}:{} {}:{}", row[0], row[1], row[3], row[4])).collect()
}

#[test]
fn every_kind_of_string_and_compression_gives_the_same_pairs_and_keeps_its_type() {
    let (code, other) = (class(&["red"]), class(&["blue"]));
    let values = [Some(&*code), None, Some(""), Some(&*other), Some(&*code)];
    let kinds: [(&str, ArrayRef, Compression); 4] = [
        ("content", Arc::new(LargeStringArray::from_iter(values)), Compression::SNAPPY),
        ("text", Arc::new(BinaryArray::from_iter(values)), Compression::GZIP(Default::default())),
        ("code", Arc::new(DictionaryArray::<Int32Type>::from_iter(values)), Compression::UNCOMPRESSED),
        ("content", Arc::new(StringViewArray::from_iter(values)), Compression::ZSTD(Default::default())),
    ];
    for (name, content, compression) in kinds {
        let (sandbox, data_type) = (Sandbox::new(), content.data_type().clone());
        let columns = vec![(name, content), ("max_stars_repo_path", strings(["a/A.java"; 5]))];
        sandbox.write("data/t.parquet", parquet(columns, 2, compression));
        sandbox.write("data/dataset_info.json", "{\n}");
        let (csv, warnings) = sandbox.both("run data --from table -f csv --part-size 1K --shards 2");
        assert_eq!(places(&csv), ["data/t.parquet/0/a/A.java:2 data/t.parquet/4/a/A.java:2"]);
        assert!(warnings.contains("data/t.parquet/1/a/A.java was skipped (null)"), "{warnings}");
        assert!(sandbox.ok("report --group 1").contains("int redTotal("));
        assert!(sandbox.ok("diff 0/a/A.java:3 3/a/A.java:3").contains("blueSum"));

        assert!(sandbox.ok("dedup data -o out").contains("Removed 1 of 5 rows"));
        assert_eq!(batches(&sandbox, "out/kept")[0].column(0).data_type(), &data_type);
        let columns = ["path", "kept_path", "similarity", "file", "row", "kept_file", "kept_row"];
        assert_eq!(cells(&sandbox, "out/removed", &columns), ["a/A.java a/A.java 1 data/t.parquet 4 data/t.parquet 0"]);
    }
}

#[test]
fn json_lines_keep_every_value_under_one_schema() {
    let sandbox = Sandbox::new();
    let (code, edited) = (class(&["red", "blue"]), class(&["red", "blue"]).replace("min", "max"));
    let first = json_lines(&[
        json!({"body": code, "meta": {"lang": "Java", "repo": "one"}, "id": u64::MAX, "odd": 1, "size": 1}),
        json!({"body": edited, "meta": {"lang": "java", "repo": "two"}, "id": 7, "odd": "x", "size": 2.5}),
    ]);
    sandbox.write("a.jsonl", format!("\u{FEFF}{}", first.replace('\n', "\r\n\r\n")));
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let last = r#"{"body": "short", "meta": {"lang": null, "repo": "two"}, "id": 8, "odd": [1], "size": null, "late": "\udc80"}"#;
    packed.write_all(last.as_bytes()).unwrap();
    sandbox.write("b.json.gz", packed.finish().unwrap());
    sandbox.write("c.jsonl", "");

    let columns = "--content-column body --language-column meta.lang --project-column meta.repo --id-column id";
    let across = sandbox.ok(&format!("run *.json* --from table {columns} --scope inter -f csv"));
    assert_eq!(places(&across), ["a.jsonl/0:2 a.jsonl/1:2", "a.jsonl/0:10 a.jsonl/1:10"]);
    assert!(sandbox.ok("report --group 1").contains("Math.max"));

    sandbox.ok(&format!("dedup . -o out {columns} --keep size"));
    assert_eq!(cells(&sandbox, "out/removed", &["id", "kept_id"]), [format!("{} 7", u64::MAX)]);
    assert_eq!(cells(&sandbox, "out/kept", &["id", "odd", "size", "late"]), ["7 \"x\" 2.5 null", "8 [1] null Binary"]);
    let kept = batches(&sandbox, "out/kept");
    assert_eq!(kept[0].schema(), kept[1].schema());
    // The output lies among the sources, and is not one.
    assert_eq!(sandbox.stages_written(&format!("dedup . -o out {columns} --keep size")), [""; 0]);
}

#[test]
fn folders_and_archives_lose_their_copies_of_every_kind() {
    let sandbox = Sandbox::new();
    let prose: String = (0..80).map(|number| format!("word{number} ")).collect();
    let mut archive = tar::Builder::new(Vec::new());
    for copy in ["a", "b"] {
        let files = [
            ("Code.java", format!("// {copy}\n{}", class(&["red"]))),
            ("huge.c", "int x;\n".repeat(1000)),
            ("image.png", "\0\0\0\x01".to_owned()),
            ("notes.md", format!("{prose} {copy}")),
            ("small.py", "x = 1\n".to_owned()),
            ("unlike.py", format!("x = '{copy}'\n")),
        ];
        files.iter().for_each(|(name, text)| sandbox.write(format!("src/{copy}/{name}"), text));
    }
    archive.append_dir_all("b", sandbox.path("src/b")).unwrap();
    sandbox.write("b.tar", archive.into_inner().unwrap());
    for (sources, copies) in [("src", "src/b"), ("src/a b.tar", "b.tar/b")] {
        let (summary, warnings) = sandbox.both(&format!("dedup {sources} -o out --max-file-size 4K"));
        let mut removed = cells(&sandbox, "out/removed", &["path", "kept_path"]);
        removed.sort();
        let names = ["Code.java", "huge.c", "image.png", "notes.md", "small.py"];
        assert_eq!(removed, names.map(|name| format!("{copies}/{name} src/a/{name}")));
        assert_eq!(
            cells(&sandbox, "out/kept", &["path"])[5..],
            ["src/a/unlike.py".to_owned(), format!("{copies}/unlike.py")]
        );
        assert!(summary.contains("1 binary, 3 outside the size limits, 1 too large"), "{summary}");
        assert_eq!(warnings, "");
    }
}

#[test]
fn a_benchmark_removes_the_rows_that_hold_its_functions() {
    let sandbox = Sandbox::new();
    let row = |path: &str, content: String| json!({"path": path, "body": content});
    let corpus = [
        row("Clean.java", class(&["green"])),
        row("Copy.java", class(&["green"])),
        row("Leak.java", class(&["blue", "red", "pink"]).replace("min", "max")),
        row("notes.txt", method("red")),
    ];
    sandbox.write("corpus.jsonl", json_lines(&corpus));
    sandbox.write("benchmark/Task.java", class(&["grey", "red"]));
    sandbox.write("tasks.jsonl", json_lines(&[json!({"path": "Task.java", "content": class(&["red"])})]));
    for (benchmark, twin) in [("benchmark", "benchmark/Task.java"), ("tasks.jsonl", "Task.java")] {
        let summary = sandbox.ok(&format!("dedup corpus.jsonl --content-column body --against {benchmark} -o out"));
        assert!(summary.contains("Removed 1 of 4 rows") && summary.contains("1 with no function"), "{summary}");
        assert_eq!(cells(&sandbox, "out/removed", &["path", "row", "kept_path"]), [format!("Leak.java 2 {twin}")]);
        assert_eq!(cells(&sandbox, "out/kept", &["path"]), ["Clean.java", "Copy.java", "notes.txt"]);
    }
}

#[test]
fn a_change_to_any_column_reaches_the_output_and_excluded_rows_stay() {
    let sandbox = Sandbox::new();
    for stars in [1, 2] {
        let stars: ArrayRef = Arc::new(Int64Array::from(vec![stars; 3]));
        let columns = vec![("path", strings(["a.c", "b.c", "c.py"])), ("content", strings(["x"; 3])), ("stars", stars)];
        sandbox.write("t.parquet", parquet(columns, 9, Compression::UNCOMPRESSED));
        assert!(sandbox.ok("dedup t.parquet -o out --include *.c").contains("Removed 1 of 3 rows"));
    }
    assert_eq!(cells(&sandbox, "out/kept", &["path", "stars"]), ["a.c 2", "c.py 2"]);
    sandbox.ok("clean . --everything");
    assert_eq!(cells(&sandbox, "out/kept", &["path"]).len(), 2);
}

#[test]
fn bad_tables_and_options_are_named_with_their_remedy() {
    let sandbox = Sandbox::new();
    let number: ArrayRef = Arc::new(Int64Array::from(vec![1]));
    let table =
        parquet(vec![("name", strings(["a.c"])), ("body", strings(["x"])), ("size", number)], 9, Compression::SNAPPY);
    sandbox.write("t.parquet", &table);
    sandbox.write("cut.parquet", &table[..table.len() / 2]);
    sandbox.write("t.jsonl", "{\"path\": \"a.c\", \"content\": \"x\"}\n\n[1]\n");
    sandbox.write("src/a.c", "x");
    let named = "t.parquet --content-column body --path-column name";
    sandbox.fails("run t.parquet", &["--from table"]);
    sandbox.fails(
        "run t.parquet --from table",
        &["t.parquet has no column `content`", "name, body, size", "--content-column"],
    );
    sandbox.fails("dedup t.parquet -o out --content-column body", &["no column `path`", "--path-column"]);
    sandbox.fails("dedup t.parquet -o out --content-column size --path-column name", &["`size` holds no text"]);
    sandbox.fails(&format!("dedup {named} -o out --keep stars"), &["no column `stars`", "--keep"]);
    sandbox.fails("dedup cut.parquet -o out", &["cut.parquet", "fetch or write it again"]);
    sandbox.fails("dedup t.jsonl -o out", &["t.jsonl, line 3", "one JSON object a line"]);
    sandbox.fails("dedup src -o out --keep stars", &["only a table"]);
    sandbox.fails("dedup src -o out --granularity function", &["whole files"]);
    sandbox.fails("dedup src -o out -t 0.7,0.8", &["one --threshold"]);
    sandbox.fails(&format!("dedup {named} -o src"), &["holds files that Cognate did not write"]);
    sandbox.ok(&format!("dedup {named} -o out"));
    sandbox.fails("dedup out/kept -o out", &["out/kept is in out"]);
}
