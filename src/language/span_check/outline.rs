//! What an independent parser says of one file: an [`Outline`] of its functions and lambdas.
//!
//! The parsers in `scripts/spans` read one path a line, and answer each with a line: `invalid`, or parts of the form
//! `role:start:end` with spaces between them. The offsets count bytes, and the end is exclusive.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A function with a name, which is a block wherever it stands.
    Function,
    /// A lambda that is given a name in a way that counts only outside functions. The lambdas in it are part of it.
    Bound,
    /// Any other lambda or trailing block.
    Lambda,
    /// Text that the parser cannot see into, such as the body of a macro. Nothing in it is compared.
    Opaque,
}

const ROLES: [(Role, &str); 4] =
    [(Role::Function, "function"), (Role::Bound, "bound"), (Role::Lambda, "lambda"), (Role::Opaque, "opaque")];

/// Byte ranges, in any order.
pub type Outline = Vec<(Role, Range<usize>)>;

/// Reads a parser's answer. A file that it rejects has no outline.
pub fn from_line(line: &str) -> Option<Outline> {
    let part = |text: &str| {
        let (role, range) = text.split_once(':')?;
        let (start, end) = range.split_once(':')?;
        Some((ROLES.iter().find(|(_, name)| *name == role)?.0, start.parse().ok()?..end.parse().ok()?))
    };
    let parts = line.split_whitespace().map(|text| part(text).unwrap_or_else(|| panic!("a parser answered {line:?}")));
    (line != "invalid").then(|| parts.collect())
}
