use std::ops::Range;

use crate::language::custom::description::CustomLanguage;
use crate::language::custom::lexer::scan;
use crate::language::custom::syntax::Syntax;
use crate::language::scan::{Kind, Scan};

pub fn run(table: &str, text: &str) -> (Scan, Vec<Range<u32>>) {
    let language: CustomLanguage = toml::from_str(table).unwrap();
    language.validate().unwrap();
    let (mut out, mut comments) = Default::default();
    scan(&Syntax::new(&language), text, &mut out, &mut comments);
    (out, comments)
}

pub fn tokens<'a>(table: &str, text: &'a str) -> Vec<(Kind, &'a str)> {
    let tokens = run(table, text).0.tokens;
    tokens.iter().map(|token| (token.kind, &text[token.start as usize..token.end as usize])).collect()
}
