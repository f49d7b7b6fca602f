//! Applying the rule for [`TwoCopies`] to the functions and fragments of a result.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::selection::is_judged;
use super::telling::TwoCopies;
use crate::results::Clones;
use crate::results::passages::PassagePair;
use crate::results::repeats::{Copies, FunctionPairs};
use crate::source::Role;

/// Those of these judged `functions` that count with none of their copies.
pub fn minor_functions(clones: &Clones, pairs: &FunctionPairs, functions: &[u32]) -> Vec<u32> {
    let copies = pairs.copies(clones, |block| clones.block(block).worth.stock().is_some());
    let is_minor = |&number: &u32| {
        let block = clones.block(number);
        let Some(own) = block.worth.stock() else { return false };
        let are_small = clones.is_small(block);
        if !are_small && (clones.filter.keeps_idioms || clones.role(number) != Role::Product) {
            return false;
        }
        let Copies { count, first } = &copies[block.class as usize];
        let files = first.iter().map(|&copy| clones.block(copy).file).collect::<HashSet<u32>>().len();
        let counts_with = |&copy: &u32| {
            let copy = clones.block(copy);
            let have_one_name = !block.name.is_empty() && block.name == copy.name && block.file != copy.file;
            let pair = copy.worth.stock().map(|other| TwoCopies {
                stocks: [own, other],
                are_small,
                have_one_name,
                copies: *count,
                files,
            });
            pair.is_some_and(|pair| pair.count(&clones.idioms))
        };
        let mut others = first.iter().filter(|&&copy| copy != number).peekable();
        // The copies of a large function may all be of other roles, which are not judged.
        (are_small || others.peek().is_some()) && !others.any(counts_with)
    };
    functions.par_iter().copied().filter(is_minor).collect()
}

/// Leaves out the pairs of fragments that do not count.
pub fn sift_fragments(clones: &Clones, pairs: &mut Vec<PassagePair>) {
    let sure = clones.parameters.sure();
    // The copies of one passage were cut to one length, so a passage is known by its place.
    let mut files_of_copies: HashMap<[u32; 3], Vec<u32>> = HashMap::default();
    for pair in &*pairs {
        for (place, copy) in pair.places().into_iter().zip(pair.sides.iter().rev()) {
            files_of_copies.entry(place).or_insert_with(|| vec![place[0]]).push(copy.file);
        }
    }
    let tally = |(place, files): ([u32; 3], Vec<u32>)| (place, (files.len(), HashSet::from_iter(files).len()));
    let tallies: HashMap<[u32; 3], (usize, usize)> = files_of_copies.into_iter().map(tally).collect();
    pairs.retain(|pair| {
        let [Some(one), Some(other)] = pair.sides.each_ref().map(|side| side.worth.stock()) else { return true };
        let [here, there] = pair.places().map(|place| tallies[&place]);
        let (copies, files) = here.max(there);
        let are_small = sure.is_some_and(|sure| !pair.sides.iter().all(|side| side.span.has_a_sure_size(&sure)));
        let are_judged = pair.sides.iter().all(|side| is_judged(clones, side.file));
        let is_spared = !are_small && (clones.filter.keeps_idioms || !are_judged);
        let two = TwoCopies { stocks: [one, other], are_small, have_one_name: false, copies, files };
        is_spared || two.count(&clones.idioms)
    });
}
