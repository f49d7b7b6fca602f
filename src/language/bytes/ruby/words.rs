//! Ruby's names, keywords, variables, symbols and numbers.

use super::cursor::{Cursor, Expects, is_word, word_end};
use super::items::{Gap, Role};
use crate::language::scan::Kind;

/// The operators that a class can define, each before any that it begins with.
const OPERATOR_NAMES: [&str; 30] = [
    "[]=", "[]", "<=>", "===", "==", "=~", "!=", "!~", "!@", "!", "<<", "<=", "<", ">>", ">=", ">", "**", "*", "+@",
    "+", "-@", "-", "~@", "~", "/", "%", "&", "|", "^", "`",
];

impl Cursor<'_, '_> {
    #[inline]
    pub fn take_word(&mut self, start: usize) -> usize {
        let end = self.name_end(start);
        match self.expects {
            Expects::MethodName | Expects::Aliases(_) => return self.take_method_name(start, end),
            Expects::Member => {}
            _ if self.byte(end) == b':' && self.byte(end + 1) != b':' => {
                self.push(start..end, Kind::Identifier, Role::Label, Expects::Value);
                return self.push(end..end + 1, Kind::Operator, Role::Other, Expects::Value);
            }
            _ => {
                if let Some((kind, role, expects)) = keyword(&self.text[start..end], self.expects == Expects::Value) {
                    self.names_types = role == Role::Class || role == Role::Clause && self.text[start] == b'r';
                    return self.push(start..end, kind, role, expects);
                }
            }
        }
        self.names_types &= self.text[start].is_ascii_uppercase();
        let kind = if self.names_types { Kind::TypeName } else { Kind::Identifier };
        self.push(start..end, kind, Role::Name, Expects::Argument)
    }

    /// The end of a word with its `?` or `!`. In `a!=b` the sign belongs to the operator.
    #[inline]
    fn name_end(&self, start: usize) -> usize {
        let end = word_end(self.text, start);
        end + usize::from(matches!(self.byte(end), b'?' | b'!') && !self.is_lone_equals(end + 1))
    }

    /// Whether there is a `=` that does not begin `==`, `=~` or `=>`.
    fn is_lone_equals(&self, at: usize) -> bool {
        match self.text[at..] {
            [b'=', b'=', b'>', ..] => true,
            [b'=', b'=' | b'~' | b'>', ..] => false,
            _ => self.byte(at) == b'=',
        }
    }

    fn take_method_name(&mut self, start: usize, end: usize) -> usize {
        let dot = match self.text[end..] {
            [b'.', ..] if self.byte(end + 1) != b'.' => 1,
            [b':', b':', ..] => 2,
            _ => 0,
        };
        if dot > 0 && self.expects == Expects::MethodName {
            let kind = if &self.text[start..end] == b"self" { Kind::Keyword } else { Kind::Identifier };
            self.push(start..end, kind, Role::Value, Expects::MethodName);
            return self.push(end..end + dot, Kind::Operator, Role::Dot, Expects::MethodName);
        }
        let is_setter = is_word(self.text[end - 1]) && self.is_lone_equals(end);
        self.push_method_name(start, end + usize::from(is_setter), Kind::Identifier)
    }

    /// Reads an operator that stands where a method's name does, if one is at `start`.
    pub fn take_operator_name(&mut self, start: usize) -> Option<usize> {
        Some(self.push_method_name(start, self.operator_name_end(start)?, Kind::Operator))
    }

    fn operator_name_end(&self, start: usize) -> Option<usize> {
        let rest = &self.text[start..];
        // In `:[]=>1` the sign belongs to the arrow.
        let mut names = OPERATOR_NAMES.iter().skip(usize::from(rest.starts_with(b"[]=>")));
        names.find(|name| rest.starts_with(name.as_bytes())).map(|name| start + name.len())
    }

    fn push_method_name(&mut self, start: usize, end: usize, kind: Kind) -> usize {
        let (role, expects) = match self.expects {
            Expects::MethodName => (Role::MethodName, Expects::Operator),
            Expects::Member => (Role::Name, Expects::Argument),
            _ => (Role::Value, self.after_value()),
        };
        self.push(start..end, kind, role, expects)
    }

    pub fn after_value(&self) -> Expects {
        if self.expects == Expects::Aliases(2) { Expects::Aliases(1) } else { Expects::Operator }
    }

