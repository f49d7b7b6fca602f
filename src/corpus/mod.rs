//! The forms that blocks take between text and pairs, shared by the stages and by search.
//!
//! A [`TokenBuilder`] turns scanned files into the tables of a tokens part. An [`Encoder`] turns a block's tokens into
//! its content, given the rank of each [`Word`]. Contents are stored in *runs*, grouped by *band* of length, and read
//! back a slice at a time. An index stores one segment for each slice.

pub mod budget;
mod builder;
mod encoder;
mod interner;
mod normalise;
mod numbering;
mod order;
mod places;
mod runs;
mod segments;
mod slices;
mod word;

pub use builder::{FileRecord, TokenBuilder};
pub use encoder::{Encoder, admits};
pub use numbering::first_blocks;
pub use order::{UNKNOWN_RANK, all_ranks, keying, look_up_ranks};
pub use places::{is_there, place_of, source_root};
pub use runs::{Run, TokenParts};
pub use segments::{StoredIndex, segment_parts};
pub use slices::StoredRuns;
pub use word::{Word, words_of};
