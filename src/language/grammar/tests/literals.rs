//! The tokens of each language's awkward literals.

use super::*;

/// Compares the tokens other than operators: `k:` keyword, `t:` type, `n:` number, `c:` constant, `«string»`,
/// `‹character›`, and a bare identifier.
#[track_caller]
fn check(language: &str, text: &str, expected: &str) {
    let (out, _) = scan(language, text, Granularity::File);
    assert_eq!(out.problem, None);
    let shown = out.tokens.iter().filter_map(|token| {
        let word = spelling(text, token);
        Some(match token.kind {
            Kind::Keyword => format!("k:{word}"),
            Kind::Identifier => word.to_owned(),
            Kind::TypeName => format!("t:{word}"),
            Kind::Number => format!("n:{word}"),
            Kind::String => format!("«{word}»"),
            Kind::Character => format!("‹{word}›"),
            Kind::Constant => format!("c:{word}"),
            Kind::Operator => return None,
        })
    });
    assert_eq!(shown.collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn python() {
    check("python", r##"rb'a\'' + f"{b!r:>{w}} #" + "" + '''c"d'''"##, r#"«a\'» «{b!r:>{w}} #» «» «c"d»"#);
    check("python", "größe = 1_0.5e-3j is not \\\n None # no", "größe n:1_0.5e-3j k:is k:not c:None");
    check("python", "a: list[x.Y] | int = match(type)", "a t:list t:x t:Y t:int match type");
}

#[test]
fn go() {
    check(
        "go",
        "var a []byte = f(`b\\`, \"\\\"\", '\\'', 0x1p-2i, nil)\n",
        r#"k:var a t:byte f «b\» «\"» ‹\'› n:0x1p-2i c:nil"#,
    );
}

#[test]
fn rust() {
    check("rust", r###"m!(r##"a"#"##, br"", c"#", b'\'', '"');"###, r##"m «a"#» «» «#» ‹\'› ‹"›"##);
    check("rust", "/* a /* b */ */ const A: &'static B<u8> = 1_f32;", "k:const A 'static t:B k:u8 n:1_f32");
    check("rust", "m!(if true { r#fn } else { 1 });", "m k:if c:true r#fn k:else n:1");
}

#[test]
fn php() {
    check("php", "<p> <?php $a = b'c' . \"{$d['e']}\"; # no ?> f", "«<p>» k:<?php $a «c» «{$d['e']}» «f»");
    check("php", "<?php f(<<<A\n b $c\n A, <<<'D'\ne\nD, NULL);", "k:<?php f « b $c» «e» c:NULL");
    check("php", "<?php $this->a = new \\B\\C(0b1);", "k:<?php k:$this a k:new B t:C n:0b1");
}

#[test]
fn text_that_a_grammar_hides_is_kept() {
    let text = "macro_rules! m{()=>{$(a),*}}";
    let (out, _) = scan("rust", text, Granularity::File);
    let words: Vec<_> = out.tokens.iter().map(|token| spelling(text, token)).collect();
    assert!(words.join(" ").contains("( a ) , *"), "{words:?}");
}
