//! A line that someone is still typing costs at most the function that holds it.

use super::*;

/// How each language writes what surrounds its functions, a function's first and last lines, and a statement that holds
/// a string of the kind that may span lines.
const LAYOUTS: [[&str; 6]; 7] = [
    ["go", "package p\n", "func NAME(a int) {", "}", "log(`some text`)", ""],
    ["javascript", "", "const NAME = (a) => {", "}", "log(`some text`)", ""],
    ["tsx", "class A {\n", "NAME(a: B): C {", "}", "log(`some text`);", "}"],
    ["typescript", "", "function NAME(a: B): C {", "}", "log(`some text`);", ""],
    ["php", "<?php class A {\n", "function NAME($a) {", "}", "log('some text');", "}"],
    ["python", "class A:\n", "def NAME(a):", "", "log('''some text''')", ""],
    ["rust", "impl A {\n", "fn NAME(a: B) {", "}", "log(\"some text\");", "}"],
];

/// The lines of each function, and the problem, when `line` is the first of the second of four functions.
fn scan_with_line(layout: [&str; 6], line: &str) -> (Vec<(String, u32, u32)>, Option<String>) {
    let [language, before, head, foot, statement, after] = layout;
    let margin = if before.ends_with(":\n") || !after.is_empty() { "    " } else { "" };
    let function = |(name, line): (&str, &str)| {
        let head = head.replace("NAME", name);
        format!("{margin}{head}\n{margin}    {line}\n{margin}    {statement}\n{margin}{foot}\n")
    };
    let functions = [("first", statement), ("broken", line), ("third", statement), ("fourth", statement)].map(function);
    let text = format!("{before}{}{after}", functions.concat());
    let scan = scan(language, &text, Granularity::Function);
    let found =
        scan.blocks.iter().map(|block| (scan.name(block, &text).into_owned(), block.start_line, block.end_line));
    (found.filter(|(name, ..)| ["first", "third", "fourth"].contains(&name.as_str())).collect(), scan.problem)
}

#[test]
fn the_other_functions_keep_their_lines() {
    for layout in LAYOUTS {
        let (expected, problem) = scan_with_line(layout, layout[4]);
        assert_eq!((expected.len(), problem), (3, None), "{}", layout[0]);
        let unclosed_string = &layout[4][..layout[4].find("text").unwrap()];
        let reported = ["f(a,", "a = [b, (c", "f(a))", "if (a) {", "a = {", "f(\"a", "f('+", unclosed_string];
        let balanced = ["a =", "a.", "a ? b :", "if", "class", "a <", "f(a) =>", "@", "§ ¤"];
        for line in reported.into_iter().chain(balanced) {
            let (found, problem) = scan_with_line(layout, line);
            assert_eq!(found, expected, "{}: {line}", layout[0]);
            assert_eq!(problem.is_some(), reported.contains(&line), "{}: {line}: {problem:?}", layout[0]);
        }
    }
}

#[test]
fn the_quote_that_is_blamed_is_the_half_typed_one() {
    let (_, problem) = scan_with_line(LAYOUTS[6], "log(\"some");
    assert_eq!(problem.unwrap(), "line 7: a quote is never closed");
}

#[test]
fn an_unclosed_element_is_reported() {
    let (found, problem) = scan_with_line(LAYOUTS[2], "return <a><b>it</b>");
    assert_eq!((found.len(), problem.unwrap().as_str()), (3, "line 7: a JSX element is never closed"));
}

#[test]
fn a_half_typed_member_does_not_cost_the_next() {
    for line in ["size =", "size(", "private", "size: Map<"] {
        let text = format!("class A {{\n  {line}\n  next() {{}}\n  last() {{}}\n}}");
        assert_eq!(names("typescript", &text), ["next", "last"], "{line}");
    }
}
