//! A [`Summary`] is the groups and totals of a view, counted from its bundles.

use std::cmp::Reverse;

use anyhow::Result;

use super::applied_filter::Standing;
use super::bundles::Bundle;
use super::families::{self, Leftovers};
use super::family_links::Links;
use super::filter::Grouping;
use super::{Clones, Group, Pair, View};

pub struct Summary {
    /// The highest priority first, or without priorities the most lines saved.
    pub groups: Vec<Group>,
    /// By type, from 1.
    pub pairs_by_type: [u64; 3],
    /// By whole percent of similarity, and then by type.
    pub histogram: [[u64; 3]; 101],
    /// The lines of the blocks that are in a sure pair, in the files that the report is about.
    pub cloned_lines: u64,
    /// The lines of all blocks in those files.
    pub lines: u64,
    /// The lines that would go if each group became its longest block. A line counts once, however blocks nest.
    pub lines_saved: u64,
    tallies: Vec<Tally>,
}

/// What is known of one block. A bundle's own figures go to just one of its blocks.
#[derive(Clone, Copy)]
struct Tally {
    /// Leads towards the first block of its group.
    leader: u32,
    /// Its most similar partner: of the lowest type among equals, and then the first.
    partner: u32,
    score: u8,
    similarity: f64,
    /// 0 while it has no partner.
    clone_type: u8,
    types: u8,
    least_similarity: f64,
    pairs: u64,
    /// Whether any of its pairs is more than advice.
    is_sure: bool,
}

fn leader_of(tallies: &mut [Tally], mut block: u32) -> u32 {
    loop {
        let above = tallies[block as usize].leader;
        if above == block {
            return block;
        }
        tallies[block as usize].leader = tallies[above as usize].leader;
        block = tallies[block as usize].leader;
    }
}

fn lines_saved(clones: &Clones, groups: &[Group]) -> u64 {
    let size = |&block: &u32| (clones.block(block).lines(), Reverse(block));
    // Outer blocks first: a copy that goes with the block around it is no longer there to merge.
    let mut groups: Vec<&Group> = groups.iter().collect();
    groups.sort_by_cached_key(|group| Reverse(group.blocks.iter().map(size).max()));
    let mut goes = vec![false; clones.blocks.len()];
    for group in groups {
        let is_left = |block: &u32| !clones.outwards(*block).any(|outer| goes[outer as usize]);
        let left: Vec<u32> = group.blocks.iter().copied().filter(is_left).collect();
        let Some(kept) = left.iter().copied().max_by_key(size) else { continue };
        let is_apart = |block: &u32| clones.outwards(*block).all(|outer| outer != kept);
        left.into_iter().filter(is_apart).for_each(|block| goes[block as usize] = true);
    }
    clones.lines_of((0..).zip(goes).filter_map(|(block, goes)| goes.then_some(block)))
}

/// Rounded down, so that only equal contents show as 100.
pub fn percent(similarity: f64) -> usize {
    ((similarity * 100.0 + 1e-9) as usize).min(100)
}

