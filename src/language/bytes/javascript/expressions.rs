//! Expressions, which are read to find the functions in them and where they end.
//!
//! Whether a function has a name is known only at the end of its expression: it has one in `f = function () {}`, and none
//! in `f = function () {}.bind(a)`. So the latest function is kept as a [`Candidate`] until that is clear.

use super::context::{Binding, Context, Walk};
use super::{signatures, types};
use crate::language::bytes::code::Code;
use crate::language::bytes::tag::Tag;
use crate::language::scan::Kind;

/// A function, or parentheses that may hold one, which has not been noted yet.
#[derive(Clone, Copy)]
pub struct Candidate {
    first: usize,
    last: usize,
    /// The token after it and after any `as Type`.
    end: usize,
    /// Absent for parentheses.
    body: Option<usize>,
    own_name: Option<usize>,
}

impl Candidate {
    fn new(first: usize, body: Option<usize>, end: usize) -> Self {
        Self { first, last: end - 1, end, body, own_name: None }
    }

    /// Notes it as the value of a declaration, or else as a function on its own.
    pub fn settle(self, walk: &mut Walk, binding: Option<Binding>) {
        match (self.body, binding) {
            (None, _) => _ = walk.enter(self.first, binding.map_or(Context::Expressions, Context::Value)),
            (_, Some(Binding { first, name, last })) => walk.outline.function(first, name, last),
            _ if self.own_name.is_some() => walk.outline.function(self.first, self.own_name, self.last),
            (Some(body), None) => {
                walk.outline.lambda(self.first, body, self.last);
                if walk.code.tag(body) == Tag::OpenBrace {
                    walk.outline.suite(body, self.last);
                }
            }
        }
    }
}

/// Reads an expression that gives no name to its value, and returns its end.
pub fn read_item(walk: &mut Walk, token: usize) -> usize {
    read_bound(walk, token, |_| None)
}

/// Reads the value of a declaration that `binding` describes, given the value's end.
pub fn read_bound(walk: &mut Walk, token: usize, binding: impl FnOnce(usize) -> Option<Binding>) -> usize {
    let (end, value) = Expression::read(walk, token, false);
    if let Some(value) = value {
        value.settle(walk, binding(end));
    }
    end
}

/// Reads an expression in parentheses that are the value of `binding`.
pub fn read_enclosed_value(walk: &mut Walk, token: usize, binding: Binding) -> usize {
    let code = walk.code;
    read_bound(walk, token, |end| (code.tag_before(token) == Tag::OpenParen && code.ends_level(end)).then_some(binding))
}

/// Reads an expression that starts a statement, whose semicolon belongs to a function that it assigns.
pub fn read_statement(walk: &mut Walk, token: usize) -> usize {
    let (end, value) = Expression::read(walk, token, walk.code.tag_before(token) != Tag::Comma);
    if let Some(value) = value {
        value.settle(walk, None);
    }
    end
}

/// What runs on to the end of the expression, or of the branch of a conditional that it is in.
#[derive(Clone, Copy)]
enum Unfinished {
    Arrow {
        first: usize,
        body: usize,
    },
    Assignment {
        first: usize,
        sign: usize,
    },
    /// The first branch of a conditional.
    Branch,
}

struct Expression<'a, 'w> {
    walk: &'w mut Walk<'a>,
    code: &'a Code<'a>,
    /// The first token, if it also starts a statement.
    statement: Option<usize>,
    unfinished: Vec<Unfinished>,
    open_branches: usize,
    latest: Option<Candidate>,
    /// The first token of the current operand.
    operand: usize,
    expects_operand: bool,
}

impl<'a, 'w> Expression<'a, 'w> {
    /// Returns the end, and the candidate that is the whole expression if one is.
    fn read(walk: &'w mut Walk<'a>, first: usize, is_statement: bool) -> (usize, Option<Candidate>) {
        let (code, statement) = (walk.code, is_statement.then_some(first));
        let mut reader = Expression {
            walk,
            code,
            statement,
            unfinished: Vec::new(),
            open_branches: 0,
            latest: None,
            operand: first,
            expects_operand: true,
        };
        let mut token = first;
        while let Some(next) =
            if reader.expects_operand { reader.take_operand(token) } else { reader.take_operator(token) }
        {
            token = next;
        }
        while reader.finish_branch(token) {}
        let whole = reader.latest.take_if(|latest| latest.first == first && latest.end == token);
        reader.hold(None);
        (token, whole)
    }

    fn hold(&mut self, candidate: Option<Candidate>) {
        if let Some(earlier) = std::mem::replace(&mut self.latest, candidate) {
            earlier.settle(self.walk, None);
        }
    }

    /// Ends at `end` all that began in the innermost branch. Returns false if that was the expression itself.
    fn finish_branch(&mut self, end: usize) -> bool {
        while let Some(unfinished) = self.unfinished.pop() {
            match unfinished {
                Unfinished::Branch => {
                    self.open_branches -= 1;
                    return true;
                }
                Unfinished::Arrow { first, body } => self.hold(Some(Candidate::new(first, Some(body), end))),
                Unfinished::Assignment { first, sign } => {
                    if let Some(value) = self.latest.take_if(|latest| latest.first == sign + 1 && latest.end == end) {
                        let has_semicolon = self.statement == Some(first) && self.code.tag(end) == Tag::Semicolon;
                        let (name, last) =
                            (signatures::name_before(self.code, sign), end - usize::from(!has_semicolon));
                        value.settle(self.walk, Some(Binding { first, name, last }));
                    }
                }
            }
        }
        false
    }

