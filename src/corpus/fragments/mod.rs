//! What the stages, search and the editor share for fragments: files as sequences of statements, and stored anchors.

mod part;
mod statements;
mod stored;

pub use part::FragmentPart;
pub(super) use statements::add_statements;
pub use stored::{FragmentCorpus, anchors_of, anchors_with_keys_of, file_starts, to_table};