impl Summary {
    pub fn of(view: &View<'_>) -> Result<Self> {
        let clones = view.clones;
        let alone = |leader: u32| Tally {
            leader,
            partner: leader,
            score: 0,
            similarity: 0.0,
            clone_type: 0,
            types: 0,
            least_similarity: 1.0,
            pairs: 0,
            is_sure: false,
        };
        let mut summary = Self {
            groups: Vec::new(),
            pairs_by_type: [0; 3],
            histogram: [[0; 3]; 101],
            cloned_lines: 0,
            lines: 0,
            lines_saved: 0,
            tallies: (0..clones.blocks.len() as u32).map(alone).collect(),
        };
        let mut links = (view.filter.grouping == Grouping::Family).then(Links::default);
        view.for_each_bundle(|bundle| {
            summary.add(bundle);
            for block in clones.sure_blocks(bundle) {
                summary.tallies[block as usize].is_sure = true;
            }
            links.iter_mut().for_each(|links| links.add(bundle));
        })?;
        // Fragments that were cut for a reader have one length for each passage, and none stands for another.
        let are_cut = links.is_some() && clones.filter.only_mergeable;
        let firsts = if are_cut { (0..clones.blocks.len() as u32).collect() } else { summary.join_variants(clones) };
        // Against a baseline, each new block must be a member of something.
        let leftovers = if are_cut && !view.is_against_baseline { Leftovers::Related } else { Leftovers::OwnFamilies };
        match links {
            Some(links) => summary.groups = families::form(clones, links, &firsts, leftovers),
            None => summary.form_chains(view, &firsts),
        }
        summary.lines_saved = lines_saved(clones, &summary.groups);
        summary.complete_scores(clones);

        // Against an older corpus, the question is how much of the new one is found there.
        let is_counted = |file: usize| {
            view.filter.file_standings[file] == Standing::Subject
                && clones.files[file].is_second_corpus == clones.has_second_corpus
        };
        let counted = (0..clones.files.len()).filter(|&file| is_counted(file));
        summary.lines = counted.map(|file| view.filter.lines_in(clones, file)).sum();
        summary.cloned_lines = clones.lines_of(summary.surely_cloned_blocks().filter(|&block| view.is_about(block)));
        Ok(summary)
    }

    fn add(&mut self, bundle: Bundle<'_>) {
        let Bundle { sides, score, similarity, clone_type } = bundle;
        self.pairs_by_type[usize::from(clone_type) - 1] += bundle.pairs();
        self.histogram[percent(similarity)][usize::from(clone_type) - 1] += bundle.pairs();
        let first = &mut self.tallies[sides[0][0] as usize];
        first.pairs += bundle.pairs();
        first.types |= 1 << clone_type;
        first.least_similarity = first.least_similarity.min(similarity);

        let mut leader = leader_of(&mut self.tallies, sides[0][0]);
        for (blocks, partners) in bundle.both_ways() {
            let partner = partners.iter().copied().fold(u32::MAX, u32::min);
            for &block in blocks {
                let tally = &mut self.tallies[block as usize];
                if (similarity, tally.clone_type, tally.partner) > (tally.similarity, clone_type, partner) {
                    *tally = Tally { partner, score, similarity, clone_type, ..*tally };
                }
                let other = leader_of(&mut self.tallies, block);
                self.tallies[leader.max(other) as usize].leader = leader.min(other);
                leader = leader.min(other);
            }
        }
    }

    /// Bundles from a renamed set have no score, so the pairs that were kept of them get theirs now.
    fn complete_scores(&mut self, clones: &Clones) {
        let is_renamed = |&block: &u32| clones.membership(block).is_some();
        let mut closest: Vec<Pair> = self.cloned_blocks().filter(is_renamed).map(|block| self.closest(block)).collect();
        let in_groups = self.groups.iter_mut().flat_map(|group| group.links.iter_mut().chain(&mut group.related));
        clones.complete_scores(closest.iter_mut().chain(in_groups));
        for pair in closest {
            self.tallies[pair.a as usize].score = pair.score;
        }
    }

    /// One passage pairs with each copy for a slightly different length. Joins those variants, and gives the first of
    /// them for each block.
    fn join_variants(&mut self, clones: &Clones) -> Vec<u32> {
        let (mut firsts, mut open): (Vec<u32>, Vec<u32>) = ((0..self.tallies.len() as u32).collect(), Vec::new());
        for number in self.cloned_blocks().filter(|&block| clones.block(block).is_fragment).collect::<Vec<_>>() {
            let fragment = clones.block(number);
            open.retain(|&first| clones.block(first).file == fragment.file && clones.block(first).overlaps(fragment));
            let is_variant_of = |&&first: &&u32| clones.block(first).is_the_same_passage(fragment);
            let Some(&first) = open.iter().find(is_variant_of) else {
                open.push(number);
                continue;
            };
            firsts[number as usize] = first;
            let leaders = [first, number].map(|block| leader_of(&mut self.tallies, block));
            self.tallies[leaders[0].max(leaders[1]) as usize].leader = leaders[0].min(leaders[1]);
        }
        self.tallies.iter_mut().for_each(|tally| tally.partner = firsts[tally.partner as usize]);
        firsts
    }

