//! Reports on a clones dataset.
//!
//! [`Clones`] loads the blocks that take part in any pair. The pairs stay on disk, between classes of equal blocks. A
//! [`View`] is the pairs that pass a [`Filter`], and gives them in two ways: one by one in order, for the formats that
//! list pairs, or as *bundles* that never expand a class, for everything that counts. [`write`] turns views into a
//! [`Format`].
//!
//! A short list of pairs that is in no dataset, such as the result of a search, goes through the same writers: describe
//! each side as a [`Place`], pass the [`Match`]es in the order wanted to [`Matches::new`], and write its
//! [`Matches::view`].

mod areas;
mod baseline;
mod bundles;
mod clones;
mod compare;
pub mod escape;
mod excerpts;
mod filter;
mod formats;
pub mod inspect;
mod matches;
mod pairs;
mod sample;
mod summary;
mod view;
mod windows;
pub mod wording;

pub use self::baseline::Baseline;
pub use self::clones::{Block, Clones, File, Source};
pub use self::compare::compare;
use self::excerpts::Excerpts;
pub use self::filter::{Filter, Scope};
pub use self::formats::{Format, Presentation, Screen, write};
pub use self::matches::{Match, Matches, Place};
pub use self::pairs::Pair;
pub use self::summary::Summary;
pub use self::view::View;
