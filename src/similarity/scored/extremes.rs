//! [`Extremes`] bounds the score of every pair in a renamed set, in time that is linear in its members.
//!
//! Two members share at least what all of them share, and at most what is not rare. That gives two imagined tallies, and
//! each feature of a real pair lies between its values for those two. A new feature must keep to this.

use std::ops::RangeInclusive;

use foldhash::HashMap;

use super::element::{CLASSES, Class, FIRST, class, header_words, symbol};
use super::layout;
use super::names::hash_names;
use super::pair_test::model_for;
use super::tally::{ClassTally, Overlap, Swaps, TABLE_ITEMS, Tally, run_hashes, words_in};
use crate::similarity::mode::{ModeOptions, RARE_HOLDERS};

/// See [`Mode::accepts_all`](crate::similarity::mode::Mode::accepts_all).
pub fn accepts_all(contents: &[&[u32]], least_shared: u32, options: &ModeOptions) -> bool {
    let keys = Spread::of(contents, hash_names);
    if keys.common() < options.floor.of(keys.largest) {
        return false;
    }
    let model = model_for(options);
    let mut extremes = Extremes::of(contents);
    if !model.reads_layout {
        extremes.least_alike.main_lengths = extremes.least_alike.lengths;
    }
    let items = extremes.least_alike.of(&[Class::Item]);
    let may_be_other_data = items.tokens[0] >= TABLE_ITEMS && items.found != items.tokens;
    // The members have one layout, and at the worst all that differs lies on the main path.
    let differing = contents[0].len() as u32 - least_shared;
    let least_common = extremes.least_alike.main_lengths[0].saturating_sub(differing);
    let least_score = model.least_between(&extremes.least_alike, &extremes.most_alike).score(least_common);
    !may_be_other_data && Some(least_score) >= options.min_score
}

/// What some sets, one for each content, have in common, and how large they are.
struct Spread {
    /// By item, how many of the sets have it.
    holders: HashMap<u32, usize>,
    sets: usize,
    smallest: u32,
    largest: u32,
}

impl Spread {
    /// `fill` adds the items of a content's set to an empty list, in any order and any number of times.
    fn of(contents: &[&[u32]], fill: impl Fn(&[u32], &mut Vec<u32>)) -> Self {
        let mut spread = Self { holders: HashMap::default(), sets: contents.len(), smallest: u32::MAX, largest: 0 };
        let mut set = Vec::new();
        for content in contents {
            set.clear();
            fill(content, &mut set);
            set.sort_unstable();
            set.dedup();
            for &item in &set {
                *spread.holders.entry(item).or_default() += 1;
            }
            spread.smallest = spread.smallest.min(set.len() as u32);
            spread.largest = spread.largest.max(set.len() as u32);
        }
        spread
    }

    /// How many items are in every set.
    fn common(&self) -> u32 {
        self.holders.values().filter(|&&count| count == self.sets).count() as u32
    }

    fn is_in_all(&self, item: u32) -> bool {
        self.holders[&item] == self.sets
    }

    fn is_rare(&self, item: u32) -> bool {
        self.holders[&item] <= RARE_HOLDERS
    }

    /// For sets that are bits.
    fn of_bits(contents: &[&[u32]], bits_of: impl Fn(&[u32]) -> u128) -> Self {
        Self::of(contents, |content, set| {
            let bits = bits_of(content);
            set.extend((0..u128::BITS).filter(|bit| bits >> bit & 1 == 1));
        })
    }

    fn least_alike(&self) -> Overlap {
        Overlap { sizes: [self.largest; 2], shared: self.common() }
    }

    fn most_alike(&self) -> Overlap {
        Overlap { sizes: [self.smallest; 2], shared: self.largest }
    }
}