    fn form_chains(&mut self, view: &View<'_>, firsts: &[u32]) {
        let mut group_of = vec![0; self.tallies.len()];
        for block in self.cloned_blocks().collect::<Vec<_>>() {
            let leader = leader_of(&mut self.tallies, block);
            if leader == block {
                group_of[block as usize] = self.groups.len();
                let empty = Group {
                    blocks: Vec::new(),
                    variants: Vec::new(),
                    related: Vec::new(),
                    pairs: 0,
                    lines_saved: 0,
                    similarity: [1.0, 0.0],
                    types: 0,
                    links: Vec::new(),
                    is_advice: true,
                    priority: None,
                };
                self.groups.push(empty);
            }
            let (group, tally) = (&mut self.groups[group_of[leader as usize]], &self.tallies[block as usize]);
            if firsts[block as usize] == block { &mut group.blocks } else { &mut group.variants }.push(block);
            group.pairs += tally.pairs;
            group.is_advice &= !tally.is_sure;
            group.types |= tally.types;
            let [least, greatest] = group.similarity;
            group.similarity = [least.min(tally.least_similarity), greatest.max(tally.similarity)];
        }
        for group in &mut self.groups {
            let longest = group.blocks.iter().map(|&block| view.clones.block(block).lines()).max().unwrap_or(0);
            group.lines_saved = view.clones.lines_of(group.blocks.iter().copied()).saturating_sub(longest.into());
        }
        self.groups.sort_by_key(|group| Reverse(group.lines_saved));
    }

    /// The blocks that are in a pair, ascending.
    pub fn cloned_blocks(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.tallies).filter(|(_, tally)| tally.clone_type != 0).map(|(block, _)| block)
    }

    /// Those that count towards the share cloned, ascending. Advice does not.
    pub fn surely_cloned_blocks(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.tallies).filter(|(_, tally)| tally.is_sure).map(|(block, _)| block)
    }

    /// Whether any block is cloned, and yet does not count towards that share.
    pub fn has_advice(&self) -> bool {
        self.tallies.iter().any(|tally| tally.clone_type != 0 && !tally.is_sure)
    }

    /// A cloned block as `a`, and its most similar partner as `b`.
    pub fn closest(&self, block: u32) -> Pair {
        let Tally { partner, score, similarity, clone_type, .. } = self.tallies[block as usize];
        Pair { a: block, b: partner, score, similarity, clone_type }
    }

    /// Each block of a group as `a`. `b` is its closest clone, or in a family the representative.
    pub fn members(&self, group: &Group) -> impl Iterator<Item = Pair> {
        (0..group.blocks.len()).map(|at| group.links.get(at).copied().unwrap_or_else(|| self.closest(group.blocks[at])))
    }

    /// Against a baseline: each new block with its closest clone. Two that are new together make one pair.
    pub fn new_clones(&self, view: &View<'_>) -> Vec<Pair> {
        let is_twin = |pair: &Pair| pair.a < pair.b && view.is_about(pair.b) && self.closest(pair.b).b == pair.a;
        let new = self.cloned_blocks().filter(|&block| view.is_about(block));
        new.map(|block| self.closest(block)).filter(|pair| !is_twin(pair)).collect()
    }

    /// For each file, the lines of its blocks that are in a pair.
    pub fn cloned_lines_by_file(&self, clones: &Clones) -> Vec<u64> {
        let mut lines = vec![0; clones.files.len()];
        let blocks: Vec<u32> = self.surely_cloned_blocks().collect();
        for blocks in blocks.chunk_by(|&a, &b| clones.block(a).file == clones.block(b).file) {
            lines[clones.block(blocks[0]).file as usize] = clones.lines_of(blocks.iter().copied());
        }
        lines
    }

    pub fn pairs(&self) -> u64 {
        self.pairs_by_type.iter().sum()
    }

    /// From 0 to 100.
    pub fn percent_cloned(&self) -> f64 {
        100.0 * self.cloned_lines as f64 / self.lines.max(1) as f64
    }
}
