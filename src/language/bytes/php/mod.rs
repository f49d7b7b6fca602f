//! PHP. Its functions are declarations, methods and property hooks. The markup outside `<?php` and `?>` is read as
//! strings.

mod context;
mod declarations;
mod functions;
mod items;
mod statements;

use super::code::Code;
use super::dialect::Dialect;
use super::draft::Draft;
use super::outline::Outline;
use super::tag::Tag;
use super::vocabulary::{Spellings, Vocabulary};
use crate::language::scan::Kind;
use context::{Context, Walk};

pub static PHP: Dialect = Dialect::new("php", &["php", "phtml"], vocabulary, items::take_item, find)
    .with_preamble(|reader| items::take_markup(reader, 0))
    .preparing(settle_keywords);

const WORDS: &[Spellings] = &[
    (Tag::Function, "function fn"),
    (Tag::Class, "class interface trait"),
    (Tag::New, "new"),
    (Tag::Access, "abstract final private protected public readonly static var"),
    (Tag::Let, "const"),
    (Tag::Namespace, "namespace use"),
    (Tag::Control, "catch declare elseif for foreach if match switch while"),
    (Tag::Else, "do else finally try"),
    (Tag::Try, "enddeclare endfor endforeach endif endswitch endwhile"),
    (Tag::Infix, "and as extends implements instanceof insteadof or xor"),
    (Tag::Specifier, "array"),
    (Tag::This, "$this"),
    (Tag::Keyword, "break case clone continue default echo exit global goto list print return throw unset yield"),
    (Tag::Keyword, "include include_once require require_once"),
    (Tag::Value, "true false null"),
    (Tag::FatArrow, "=>"),
    (Tag::Colon, ":"),
    (Tag::DoubleColon, "::"),
    (Tag::Dot, "-> ?->"),
    (Tag::Ellipsis, "..."),
    (Tag::Assign, "="),
    (Tag::Question, "?"),
    (Tag::Ampersand, "&"),
    (Tag::Pipe, "|"),
    (Tag::At, "\\"),
    (Tag::Symbol, ". + - * / % ^ ! < > ** && || ?? ++ -- << >> <= >= == != <> === !== <=> |>"),
    (Tag::Symbol, ".= += -= *= /= %= &= |= ^= **= <<= >>= ??="),
];

/// The most bytes that a keyword has.
const LONGEST_KEYWORD: usize = 12;

fn vocabulary() -> Vocabulary {
    // A dot before a digit starts a number.
    Vocabulary::new(&[WORDS], &[]).watching(".")
}

/// A keyword may be in any letter case, and is a plain name where a name is declared or looked up.
fn settle_keywords(draft: &mut Draft) {
    use Tag::*;
    for token in 0..draft.tags.len() {
        let (word, kind) = (draft.spelling(token), draft.tokens[token].kind);
        let may_be_keyword = kind == Kind::Identifier && word.len() <= LONGEST_KEYWORD && word[0].is_ascii_uppercase();
        if !may_be_keyword && !matches!(kind, Kind::Keyword | Kind::Constant) || word[0] == b'$' || word[0] == b'<' {
            continue;
        }
        let is_name = match (draft.tag(token.wrapping_sub(1)), draft.tag(token + 1)) {
            (Dot | DoubleColon, _) | (At, At | Semicolon | DoubleColon) | (_, Assign) | (OpenParen | Comma, Colon) => {
                true
            }
            (Function, OpenParen) => true,
            (Ampersand, OpenParen) => draft.tag(token.wrapping_sub(2)) == Function,
            (At, _) | (_, At | DoubleColon) | (Keyword, Semicolon) => may_be_keyword && !is_constant(word),
            _ => false,
        };
        if is_name {
            draft.set(token, Kind::Identifier, Name);
        } else if may_be_keyword {
            let mut lower_case = [0; LONGEST_KEYWORD];
            lower_case.iter_mut().zip(word).for_each(|(lower, byte)| *lower = byte.to_ascii_lowercase());
            let listed = PHP.vocabulary.get(&lower_case[..word.len()]);
            draft.set(token, listed.kind, listed.tag);
        }
    }
}

fn is_constant(word: &[u8]) -> bool {
    [&b"true"[..], b"false", b"null"].iter().any(|constant| word.eq_ignore_ascii_case(constant))
}

fn find(code: &Code, outline: &mut Outline) {
    Walk::run(code, outline, Context::Statements, |walk, token, context| match context {
        Context::Statements => statements::read(walk, token),
        Context::Declarations => declarations::read(walk, token),
        Context::Hooks => functions::read_hook(walk, token),
    });
    functions::note_arrow_functions(code, outline);
    functions::bind_closures(code, outline);
}
