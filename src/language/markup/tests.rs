use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::language::{Granularity, Kind, Languages, ScanOptions, Scanner, invariants};

/// The tokens of a file, with strings in quotes.
fn tokens(path: &str, text: &str) -> String {
    let options = ScanOptions { granularity: Granularity::Fragment, reads_markup: true, ..ScanOptions::default() };
    let languages = Languages::default().with_templates();
    let scan = Scanner::default().scan(languages.for_path(Path::new(path)).unwrap(), text, &options).clone();
    invariants::check(&scan, text, &options);
    let shown = scan.tokens.iter().map(|&token| match token.kind {
        Kind::String => format!("'{}'", scan.spelling(token, text)),
        _ => scan.spelling(token, text).to_owned(),
    });
    shown.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_template_language_has_its_code_and_its_comments() {
    for (path, text, expected) in [
        (
            "a.html",
            "{# it's #}<a href=\"{% url \"b\" %}/c\" class='d e'>It's {{ f.g }}</a><!-- h -->",
            "< a href = {% url 'b' %} '/c' class = d e > 'It's' {{ f . g }} </ a >",
        ),
        ("a.html.erb", "<%# a %><p <% if b %>c<% end %>><%= d 'e' %>", "< p <% if b %> c <% end %> > <% = d 'e' %>"),
        ("a.tmpl", "{{/* a */}}{{ range .B }}<br/>{{ end }}", "{{ range . B }} < br /> {{ end }}"),
        (
            "a.cshtml",
            "@* a *@@if (b < 1) {<i>@c.D(\")\") me@x.org</i>}",
            "@ if ( b < 1 ) { < i > @ c . D ( ')' ) 'me' '@x.org' </ i > }",
        ),
        ("A.Blade.php", "{{-- a --}}@include('b'){!! $c !!}", "@ include ( 'b' ) {!! $c !!}"),
        ("a.html", "<script>// it's\nif (a<b) c('</p>')</script>", "< script > if ( a < b ) c ( '</p>' ) </ script >"),
        (
            "a.vue",
            "<template><p :a=\"b\"/></template>\n<script>c()</script><style>d{}</style>",
            "< p :a = 'b' /> c ( )",
        ),
        ("a.svelte", "<script>a()</script>{#if b}<p c={d}/>{/if}<style>e{}</style>", "a ( ) # if b < p c = d /> / if"),
    ] {
        assert_eq!(tokens(path, text), expected, "{path}");
    }
}

#[test]
fn what_is_never_closed_costs_no_later_tag() {
    for start in ["{{ a", "<p a=\"b>", "<p", "{% a", "<!-- a", "it's 1 < 2"] {
        assert!(tokens("a.html", &format!("{start}\n<b>c</b>")).ends_with("< b > 'c' </ b >"), "{start}");
    }
}

const PIECES: &str = "<¦</¦<p¦<script¦</script¦<template¦</template>¦>¦/>¦ a=¦class=¦\"¦'¦`¦{{¦}}¦{%¦%}¦{#¦#}¦<%¦%>¦<!--¦-->¦@¦@*¦if¦\
    (¦)¦{¦}¦.¦\\¦//¦/*¦\n¦ ¦\u{a0}¦é¦😀¦---¦<!-- cognate:ignore-start -->";

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 1000, ..Config::default() })]

    #[test]
    fn any_text_keeps_the_invariants(pieces in prop::collection::vec(prop::sample::select(PIECES.split('¦').collect::<Vec<_>>()), 0..40)) {
        for path in ["a.html", "a.cshtml", "a.heex", "a.vue", "a.svelte", "a.astro"] {
            tokens(path, &pieces.concat());
        }
    }
}