    /// Reads `@a`, `@@a`, `$a` or `$!`.
    pub fn take_variable(&mut self, start: usize) -> usize {
        let end = self.variable_end(start);
        if self.expects == Expects::MethodName {
            return self.take_method_name(start, end);
        }
        self.push(start..end, Kind::Identifier, Role::Value, self.after_value())
    }

    fn variable_end(&self, start: usize) -> usize {
        match self.text[start..] {
            [b'@', b'@', ..] | [b'$', b'-', ..] => word_end(self.text, start + 2),
            [b'$', sign, ..] if b"~*$?!@/\\;,.=:<>\"&`'+".contains(&sign) => start + 2,
            _ => word_end(self.text, start + 1),
        }
    }

    /// Reads the unquoted symbol whose `:` is at `colon`, if it is one.
    pub fn take_symbol(&mut self, colon: usize) -> Option<usize> {
        let start = colon + 1;
        let end = match self.byte(start) {
            b'0'..=b'9' => return None,
            b'@' | b'$' => self.variable_end(start),
            first if is_word(first) => {
                let end = self.name_end(start);
                end + usize::from(is_word(self.text[end - 1]) && self.is_lone_equals(end))
            }
            _ => self.operator_name_end(start)?,
        };
        Some(self.push(start..end, Kind::String, Role::Text, self.after_value()))
    }

    /// Whether a `:` here can only be the one of `a ? b:c` or `"a":b`.
    pub fn is_after_operand(&self) -> bool {
        self.expects == Expects::Operator && self.gap == Gap::None
    }

    pub fn take_number(&mut self, start: usize) -> usize {
        let is_digit = |at| self.byte(at).is_ascii_digit();
        let mut end = word_end(self.text, start);
        if self.byte(end) == b'.' && is_digit(end + 1) {
            end = word_end(self.text, end + 1);
        }
        let has_exponent = matches!(self.text[end - 1], b'e' | b'E') && !matches!(self.byte(start + 1), b'x' | b'X');
        if has_exponent && matches!(self.byte(end), b'+' | b'-') && is_digit(end + 1) {
            end = word_end(self.text, end + 1);
        }
        self.push(start..end, Kind::Number, Role::Value, Expects::Operator)
    }
}

/// Where a value must come, `if` and its like open a construct. Elsewhere they modify the statement before them.
#[inline]
fn keyword(word: &[u8], needs_value: bool) -> Option<(Kind, Role, Expects)> {
    let (role, expects) = match word {
        b"true" | b"false" | b"nil" => return Some((Kind::Constant, Role::Value, Expects::Operator)),
        b"self" | b"redo" | b"retry" => (Role::Value, Expects::Operator),
        b"super" | b"yield" | b"defined?" => (Role::Name, Expects::Argument),
        b"def" => (Role::Def, Expects::MethodName),
        b"alias" => (Role::Other, Expects::Aliases(2)),
        b"undef" => (Role::Other, Expects::Aliases(1)),
        // No value starts after `class`, so that `class <<self` opens no heredoc.
        b"class" | b"module" => (Role::Class, Expects::Operator),
        b"if" | b"unless" if needs_value => (Role::If, Expects::Value),
        b"while" | b"until" if needs_value => (Role::Loop, Expects::Value),
        b"if" | b"unless" | b"while" | b"until" | b"and" | b"or" => (Role::Modifier, Expects::Value),
        b"for" => (Role::Loop, Expects::Value),
        b"case" => (Role::Case, Expects::Value),
        b"begin" => (Role::Begin, Expects::Value),
        b"do" => (Role::Do, Expects::Value),
        b"end" => (Role::End, Expects::Operator),
        b"then" => (Role::Then, Expects::Value),
        b"elsif" | b"when" => (Role::Clause, Expects::Value),
        b"rescue" if needs_value => (Role::Clause, Expects::OptionalValue),
        b"rescue" => (Role::Fallback, Expects::Value),
        b"in" => (Role::In, Expects::Value),
        b"else" | b"ensure" => (Role::LastClause, Expects::Value),
        b"return" | b"break" | b"next" => (Role::Other, Expects::OptionalValue),
        b"not" | b"BEGIN" | b"END" => (Role::Other, Expects::Value),
        _ => return None,
    };
    Some((Kind::Keyword, role, expects))
}
