//! [`Extremes`] bounds the score of every pair in a renamed set, in time that is linear in its members.
//!
//! Two members share at least what all of them share, and at most all that one has. That gives two imagined tallies, and
//! each feature of a real pair lies between its values for those two. A new feature must keep to this.

use super::element::{CLASSES, Class, FIRST, class, header_words, symbol};
use super::model::Weighed;
use super::names::hash_names;
use super::tally::{ClassTally, Overlap, TABLE_ITEMS, Tally, run_hashes, words_in};
use crate::similarity::mode::ModeOptions;

/// Whether every two of these contents, which have at least `least_shared` in common, meet the other conditions too.
pub fn accepts_all(contents: &[&[u32]], least_shared: u32, options: &ModeOptions) -> bool {
    let keys = Spread::of(contents, hash_names);
    if (keys.common.len() as u32) < options.floor.of(keys.largest) {
        return false;
    }
    let extremes = Extremes::of(contents);
    let items = extremes.least_alike.of(&[Class::Item]);
    let may_be_other_data = items.tokens[0] >= TABLE_ITEMS && items.found != items.tokens;
    let least_score = Weighed::least_between(&extremes.least_alike, &extremes.most_alike).score(least_shared);
    !may_be_other_data && Some(least_score) >= options.min_score
}

/// What some sets, one for each content, have in common, and how large they are.
struct Spread {
    /// Ascending.
    common: Vec<u32>,
    smallest: u32,
    largest: u32,
}

impl Spread {
    /// `fill` adds the items of a content's set to an empty list, in any order and any number of times.
    fn of(contents: &[&[u32]], fill: impl Fn(&[u32], &mut Vec<u32>)) -> Self {
        let mut spread = Self { common: Vec::new(), smallest: u32::MAX, largest: 0 };
        let mut set = Vec::new();
        for (row, content) in contents.iter().enumerate() {
            set.clear();
            fill(content, &mut set);
            set.sort_unstable();
            set.dedup();
            if row == 0 {
                spread.common.clone_from(&set);
            }
            spread.common.retain(|item| set.binary_search(item).is_ok());
            spread.smallest = spread.smallest.min(set.len() as u32);
            spread.largest = spread.largest.max(set.len() as u32);
        }
        spread
    }

    /// For sets that are bits.
    fn of_bits(contents: &[&[u32]], bits_of: impl Fn(&[u32]) -> u128) -> Self {
        Self::of(contents, |content, set| {
            let bits = bits_of(content);
            set.extend((0..u128::BITS).filter(|bit| bits >> bit & 1 == 1));
        })
    }

    fn least_alike(&self) -> Overlap {
        Overlap { sizes: [self.largest; 2], shared: self.common.len() as u32 }
    }

    fn most_alike(&self) -> Overlap {
        Overlap { sizes: [self.smallest; 2], shared: self.largest }
    }
}

/// The bounds hold for pairs whose shapes differ. The others have the full score.
pub(super) struct Extremes {
    pub least_alike: Tally,
    pub most_alike: Tally,
}

impl Extremes {
    pub fn of(contents: &[&[u32]]) -> Self {
        let name_words = Spread::of_bits(contents, |content| header_words(content[0]));
        let words = Spread::of_bits(contents, |content| words_in(&content[1..]));
        let runs = Spread::of(contents, |content, set| {
            set.extend(run_hashes::<4>(content[1..].iter().copied().map(symbol)).map(u32::from));
        });
        let differences = first_differences(contents);
        let tally = |overlap: fn(&Spread) -> Overlap, equal_start: Option<&u32>| Tally {
            lengths: [contents[0].len() as u32; 2],
            name_words: overlap(&name_words),
            classes: Default::default(),
            words: overlap(&words),
            runs: overlap(&runs),
            equal_start: equal_start.copied().unwrap_or(0),
        };
        let mut extremes = Self {
            least_alike: tally(Spread::least_alike, differences.first()),
            most_alike: tally(Spread::most_alike, differences.last()),
        };
        for class in 0..CLASSES {
            extremes.tally_class(contents, class);
        }
        extremes
    }

    fn tally_class(&mut self, contents: &[&[u32]], wanted: usize) {
        let distinct = Spread::of(contents, |content, set| set.extend(elements_of_class(content, wanted)));
        let mut most_tokens = 0;
        let mut least_found = u32::MAX;
        for content in contents {
            let is_common = |element: &u32| distinct.common.binary_search(element).is_ok();
            most_tokens = most_tokens.max(elements_of_class(content, wanted).count() as u32);
            least_found = least_found.min(elements_of_class(content, wanted).filter(is_common).count() as u32);
        }
        let tokens = [most_tokens; 2];
        self.least_alike.classes[wanted] =
            ClassTally { distinct: distinct.least_alike(), tokens, found: [least_found; 2] };
        self.most_alike.classes[wanted] = ClassTally { distinct: distinct.most_alike(), tokens, found: tokens };
    }
}

fn elements_of_class(content: &[u32], wanted: usize) -> impl Iterator<Item = u32> {
    content[1..].iter().filter(move |&&element| class(element) == wanted).map(|element| element & !FIRST)
}

/// The positions at which two shapes may first differ, ascending. A name that differs does so at its first use already.
fn first_differences(contents: &[&[u32]]) -> Vec<u32> {
    let first = contents[0];
    let varies = |position: usize| contents.iter().any(|content| symbol(content[position]) != symbol(first[position]));
    let positions = (1..first.len()).filter(|&position| first[position] & FIRST != 0 && varies(position));
    positions.map(|position| position as u32 - 1).collect()
}
