//! Declarations in C and C++, read without expanding macros. [`read`] goes from a declaration's first token to the
//! brace that decides what it declares. Macros look like parameter lists, so each `name(...)` on the way is a
//! [`Candidate`], and the one that looks most like a function wins.

use super::code::Code;
use super::roles::{Holds, Role, Verdict};
use super::tag::Tag;

/// A name and parentheses that may be the function's own.
#[derive(Clone, Copy)]
struct Candidate {
    name: usize,
    /// The token after the parentheses.
    end: usize,
    /// The name is spelled as macros and attributes are.
    is_macro_like: bool,
    has_return_type: bool,
    /// The parentheses are empty or hold declarations, not just arguments.
    declares_parameters: bool,
}

impl Candidate {
    fn new(code: &Code, name: usize, parameters: usize) -> Candidate {
        use Tag::*;
        Candidate {
            name,
            end: code.after(parameters),
            is_macro_like: is_macro_like(code.spelling(name)),
            has_return_type: matches!(
                code.tag_before(name),
                Name | Specifier | Star | Ampersand | Greater | Greater2 | DoubleColon | Tilde | OpenParen
            ),
            declares_parameters: declares_parameters(code, parameters),
        }
    }

    fn score(self) -> u8 {
        2 * u8::from(!self.is_macro_like) + 2 * u8::from(self.declares_parameters) + u8::from(self.has_return_type)
    }

    fn is_doubtful(self) -> bool {
        self.is_macro_like && !self.declares_parameters
    }
}

fn is_macro_like(name: &[u8]) -> bool {
    name.starts_with(b"__") || name.is_ascii() && !name.iter().any(u8::is_ascii_lowercase)
}

fn declares_parameters(code: &Code, open: usize) -> bool {
    use Tag::*;
    let close = code.partner(open);
    close == open + 1
        || code.level(open + 1, close).any(|token| match (code.tag(token), code.tag(token + 1)) {
            (Specifier | Class | Enum | Ellipsis, _) | (Name | Greater | Greater2, Name | New) => true,
            (Name | Greater | Greater2, Star | Ampersand) => code.tag(token + 2) != Value,
            _ => false,
        })
}

/// The part of a declaration that is being read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Part {
    #[default]
    Head,
    /// A trailing return type or a `requires` clause after the parameters.
    Tail,
    /// A constructor's initialiser list.
    Initializers,
    /// A class's base classes, or an enum's type.
    Bases,
}

/// What is known of a declaration so far.
#[derive(Clone, Copy, Default)]
struct Declaration {
    first: usize,
    part: Part,
    open_angles: usize,
    /// The last `class`, `struct`, `union` or `enum`.
    class_key: Option<usize>,
    is_namespace: bool,
    /// Something before `first` belongs to an expression, which may or may not have ended.
    follows_expression: bool,
    best: Option<Candidate>,
}

/// Reads the declaration at `start`. Among statements (`is_local`) only an unmistakable function counts as one.
pub fn read(code: &Code, start: usize, is_local: bool) -> Verdict {
    let mut declaration = Declaration { first: start, ..Declaration::default() };
    let mut token = start;
    loop {
        token = match code.tag(token) {
            Tag::OpenBrace if declaration.goes_on_after(code, token) => code.after(token),
            Tag::OpenBrace => return declaration.decide(code, token, is_local),
            tag if tag.is_closer() || matches!(tag, Tag::Semicolon | Tag::Edge) => {
                return Verdict::group(token, Holds::Values);
            }
            _ => declaration.take(code, token),
        };
    }
}

