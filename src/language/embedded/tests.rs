use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use crate::language::{Granularity, Languages, Scan, ScanOptions, Scanner, invariants};

fn scan(language: &str, text: &str, granularity: Granularity) -> Scan {
    let options = ScanOptions { granularity, ..ScanOptions::default() };
    let scan = Scanner::default().scan(Languages::default().by_name(language).unwrap(), text, &options).clone();
    invariants::check(&scan, text, &options);
    scan
}

/// Each function as `name:start-end`, and then the problem.
fn functions(language: &str, text: &str) -> String {
    let scan = scan(language, text, Granularity::Function);
    let shown =
        scan.blocks.iter().map(|block| format!("{}:{}-{}", scan.name(block, text), block.start_line, block.end_line));
    shown.chain(scan.problem.clone()).collect::<Vec<_>>().join(" ")
}

fn spellings(language: &str, text: &str) -> Vec<String> {
    let scan = scan(language, text, Granularity::File);
    scan.tokens.iter().map(|&token| scan.spelling(token, text).to_owned()).collect()
}

/// As Jupyter writes it, with a line of the file for each line of a cell. The first cell's first is line 6.
fn notebook(language: &str, cells: &[&str]) -> String {
    let cell = |code: &&str| json!({"cell_type": "code", "source": code.split_inclusive('\n').collect::<Vec<_>>()});
    let cells: Vec<Value> = cells.iter().map(cell).collect();
    format!("{:#}", json!({"cells": cells, "metadata": {"kernelspec": {"language": language}}}))
}

