//! How a body is laid out: its main path, its statements and its calls.
//!
//! A content has no line breaks, so one set of rules on its tokens serves every language. None of them looks at which
//! name a token is, so the members of a renamed set have one layout.

use std::ops::Range;
use std::sync::LazyLock;

use super::element::{Class, FIRST, element, first_word, hashes, is_in, is_named, last_word, symbol};

/// A handler that opens no brace within this many tokens is taken to be that long.
const HANDLER_TOKENS: usize = 20;

/// The hash of a statement that has no tokens yet.
const NO_STATEMENT: u64 = 1;

/// The elements that the rules know, without [`FIRST`].
struct Spellings {
    open_brace: u32,
    close_brace: u32,
    semicolon: u32,
    closing_brackets: [u32; 2],
    try_: u32,
    return_: u32,
    /// The keywords that start a handler.
    handlers: [u32; 5],
    /// The keywords that stand for an object.
    receivers: [u32; 2],
}

static SPELLINGS: LazyLock<Spellings> = LazyLock::new(|| {
    let syntax = |text: &str| element(Class::Syntax, hashes(text));
    let handler = |text: &str| element(Class::Handler, hashes(text));
    Spellings {
        open_brace: syntax("{"),
        close_brace: syntax("}"),
        semicolon: syntax(";"),
        closing_brackets: [")", "]"].map(syntax),
        try_: handler("try"),
        return_: syntax("return"),
        handlers: ["catch", "except", "rescue", "finally", "ensure"].map(handler),
        receivers: ["this", "self"].map(syntax),
    }
});

/// Fills `path` with the stretches of a body that run if nothing goes wrong: all but `try` and the handlers.
///
/// People who copy a function often handle its errors in their own way, and people who write two different ones often
/// paste the same handler into both. So handlers mislead either way.
pub fn main_path(body: &[u32], path: &mut Vec<Range<usize>>) {
    let spellings = &*SPELLINGS;
    path.clear();
    let mut start = 0;
    for (at, &element) in body.iter().enumerate() {
        if !is_in(element, &[Class::Handler]) || at < start {
            continue;
        }
        let left_out = match element & !FIRST {
            keyword if keyword == spellings.try_ => 1,
            keyword if spellings.handlers.contains(&keyword) => handler_length(&body[at..], spellings),
            _ => continue,
        };
        path.push(start..at);
        start = at + left_out;
    }
    path.push(start..body.len());
}

/// The tokens of a main path, with the one that opens the body.
pub fn path_length(path: &[Range<usize>]) -> u32 {
    1 + path.iter().map(|stretch| stretch.len() as u32).sum::<u32>()
}

/// `rest` starts with the handler's keyword.
fn handler_length(rest: &[u32], spellings: &Spellings) -> usize {
    let mut depth = 0;
    for (at, element) in rest.iter().map(|element| element & !FIRST).enumerate() {
        if depth == 0 && at == HANDLER_TOKENS {
            return at;
        } else if element == spellings.open_brace {
            depth += 1;
        } else if element == spellings.close_brace && depth == 1 {
            return at + 1;
        } else if element == spellings.close_brace && depth > 1 {
            depth -= 1;
        }
    }
    rest.len()
}

/// Gives a hash of the shape of each statement, in order.
pub fn for_each_statement(body: &[u32], mut visit: impl FnMut(u64)) {
    let spellings = &*SPELLINGS;
    // This is the hottest loop of a pair that is accepted, so it uses `|` and `&`, which do not branch.
    let is_among = |element: u32, known: &[u32]| known.iter().fold(false, |found, &one| found | (one == element));
    let mut hash = NO_STATEMENT;
    let mut follows_an_operand = false;
    for element in body.iter().map(|element| element & !FIRST) {
        let separates = is_among(element, &[spellings.semicolon, spellings.open_brace, spellings.close_brace]);
        let leads = is_in(element, &[Class::Branch, Class::Handler]) | (element == spellings.return_);
        let is_a_name =
            is_named(element) | is_in(element, &[Class::Variable]) | is_among(element, &spellings.receivers);
        // Two operands side by side are the end of one line and the start of the next.
        if (separates | leads | (follows_an_operand & is_a_name)) & (hash != NO_STATEMENT) {
            visit(std::mem::replace(&mut hash, NO_STATEMENT));
        }
        let longer = (hash.rotate_left(29) ^ u64::from(symbol(element))).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        hash = std::hint::select_unpredictable(separates, NO_STATEMENT, longer);
        let operands = [Class::Variable, Class::Value, Class::Text, Class::Member, Class::Constant, Class::Item];
        follows_an_operand = is_in(element, &operands) | is_among(element, &spellings.closing_brackets);
    }
    if hash != NO_STATEMENT {
        visit(hash);
    }
}

/// Fills `calls` with the different calls of a body, ascending.
pub fn calls(body: &[u32], calls: &mut Vec<u32>) {
    calls.clear();
    calls.extend(body.iter().filter(|&&element| element & FIRST != 0 && is_in(element, &[Class::Call])));
    calls.sort_unstable();
}

/// How many calls stand against one that does something else. That is the lesser of the two bodies' *unrelated* calls:
/// those that the other lacks, and that neither start nor end with the word of a call that only the other has. So
/// `loadUser` against `loadTeam` is a renaming, and `save` against `delete` is other work.
pub fn swapped_calls(one: &[u32], other: &[u32]) -> u32 {
    fn only_in<'a>(own: &'a [u32], others: &'a [u32]) -> impl Iterator<Item = u32> {
        own.iter().copied().filter(|call| others.binary_search(call).is_err())
    }
    let unrelated = |own: &[u32], others: &[u32]| {
        let mut first_words = 0u128;
        let mut last_words = 0u128;
        for call in only_in(others, own) {
            first_words |= first_word(call);
            last_words |= last_word(call);
        }
        let is_unrelated = |&call: &u32| first_word(call) & first_words == 0 && last_word(call) & last_words == 0;
        only_in(own, others).filter(is_unrelated).count() as u32
    };
    unrelated(one, other).min(unrelated(other, one))
}
