//! The blocks of each language's forms of function and statement.

use super::*;

/// Compares the functions, and then the blocks that block granularity adds, each as `name:start-end`.
#[track_caller]
fn check(language: &str, text: &str, functions: &str, suites: &str) {
    let blocks = |granularity| {
        let (out, _) = scan(language, text, granularity);
        assert_eq!(out.problem, None);
        let shown = out.blocks.iter().map(|block| {
            let name = block.name_token.map_or("", |name| spelling(text, &out.tokens[name as usize]));
            (block.first_token..block.end_token, format!("{name}:{}-{}", block.start_line, block.end_line))
        });
        shown.collect::<Vec<_>>()
    };
    let (found, mut added) = (blocks(Granularity::Function), blocks(Granularity::Block));
    assert!(found.iter().all(|function| added.contains(function)));
    added.retain(|block| !found.contains(block));
    let list = |blocks: Vec<(_, String)>| blocks.into_iter().map(|(_, shown)| shown).collect::<Vec<_>>().join(" ");
    assert_eq!((list(found).as_str(), list(added).as_str()), (functions, suites));
}

#[test]
fn python() {
    let text = r#"# leading
@decorated
async def outer():
    def inner(): pass
    if a:
        key = lambda b: b
    # trailing
class C:
    def text(self):
        """
        words
        """
"#;
    check("python", text, "outer:2-6 inner:4-4 text:9-12", ":6-6");
}

#[test]
fn go() {
    let text = "package p
func external()
func (r *R[T]) Method() {
    local := func() {}
    defer func() {
    }()
    switch { case a: }
} // trailing
var bound = func() {}
var table = T{Run: func() {}}
";
    check("go", text, "Method:3-8 local:4-4 bound:9-9 Run:10-10", ":5-6 :7-7");
}

#[test]
fn rust() {
    let text = "#[derive(Debug)]
struct S;
/// leading
#[inline]
/// between
#[must_use]
pub async fn outer() {
    fn inner() {}
    let closure = || { match a {
    } };
}
trait T { fn none(); fn provided() {} }
static L: Lazy = Lazy::new(|| {});
";
    check("rust", text, "outer:4-11 inner:8-8 provided:12-12 :13-13", ":9-10 :9-10");
}

#[test]
fn php() {
    let text = "<?php
#[Attribute]
function &outer() {
    $local = function () { };
    if ($a):
        b();
    endif;
}
abstract class C {
    abstract function none();
    public static function method() {}
    public int $hooked { get => 1; }
}
$bound = fn() => 1;
";
    check("php", text, "outer:2-8 method:11-11 get:12-12 $bound:14-14", ":4-4 :5-6");
}

#[test]
fn rust_inside_macros() {
    let text = r#"macro_rules! implement {
    ($name:ident, fn $not:ident) => {
        impl T for $name {
            type F = fn(u8) -> u8;
            fn none();
            #[inline]
            pub(crate) extern "C" fn $name(a: [u8; 2]) -> u8 where A: B, C: D {
                fn inner() { "}" }
            }
        }
    };
}
cfg_if! { if #[cfg(unix)] { fn plain() {} } }
"#;
    check("rust", text, "$name:6-9 inner:8-8 plain:13-13", "");
}
