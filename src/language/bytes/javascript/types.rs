//! The types of TypeScript and Flow. They are read to find where they end, since a `=>` or `{` in one opens no function,
//! and to mark the names in them.

use super::context::{Context, Walk};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// The most tokens and groups that are read on trial, where it is not known yet whether they are a type.
const LONGEST_TRIAL: usize = 256;

/// Reads the type at `token`, and returns its end.
pub fn read(walk: &mut Walk, token: usize) -> usize {
    TypeReader::new(walk.code, Some(walk)).read(token, false)
}

/// Reads the type arguments or parameters at `token`, if there are any.
pub fn read_arguments(walk: &mut Walk, token: usize) -> usize {
    if walk.code.tag(token) == Tag::Less { TypeReader::new(walk.code, Some(walk)).read(token, true) } else { token }
}

/// Reads `: Type` at `token`, if it is there.
pub fn read_annotation(walk: &mut Walk, token: usize) -> usize {
    if walk.code.tag(token) == Tag::Colon { read(walk, token + 1) } else { token }
}

/// Whether a type at `token` would be followed by `=>`.
pub fn ends_at_arrow(code: &Code, token: usize) -> bool {
    let mut reader = TypeReader::new(code, None);
    let end = reader.read(token, false);
    reader.angles == 0 && code.tag(end) == Tag::FatArrow
}

/// Where type arguments at `less` would end, if they can be there.
pub fn try_arguments(code: &Code, less: usize) -> Option<usize> {
    let mut reader = TypeReader::new(code, None);
    let end = reader.read(less, true);
    (reader.angles == 0).then_some(end)
}

/// Reads an element of a tuple or a parameter of a function type.
pub fn read_item(walk: &mut Walk, token: usize) -> usize {
    let code = walk.code;
    let after = code.after(token);
    let is_labelled =
        code.tag(after) == Tag::Colon || code.tag(after) == Tag::Question && code.tag(after + 1) == Tag::Colon;
    match code.tag(token) {
        Tag::Ellipsis | Tag::Question => token + 1,
        Tag::Name if code.is(token, "as") => walk.mark(token, Kind::Keyword),
        _ if is_labelled => walk.step(token, Context::Object),
        _ => read(walk, token),
    }
}

struct TypeReader<'a, 'w> {
    code: &'a Code<'a>,
    /// Absent on trial.
    walk: Option<&'w mut Walk<'a>>,
    expects_operand: bool,
    angles: usize,
    /// The conditional types whose `?` is still to come, and those whose `:` is.
    open_conditions: usize,
    open_branches: usize,
    /// After `typeof`, names are those of values.
    names_value: bool,
}

impl<'a, 'w> TypeReader<'a, 'w> {
    fn new(code: &'a Code<'a>, walk: Option<&'w mut Walk<'a>>) -> Self {
        Self { code, walk, expects_operand: true, angles: 0, open_conditions: 0, open_branches: 0, names_value: false }
    }

    fn read(&mut self, mut token: usize, only_arguments: bool) -> usize {
        let most = if self.walk.is_some() { usize::MAX } else { LONGEST_TRIAL };
        for _ in 0..most {
            let closed = self.code.tag(token).angles_closed();
            let next = match closed {
                0 if self.expects_operand => self.take_operand(token),
                0 => self.take_operator(token),
                _ => self.close_angles(token, closed),
            };
            let Some(next) = next else { break };
            token = next;
            if only_arguments && self.angles == 0 {
                break;
            }
        }
        token
    }

    fn close_angles(&mut self, token: usize, closed: usize) -> Option<usize> {
        self.angles = self.angles.checked_sub(closed)?;
        if let Some(walk) = &mut self.walk {
            walk.split(token);
        }
        // The parameters of `<T>(a: T) => T`.
        let (code, next) = (self.code, token + 1);
        self.expects_operand = code.tag(next) == Tag::OpenParen && code.tag(code.after(next)) == Tag::FatArrow;
        Some(next)
    }

