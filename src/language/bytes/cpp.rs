//! C++. It shares its literals and its function finder with C, and differs only in which words are reserved.

use super::c;
use super::c_words::{C_WORDS, CPP_WORDS};
use super::dialect::Dialect;
use super::vocabulary::{C_OPERATORS, Vocabulary};

pub static CPP: Dialect = Dialect::new(
    "cpp",
    &["cpp", "cc", "cxx", "c++", "hpp", "hh", "hxx", "h++", "ipp", "tpp", "tcc", "inl", "cppm", "ixx"],
    || Vocabulary::new(&[C_WORDS, CPP_WORDS, C_OPERATORS], &[]),
    c::take_item,
    c::find,
)
.c_like();
