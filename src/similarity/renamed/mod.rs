//! *Renamed sets*: many copies of one function that differ only in names and literals, and that are all clones.
//!
//! n such copies are n²/2 pairs to find, verify and store. So the index of `check` gathers them in a set, and no stage
//! compares two contents of one set. Two facts let a report give those pairs all the same:
//!
//! - What two members have in common follows from which of their names are equal. See [`Names`].
//! - The mode has shown, from what all members share, that even the least alike two are clones.
//!
//! The few pairs that share a *rare* element, often by a collision of hashes, would spoil both arguments. So those are
//! tested one by one. Copies for which any of this fails form no set, and are compared pair by pair like any others.

mod gathering;
mod names;

use foldhash::HashMap;

pub use self::gathering::renamed_sets;
pub use self::names::{Name, Names};
use super::Rule;
use super::mode::RARE_HOLDERS;

/// Whether every two of these contents are certain to be clones, and to have in common what their `names` say. Only a
/// rare symbol may be in two columns of those.
pub fn are_all_clones(contents: &[&[u32]], names: &Names, rule: &Rule) -> bool {
    let least_shared = names.least_shared();
    if least_shared == names.length {
        return true;
    }
    let required = rule.required([names.length; 2]);
    if least_shared < required || !rule.mode.accepts_all(contents, least_shared, &rule.options) {
        return false;
    }
    let mut test = rule.mode.pair_test(&rule.options);
    let is_as_told =
        |[a, b]: [usize; 2]| test.shared(contents[a], contents[b], required) == Ok(Some(names.shared(a, b)));
    pairs_sharing_a_rare_element(contents).into_iter().all(is_as_told)
}

/// As places in `contents`, the lesser first, and in order.
pub fn pairs_sharing_a_rare_element(contents: &[&[u32]]) -> Vec<[usize; 2]> {
    // A list stops growing once it is too long to be that of a rare element.
    let mut holders: HashMap<u32, Vec<usize>> = HashMap::default();
    for (row, content) in contents.iter().enumerate() {
        for &element in *content {
            let rows = holders.entry(element).or_default();
            if rows.len() <= RARE_HOLDERS && rows.last() != Some(&row) {
                rows.push(row);
            }
        }
    }
    let mut pairs = Vec::new();
    for rows in holders.values().filter(|rows| rows.len() <= RARE_HOLDERS) {
        for (at, &a) in rows.iter().enumerate() {
            pairs.extend(rows[at + 1..].iter().map(|&b| [a, b]));
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
