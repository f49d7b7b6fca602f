//! The forms that blocks take between text and pairs, shared by the stages and by search.
//!
//! A [`TokenBuilder`] turns scanned files into the tables of a tokens part. A match mode turns a block's tokens into its
//! content, given the rank of each [`Word`]. Contents are stored in *stripes*, grouped by *band* of length, and read back
//! a slice at a time. An index stores one segment for each slice.

pub mod budget;
mod builder;
mod encoder;
pub mod fragments;
mod hashes;
mod interner;
mod numbering;
mod order;
mod places;
mod reading;
mod renamings;
mod scanned;
mod segments;
mod slices;
mod span;
mod statement_list;
mod stripe;
mod token_parts;
mod word;

pub use builder::{FileRecord, TokenBuilder};
#[cfg(test)]
pub use encoder::lexeme;
pub use numbering::first_blocks;
pub use order::{UNKNOWN_RANK, all_ranks, keying, look_up_ranks};
pub use places::{is_there, place_of, source_root};
pub use reading::{SourceReader, has_no_extension};
pub use renamings::{read_renamed_sets, renamings_parts};
pub use scanned::ScannedText;
pub use segments::{CROWDED, StoredIndex, StoredSegment, segment_parts};
pub use slices::StoredStripes;
pub use span::{Span, drops_repeats, parents, repeats_an_outer_pair};
pub use statement_list::{HashedStatement, StatementList, align, tokens_of};
pub use stripe::Stripe;
pub use token_parts::TokenParts;
pub use word::{Word, ranks_by_first_sight, words_of};