    fn take_operand(&mut self, token: usize) -> Option<usize> {
        use Tag::*;
        let (code, next) = (self.code, token + 1);
        let end = match code.tag(token) {
            // A method after a half-typed line.
            Name if code.tag(next) == OpenParen && code.starts_line(token) => return None,
            Name => return Some(self.take_name(token)),
            Less => {
                self.angles += 1;
                return Some(next);
            }
            Keyword if code.is(token, "typeof") => {
                self.names_value = true;
                return Some(next);
            }
            Keyword if code.is(token, "import") && code.tag(next) == OpenParen => code.after(next),
            Keyword if code.is(token, "void") => next,
            Let if self.angles > 0 && code.tag(next) == Name => return Some(next),
            Let if code.is(token.wrapping_sub(1), "as") || self.angles > 0 => next,
            New | Pipe | Ampersand | Question | Ellipsis | Infix => return Some(next),
            Symbol if matches!(code.spelling(token), b"-" | b"+") => return Some(next),
            String | Value | This | Star => next,
            OpenParen
                if code.tag(code.after(token)) == FatArrow && (self.angles > 0 || holds_parameters(code, token)) =>
            {
                return Some(self.enter(token, Context::Types) + 1);
            }
            OpenParen | OpenSquare => self.enter(token, Context::Types),
            OpenBrace => self.enter(token, Context::TypeMembers),
            _ => return None,
        };
        self.expects_operand = false;
        Some(end)
    }

    fn take_name(&mut self, token: usize) -> usize {
        use Tag::*;
        let (code, next) = (self.code, token + 1);
        let leads = code.tag(next).is_word() || code.tag(next).is_opener();
        let kind = match code.spelling(token) {
            b"keyof" | b"readonly" | b"infer" | b"unique" | b"asserts" | b"abstract" | b"out" if leads => {
                return self.mark(token, Kind::Keyword);
            }
            _ if self.names_value
                || code.tag(next) == Dot
                || code.is(next, "is")
                || code.is(token.wrapping_sub(1), "asserts") =>
            {
                Kind::Identifier
            }
            b"any" | b"number" | b"boolean" | b"string" | b"symbol" | b"unknown" | b"never" | b"object" => {
                Kind::Keyword
            }
            _ => Kind::TypeName,
        };
        self.expects_operand = false;
        self.mark(token, kind)
    }

    fn take_operator(&mut self, token: usize) -> Option<usize> {
        use Tag::*;
        let code = self.code;
        let is_attached = || self.angles > 0 || !code.starts_line(token);
        match code.tag(token) {
            OpenSquare if is_attached() => return Some(self.enter(token, Context::Types)),
            Less if is_attached() => self.angles += 1,
            Infix if code.is(token, "extends") => self.open_conditions += 1,
            Question if self.open_conditions > 0 => {
                (self.open_conditions, self.open_branches) = (self.open_conditions - 1, self.open_branches + 1);
            }
            Colon if self.open_branches > 0 => self.open_branches -= 1,
            Name if code.is(token, "is") && is_attached() => _ = self.mark(token, Kind::Keyword),
            Comma | Assign | Colon if self.angles > 0 => {}
            Dot | Pipe | Ampersand => {}
            _ => return None,
        }
        self.names_value &= code.tag(token) == Dot;
        self.expects_operand = true;
        Some(token + 1)
    }

    fn enter(&mut self, open: usize, context: Context) -> usize {
        self.walk.as_mut().map_or(self.code.after(open), |walk| walk.enter(open, context))
    }

    fn mark(&mut self, token: usize, kind: Kind) -> usize {
        self.walk.as_mut().map_or(token + 1, |walk| walk.mark(token, kind))
    }
}

/// Whether parentheses before `=>` are a function type's. Those of `(a): (A | B) => {…}` are a return type's.
fn holds_parameters(code: &Code, open: usize) -> bool {
    use Tag::*;
    let first = open + 1;
    matches!(code.tag(first), CloseParen | Ellipsis)
        || matches!(code.tag(code.after(first)), Colon | Comma | Question | CloseParen)
}
