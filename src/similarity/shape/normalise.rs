//! A [`Normaliser`] turns a block's tokens into its shape, judging each name by its spelling and its neighbours.
//!
//! One set of rules serves every language, and line breaks are not among the tokens. So `a = b` followed by the line
//! `c = d` must not make `b` the type of `c`: a name is taken for a type or a command only where a statement or a
//! parameter can start. In doubt a name is blanked, which loses a little evidence; keeping a variable would lose clones.

use super::symbols::{HEADER_END, LITERAL, OPEN_PAREN, VARIABLE, symbol};
use crate::similarity::{Encoder, Lexeme};

/// What a token says about itself and about the names beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Literal,
    /// A name that is a variable's unless its neighbours say otherwise.
    Plain,
    /// A name that starts with `$`.
    Dollar,
    /// A capitalised name, or a Ruby field.
    Marked,
    /// A name that the scanner knows for a type.
    Type,
    /// `.`, `new`, `struct` and others that a member or type name follows.
    Introducer,
    DoubleColon,
    /// `;`, a modifier, or another keyword that a statement or a type follows.
    Starter,
    OpenParen,
    CloseParen,
    OpenSquare,
    CloseSquare,
    OpenBrace,
    CloseBrace,
    Less,
    Greater,
    Comma,
    Colon,
    /// `=>`
    FatArrow,
    Assign,
    /// `*`, `&` and their doubles.
    Pointer,
    Bang,
    /// Any other operator, and `return`.
    Operator,
    /// Any other keyword.
    Keyword,
    /// What lies before the first token and after the last.
    Edge,
}

use Role::*;

fn role(lexeme: Lexeme, text: &str) -> Role {
    match (lexeme, text) {
        (Lexeme::Literal | Lexeme::Constant, _) => Literal,
        (Lexeme::TypeName, _) => Type,
        (Lexeme::Name, _) if text.starts_with('$') => Dollar,
        (Lexeme::Name, _) if text.trim_start_matches('_').starts_with(|c: char| c == '@' || c.is_uppercase()) => Marked,
        (Lexeme::Name, _) => Plain,
        (_, "." | "->" | "?." | "&." | "?->" | "@" | "new" | "struct" | "union" | "enum" | "instanceof") => Introducer,
        (_, "::") => DoubleColon,
        (_, ";" | "const" | "constexpr" | "extern" | "final" | "inline" | "register" | "static" | "volatile") => {
            Starter
        }
        (_, "public" | "protected" | "private" | "internal" | "virtual" | "begin" | "do" | "then" | "end") => Starter,
        (_, "(") => OpenParen,
        (_, ")") => CloseParen,
        (_, "[") => OpenSquare,
        (_, "]") => CloseSquare,
        (_, "{") => OpenBrace,
        (_, "}") => CloseBrace,
        (_, "<") => Less,
        (_, ">") => Greater,
        (_, ",") => Comma,
        (_, ":") => Colon,
        (_, "=>") => FatArrow,
        (_, "=") => Assign,
        (_, "*" | "**" | "&" | "&&") => Pointer,
        (_, "!") => Bang,
        (Lexeme::Operator, _) | (_, "return") => Operator,
        (Lexeme::Keyword, _) => Keyword,
    }
}

impl Role {
    fn is_name(self) -> bool {
        matches!(self, Plain | Dollar | Marked | Type)
    }

    /// Whether it can be the name that a declaration declares.
    fn is_declarable(self) -> bool {
        matches!(self, Plain | Marked)
    }
}

/// The role and the kept symbol of each row of a dictionary.
#[derive(Default)]
pub struct Normaliser {
    rows: Vec<(Role, u32)>,
}

/// Where a name stands, as far as the tokens before it tell.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// A statement can start here.
    Statement,
    /// One of the function's own parameters starts here.
    Parameter,
    /// Any other item in parentheses starts here.
    Item,
    Elsewhere,
}

impl Encoder for Normaliser {
    fn define(&mut self, lexeme: Lexeme, text: &str, ranks: &mut dyn Iterator<Item = u32>) {
        let role = role(lexeme, text);
        // A string counts by its first word, and a blank one has none.
        let kept = match ranks.next() {
            _ if role == OpenParen => OPEN_PAREN,
            Some(rank) if lexeme != Lexeme::Constant => symbol(rank, role.is_name() || role == Literal),
            _ => LITERAL,
        };
        self.rows.push((role, kept));
    }

    fn blank(&mut self, tokens: &[u32], [literal, variable]: [u32; 2], blanked: &mut Vec<u32>) {
        let start = blanked.len();
        self.encode(tokens, None, blanked);
        for (symbol, &token) in blanked[start..].iter_mut().zip(tokens) {
            *symbol = match *symbol {
                LITERAL => literal,
                VARIABLE => variable,
                _ => token,
            };
        }
    }

