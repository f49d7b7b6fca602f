//! Swift's operators. Programs define their own, so any run of signs is one, but for those that cling to a value or a type.

use crate::language::bytes::classes;
use crate::language::bytes::reader::Reader;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

pub fn is_sign(byte: u8) -> bool {
    classes::of(byte) == classes::Class::Joining || byte == b'~'
}

pub fn take(reader: &mut Reader, at: usize) -> usize {
    let text = reader.text;
    let clings = at > 0 && !classes::is_space(text[at - 1]) && !b"([{,;:".contains(&text[at - 1]);
    let length = match text[at..] {
        [b':', ..] => 1,
        [b'.', next, ..] if next != b'.' => 1,
        [b'?', b'?', ..] if clings => 2,
        [b'!' | b'>', b'=', ..] => run_length(text, at),
        [b'>', b'>', next, ..] if next.is_ascii_alphanumeric() => 2,
        // As in `a?.b`, `a!.b` and `Array<Set<Int>>?`.
        [b'?' | b'!' | b'>', ..] if clings => 1,
        // As in `Array<Int>...>` and `func ==<T>`.
        [b'.', b'.', b'.', b'>', ..] => 3,
        _ => match run_length(text, at) {
            length @ 2.. if reader.tag_back(1) == Tag::Function && opens_list(&text[at + length - 1..]) => length - 1,
            length => length,
        },
    };
    let tag = reader.vocabulary.get(&text[at..at + length]).tag;
    reader.push(at..at + length, Kind::Operator, tag);
    at + length
}

fn opens_list(rest: &[u8]) -> bool {
    matches!(rest, [b'<', b'A'..=b'Z', ..])
}

/// Only an operator that starts with a dot may hold one, and none holds the start of a comment. The lexer parts signs
/// at a `~`.
fn run_length(text: &[u8], at: usize) -> usize {
    let goes_on = |&next: &usize| match text[next..] {
        [b':' | b'~', ..] | [b'/', b'/' | b'*', ..] => false,
        [b'.', ..] => text[at] == b'.',
        _ => is_sign(text[next]),
    };
    1 + (at + 1..text.len()).take_while(goes_on).count()
}
