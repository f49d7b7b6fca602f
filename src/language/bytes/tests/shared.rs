//! The rules that hold in every language: ignore markers, granularity, the depth limit and counting lines.

use super::*;
use crate::language::scan::Edition;

#[test]
fn markers_leave_out_what_lies_between_them() {
    let pairs = [
        ("cognate:ignore-start", "cognate:ignore-end"),
        ("jscpd:ignore-start", "jscpd:ignore-end"),
        ("CPD-OFF", "CPD-ON"),
    ];
    for (start, end) in pairs {
        let text = format!(
            "void a() {{}}\n// {start}\nvoid b() {{}}\n/* {end} */\nvoid c() {{}}\n// {start}: to the end\nvoid d() {{}}"
        );
        for language in LANGUAGES {
            assert_eq!(names(language, &text), ["a", "c"]);
        }
    }
}

const MARKED: &str = "def a(): pass\n# CPD-OFF\ndef b(): pass\n# CPD-ON\n\n# cognate:ignore-start\ndef c(): pass\n";

#[test]
fn marked_ranges_are_listed_with_their_lines() {
    let marked = scan("python", MARKED, Granularity::Function).marked;
    let shown: Vec<_> = marked.iter().map(|range| (range.first_line, range.last_line, range.is_closed)).collect();
    assert_eq!(shown, [(2, 4, true), (6, 7, false)]);
}

#[test]
fn with_markers_off_nothing_is_left_out() {
    let scan = scan_with("python", MARKED, &ScanOptions { markers_off: true, ..ScanOptions::default() });
    assert_eq!((scan.blocks.len(), scan.marked.len()), (3, 0));
}

#[test]
fn options_stored_without_an_edition_are_of_the_first_and_are_written_back_unchanged() {
    let stored = r#"{"granularity":"function","max_depth":256,"max_parse_time":{"secs":30,"nanos":0}}"#;
    let options: ScanOptions = serde_json::from_str(stored).unwrap();
    assert_eq!(options, ScanOptions { edition: Edition::First, ..ScanOptions::default() });
    assert_eq!(serde_json::to_string(&options).unwrap(), stored);
    assert!(serde_json::to_string(&ScanOptions::default()).unwrap().contains(r#""edition":"second""#));
}

#[test]
fn a_function_keeps_its_span_around_ignored_statements() {
    let text = "void f() {\n a();\n // CPD-OFF\n b();\n // CPD-ON\n}";
    assert_eq!(spellings("c", text).concat(), "voidf(){a();}");
    let block = scan("c", text, Granularity::Function).blocks[0];
    assert_eq!((block.start_line, block.end_line, block.end_token), (1, 6, 10));
}

#[test]
fn a_function_that_loses_an_end_shrinks() {
    let block =
        scan("c", "/* CPD-OFF */ void f() {\n/* CPD-ON */ a();\n/* CPD-OFF */\n}", Granularity::Function).blocks[0];
    assert_eq!((block.start_line, block.end_line, block.name_token), (2, 2, None));
}

#[test]
fn a_marker_counts_only_as_a_whole_word_in_a_comment() {
    let text = "// a\nvoid a() { s = \"// CPD-OFF\"; }\n// CPD-OFFSET, other:ignore-start, CPD-ON\nvoid b() {}";
    assert_eq!(names("java", text), ["a", "b"]);
    assert_eq!(names("c", "#if A // CPD-OFF\nvoid a() {}\n#endif // CPD-ON\nvoid b() {}"), ["b"]);
}

#[test]
fn a_file_is_one_block_from_its_first_token_to_its_last() {
    assert_eq!(check_at(Granularity::File, "java", "// top\n«package p;\nclass A { void f() {} }»\n// end\n"), None);
    assert_eq!(check_at(Granularity::File, "java", "// nothing\n"), None);
}

#[test]
fn blocks_past_the_depth_limit_are_dropped_and_the_flag_is_named() {
    let text = "void f() {\n{\n{\n{ }\n}\n}\n}\nvoid g() {}";
    let at_depth = |max_depth| {
        scan_with("c", text, &ScanOptions { granularity: Granularity::Block, max_depth, ..ScanOptions::default() })
    };
    assert_eq!((at_depth(4).blocks.len(), at_depth(4).problem), (5, None));
    let limited = at_depth(2);
    assert_eq!(limited.blocks.iter().map(|block| block.start_line).collect::<Vec<_>>(), [1, 2, 8]);
    assert_eq!(limited.problem.unwrap(), "line 3: blocks nested more than 2 deep are left out; raise --max-depth");
}

#[test]
fn code_lines_leave_out_blanks_and_comments() {
    let code_lines = |language, text| scan(language, text, Granularity::Function).code_lines;
    assert_eq!(code_lines("java", "a /* x\n y\n */ b\n\n \t\n// c\n/* d */\ns = \"\"\"\n\n t\n\"\"\""), 5);
    assert_eq!(code_lines("c", "#define A \\\n 1 /* x\n y */\n#if 0\n\nold\n// note\n#endif\n"), 5);
    assert_eq!(code_lines("c", ""), 0);
}

#[test]
fn a_scanner_keeps_nothing_from_the_file_before() {
    let (languages, options) = (Languages::default(), ScanOptions::default());
    let (c, mut scanner) = (languages.by_name("c").unwrap(), Scanner::default());
    assert!(scanner.scan(c, "#if A\nint f() { ( \" \n#else\n{ // CPD-OFF", &options).problem.is_some());
    let text = "#endif\nint g() {}";
    assert_eq!(*scanner.scan(c, text, &options), scan("c", text, Granularity::Function));
}
