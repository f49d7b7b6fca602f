//! Ruby. How a sign is read depends on the token before it, and keywords serve as brackets, so it has a lexer of its own
//! and finds its structure in the same step.
//!
//! A text is first read as if it were valid. If that fails, it is read again with an eye on its indentation.

mod cursor;
mod frame;
mod heredocs;
mod items;
mod lexer;
mod recovery;
mod statement;
mod strings;
mod structure;
mod words;

use super::dialect::Dialect;
use super::reader::{Lexed, Reader};
use super::vocabulary::Vocabulary;
use cursor::Cursor;
use structure::Structure;

/// The whole text is its preamble, which leaves nothing to the shared lexer and finder.
pub static RUBY: Dialect =
    Dialect::new("ruby", &["rb", "rake", "gemspec"], || Vocabulary::new(&[], &[]), |_, at| at + 1, |_, _| {})
        .with_preamble(read);

fn read(reader: &mut Reader) -> usize {
    let (text, start) = (reader.text, reader.checkpoint());
    let items = Cursor::new(reader, false).read_all();
    let Lexed { tokens, outline, faults, .. } = &mut reader.out;
    if !(faults.is_empty() && Structure::new(text, tokens, outline).read_balanced(&items)) {
        outline.pieces.clear();
        reader.rewind(start);
        let items = Cursor::new(reader, true).read_all();
        let Lexed { tokens, outline, faults, .. } = &mut reader.out;
        recovery::read_by_indentation(Structure::new(text, tokens, outline), text, &items, faults);
    }
    text.len()
}
