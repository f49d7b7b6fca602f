//! Copied runs of tokens, wherever they start and end. `docs/fragments.md` has the definition.
//!
//! A file is a [`Sequence`] of symbols, divided into statements. The *window* of tokens from a statement's start on is
//! hashed, which makes an [`Anchor`]. Anchors with equal hashes are paired as [`Seed`]s, and the seeds of two files are
//! grown into [`FragmentPair`]s.

mod anchors;
mod edits;
mod growth;
mod pairs;
mod sequence;
mod windows;

pub use anchors::{Anchor, Foothold, Seed, add_anchors, foothold, seeds_across, seeds_among};
pub use growth::{EqualRun, realign};
pub use pairs::{FragmentPair, FragmentRule, only_repeats_functions};
pub use sequence::{Sequence, Statement};
pub use windows::{MOST_PLACES_COMPARED, Windows};
