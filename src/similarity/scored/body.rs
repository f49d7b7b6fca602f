//! Finding where a block's body opens, from its brackets and a few other tokens. One set of rules serves every language.

use crate::similarity::Lexeme;

/// What a token is to those rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    OpenBrace,
    CloseBrace,
    Open,
    Close,
    Less,
    Greater,
    Colon,
    Semicolon,
    Assign,
    Arrow,
    Def,
    Try,
    End,
    Other,
}

use Mark::*;

pub fn mark(lexeme: Lexeme, text: &str) -> Mark {
    match (lexeme, text) {
        (Lexeme::Operator, "{") => OpenBrace,
        (Lexeme::Operator, "}") => CloseBrace,
        (Lexeme::Operator, "(" | "[" | "#[") => Open,
        (Lexeme::Operator, ")" | "]") => Close,
        (Lexeme::Operator, "<") => Less,
        (Lexeme::Operator, ">") => Greater,
        (Lexeme::Operator, ":") => Colon,
        (Lexeme::Operator, ";") => Semicolon,
        (Lexeme::Operator, "=") => Assign,
        (Lexeme::Operator, "=>") => Arrow,
        (Lexeme::Keyword, "def") => Def,
        (Lexeme::Keyword, "try") => Try,
        (Lexeme::Keyword, "end") => End,
        _ => Other,
    }
}

/// The `{` that the block's last `}` closes.
fn last_brace(length: usize, at: &impl Fn(usize) -> Mark) -> Option<usize> {
    let last = (0..length).rfind(|&token| at(token) != Semicolon).filter(|&last| at(last) == CloseBrace)?;
    let mut depth = 0;
    (0..=last).rfind(|&token| {
        depth += i32::from(at(token) == CloseBrace) - i32::from(at(token) == OpenBrace);
        depth == 0
    })
}

/// The token that opens the body of a block of `length` tokens. `header` runs from its name to the end of its parameters.
pub fn opening(length: usize, header: Option<[usize; 2]>, at: impl Fn(usize) -> Mark) -> usize {
    let Some([name, parameters_end]) = header else {
        // A lambda has only a signature before its braces, and a file has statements.
        let first = (0..length / 2).find(|&token| matches!(at(token), OpenBrace | Semicolon));
        return first.filter(|_| first == last_brace(length, &at)).unwrap_or(0);
    };
    if at(length - 1) == End {
        return parameters_end;
    }
    let (is_def, brace) = (name > 0 && at(name - 1) == Def, last_brace(length, &at));
    let (mut depth, mut angles) = (0, 0);
    let opens = |&token: &usize| {
        let opens = match at(token) {
            _ if depth > 0 => false,
            Colon => is_def,
            Assign => parameters_end > name && angles <= 0,
            Arrow => Some(token + 1) != brace,
            Try => true,
            _ => Some(token) == brace,
        };
        depth += i32::from(matches!(at(token), Open | OpenBrace)) - i32::from(matches!(at(token), Close | CloseBrace));
        angles += i32::from(at(token) == Less) - i32::from(at(token) == Greater);
        opens
    };
    (parameters_end + 1..length).find(opens).unwrap_or(parameters_end)
}
