//! HTML and the template languages that are written into it. `docs/embedded.md` lists them.
//!
//! A template is seldom well-formed HTML, so nothing here is ever a fault: what is not understood is text. Tags, the
//! names of attributes and the classes of an element are keywords, since they are what makes two pieces of markup the
//! same. Text and other values are strings, and the expressions of a template are code.

mod code;
mod lexer;
mod syntax;
#[cfg(test)]
mod tests;

pub use lexer::scan;
pub use syntax::{Syntax, TEMPLATES, is_template_only};
