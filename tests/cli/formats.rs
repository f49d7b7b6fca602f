//! What each format holds. `tests/system` checks them against the programs that read them.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use serde_json::Value;

use crate::summary::{lines, write_repetitive_corpus};
use crate::support::{Sandbox, class, rows};

const HOSTILE: &str = "</script><!--]]>\u{1b}[31m\u{9b}\u{202e}```";

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn near_copies() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("src/left/A.java", class(&["a"]));
    sandbox.write("src/right/B.java", class(&["b", "a"]).replace("return aSum;", "flush();\n        return -aSum;"));
    sandbox.ok("run src");
    sandbox
}

#[test]
fn json_and_json_lines_hold_the_pairs_of_the_csv() {
    let sandbox = Sandbox::with_corpus(5, 60);
    let csv = rows(&sandbox.ok("run src --min-lines 0 --min-tokens 0 -f csv"));
    let row = |pair: &Value| {
        let place = |side: &str| ["path", "start", "end"].map(|key| pair[side][key].to_string().replace('"', ""));
        let figures = [format!("{:.4}", pair["similarity"].as_f64().unwrap()), pair["type"].to_string()];
        [&place("a")[..], &place("b"), &figures].concat()
    };
    let expected: Vec<_> = csv.iter().map(|row| row[..8].to_vec()).collect();
    assert!(expected.len() > 20);
    assert_eq!(sandbox.ok("report -f jsonl").lines().map(|line| row(&json(line))).collect::<Vec<_>>(), expected);
    assert_eq!(
        json(&sandbox.ok("report -f json"))["pairs"].as_array().unwrap().iter().map(row).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn research_formats_give_ids_and_folders() {
    let sandbox = near_copies();
    assert_eq!(sandbox.ok("report -f bigcloneeval"), "left,A.java,2,9,right,B.java,10,18\n");
    assert_eq!(sandbox.ok("run src --projects -f sourcerercc"), "1,1,2,3\n");
    assert_eq!(rows(&sandbox.ok("inspect .cognate/clones --blocks"))[2][..3], ["src/right/B.java", "10", "18"]);

    sandbox.write("blocks.file", "7,70,3@#@a@@::@@2,b@@::@@1\n8,5,1@#@c@@::@@1\n9,10000000001,3@#@b@@::@@1,a@@::@@2\n");
    assert_eq!(sandbox.ok("run blocks.file --from sourcerercc --min-tokens 0 -f sourcerercc"), "7,70,9,10000000001\n");
    assert!(sandbox.ok("report --sample 1").contains("a token file holds no code"));
}

#[test]
fn the_project_table_follows_from_the_pairs() {
    let sandbox = Sandbox::new();
    write_repetitive_corpus(&sandbox, 2);
    let pairs = rows(&sandbox.ok("run src --projects --min-lines 4 --min-tokens 0 -f csv"));
    let mut found = BTreeMap::<[&str; 2], (Vec<_>, BTreeSet<usize>)>::new();
    for (number, row) in pairs.iter().enumerate() {
        for (here, there) in [(&row[..3], &row[3..]), (&row[3..], &row[..3])] {
            let (spans, pairs) = found.entry([&here[0][..6], &there[0][..6]]).or_default();
            spans.push((here[0].clone(), here[1].parse().unwrap(), here[2].parse().unwrap()));
            pairs.insert(number);
        }
    }
    let table = rows(&sandbox.ok("report -f projects"));
    assert_eq!((table.len(), found.len()), (9, 9));
    for row in &table {
        let (spans, pairs) = &found[&[row[0].as_str(), row[1].as_str()]];
        assert_eq!([&row[3], &row[5]], [&lines(spans).to_string(), &pairs.len().to_string()]);
        assert_eq!(row[2], format!("{:.2}", 100.0 * lines(spans) as f64 / row[4].parse::<f64>().unwrap()));
    }
}

#[test]
fn a_diff_aligns_lines_and_marks_words() {
    let sandbox = near_copies();
    let diff = sandbox.ok("diff src/left/A.java:4 B.java:10");
    let marked: Vec<String> =
        diff.lines().skip(3).map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert!(
        diff.starts_with("96% similar, type 3\n< src/left/A.java:2  aTotal\n> src/right/B.java:10  aTotal\n"),
        "{diff}"
    );
    assert_eq!(marked[6..], ["> 16 flush();", "8 return aSum; | 17 return -aSum;", "9 } 18 }"]);
    assert!(sandbox.ok("diff A.java:2 B.java:10 --color always").contains("return \u{1b}[1m\u{1b}[32m-\u{1b}[0maSum;"));
    assert!(sandbox.ok("report --group 1").contains("flush();"));

    let narrow = sandbox.command("diff A.java:2 B.java:10").env("COLUMNS", "60").output().unwrap().stdout;
    let narrow = String::from_utf8(narrow).unwrap();
    let letters = |text: &str| text.chars().filter(char::is_ascii_alphabetic).count();
    assert!(narrow.lines().all(|line| line.len() <= 60) && letters(&narrow) == letters(&diff), "{narrow}");
    sandbox.fails("diff A.java B.java:10", &["A.java has no line"]);
    assert!(sandbox.ok("diff A.java:2 B.java:3").starts_with("Not a clone pair"));
    sandbox.fails("diff A.java:2 B.java:1", &["no block is at B.java:1"]);
}

#[test]
fn a_changed_or_missing_source_is_flagged_and_not_shown() {
    let sandbox = near_copies();
    sandbox.write("src/left/A.java", format!("// inserted\n{}", class(&["a"])));
    std::fs::remove_file(sandbox.path("src/right/B.java")).unwrap();
    for options in ["--group 1", "--sample 1 -f markdown", "--sample 1 -f json", "-f html", "-f cpd-xml"] {
        let report = sandbox.ok(&format!("report {options}"));
        assert!(report.contains("has changed since") && report.contains("is gone"), "{options}");
        assert!(!report.contains("aValues") && !report.contains("Sample {"), "{options}");
    }
}

#[test]
fn code_is_shown_from_archives_and_in_any_encoding() {
    let sandbox = Sandbox::new();
    let source = class(&["größe"]);
    let mut archive = zip::ZipWriter::new(std::fs::File::create(sandbox.path("old.zip")).unwrap());
    archive.start_file("in/A.java", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(source.as_bytes()).unwrap();
    archive.finish().unwrap();
    let utf16 = format!("\u{feff}{}", source.replace('\n', "\r\n"));
    sandbox.write("src/B.java", utf16.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let pair = json(&sandbox.ok("run old.zip src --sample 1 -f jsonl"));
    let method = crate::support::method("größe");
    assert_eq!([&pair["a"]["code"], &pair["b"]["code"]], [method.trim_end(); 2]);
    assert_eq!(sandbox.ok("report -f html").matches("return größeSum;").count(), 2);
}

#[test]
fn sarif_fingerprints_survive_a_move() {
    let sandbox = near_copies();
    let results = || json(&sandbox.ok("run ./src -f sarif"))["runs"][0]["results"].clone();
    let before = results();
    sandbox.write("src/left/A.java", class(&["other", "a"]));
    let after = results();
    let location = &after[0]["locations"][0]["physicalLocation"];
    assert_eq!(
        (&location["artifactLocation"]["uri"], &location["region"]["startLine"]),
        (&"src/left/A.java".into(), &10.into())
    );
    assert_eq!(after[1]["relatedLocations"][0]["physicalLocation"]["region"], location["contextRegion"]);
    assert_eq!(after[0]["partialFingerprints"], before[0]["partialFingerprints"]);
    assert_ne!(after[0]["partialFingerprints"], after[1]["partialFingerprints"]);
}

#[test]
fn a_sarif_alert_marks_one_line_and_leaves_the_line_hash_to_github() {
    let result = json(&near_copies().ok("report -f sarif"))["runs"][0]["results"][0].take();
    let lines = |region: &Value| ["startLine", "endLine"].map(|key| region[key].as_u64().unwrap());
    let location = &result["locations"][0]["physicalLocation"];
    assert_eq!(lines(&location["region"]), [2, 2]);
    assert_eq!(lines(&location["contextRegion"]), [2, 9]);
    assert_eq!(lines(&result["relatedLocations"][0]["physicalLocation"]["region"]), [10, 18]);
    assert_eq!(Vec::from_iter(result["partialFingerprints"].as_object().unwrap().keys()), ["cognateTokenHash/v1"]);
}

#[test]
fn sarif_holds_no_more_results_than_github_keeps() {
    let sandbox = Sandbox::new();
    sandbox.write("src/A.java", class(&["a"; 5003]));
    let run = json(&sandbox.ok("run src -f sarif"))["runs"][0].take();
    assert_eq!(run["results"].as_array().unwrap().len(), 5000);
    assert!(run["invocations"].to_string().contains("Left out: 3 results"));
    assert_eq!(sandbox.ok("report -f sarif --top all").matches("ruleIndex").count(), 5003);
}

#[test]
fn a_cpd_location_ends_where_jenkins_takes_it_to() {
    let sandbox = Sandbox::new();
    let with_blank_lines = |lines: usize| class(&["a"]).replace("return", &("\n".repeat(lines) + "return"));
    for (name, blank_lines) in [("A", 2), ("B", 2), ("C", 0), ("D", 5)] {
        sandbox.write(format!("src/{name}.java"), with_blank_lines(blank_lines));
    }
    let xml = sandbox.ok("run src -f cpd-xml");
    let places = regex::Regex::new(r#" lines="\d+"|path="\S+" line="\d+" endline="\d+""#).unwrap();
    let places: Vec<String> = places.find_iter(&xml).map(|place| place.as_str().trim().replace('"', "")).collect();
    let expected = [
        "lines=8",
        "path=src/A.java line=2 endline=9",
        "path=src/C.java line=2 endline=9",
        "lines=10",
        "path=src/A.java line=2 endline=11",
        "path=src/B.java line=2 endline=11",
        "path=src/D.java line=2 endline=11",
    ];
    assert_eq!(places, expected);
    let fragments = xml.split("<![CDATA[").skip(1).map(|rest| rest.split_once("]]>").unwrap().0.split('\n').count());
    assert_eq!(Vec::from_iter(fragments), [8, 10]);
}

#[test]
fn hostile_code_names_and_paths_stay_text() {
    let sandbox = Sandbox::new();
    let body = format!("() {{\n// {HOSTILE}\n{}}}\n", "first(second, third);\n".repeat(9));
    sandbox.write("=cmd/one.js", format!("class A {{ '=1+1|`<b>'{body} }}"));
    sandbox.write(format!("=cmd/{HOSTILE}\n|.js"), format!("class A {{ '=1+1|`<b>'{body} }}"));

    let pair = &rows(&sandbox.ok("run =cmd -f csv --sample 1"))[0];
    assert_eq!([&pair[0], &pair[8]], [&format!("./=cmd/{HOSTILE}\n|.js"), "'=1+1|`<b>"]);
    assert!(rows(&sandbox.ok("report -f projects"))[0][..2] == ["./=cmd"; 2]);
    assert_eq!(json(&sandbox.ok("report -f jsonl"))["a"]["path"], format!("=cmd/{HOSTILE}\n|.js"));
    for options in ["", "--group 1", "--sample 1", "-f markdown", "-f markdown --sample 1", "-f cpd-xml", "-f html"] {
        let report = sandbox.ok(&format!("report {options}"));
        assert!(report.contains("u{1b}[31m") && !report.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{options}");
    }
    assert_eq!(sandbox.ok("report -f html").matches("</script>").count(), 2);
    let xml = sandbox.ok("report -f cpd-xml");
    assert!(xml.contains("path=\"=cmd/&lt;/script&gt;&lt;!--]]&gt;") && xml.contains("<!--]]]]><![CDATA[>"), "{xml}");
    assert!(sandbox.ok("report -f markdown").contains("| `` =1+1\\|`<b> `` |"));
    assert!(sandbox.ok("report -f markdown --sample 1").contains("\n````javascript\n"));
}

#[test]
fn every_format_writes_an_empty_result_and_stops_at_a_closed_pipe() {
    let sandbox = near_copies();
    for format in ["text", "markdown", "html", "csv", "json", "jsonl", "parquet", "sarif", "cpd-xml", "projects"] {
        let empty = sandbox.ok(&format!("report --type 1 -f {format}"));
        assert!(!empty.contains("A.java") && (format == "jsonl") == empty.is_empty(), "{format}");
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(&format!("report -f {format}")).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0), "{format}");
    }
}

#[test]
fn completions_and_man_pages_know_the_flags() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(sandbox.ok(&format!("completions {shell}")).contains("update-baseline"), "{shell}");
    }
    assert!(sandbox.ok("man report").contains(r"\-\-fail\-above"));
    sandbox.ok("man -o pages");
    let pages = sandbox.files("pages", ".1");
    assert_eq!(pages[std::path::Path::new("cognate.1")], sandbox.ok("man").as_bytes());
    assert!(pages.contains_key(std::path::Path::new("cognate-run.1")));
    sandbox.fails("man absent", &["no command is named absent"]);
}
