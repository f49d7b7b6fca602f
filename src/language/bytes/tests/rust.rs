use super::*;

#[test]
fn every_form_of_function() {
    check_named(
        "rust",
        "#![allow(unused)]
#[derive(Debug)]
struct S { callback: fn(u8) -> u8 }
/// leading
«#[inline]
/// between
#[must_use]
pub(crate) async fn outer<const N: usize>() -> Array<{ N + 1 }> where for<'a> &'a T: Fn() -> u8 {
    «const fn inner() {}»
    let closure = || {};
}»
trait T { fn none(); «fn provided() -> impl Sized + use<> {}» }
extern \"C\" { fn foreign(); }
«unsafe extern \"C\" fn exported() {}»
static L: Lazy<u8> = Lazy::new(«move || { 1 }»);
const F: fn(u8, u8) -> u8 = «|a, b: u8| a | b»;
",
        &["outer", "inner", "provided", "exported", "L", "F"],
    );
}

#[test]
fn functions_inside_macros() {
    check_named(
        "rust",
        r#"macro_rules! implement {
    ($name:ident, fn $not:ident) => {
        impl T for $name {
            type F = fn(u8) -> u8;
            fn none();
            «#[inline]
            pub(crate) extern "C" fn $name(a: [u8; 2]) -> u8 where A: B, C: D {
                «fn inner() { "}" }»
            }»
        }
    };
}
cfg_if! { if #[cfg(unix)] { «fn plain() {}» } }
fuzz_target!(«|data: &[u8]| { run(data) }»);
"#,
        &["$name", "inner", "plain", "fuzz_target"],
    );
}

#[test]
fn statement_blocks_are_told_from_structures() {
    check_blocks(
        "rust",
        "«fn f() {
    struct P { a: u8 }
    let P { a } = P { a: unsafe «{ g() }» } else «{ return }»;
    if let P { a } = b «{}» else «{ m! { {} } }»
    for P { a } in 0.. «{ each(|c| «{}») }»
    match d «{ | P { a } if a > 1 => «{}» _ => 'e: loop «{}» }»
}»",
    );
}

#[test]
fn literals() {
    check_words("rust", r###"m!(r##"a"#"##, br"", c"#", b'\'', '"', 'é');"###, r##"m «a"#» «» «#» ‹\'› ‹"› ‹é›"##);
    check_words("rust", "/* a /* b */ */ const A: &'static B<u8> = 1_f32;", "k:const A 'static t:B k:u8 n:1_f32");
    check_words("rust", "m!(if true { r#fn } else { 1 });", "m k:if c:true r#fn k:else n:1");
    check_words("rust", "use a as _; let _ = &raw mut b; _ = raw;", "k:use a k:as _ k:let k:raw k:mut b _ raw");
    check_words("rust", "a(b.0.1, 2., 3..4, 5.max(6))", "a b n:0 n:1 n:2. n:3 n:4 n:5 max n:6");
}

#[test]
fn doubled_signs_are_split_where_they_are_two() {
    let text = "let a: V<V<&&T>> = (|| b >> 1 || &&c && d)";
    assert_eq!(spellings("rust", text).join(" "), "let a : V < V < & & T > > = ( | | b >> 1 || & & c && d )");
}