    fn encode(&mut self, tokens: &[u32], name: Option<usize>, shape: &mut Vec<u32>) {
        let neighbours = |index| Neighbours { rows: &self.rows, tokens, index };
        let name = name.filter(|&name| name < tokens.len());
        let own_name = name.map(|name| tokens[name]);
        let header = name.map(|name| name..=name + neighbours(name).parameters_end());
        let (mut previous, mut brackets, mut last_leader) = (Edge, Brackets(0), None);
        shape.extend(tokens.iter().enumerate().map(|(index, &row)| {
            let (role, kept) = self.rows[row as usize];
            let before = std::mem::replace(&mut previous, role);
            let around = neighbours(index);
            let is_introduced = matches!(before, Introducer | DoubleColon);
            let stays = match role {
                Literal => return if around.show_a_table(brackets.innermost()) { kept } else { LITERAL },
                _ if !role.is_name() => {
                    brackets.follow(role);
                    true
                }
                _ if Some(row) == own_name && (Some(index) == name || !is_introduced) => false,
                // In PHP a dot joins strings, so only `::` makes this a member.
                Dollar => before == DoubleColon,
                Plain if !is_introduced && !around.show_a_call_or_type() => {
                    let place = match before {
                        OpenParen | Comma if header.as_ref().is_some_and(|header| header.contains(&index)) => {
                            Place::Parameter
                        }
                        OpenParen | Comma if brackets.innermost() == OpenParen => Place::Item,
                        Edge | Starter | OpenBrace | CloseBrace | CloseParen | CloseSquare | Literal => {
                            Place::Statement
                        }
                        _ if before.is_name() && last_leader != Some(index - 1) => Place::Statement,
                        _ => Place::Elsewhere,
                    };
                    let leads = around.show_a_leader(place);
                    last_leader = leads.then_some(index);
                    leads
                }
                _ => true,
            };
            if stays { kept } else { VARIABLE }
        }));
        if let Some(header) = header {
            shape[*header.end()] = HEADER_END;
        }
    }
}

/// The innermost 32 open brackets, two bits each.
struct Brackets(u64);

impl Brackets {
    fn follow(&mut self, role: Role) {
        self.0 = match role {
            OpenParen => self.0 << 2 | 1,
            OpenSquare => self.0 << 2 | 2,
            OpenBrace => self.0 << 2 | 3,
            CloseParen | CloseSquare | CloseBrace => self.0 >> 2,
            _ => self.0,
        };
    }

    fn innermost(&self) -> Role {
        [Edge, OpenParen, OpenSquare, OpenBrace][self.0 as usize & 3]
    }
}

/// The tokens around a name or a literal.
struct Neighbours<'a> {
    rows: &'a [(Role, u32)],
    tokens: &'a [u32],
    index: usize,
}

impl Neighbours<'_> {
    fn at(&self, offset: isize) -> Role {
        self.tokens.get(self.index.wrapping_add_signed(offset)).map_or(Edge, |&row| self.rows[row as usize].0)
    }

    /// The offset of the first token after the name that is not `*` or `&`.
    fn past_pointers(&self) -> isize {
        (1..).find(|&offset| self.at(offset) != Pointer).unwrap_or(1)
    }

    /// For a function's own name: how far on its parameters close, or 0 if none follow it or its `<…>`.
    fn parameters_end(&self) -> usize {
        if !matches!(self.at(1), OpenParen | Less) {
            return 0;
        }
        let mut depth = 0;
        let ahead = (1..).map(|offset| self.at(offset)).take_while(|&role| role != Edge);
        let mut closes = ahead.map(|role| {
            depth += i32::from(role == OpenParen) - i32::from(role == CloseParen);
            role == CloseParen && depth == 0
        });
        closes.position(|closes| closes).map_or(0, |before| before + 1)
    }

    /// Whether a literal is an item or a key in a list. Tables all have one shape, and their contents tell them apart.
    fn show_a_table(&self, bracket: Role) -> bool {
        matches!(bracket, OpenBrace | OpenSquare)
            && match (self.at(-1), self.at(1)) {
                (OpenBrace | OpenSquare | Comma, Comma | FatArrow) | (Comma, CloseBrace | CloseSquare) => true,
                (OpenBrace | Comma, Colon) => bracket == OpenBrace,
                _ => false,
            }
    }

    /// The forms that mean the same wherever they stand.
    fn show_a_call_or_type(&self) -> bool {
        match self.at(1) {
            OpenParen | DoubleColon => true,
            // `name!(…)`
            Bang => matches!(self.at(2), OpenParen | OpenSquare | OpenBrace),
            // `name<T>`, then `T<name>`
            Less => (self.at(2).is_name() || self.at(2) == Keyword) && self.at(3) == Greater,
            Greater => self.at(-1) == Less && self.at(-2).is_name(),
            // `(name *)`
            Pointer => matches!(self.at(self.past_pointers()), CloseParen | Comma | Greater),
            // `= (name) x`
            CloseParen => {
                self.at(-1) == OpenParen
                    && matches!(self.at(-2), Assign | OpenParen | Comma | Colon | Pointer | Operator)
                    && (self.at(2).is_declarable() || self.at(2) == Literal)
            }
            _ => false,
        }
    }

    /// Whether the name leads a declaration as its type, or a call that has no parentheses.
    fn show_a_leader(&self, place: Place) -> bool {
        if place == Place::Elsewhere {
            return false;
        }
        let declared = self.past_pointers();
        let (has_pointer, declares, then) = (declared > 1, self.at(declared).is_declarable(), self.at(declared + 1));
        match place {
            Place::Statement if has_pointer => {
                declares && matches!(then, Assign | Starter | Comma | OpenSquare | OpenParen | CloseParen)
            }
            Place::Statement => declares || matches!(self.at(1), Literal | OpenBrace),
            // `f(a * b)` is a product.
            Place::Item if has_pointer => declares && then == Assign,
            // Go's `(ctx context.Context)` names the parameter first.
            _ => declares && then != Introducer,
        }
    }
}

#[cfg(test)]
mod tests;
