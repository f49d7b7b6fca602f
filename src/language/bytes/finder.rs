//! The blocks of a language whose functions are known by what precedes their braces. [`find`] visits each opening brace,
//! asks the dialect for its [`Role`], and keeps a stack of what the enclosing braces hold. The tokens between braces are
//! read only as far as a declaration needs.

use super::code::Code;
use super::outline::Outline;
use super::roles::{Holds, Role, Verdict};
use super::tag::Tag;

/// The file, a pair of braces or the body after a `=>`, while the finder is inside it.
struct Enclosure {
    /// The token that closes it.
    last: usize,
    holds: Holds,
    /// The latest answer about a token directly inside it.
    verdict: Option<Verdict>,
}

/// Notes the functions and the braced statements. `classify` says what the `{` or `=>` at a token is for, given what the
/// braces around it hold.
pub fn find(code: &Code, outline: &mut Outline, classify: impl Fn(&Code, usize, Holds) -> Verdict) {
    let mut outer = Vec::with_capacity(16);
    let mut enclosure = Enclosure { last: usize::MAX, holds: Holds::Members, verdict: None };
    for opening in code.openings.iter().map(|&opening| opening as usize) {
        while enclosure.last < opening {
            enclosure = outer.pop().expect("the file's enclosure never ends");
        }
        let verdict = enclosure.verdict.filter(|verdict| verdict.token >= opening);
        let mut verdict = verdict.unwrap_or_else(|| classify(code, opening, enclosure.holds));
        enclosure.verdict = Some(verdict);
        if verdict.token > opening {
            verdict = classify(code, opening, Holds::Values);
        }

        let is_brace = code.tag(opening) == Tag::OpenBrace;
        let (last, holds) = match verdict.role {
            Role::Body { first, name, last } => {
                outline.function(first, Some(name), last);
                if is_brace { (code.partner(opening), Holds::Statements) } else { (last, Holds::Values) }
            }
            Role::Group(_) if !is_brace => continue,
            Role::Group(holds) => {
                if holds == Holds::Statements {
                    outline.suite(opening, code.partner(opening));
                }
                (code.partner(opening), holds)
            }
        };
        outer.push(std::mem::replace(&mut enclosure, Enclosure { last, holds, verdict: None }));
    }
}
