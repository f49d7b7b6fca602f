//! `search`: the clones of one function, one file or one snippet in a stored index.
//!
//! A [`Query`] is the scanned text and the blocks that were asked about, and [`find`] gives their matches. The query's
//! own file is compared as it is now, not as it was indexed, so a block is never reported as a clone of its former self.

mod find;
mod fragments;
mod query;
mod snippet;
mod stored;

pub use self::find::{find, outdated_files};
pub use self::query::{Query, Target};
pub use self::stored::OpenIndex;