/// The bounds hold for pairs that differ in shape and share no rare element.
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
        let equal_starts = equal_starts(contents);
        let mut path = Vec::new();
        layout::main_path(&contents[0][1..], &mut path);
        let main_length = layout::path_length(&path);
        let tally = |overlap: fn(&Spread) -> Overlap, equal_start: u32| Tally {
            lengths: [contents[0].len() as u32; 2],
            name_words: overlap(&name_words),
            classes: Default::default(),
            words: overlap(&words),
            runs: overlap(&runs),
            equal_start,
            main_lengths: [main_length; 2],
            statements: Overlap { sizes: [1; 2], shared: 1 },
            swaps: Swaps::default(),
        };
        let mut extremes = Self {
            least_alike: tally(Spread::least_alike, *equal_starts.start()),
            most_alike: tally(Spread::most_alike, *equal_starts.end()),
        };
        extremes.least_alike.statements = unvarying_statements(contents);
        extremes.least_alike.swaps = most_swaps(contents);
        for class in 0..CLASSES {
            extremes.tally_class(contents, class);
        }
        extremes
    }

    fn tally_class(&mut self, contents: &[&[u32]], wanted: usize) {
        let distinct =
            Spread::of(contents, |content, set| set.extend(of_class(content, wanted).map(|element| element & !FIRST)));
        // Tokens are *missing* if the other side of a pair lacks their text.
        let mut most_missing = 0;
        let mut least_missing = u32::MAX;
        let mut most_shared = 0;
        let mut most_tokens = 0;
        for content in contents {
            let mut tokens = 0;
            let mut may_be_missing = 0;
            let mut missing = 0;
            let mut may_be_shared = 0;
            for element in of_class(content, wanted) {
                let is_rare = distinct.is_rare(element & !FIRST);
                tokens += 1;
                may_be_missing += u32::from(!distinct.is_in_all(element & !FIRST));
                missing += u32::from(is_rare);
                may_be_shared += u32::from(element & FIRST != 0 && !is_rare);
            }
            most_missing = most_missing.max(may_be_missing);
            least_missing = least_missing.min(missing);
            most_shared = most_shared.max(may_be_shared);
            most_tokens = most_tokens.max(tokens);
        }
        let tally = |distinct: Overlap, missing: u32| ClassTally {
            distinct,
            tokens: [most_tokens; 2],
            found: [most_tokens - missing; 2],
        };
        self.least_alike.classes[wanted] = tally(distinct.least_alike(), most_missing);
        self.most_alike.classes[wanted] =
            tally(Overlap { shared: most_shared, ..distinct.most_alike() }, least_missing);
    }
}

/// The statements that are the same in all members. Any two have at least those aligned.
fn unvarying_statements(contents: &[&[u32]]) -> Overlap {
    let mut statements: Vec<Option<u64>> = Vec::new();
    layout::for_each_statement(&contents[0][1..], |hash| statements.push(Some(hash)));
    for content in &contents[1..] {
        let mut known = statements.iter_mut();
        layout::for_each_statement(&content[1..], |hash| {
            known.next().and_then(|known| known.take_if(|known| *known != hash));
        });
    }
    Overlap { sizes: [statements.len() as u32; 2], shared: statements.iter().flatten().count() as u32 }
}

/// At the worst, each call that is not in all members is swapped.
fn most_swaps(contents: &[&[u32]]) -> Swaps {
    let calls = Spread::of(contents, |content, set| layout::calls(&content[1..], set));
    Swaps { swapped: calls.largest - calls.common(), calls: calls.smallest }
}

fn of_class(content: &[u32], wanted: usize) -> impl Iterator<Item = u32> {
    content[1..].iter().copied().filter(move |&element| class(element) == wanted)
}

/// How many symbols two shapes that differ can have equal from the start on.
fn equal_starts(contents: &[&[u32]]) -> RangeInclusive<u32> {
    let symbols = Spread::of(contents, |content, set| set.extend(content[1..].iter().copied().map(symbol)));
    let mut least = u32::MAX;
    let mut most = 0;
    for content in contents {
        // A name that differs does so at its first use already.
        let first_uses = (0..).zip(&content[1..]).filter(|&(_, element)| element & FIRST != 0);
        for (position, &element) in first_uses.filter(|&(_, &element)| !symbols.is_in_all(symbol(element))) {
            least = least.min(position);
            most = most.max(position);
            if symbols.is_rare(symbol(element)) {
                break;
            }
        }
    }
    least..=most
}
