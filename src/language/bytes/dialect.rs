//! A [`Dialect`] holds all that the shared passes need to know of one language.

use std::fmt;
use std::sync::LazyLock;

use super::code::Code;
use super::lexer::TakeItem;
use super::roles::{Holds, Verdict};
use super::vocabulary::{Tag, Vocabulary};
use crate::language::scan::Scan;

/// One language that is scanned byte by byte.
pub struct Dialect {
    pub name: &'static str,
    pub extensions: &'static [&'static str],
    pub(super) vocabulary: LazyLock<Vocabulary>,
    pub(super) take_item: TakeItem,
    /// Says what the `{` or `=>` at this token is for, given what the braces around it hold.
    pub(super) classify: fn(&Code, usize, Holds) -> Verdict,
    /// Corrects the kinds of tokens where that takes a view of the whole file.
    pub(super) adjust_kinds: Option<fn(&[Tag], &mut Scan)>,
}

impl fmt::Debug for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name)
    }
}
