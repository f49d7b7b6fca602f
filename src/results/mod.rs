//! A result, loaded: its blocks, its pairs under a filter, and its groups. Nothing here writes a report.
//!
//! [`Clones`] loads the blocks that take part in any pair. The pairs stay on disk, between classes of equal blocks. A
//! [`View`] is the pairs that pass a [`Filter`], and gives them in two ways: one by one in order, for whatever lists
//! pairs, or as *bundles* that never expand a class, for whatever counts them, such as a [`Summary`].
//!
//! A short list of pairs that is in no dataset, such as the result of a search, becomes a result through [`Matches`].

mod advice;
mod ages;
mod applied_filter;
mod areas;
mod bundles;
mod calls;
mod class_pair;
mod clones;
mod comparison;
mod concentration;
mod coverage;
mod crowds;
mod differences;
mod editions;
mod evidence;
mod excerpts;
mod families;
mod family_links;
mod file_marks;
mod filter;
mod fragments;
mod group;
mod idioms;
mod late_scores;
mod load;
mod matches;
mod mergeable;
mod pairs;
mod passages;
mod priority;
mod ranking_weights;
mod renamed;
mod repeats;
mod roles;
mod sample;
mod splitting;
mod summary;
mod view;
mod windows;
mod worth;
mod worth_weights;

pub use self::advice::LeastSize;
pub use self::applied_filter::Projects;
pub use self::areas::Areas;
pub use self::calls::Call;
pub use self::clones::{ClonedBlock, Clones, File, Holds, Pair, Source};
pub use self::comparison::Comparison;
pub use self::concentration::Concentration;
pub use self::differences::Differences;
pub use self::evidence::Evidence;
pub use self::excerpts::Excerpts;
pub use self::filter::{Filter, Grouping, Scope};
pub use self::group::Group;
pub use self::matches::{Matches, Place, SearchMatch};
pub use self::priority::Priority;
pub use self::summary::{Summary, percent};
pub use self::view::{LeftBehind, View};
