//! What makes two blocks clones, and the filters and kernels that find them. No I/O.
//!
//! A block's *content* is a `u32` slice: its sorted bag, or under shape matching its normalised sequence. A [`Rule`]
//! derives the block's *keys* from it, the sorted multiset that a [`Segment`] indexes. [`join`] gives the pairs of two
//! segments that pass every filter, and a [`Verifier`] decides each of them on the contents.

mod contents;
mod join;

mod overlap;
mod rule;
mod segment;
pub mod shape;
mod signature;
mod sketch;
mod sparse_table;
mod subsequence;
mod threshold;
mod trigram_bag;
mod verifier;

pub use contents::Contents;
pub use join::{Funnel, join};
pub use rule::{Match, Measure, Rule};
pub use segment::{Keying, Posting, Segment};
pub use signature::Signature;
pub use sketch::Sketch;
pub use subsequence::TooLong;
pub use threshold::Threshold;
pub use verifier::Verifier;