impl Declaration {
    /// Takes in one token or group, and returns the next.
    fn take(&mut self, code: &Code, token: usize) -> usize {
        use Tag::*;
        let (tag, previous, next) = (code.tag(token), code.tag_before(token), code.tag(token + 1));
        match tag {
            Less if opens_angle(code, token) => self.open_angles += 1,
            Greater | Greater2 => self.open_angles = self.open_angles.saturating_sub(tag.angles_closed()),
            _ if self.open_angles > 0 => {}
            Colon => self.take_colon(code, token),
            _ if self.part != Part::Head => {}
            OpenParen => return self.take_parentheses(code, token),
            Operator => return self.take_operator(code, token),
            // After `struct`, C++'s words are the tags of C structures.
            Class | Namespace if matches!(previous, Class | Enum) => {}
            Class | Enum if next != OpenParen => (self.class_key, self.best) = (Some(token), None),
            Namespace if matches!(next, Name | OpenBrace | OpenSquare | Attribute) => self.is_namespace = true,
            Template if next == Less => self.best = None,
            Arrow | Requires if self.best.is_some() => self.part = Part::Tail,
            String if previous == Specifier => {}
            // These occur in a `requires` clause before the function.
            Or | Symbol | Value if code.tag(self.first) == Template => {}
            Assign | Comma | Dot | Arrow | Question | Or | Symbol | Value | String | Control | Else | Keyword => {
                *self = Declaration { first: token + 1, follows_expression: true, ..Declaration::default() };
            }
            _ => {}
        }
        code.after(token)
    }

    fn take_colon(&mut self, code: &Code, colon: usize) {
        let previous = code.tag_before(colon);
        let is_function =
            self.best.is_some_and(|best| !(best.is_doubtful() && (self.class_key.is_some() || previous == Tag::Name)));
        let is_label = previous == Tag::Access || previous == Tag::Name && code.tag_before(colon - 1) == Tag::Access;
        if is_function && !is_label {
            self.part = Part::Initializers;
        } else if self.class_key.is_some() && !is_label {
            (self.part, self.best) = (Part::Bases, None);
        } else {
            *self = Declaration { first: colon + 1, ..Declaration::default() };
        }
    }

    fn take_parentheses(&mut self, code: &Code, open: usize) -> usize {
        let after = code.after(open);
        let name = open.wrapping_sub(1);
        let follows_name = matches!(code.tag(name), Tag::Name | Tag::New | Tag::Class | Tag::Template | Tag::Try);
        if matches!(code.tag(after), Tag::OpenParen | Tag::OpenSquare) && code.tag(after + 1) != Tag::OpenSquare {
            let follows_macro = follows_name && is_macro_like(code.spelling(name));
            if let Some(candidate) = parenthesized_declarator(code, open, follows_macro) {
                self.offer(code, candidate);
                return code.after(after);
            }
            // A macro makes the name: `NAME(x)(int a)`.
            if follows_name && code.tag(after) == Tag::OpenParen && !declares_parameters(code, open) {
                self.offer(code, Candidate::new(code, name, after));
                return code.after(after);
            }
        }
        if follows_name && self.class_key.is_none_or(|key| key + 1 != name) {
            self.offer(code, Candidate::new(code, name, open));
        } else if code.tag(name).angles_closed() > 0
            && let Some(name) = specialized_name(code, self.first, name)
        {
            self.offer(code, Candidate::new(code, name, open));
        }
        after
    }

    fn take_operator(&mut self, code: &Code, keyword: usize) -> usize {
        let mut token = keyword + 1;
        if code.tag(token) == Tag::OpenParen && code.tag(code.after(token)) == Tag::OpenParen {
            token = code.after(token);
        }
        while code.tag(token) > Tag::Semicolon || code.tag(token) == Tag::OpenSquare {
            token = code.after(token);
        }
        if code.tag(token) != Tag::OpenParen {
            return token;
        }
        let candidate = Candidate::new(code, keyword, token);
        self.best = Some(Candidate { has_return_type: true, declares_parameters: true, ..candidate });
        candidate.end
    }

    /// On a tie the later wins, unless it only repeats the declaration for another arm of an `#if`.
    fn offer(&mut self, code: &Code, candidate: Candidate) {
        let beats = |best: Candidate| {
            candidate.score() >= best.score() && code.spelling(candidate.name) != code.spelling(best.name)
        };
        if self.best.is_none_or(beats) {
            self.best = Some(candidate);
        }
    }

