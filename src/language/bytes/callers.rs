//! What a lambda is for. [`Use::of`] reads the call or the assignment around it, which gives the lambda a name and hints
//! at whether it only wraps other functions.

use super::code::Code;
use super::tag::Tag;
use crate::language::scan::Label;

/// The most tokens and groups that are gone back over to find a call, which keeps long lists of lambdas linear.
const REACH: usize = 48;

/// The most names of `a.b.c` that go into a label.
const LONGEST_PATH: usize = 3;

/// Every field is the index of a token.
#[derive(Clone, Copy)]
pub enum Use {
    /// It is the value of this name, which makes it a named function. The name may lie inside the block or before it.
    Bound {
        name: usize,
    },
    /// It is an argument or a trailing block of a call.
    Passed {
        /// The first and last token of the called name.
        callee: [usize; 2],
        /// The call's first string.
        title: Option<usize>,
        /// What the call's result is assigned to.
        target: Option<usize>,
    },
    /// It is called at once.
    Called {
        target: Option<usize>,
    },
    Unknown,
}

impl Use {
    /// The use of the lambda from `first` to `last`.
    pub fn of(code: &Code, mut first: usize, mut last: usize) -> Use {
        let is_enclosed = code.tag_before(first) == Tag::OpenParen && code.tag(last + 1) == Tag::CloseParen;
        if is_enclosed && callee_before(code, first - 1).is_none() {
            (first, last) = (first - 1, last + 1);
        }
        let is_applied = code.tag(last + 1) == Tag::Dot && (code.is(last + 2, "call") || code.is(last + 2, "apply"));
        if is_applied || code.tag(last + 1) == Tag::OpenParen && !code.starts_line(last + 1) {
            return Use::Called { target: target_before(code, first) };
        }
        if let Some(name) = target_before(code, first) {
            return Use::Bound { name };
        }
        let mut token = first;
        for _ in 0..REACH {
            match code.tag_before(token) {
                Tag::OpenParen => return Use::passed(code, token - 1, first),
                Tag::OpenBrace | Tag::OpenSquare | Tag::Semicolon | Tag::Edge => break,
                _ => token = code.before(token),
            }
        }
        Use::Unknown
    }

    /// The use of a lambda at `lambda` that is passed to the call whose arguments open at `open`. For a trailing block
    /// without arguments, the two are the same.
    pub fn passed(code: &Code, open: usize, lambda: usize) -> Use {
        let Some(callee) = callee_before(code, open) else { return Use::Unknown };
        let end = lambda.min(code.after(open));
        let title = code.level(open + 1, end).take(REACH).find(|&token| code.tag(token) == Tag::String);
        let call = callee[0] - usize::from(code.tag_before(callee[0]) == Tag::New);
        Use::Passed { callee, title, target: target_before(code, call) }
    }

    pub fn label(self, code: &Code) -> Option<Label> {
        let bytes = |first: usize, last: usize| [code.tokens[first].start, code.tokens[last].end];
        let (subject, title) = match self {
            Use::Passed { callee: [first, last], title: Some(title), .. } => (bytes(first, last), Some(title)),
            Use::Bound { name } | Use::Called { target: Some(name) } | Use::Passed { target: Some(name), .. } => {
                (bytes(name, name), None)
            }
            Use::Passed { callee: [first, last], .. } => (bytes(first, last), None),
            Use::Called { target: None } | Use::Unknown => return None,
        };
        let is_one_line = !code.text[subject[0] as usize..subject[1] as usize].contains(&b'\n');
        (is_one_line && subject[0] < subject[1])
            .then(|| Label { subject, title: title.map(|title| bytes(title, title)) })
    }
}

/// The name that the value at `value` is assigned to, or whose key it follows.
pub fn target_before(code: &Code, value: usize) -> Option<usize> {
    use Tag::*;
    let name = value.checked_sub(2)?;
    let starts_item = matches!(code.tag_before(name), OpenBrace | OpenSquare | Comma);
    match (code.tag(name), code.tag(value - 1)) {
        (Name | String, Colon) | (String, FatArrow) if starts_item => Some(name),
        // A JSX attribute, or a variable of C++ that is initialised with braces.
        (Assign, OpenBrace) if code.tag_before(name) == Name && code.is_attached(name) => Some(name - 1),
        (_, Assign) => annotated_name(code, value - 1).or((code.tag(name) == Name).then_some(name)),
        (Name, Symbol) if code.spelling(value - 1) == b"+=" => Some(name),
        _ => None,
    }
}

/// The name in `name: Type =`, given the `=`.
fn annotated_name(code: &Code, assign: usize) -> Option<usize> {
    let mut token = assign;
    for _ in 0..REACH {
        match code.tag_before(token) {
            Tag::Colon => return (code.tag_before(token - 1) == Tag::Name).then(|| token - 2),
            Tag::Assign | Tag::Let | Tag::Semicolon | Tag::Edge | Tag::Access => break,
            tag if tag.is_opener() || code.starts_line(token) => break,
            _ => token = code.before(token),
        }
    }
    None
}

/// The first and last token of the name that the group at `open` calls, as in `a.b(`, `a<T>(` and `a.each(rows)(`.
pub fn callee_before(code: &Code, open: usize) -> Option<[usize; 2]> {
    let mut end = open;
    if code.tag_before(end) == Tag::CloseParen && code.is_attached(end) {
        end = code.before(end);
    }
    // A tagged template, or the `!` of a macro.
    if matches!(code.tag_before(end), Tag::String | Tag::Postfix) {
        end -= 1;
    }
    end = type_arguments_start(code, end).unwrap_or(end);
    if code.tag_before(end) != Tag::Name || end == open && code.starts_line(open) {
        return None;
    }
    let (mut first, last) = (end - 1, end - 1);
    while last - first < 2 * (LONGEST_PATH - 1)
        && matches!(code.tag_before(first), Tag::Dot | Tag::DoubleColon)
        && matches!(code.tag_before(first - 1), Tag::Name | Tag::This)
        && code.is_attached(first)
        && code.is_attached(first - 1)
    {
        first -= 2;
    }
    Some([first, last])
}

/// The `<` of the type arguments that end just before `end`.
fn type_arguments_start(code: &Code, end: usize) -> Option<usize> {
    let (mut token, mut angles) = (end, 0);
    for _ in 0..REACH {
        let tag = code.tag_before(token);
        angles += tag.angles_closed();
        if angles == 0 || tag.is_opener() || tag == Tag::Edge {
            break;
        }
        token = code.before(token);
        angles -= usize::from(tag == Tag::Less);
        if angles == 0 {
            return Some(token);
        }
    }
    None
}
