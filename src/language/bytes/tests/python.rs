use super::*;
use crate::language::scan::Edition;

#[test]
fn every_form_of_function() {
    check_named(
        "python",
        "# leading
«@decorated(
    a)
@again
async def outer[T](b: T = lambda c: c) -> T:
    «def inner(): pass»
    key = lambda d: d
# between
    return key»
    # trailing
@decorated
class C:
\t«def tabbed(self):
\t\treturn 1»
x = 1
",
        &["outer", "inner", "tabbed"],
    );
}

#[test]
fn indentation_counts_only_at_the_start_of_a_statement() {
    let marked = "class A:\n    «def f(self):\n        a = (b +\n  1)\n        c = '''\nd\n''' + \\\n2\n        return a»  # \\\n    «def g(self): pass»\n";
    check_named("python", marked, &["f", "g"]);
}

#[test]
fn a_continued_line_ends_at_a_comment() {
    check_functions("python", "«def f():\n    a» \\\n    # b\n«def g(): pass»");
}

#[test]
fn suites() {
    check_blocks(
        "python",
        "«def f():
    if a: «b»
    else:
        «for c in d[1:]:
            «match c:
                «case [_]: «pass»»»»
    match = 1»
while outside: pass
",
    );
}

#[test]
fn strings() {
    check_words("python", r##"a = rb'a\'' + f"{b!r:>{w}} #" + "" + '''c"d'''"##, r#"a «a\'» «{b!r:>{w}} #» «» «c"d»"#);
    check_words(
        "python",
        r#"a = f"{b:=^20}{{" + f"{c:'>9}" + f"{d["e"]}" + f'{"{"}'"#,
        r#"a «{b:=^20}{{» «{c:'>9}» «{d["e"]}» «{"{"}»"#,
    );
    check_words("python", "a = t'{b # it's\n}'", "a «{b # it's\n}»");
}

#[test]
fn words_and_operators() {
    check_words("python", "größe = 1_0.5e-3j is not \\\n None # no", "größe n:1_0.5e-3j k:is k:not c:None");
    check_words("python", "a: list[x.Y] | int = match(type)", "a t:list t:x t:Y t:int match type");
    assert_eq!(spellings("python", "a @= --b[::2] // c").join(" "), "a @= - - b [ : : 2 ] // c");
}

const DOCUMENTED: &str = "'''Module.'''
class A(B):
    r\"Class.\"
    def f(self, a={1: 2}) -> 'T':  # note
        \"\"\"Function.

        More.\"\"\"
        if a:
            'kept'
        return {
            1: 'kept'
        }
";

#[test]
fn a_docstring_is_a_comment() {
    let strings = tokens("python", DOCUMENTED).into_iter().filter(|&(kind, _)| kind == Kind::String);
    assert_eq!(strings.map(|(_, content)| content).collect::<Vec<_>>(), ["T", "kept", "kept"]);
    assert_eq!(scan("python", DOCUMENTED, Granularity::File).code_lines, 7);
    check_words("python", "def f():\n 'a'.join(b)\ndef g():\n f'{c}'", "k:def f «a» join b k:def g «{c}»");
}

#[test]
fn a_function_that_is_only_a_docstring_ends_with_it() {
    let text = "def f():\n    '''One\ntwo'''\n\n# note\ndef g(): 'three'\n";
    check_words("python", text, "k:def f «» k:def g «»");
    let scan = scan("python", text, Granularity::Function);
    assert_eq!(
        scan.blocks.iter().map(|block| (block.start_line, block.end_line)).collect::<Vec<_>>(),
        [(1, 3), (6, 6)]
    );
}

#[test]
fn in_the_first_edition_a_docstring_is_a_string() {
    let scan = scan_with("python", DOCUMENTED, &ScanOptions { edition: Edition::First, ..ScanOptions::default() });
    assert_eq!(scan.tokens.iter().filter(|token| token.kind == Kind::String).count(), 6);
}

#[test]
fn an_unclosed_bracket_ends_at_the_next_statement() {
    let problem = check_at(Granularity::Function, "python", "rows = [1,\n\n«def f(a):\n    return a»\n");
    assert_eq!(problem.unwrap(), "line 1: `[` has no partner");
}
