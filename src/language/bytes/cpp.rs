//! C++. It shares its literals and its function finder with C, and differs only in which words are reserved.

use std::sync::LazyLock;

use super::c;
use super::c_words::{C_WORDS, CPP_WORDS};
use super::dialect::Dialect;
use super::vocabulary::Vocabulary;

pub static CPP: Dialect = Dialect {
    name: "cpp",
    extensions: &["cpp", "cc", "cxx", "c++", "hpp", "hh", "hxx", "h++", "ipp", "tpp", "tcc", "inl", "cppm", "ixx"],
    vocabulary: LazyLock::new(|| Vocabulary::new(&[C_WORDS, CPP_WORDS], &[])),
    take_item: c::take_item,
    classify: c::classify,
    adjust_kinds: None,
};
