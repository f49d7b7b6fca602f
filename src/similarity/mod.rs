//! What makes two blocks clones, and the filters and kernels that find them. No I/O.
//!
//! A match mode turns a block's tokens into its *content*, a `u32` slice, and the content into its *keys*, the sorted
//! multiset that a [`Segment`] indexes. [`join`] gives the pairs of two segments that pass every filter, and a
//! [`Verifier`] decides each of them on the contents. `mode.rs` says what a mode must define.

mod contents;
mod crowds;
pub mod fragment;
mod join;
mod keys;
mod measure;
mod mode;
mod modes;
mod overlap;
mod renamed;
mod rule;
mod scored;
mod segment;
mod shape;
mod signature;
mod sketch;
mod sparse_table;
mod subsequence;
mod sure;
mod threshold;
mod tokens;
#[cfg(test)]
mod toy;
mod verifier;

pub use contents::Contents;
pub use crowds::crowded;
pub use join::{Funnel, candidates, join};
pub use keys::{KeyCounts, Keying};
pub use measure::Measure;
pub use mode::{Defaults, Encoder, FULL_SCORE, Lexeme, MAX_RANK, ModeOptions, PairTest, Scoring};
pub use modes::MatchMode;
pub use renamed::{Name, Names, are_all_clones, renamed_sets};
pub use rule::Rule;
pub use segment::{Posting, Segment};
pub use signature::Signature;
pub use sketch::Sketch;
pub use sure::SureLimits;
pub use threshold::Threshold;
pub use verifier::{ContentSource, ContentsById, Undecided, VerifiedPair, Verifier};
