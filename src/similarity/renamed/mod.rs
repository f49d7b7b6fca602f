//! *Renamed sets*: many copies of one function that differ only in names and literals, and that are all clones.
//!
//! n such copies are n²/2 pairs to find, verify and store. So the index of `check` gathers them in a set, and no stage
//! compares two contents of one set. Two facts let a report give those pairs all the same:
//!
//! - What two members have in common follows from which of their names are equal. See [`Names`].
//! - The mode has shown, from what all members share, that even the least alike two are clones.
//!
//! Copies for which either fails stay out of the set, and are compared pair by pair like any others.

mod gathering;
mod names;

pub use self::gathering::renamed_sets;
pub use self::names::{Name, Names};
use super::Rule;

/// Whether every two of these contents are certain to be clones. `names` are theirs, and none stands in two places.
pub fn are_all_clones(contents: &[&[u32]], names: &Names, rule: &Rule) -> bool {
    let least_shared = names.least_shared();
    let has_one_shape = least_shared == names.length;
    has_one_shape
        || (least_shared >= rule.required([names.length; 2])
            && rule.mode.accepts_all(contents, least_shared, &rule.options))
}
