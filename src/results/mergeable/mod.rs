//! What `check` keeps of a result: the code that could be merged, cut as a reader would cut it. `docs/check.md` has the rules.
//!
//! The stages find every copy, and know little of what it is a copy of. Here each cloned file becomes an *outline*, which
//! says what sort of statement each of its steps is. Pairs of fragments are cut at the edges of functions, trimmed to whole
//! constructs and brought to one length for each passage. Whatever then has too little *substance* is left out.

mod agreement;
mod brackets;
mod cutting;
mod harmony;
mod outline;
mod selection;
mod sifting;
mod signs;
mod sorting;
mod statement;
mod substance;
mod telling;

pub use self::selection::select;
pub use self::sifting::{sift_fragments, sift_functions};
