//! Languages that a description defines, whether it is a user's or one that Cognate ships.
//!
//! A [`CustomLanguage`] names the comments, literals and words of a language. [`Syntax`] arranges them for look-up, and
//! [`scan`] splits a text into tokens by it. That is enough to compare text, and not enough to find functions.

mod apostrophe;
mod closing;
pub mod description;
mod heredoc;
mod lexer;
mod lines;
mod literal;
mod opening;
mod reader;
mod syntax;
#[cfg(test)]
mod tests;
mod words;

pub use description::CustomLanguage;
pub use lexer::scan;
pub use syntax::Syntax;