    fn take_operand(&mut self, token: usize) -> Option<usize> {
        use Tag::*;
        let (code, next) = (self.code, token + 1);
        self.operand = token;
        let tag = code.tag(token);
        if matches!(tag, Name | OpenParen | Less | Function)
            && let Some(end) = self.take_function(token)
        {
            return Some(end);
        }
        let end = match tag {
            Name if signatures::starts_method(code, token) => return None,
            Name if code.tag_before(token) == New && !matches!(code.tag(next), Dot | OpenSquare) => {
                self.walk.mark(token, Kind::TypeName)
            }
            Name | Value | String | This => next,
            OpenParen => {
                self.hold(Some(Candidate::new(token, None, code.after(token))));
                code.after(token)
            }
            OpenSquare if code.spelling(token) == b"<" => self.walk.enter(token, Context::Element),
            OpenSquare => self.walk.enter(token, Context::Expressions),
            OpenBrace => self.walk.enter(token, Context::Object),
            Class => signatures::read_class(self.walk, token, Context::Class),
            Less => return Some(types::read_arguments(self.walk, token)),
            // `import.meta` and `new.target`.
            Keyword | New if code.tag(next) == Dot && code.tag(next + 1) == Name => {
                self.walk.mark(next + 1, Kind::Keyword)
            }
            Keyword | New | Symbol | Postfix | Tilde | Ellipsis | Star => return Some(next),
            _ => return None,
        };
        self.expects_operand = false;
        Some(end)
    }

    /// Reads the function at `first` if there is one: all of it, or up to a body that is an expression.
    fn take_function(&mut self, first: usize) -> Option<usize> {
        let code = self.code;
        let is_async = matches!(code.tag(first + 1), Tag::Function | Tag::Name | Tag::OpenParen | Tag::Less)
            && code.is(first, "async");
        let head = first + usize::from(is_async);
        let (own_name, body) = match code.tag(head) {
            Tag::Function => signatures::read_function(self.walk, head),
            Tag::Name if code.tag(head + 1) == Tag::FatArrow => (None, head + 2),
            Tag::OpenParen | Tag::Less if self.starts_arrow(head) => (None, signatures::read(self.walk, head) + 1),
            _ => return None,
        };
        if is_async {
            self.walk.mark(first, Kind::Keyword);
        }
        if code.tag(body) == Tag::OpenBrace {
            let end = self.walk.enter(body, Context::Statements);
            self.hold(Some(Candidate { own_name, ..Candidate::new(first, Some(body), end) }));
            self.expects_operand = false;
            return Some(end);
        }
        if code.tag(head) != Tag::Function {
            self.unfinished.push(Unfinished::Arrow { first, body });
        }
        Some(body)
    }

    /// Whether the `(` or `<` at `head` starts an arrow function.
    fn starts_arrow(&self, head: usize) -> bool {
        let code = self.code;
        let open = if code.tag(head) == Tag::Less { types::try_arguments(code, head) } else { Some(head) };
        let Some(open) = open.filter(|&open| code.tag(open) == Tag::OpenParen) else { return false };
        let end = code.after(open);
        // In `a ? (b) : c => d`, the colon is the conditional's.
        let is_typed = || {
            end == open + 2 || code.level(open + 1, end - 1).nth(1).is_some_and(|second| code.tag(second) == Tag::Colon)
        };
        match code.tag(end) {
            Tag::Colon if self.open_branches == 0 || is_typed() => types::ends_at_arrow(code, end + 1),
            tag => tag == Tag::FatArrow,
        }
    }

    fn take_operator(&mut self, token: usize) -> Option<usize> {
        use Tag::*;
        let (code, next) = (self.code, token + 1);
        let follows_arrow_body =
            || code.tag_before(token) == CloseBrace && code.tag_before(code.before(token)) == FatArrow;
        match code.tag(token) {
            Dot => return Some(next + usize::from(code.tag(next) == Name)),
            OpenParen | OpenSquare if follows_arrow_body() || code.spelling(token) == b"<" => return None,
            OpenParen | OpenSquare => return Some(self.walk.enter(token, Context::Expressions)),
            Postfix if !code.starts_line(token) => return Some(next),
            // A tagged template.
            String if code.gap_before(token).ends_with(b"`") => return Some(next),
            Less if self.has_type_arguments(token) => return Some(types::read_arguments(self.walk, token)),
            Name if code.starts_line(token) => return None,
            Name if code.is(token, "as") || code.is(token, "satisfies") => return Some(self.take_cast(token)),
            Name if code.is(token, "of") => _ = self.walk.mark(token, Kind::Keyword),
            Assign => self.unfinished.push(Unfinished::Assignment { first: self.operand, sign: token }),
            Question => {
                self.unfinished.push(Unfinished::Branch);
                self.open_branches += 1;
            }
            Colon if self.open_branches > 0 => _ = self.finish_branch(token),
            Symbol | Star | Ampersand | Pipe | Less | Greater | Greater2 | Greater3 | Infix => {}
            _ => return None,
        }
        self.expects_operand = true;
        Some(next)
    }

    /// Whether `<` opens type arguments, as in `f<T>(a)`, and does not compare.
    fn has_type_arguments(&self, less: usize) -> bool {
        use Tag::*;
        let code = self.code;
        code.is_attached(less)
            && types::try_arguments(code, less).is_some_and(|end| {
                matches!(code.tag(end), OpenParen | Semicolon | Comma | CloseParen)
                    || code.is_attached(end - 1) && code.tag(end) == String
            })
    }

    fn take_cast(&mut self, keyword: usize) -> usize {
        self.walk.mark(keyword, Kind::Keyword);
        let end = types::read(self.walk, keyword + 1);
        if let Some(latest) = self.latest.as_mut().filter(|latest| latest.end == keyword) {
            latest.end = end;
        }
        end
    }
}