    /// Whether these braces are only a part of the declaration.
    fn goes_on_after(&self, code: &Code, brace: usize) -> bool {
        use Tag::*;
        let (previous, next) = (code.tag_before(brace), code.tag(code.after(brace)));
        if self.open_angles > 0 && matches!(next, Greater | Greater2 | Comma | Dot | Ampersand | Or | Symbol) {
            return true;
        }
        if self.part == Part::Initializers && matches!(previous, Name | Greater | Greater2) {
            return matches!(next, Comma | OpenBrace | Ellipsis);
        }
        // The second `requires` of `requires requires (T a) { ... }`.
        let keyword = if previous == CloseParen { code.partner(brace - 1) } else { brace }.wrapping_sub(1);
        code.tag(keyword) == Requires && matches!(code.tag_before(keyword), Requires | Ampersand | Or)
    }

    fn decide(&self, code: &Code, brace: usize, is_local: bool) -> Verdict {
        if let Some(best) = self.best.filter(|&best| self.is_function(code, best, brace, is_local)) {
            let first = without_stray_macros(code, self.first, best.name);
            return Verdict { token: brace, role: Role::Body { first, name: best.name, last: body_end(code, brace) } };
        }
        let previous = code.tag_before(brace);
        let holds = match self.class_key {
            _ if self.is_namespace || previous == Tag::String => Holds::Members,
            Some(key) if code.tag(key) == Tag::Enum => Holds::Values,
            Some(_) => Holds::Members,
            // `export {`, or a macro that stands for a namespace.
            None if !is_local && !self.follows_expression && brace == self.first + 1 => Holds::Members,
            None => within_expression(code, brace),
        };
        Verdict::group(brace, holds)
    }

    fn is_function(&self, code: &Code, best: Candidate, brace: usize, is_local: bool) -> bool {
        if self.is_namespace {
            return false;
        }
        if is_local {
            let ends_declaration = (best.end..brace).all(|token| code.tag(token) == Tag::Specifier);
            return best.has_return_type && best.declares_parameters && ends_declaration && !self.follows_expression;
        }
        if self.follows_expression && !(best.has_return_type && best.declares_parameters) {
            return false;
        }
        // `struct s ALIGNED(8) { ... };` and `int count GUARDED_BY(lock){0};` go on after their braces.
        let close = code.partner(brace);
        let is_terminated = matches!(code.tag(close + 1), Tag::Semicolon | Tag::Comma);
        let has_statements = matches!(code.tag_before(close), Tag::Semicolon | Tag::CloseBrace);
        let is_variable = is_terminated && !has_statements && best.has_return_type && self.part == Part::Head;
        let is_class = self.class_key.is_some_and(|key| is_terminated || best.name <= key + 2 && best.end < brace);
        !(best.is_doubtful() && (is_variable || is_class))
    }
}

/// Whether `<` opens template arguments. One with a space on both sides compares.
fn opens_angle(code: &Code, less: usize) -> bool {
    match code.tag_before(less) {
        Tag::Template => true,
        Tag::Name | Tag::Keyword => {
            code.gap_before(less).is_empty() || code.tag(less + 1) != Tag::Edge && code.gap_before(less + 1) != b" "
        }
        _ => false,
    }
}

/// The function of `(name)(...)`, `(*name(...))(...)` or `(&name(...))[...]`.
fn parenthesized_declarator(code: &Code, open: usize, follows_macro: bool) -> Option<Candidate> {
    use Tag::*;
    let close = code.partner(open);
    let end =
        (open + 1..).find(|&token| !matches!(code.tag(token), Name | Specifier | Star | Ampersand | DoubleColon))?;
    if code.tag_before(end) != Name {
        return None;
    }
    let is_pointer = (open + 1..end).any(|token| matches!(code.tag(token), Star | Ampersand));
    let is_only_name =
        || (open + 1..end - 1).all(|token| code.tag(token) == DoubleColon || code.tag(token + 1) == DoubleColon);
    if is_pointer && code.tag(end) == OpenParen {
        Some(Candidate { end: code.after(close + 1), ..Candidate::new(code, end - 1, end) })
    } else if end == close && code.tag(close + 1) == OpenParen && !follows_macro && is_only_name() {
        Some(Candidate::new(code, end - 1, close + 1))
    } else {
        None
    }
}

