//! A result, loaded: its blocks, its pairs under a filter, and its groups. Nothing here writes a report.
//!
//! [`Clones`] loads the blocks that take part in any pair. The pairs stay on disk, between classes of equal blocks. A
//! [`View`] is the pairs that pass a [`Filter`], and gives them in two ways: one by one in order, for whatever lists
//! pairs, or as *bundles* that never expand a class, for whatever counts them, such as a [`Summary`].
//!
//! A short list of pairs that is in no dataset, such as the result of a search, becomes a result through [`Matches`].

mod areas;
mod bundles;
mod clones;
mod comparison;
mod differences;
mod excerpts;
mod families;
mod filter;
mod fragments;
mod group;
mod load;
mod logic;
mod matches;
mod pairs;
mod roles;
mod sample;
mod summary;
mod view;
mod windows;

pub use self::areas::Areas;
pub use self::clones::{ClonedBlock, Clones, File, Pair, Source};
pub use self::comparison::Comparison;
pub use self::differences::Differences;
pub use self::excerpts::Excerpts;
pub use self::filter::{Filter, Grouping, Projects, Scope};
pub use self::group::Group;
pub use self::matches::{Matches, Place, SearchMatch};
pub use self::summary::{Summary, percent};
pub use self::view::{LeftBehind, View};
