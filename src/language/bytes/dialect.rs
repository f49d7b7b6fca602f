//! A [`Dialect`] holds all that the shared passes need to know of one language.

use std::fmt;
use std::sync::LazyLock;

use super::code::Code;
use super::draft::Draft;
use super::lexer::TakeItem;
use super::outline::Outline;
use super::reader::Reader;
use super::vocabulary::Vocabulary;

/// One language that is scanned byte by byte.
pub struct Dialect {
    /// In lower case.
    pub name: &'static str,
    /// In lower case, without the dot.
    pub extensions: &'static [&'static str],
    /// Java, C, C++ or C#. Their finders revise no token, and macros can make valid code look faulty.
    pub is_c_like: bool,
    pub(super) vocabulary: LazyLock<Vocabulary>,
    /// Reads what comes before the code, and returns where the code starts.
    pub(super) take_preamble: fn(&mut Reader) -> usize,
    pub(super) take_item: TakeItem,
    /// Corrects tags and kinds before brackets are paired.
    pub(super) prepare: fn(&mut Draft),
    /// Notes the functions, lambdas and suites.
    pub(super) find: fn(&Code, &mut Outline),
}

impl Dialect {
    pub(super) const fn new(
        name: &'static str,
        extensions: &'static [&'static str],
        vocabulary: fn() -> Vocabulary,
        take_item: TakeItem,
        find: fn(&Code, &mut Outline),
    ) -> Self {
        let vocabulary = LazyLock::new(vocabulary);
        Self { name, extensions, is_c_like: false, vocabulary, take_preamble: |_| 0, take_item, prepare: |_| {}, find }
    }

    pub(super) const fn c_like(mut self) -> Self {
        self.is_c_like = true;
        self
    }

    pub(super) const fn with_preamble(mut self, take_preamble: fn(&mut Reader) -> usize) -> Self {
        self.take_preamble = take_preamble;
        self
    }

    pub(super) const fn preparing(mut self, prepare: fn(&mut Draft)) -> Self {
        self.prepare = prepare;
        self
    }
}

impl fmt::Debug for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name)
    }
}