#[test]
fn a_component_gives_its_scripts_and_none_of_its_markup() {
    let text = r#"<template>
  <p title="<script>">It's {{ function markup() {} }}</p>
</template>
<!-- <script>function hidden() {}</script> -->
<script setup lang='ts' generic="T extends A<B>">
function typed(a) {
  return <T>a
}
</script>
<script src="a.js" />
<script type="application/ld+json">{"a": "it's"</script>
<script>it("renders", () => <p>it's</p>)</script>
"#;
    for language in ["vue", "svelte"] {
        assert_eq!(functions(language, text), "typed:6-8 it \"renders\":12-12");
    }
    assert_eq!(scan("vue", text, Granularity::Function).code_lines, 4);
}

#[test]
fn a_script_is_found_wherever_its_compiler_finds_it() {
    let script = "<script>function real() {}</script>";
    for (language, before) in [
        ("vue", "<template><p>a</p></template>"),
        ("vue", "<template><p :a=\"'<!--'\">a</p></template>"),
        ("svelte", "<p>{a < b ? '<!--' : ''}</p>"),
        ("svelte", "<p>It's</p> "),
    ] {
        assert_eq!(functions(language, &format!("{before}{script}")), "real:1-1", "{before}");
    }
}

#[test]
fn a_notebook_may_hold_the_numbers_that_python_writes() {
    let text = notebook("python", &["def real():\n    pass"])
        .replace("\"metadata\": {", "\"metadata\": {\"a\": [NaN, -Infinity],");
    assert_eq!(functions("jupyter", &text), "real:6-7");
}

#[test]
fn astro_has_front_matter_too() {
    let text =
        "---\nconst a = (b: B) => '---'\n---\n<p>---</p>\n<script define:vars={{ c: d > 1 }}>function e() {}</script>";
    assert_eq!(functions("astro", text), "a:2-2 e:5-5");
}

#[test]
fn what_a_component_hides_is_reported_with_its_line() {
    assert_eq!(functions("vue", "\n<script>\nfunction a() {}"), "a:3-3 line 2: a <script> is never closed");
    assert_eq!(
        functions("vue", "\n<script lang=coffee>a = -></script>"),
        "line 2: its code is in \"coffee\", which is not read"
    );
    let broken = "<script>\n\nf(</script>\n<script>function a() {}</script>";
    assert_eq!(functions("svelte", broken), "a:4-4 line 3: `(` has no partner");
}

#[test]
fn markers_work_in_markup_and_in_cells() {
    let text = "<!-- cognate:ignore-start -->\n<script>function a() {}</script>\n<!-- cognate:ignore-end -->
<script>function b() {}</script>";
    assert_eq!(functions("vue", text), "b:4-4");
    let cells = ["# cognate:ignore-start\ndef a(): pass", "# cognate:ignore-end\ndef b(): pass"];
    assert_eq!(functions("jupyter", &notebook("python", &cells)), "b:14-14");
}

#[test]
fn a_notebook_has_the_lines_of_its_file() {
    let cells =
        ["%time f(a,\n  b)\n!echo it's\ndef a():\n    return 1\n", "%%bash\necho 'b", "%%time\ndef c():\n    pass"];
    let text = notebook("python", &cells);
    assert_eq!(functions("jupyter", &text), "a:9-10 c:24-25");
    assert!(text.lines().nth(8).unwrap().contains("def a():"));
}

#[test]
fn a_cell_has_the_tokens_of_the_same_code_in_a_plain_file() {
    let code = "def größe(a):\n\tb = \"c\\n\\\"\" + '' + \"\"\"d\n😀\n\"\"\" \\\n\t\t% a\n";
    let text = notebook("python", &[code]);
    let as_ascii = text.replace('ö', "\\u00f6").replace('😀', "\\ud83d\\ude00");
    let from_windows = notebook("python", &[&code.replace('\n', "\r\n")]);
    for text in [text, as_ascii, from_windows] {
        assert_eq!(spellings("jupyter", &text), spellings("python", code));
        assert_eq!(functions("jupyter", &text), "größe:6-10");
    }
}

#[test]
fn the_kernel_chooses_the_language() {
    assert_eq!(functions("jupyter", &notebook("C++17", &["int a() {}"])), "a:6-6");
    assert_eq!(functions("jupyter", &notebook("R", &["a <- 1"])), "line 6: its code is in \"r\", which is not read");
}

#[test]
fn only_code_cells_are_read_in_either_format() {
    let cells = json!([{"cell_type": "markdown", "source": ["def a(): pass"]}, {"cell_type": "code", "input": "def b(): pass"}]);
    assert_eq!(functions("jupyter", &json!({"worksheets": [{"cells": cells}]}).to_string()), "b:1-1");
}

#[test]
fn what_a_notebook_hides_is_reported_with_its_line() {
    let text = notebook("python", &["a = 1\nf(", "def b():\n    pass"]);
    assert_eq!(functions("jupyter", &text), "b:13-14 line 7: `(` has no partner");
    let one_line = serde_json::from_str::<Value>(&notebook("python", &["def b():\n    pass"])).unwrap().to_string();
    assert!(functions("jupyter", &one_line).starts_with("b:1-1 line 1: a cell's code is stored on one line"));
    assert!(functions("jupyter", "{\n<<<<<<< HEAD\n").starts_with("line 2: this is not a notebook's JSON"));
    assert_eq!(functions("jupyter", "{}"), "line 1: this is not a notebook, as it has no cells");
}

const PIECES: &str = "<script¦<script>¦</script>¦ lang=¦ts¦>¦/>¦<!--¦-->¦---¦\n¦\r¦ ¦\"¦'¦{¦}¦(¦é¦😀¦\\¦%%¦!¦#¦f(()=>{})¦def f():¦/*CPD-OFF*/";

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_keeps_the_invariants(pieces in prop::collection::vec(prop::sample::select(PIECES.split('¦').collect::<Vec<_>>()), 0..40)) {
        let text = pieces.concat();
        for granularity in [Granularity::Block, Granularity::File] {
            for language in ["vue", "astro", "jupyter"] {
                scan(language, &text.replace('\r', "\n"), granularity);
            }
            for kernel in ["python", "javascript"] {
                scan("jupyter", &notebook(kernel, &[&text, &text]), granularity);
            }
        }
    }
}
