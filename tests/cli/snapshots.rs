//! What the commands print for `examples/shop`, byte for byte, so that a change in behaviour shows as a diff.
//!
//! After a change that is meant, run the tests with `INSTA_UPDATE=always` and read the diff of `tests/cli/snapshots`.

use std::fmt::Write;
use std::path::Path;

use insta::assert_snapshot;
use parquet::file::reader::{FileReader, SerializedFileReader};
use regex::Regex;

use crate::support::Sandbox;

const MODES: [&str; 2] = ["tokens", "shape"];

/// What depends on the clock, the build or a library's version, and what stands in for it.
const REDACTIONS: [(&str, &str); 8] = [
    (r"-[0-9a-f]{16}\.parquet", "-[content].parquet"),
    (r"; \d+\.\d\d s\b", "; [time]"),
    (r"\b(tokens|ranks|index|candidates|clones)-([\d.]+-)?[0-9a-f]{10,}", "$1-$2[recipe]"),
    (r#"(fingerprint"?:? +"?)[0-9a-f]{16,}"#, "$1[fingerprint]"),
    (r#""bytes": \d+"#, r#""bytes": [size]"#),
    (r"(?m) +[\d.]+ (B|KiB)$", "  [size]"),
    (r"(?s)<style>.*?</style>", "<style>[style]</style>"),
    (r"(?s)<script>.*?</script>", "<script>[script]</script>"),
];

fn shop() -> Sandbox {
    let sandbox = Sandbox::new();
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/shop");
    for (path, bytes) in sandbox.files(example.to_str().unwrap(), "") {
        sandbox.write(Path::new("shop").join(path), bytes);
    }
    // These end the searches for a configuration file and for a repository, wherever the sandbox is.
    sandbox.write("cognate.toml", "");
    sandbox.write(".git/HEAD", "");
    sandbox
}

fn shop_after_a_run(mode: &str) -> Sandbox {
    let sandbox = shop();
    sandbox.ok(&format!("run shop --match {mode}"));
    sandbox
}

/// Each command with its output, its messages and any status but 0.
fn transcript(sandbox: &Sandbox, lines: &[&str]) -> String {
    let mut text = String::new();
    for line in lines {
        let mut command = sandbox.command(line);
        let output = command.env_clear().env("COLUMNS", "120").env("SOURCE_DATE_EPOCH", "0").output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        write!(text, "$ cognate {line}\n{stdout}").unwrap();
        stderr.lines().for_each(|message| writeln!(text, "{}", format!("stderr: {message}").trim_end()).unwrap());
        if !output.status.success() {
            writeln!(text, "status: {}", output.status.code().unwrap()).unwrap();
        }
        text.push('\n');
    }
    let folder = sandbox.path("").canonicalize().unwrap();
    let text = text.replace(folder.to_str().unwrap(), "[sandbox]").replace(env!("CARGO_PKG_VERSION"), "[version]");
    REDACTIONS.iter().fold(text, |text, (from, to)| Regex::new(from).unwrap().replace_all(&text, *to).into_owned())
}

#[test]
fn report_formats() {
    let formats = ["text", "markdown", "csv", "json", "jsonl", "cpd-xml", "projects", "sourcerercc", "bigcloneeval"];
    for mode in MODES {
        let sandbox = shop_after_a_run(mode);
        for format in formats {
            assert_snapshot!(format!("{format}_by_{mode}"), transcript(&sandbox, &[&format!("report -f {format}")]));
        }
        // The log is one line, and a result on each gives a diff that can be read.
        let sarif = transcript(&sandbox, &["report -f sarif"]);
        let sarif = sarif.replace(r#"{"level":"warning","locations""#, "\n{\"level\":\"warning\",\"locations\"");
        assert_snapshot!(format!("sarif_by_{mode}"), sarif);

        sandbox.ok("report -f parquet -o pairs.parquet");
        let table = SerializedFileReader::new(std::fs::File::open(sandbox.path("pairs.parquet")).unwrap()).unwrap();
        let mut text = Vec::new();
        parquet::schema::printer::print_schema(&mut text, table.metadata().file_metadata().schema());
        let rows: Vec<String> = table.into_iter().map(|row| row.unwrap().to_string()).collect();
        assert_snapshot!(format!("parquet_by_{mode}"), String::from_utf8(text).unwrap() + &rows.join("\n"));
    }
}

#[test]
fn html() {
    let page = transcript(&shop_after_a_run("tokens"), &["report -f html --top 1"]);
    // The histogram has a row for each percent, and nearly all are empty.
    let empty_rows = Regex::new(r"(\[0,0,0\],){2,}").unwrap();
    let page = empty_rows.replace_all(&page, |rows: &regex::Captures<'_>| format!("[{} empty],", rows[0].len() / 8));
    assert_snapshot!(page);
}

#[test]
fn report_options() {
    let lines = [
        "run shop --projects -f projects",
        "report --scope inter",
        "report --group 1",
        "report --top 1 --color always",
        "report --type 1,2 --skip-path native -f csv",
        "report --sample 1 --seed 1 -f markdown",
        "report --threshold 0.7,0.9",
        "report --threshold 0.7,0.9 -f csv",
        "run shop --granularity block --min-lines 3 --min-tokens 20 -f csv",
        "report --nested -f csv",
        "run shop --granularity file --threshold 0.3 -f csv",
        "run shop/inventory --against shop/billing",
    ];
    assert_snapshot!(transcript(&shop(), &lines));
}

/// The commands that a help text lists.
fn subcommands(help: &str) -> Vec<String> {
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect()
}

#[test]
fn help() {
    let sandbox = shop();
    let mut commands = vec![String::new()];
    while let Some(command) = commands.pop() {
        let help = transcript(&sandbox, &[&format!("{command}--help")]);
        commands.extend(subcommands(&help).iter().map(|name| format!("{command}{name} ")));
        assert_snapshot!(format!("help {command}").trim_end().replace(' ', "_"), help);
    }
    assert_snapshot!("short_help", transcript(&sandbox, &["run -h", "--version"]));
}

#[test]
fn search() {
    let lines = [
        "search .cognate shop/billing/Invoices.java",
        "search .cognate shop/billing/Quotes.java:12 --code",
        "search .cognate shop/native/queue.c -f csv",
        "search .cognate shop/native/queue.c:6 -f jsonl",
        "search .cognate shop/billing/Quotes.java --threshold 1",
    ];
    for mode in MODES {
        assert_snapshot!(format!("search_by_{mode}"), transcript(&shop_after_a_run(mode), &lines));
    }
}

#[test]
fn inspect() {
    let lines = [
        "inspect .cognate/tokens",
        "inspect .cognate/ranks",
        "inspect .cognate/index",
        "inspect .cognate/candidates",
        "inspect .cognate/clones --check",
        "inspect .cognate/clones --json",
        "inspect .cognate/clones --blocks",
    ];
    for mode in MODES {
        assert_snapshot!(format!("inspect_by_{mode}"), transcript(&shop_after_a_run(mode), &lines));
    }
}

#[test]
fn diff() {
    let lines = ["diff Invoices.java:8 Quotes.java:9", "diff queue.c:5 queue.c:17", "diff queue.c:5 Quotes.java:9"];
    for mode in MODES {
        assert_snapshot!(format!("diff_by_{mode}"), transcript(&shop_after_a_run(mode), &lines));
    }
}

#[test]
fn gate() {
    let sandbox = shop();
    let check = "run shop --baseline baseline.json";
    let ceilings = ["run shop --fail-above 80 -f csv", "run shop --fail-above 5 -f csv"];
    let mut text = transcript(&sandbox, &ceilings);
    text += &transcript(&sandbox, &[check, &format!("{check} --update-baseline -f csv"), check]);
    std::fs::copy(sandbox.path("shop/inventory/StockExport.java"), sandbox.path("shop/Copy.java")).unwrap();
    text += &transcript(&sandbox, &[check, &format!("{check} -f markdown"), &format!("{check} -t 0.9 -f csv")]);
    assert_snapshot!(text);
    let baseline = std::fs::read_to_string(sandbox.path("baseline.json")).unwrap();
    assert_snapshot!("baseline", baseline);
}

#[test]
fn skipped_files() {
    let sandbox = shop();
    sandbox.write("shop/Blob.java", b"\0\0\0\x01\x02\x03\0\xff\xfe\0\0\0");
    let lines = ["run shop -f csv", "inspect .cognate/tokens --problems", "run shop --strict"];
    assert_snapshot!(transcript(&sandbox, &lines));
}

#[test]
fn errors() {
    let sandbox = shop_after_a_run("tokens");
    sandbox.write("docs/notes.txt", "no code");
    sandbox.write("misspelled.toml", "min-linse = 3\n");
    sandbox.write("broken.toml", "threshold =\n");
    let lines = [
        "rnu shop",
        "run",
        "run absent",
        "run docs",
        "run shop --treshold 0.8",
        "run shop --threshold 70",
        "run shop --match exact",
        "run shop --match shape --measure cosine",
        "run shop --max-tokens 10",
        "run shop --memory lots",
        "run shop --encoding klingon",
        "run shop --exclude [",
        "run shop --config misspelled.toml",
        "run shop --config broken.toml",
        "run shop --update-baseline",
        "run shop --threshold 0.7,0.8 -f sarif",
        "tokenize shop -o tokens --shard 4/4",
        "rank shop -o ranks",
        "index .cognate/tokens -o index",
        "report .cognate/candidates",
        "report --work absent",
        "report --threshold 0.5",
        "report --group 9",
        "inspect absent",
        "diff queue.c Quotes.java:9",
        "diff queue.c:1 Quotes.java:9",
        "search .cognate shop/Absent.java",
        "search .cognate shop/billing/Quotes.java:1",
        "search .cognate shop/billing/Quotes.java --threshold 0.5",
        "lsp",
    ];
    assert_snapshot!(transcript(&sandbox, &lines));
}