/// The name in `name<...>`, given the last `>`. The search stops at parentheses that another search started from.
fn specialized_name(code: &Code, first: usize, greater: usize) -> Option<usize> {
    let (mut token, mut open_angles) = (greater, code.tag(greater).angles_closed());
    while token > first {
        token = code.before(token);
        match code.tag(token) {
            Tag::Less if open_angles == 1 => return (code.tag_before(token) == Tag::Name).then(|| token - 1),
            Tag::Less => open_angles -= 1,
            Tag::OpenParen if code.tag_before(token).angles_closed() > 0 => return None,
            tag => open_angles += tag.angles_closed(),
        }
    }
    None
}

/// The function's first token, past macros that need no semicolon and stand apart from it.
fn without_stray_macros(code: &Code, mut first: usize, name: usize) -> usize {
    for token in code.level(first, name) {
        let next = code.after(token);
        let is_call = code.tag(token) == Tag::OpenParen && code.tag_before(token) == Tag::Name;
        // A word just before the name is its return type.
        let may_be_macro = is_call || code.tag(token) == Tag::Name && next < name;
        if code.tag(token) == Tag::Template {
            break;
        }
        if may_be_macro && next <= name && code.gap_before(next).iter().filter(|&&byte| byte == b'\n').count() > 1 {
            first = next;
        }
    }
    first
}

/// The last token of a body, with the handlers of a function-try-block and the bodies in later arms of an `#if`.
fn body_end(code: &Code, brace: usize) -> usize {
    let mut last = code.partner(brace);
    loop {
        let next = last + 1;
        let more = match code.tag(next) {
            Tag::Control if code.is(next, "catch") && code.tag(next + 1) == Tag::OpenParen => code.after(next + 1),
            Tag::OpenBrace if code.gap_before(next).contains(&b'#') => next,
            _ => return last,
        };
        if code.tag(more) != Tag::OpenBrace {
            return last;
        }
        last = code.partner(more);
    }
}

/// The function of `int add(a, b) int a; int b; {`, given its brace.
pub fn old_style_function(code: &Code, brace: usize) -> Option<Verdict> {
    let mut start = brace;
    while code.tag_before(start) == Tag::Semicolon {
        let end = start - 1;
        start = code.statement_start(end);
        let lists_names = |open: usize| {
            let close = code.partner(open);
            (open + 1..close).all(|token| code.tag(token).is_word() != code.tag(token + 1).is_word())
                && close > open + 1
        };
        let parameters = code.level(start, end).find(|&open| {
            let is_call = code.tag(open) == Tag::OpenParen && code.tag_before(open) == Tag::Name;
            is_call && code.tag(code.after(open)).is_word() && code.after(open) + 1 < end && lists_names(open)
        });
        if let Some(open) = parameters {
            return Some(Verdict::function(code, without_stray_macros(code, start, open - 1), open - 1, brace));
        }
    }
    None
}

/// What braces hold that belong to no declaration. Macros leave their context open, so their content decides.
pub fn within_expression(code: &Code, brace: usize) -> Holds {
    let previous = code.tag_before(brace);
    if previous == Tag::Class || previous == Tag::Name && code.tag_before(brace - 1) == Tag::Class {
        return Holds::Members;
    }
    let first = brace + 1;
    let opens_with_statement = matches!(code.tag(first), Tag::Control | Tag::Else | Tag::Try);
    let holds_semicolon = || code.level(first, code.partner(brace)).any(|token| code.tag(token) == Tag::Semicolon);
    if previous != Tag::Assign && (opens_with_statement || holds_semicolon()) {
        Holds::Statements
    } else {
        Holds::Values
    }
}
