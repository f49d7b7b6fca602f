//! Applying the rule for [`TwoCopies`] to the functions and fragments of a result.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::selection::is_judged;
use super::telling::{CopyKind, TwoCopies};
use crate::results::Clones;
use crate::results::passages::PassagePair;
use crate::results::repeats::{Copies, FunctionPairs};
use crate::source::Role;

/// What is left out of the functions that were judged.
pub struct LeftOut {
    /// The blocks that count with none of their copies.
    pub functions: Vec<u32>,
    /// The pairs of classes that are loosely alike and do not count, each with the lesser class first.
    pub loose_pairs: HashSet<[u32; 2]>,
}

/// Decides which functions, and which pairs of them, are no findings.
struct FunctionSieve<'a> {
    clones: &'a Clones,
    /// By class.
    copies: Vec<Copies>,
}

pub fn sift_functions(clones: &Clones, pairs: &FunctionPairs, functions: &[u32]) -> LeftOut {
    let copies = pairs.copies(clones, |block| clones.block(block).worth.stock().is_some());
    let sieve = FunctionSieve { clones, copies };
    LeftOut {
        functions: functions.par_iter().copied().filter(|&function| sieve.leaves_out_function(function)).collect(),
        loose_pairs: pairs.loose().filter(|&classes| sieve.leaves_out_loose_pair(classes)).collect(),
    }
}

impl FunctionSieve<'_> {
    fn leaves_out_function(&self, function: u32) -> bool {
        let clones = self.clones;
        let block = clones.block(function);
        let is_small = clones.is_small(block);
        let is_spared = !is_small && (clones.filter.keeps_idioms || clones.role(function) != Role::Product);
        if is_spared || block.worth.stock().is_none() {
            return false;
        }
        let kind = if is_small { CopyKind::SmallFunctions } else { CopyKind::Large };
        let copies = &self.copies[block.class as usize];
        let mut others = copies.first.iter().copied().filter(|&copy| copy != function).peekable();
        // The copies of a large function may all be of other roles, which are not judged.
        (is_small || others.peek().is_some()) && !others.any(|copy| self.are_a_finding([function, copy], kind, copies))
    }

    /// The members of a class differ in little but their own names, so the first few of each speak for it.
    fn leaves_out_loose_pair(&self, classes: [u32; 2]) -> bool {
        let clones = self.clones;
        let [own, others] = classes.map(|class| {
            let is_judged = |&block: &u32| clones.block(block).worth.stock().is_some();
            clones.members(class).iter().copied().filter(is_judged).take(Copies::LISTED)
        });
        let [copies, other_copies] = classes.map(|class| &self.copies[class as usize]);
        let copies = if other_copies.count > copies.count { other_copies } else { copies };
        let mut pairs = own.flat_map(|one| others.clone().map(move |other| [one, other])).peekable();
        let counts = |functions: [u32; 2]| {
            let is_small = functions.iter().any(|&function| clones.is_small(clones.block(function)));
            // `keeps_idioms` spares nothing here, since it is for baselines, and they hold no loose pair.
            let is_spared = !is_small && functions.iter().any(|&function| clones.role(function) != Role::Product);
            let kind = if is_small { CopyKind::SmallFunctions } else { CopyKind::LooseFunctions };
            is_spared || self.are_a_finding(functions, kind, copies)
        };
        pairs.peek().is_some() && !pairs.any(counts)
    }

    /// Whether two of these `copies` are a finding.
    fn are_a_finding(&self, functions: [u32; 2], kind: CopyKind, copies: &Copies) -> bool {
        let [one, other] = functions.map(|function| self.clones.block(function));
        let (Some(own_stock), Some(other_stock)) = (one.worth.stock(), other.worth.stock()) else { return false };
        let two = TwoCopies {
            stocks: [own_stock, other_stock],
            kind,
            have_one_name: !one.name.is_empty() && one.name == other.name && one.file != other.file,
            copies: copies.count,
            // Blocks are numbered by file, so those of one file stand together.
            files: copies.first.chunk_by(|&a, &b| self.clones.block(a).file == self.clones.block(b).file).count(),
        };
        two.are_a_finding(&self.clones.idioms)
    }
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
        let kind = if are_small { CopyKind::SmallFragments } else { CopyKind::Large };
        let two = TwoCopies { stocks: [one, other], kind, have_one_name: false, copies, files };
        is_spared || two.are_a_finding(&clones.idioms)
    });
}
