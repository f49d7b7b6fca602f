//! Dividing the cloned blocks into *families*: groups in which every member is a clone of one representative.
//!
//! The block whose clones would save the most lines goes first, and takes all of them that are in no family yet. Bundles
//! are kept whole, so n copies cost about n log n here too.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use foldhash::HashSet;

use super::bundles::Bundle;
use super::logic::branch_lines;
use super::{ClonedBlock, Clones, Group, Pair};

/// Merging a copy leaves about this many lines of it: a signature, a call and their brackets.
const LINES_LEFT: f64 = 4.0;
/// Comments and blank lines are not shared code, so a block counts for at most a line in this many tokens.
const TOKENS_PER_LINE: u32 = 5;
/// Code with a branch in this many lines is all logic.
const LINES_PER_BRANCH: u32 = 6;
/// What a line that is not logic is worth, beside one that is.
const WORTH_WITHOUT_LOGIC: f64 = 0.15;

fn code_lines(block: &ClonedBlock) -> u32 {
    block.lines().min((block.tokens.len() as u32).div_ceil(TOKENS_PER_LINE))
}

/// What merging the two blocks of a pair would save. One differing token spoils a line, so similarity counts twice.
fn lines_saved(clones: &Clones, pair: &Pair) -> f64 {
    let lines = code_lines(clones.block(pair.a)).min(code_lines(clones.block(pair.b)));
    (pair.similarity * pair.similarity * f64::from(lines) - LINES_LEFT).max(0.1)
}

/// The bundles of a view. Bundle n has the sides 2n and 2n + 1.
#[derive(Default)]
pub struct Links {
    /// By bundle, one of its pairs.
    pairs: Vec<Pair>,
    /// By side, where its blocks end.
    ends: Vec<usize>,
    blocks: Vec<u32>,
}

impl Links {
    pub fn add(&mut self, bundle: Bundle<'_>) {
        self.pairs.push(bundle.pair(bundle.sides[0][0], bundle.sides[1][0]));
        for side in bundle.sides {
            self.blocks.extend(side);
            self.ends.push(self.blocks.len());
        }
    }

    fn side(&self, side: usize) -> &[u32] {
        &self.blocks[side.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[side]]
    }

    /// The families, the most worth merging first. `firsts` has, for each block, the one that stands for it.
    pub fn into_families(mut self, clones: &Clones, firsts: &[u32]) -> Vec<Group> {
        self.blocks.iter_mut().for_each(|block| *block = firsts[*block as usize]);
        let mut sides_of = vec![Vec::new(); firsts.len()];
        (0..self.ends.len())
            .for_each(|side| self.side(side).iter().for_each(|&block| sides_of[block as usize].push(side)));
        // In whole tenths, so that no sum depends on the order of the bundles. Blocks of one side are about equally long.
        let shortest =
            |side| self.side(side).iter().copied().min_by_key(|&block| (code_lines(clones.block(block)), block));
        let tenths = |(bundle, pair): (usize, &Pair)| {
            let [a, b] = [2 * bundle, 2 * bundle + 1].map(|side| shortest(side).unwrap_or_default());
            if a == b { 0 } else { (10.0 * lines_saved(clones, &Pair { a, b, ..*pair })) as u64 }
        };
        let tenths: Vec<u64> = self.pairs.iter().enumerate().map(tenths).collect();
        let mut free: Vec<u64> = (0..self.ends.len()).map(|side| self.side(side).len() as u64).collect();
        let gain = |block: u32, free: &[u64]| {
            sides_of[block as usize].iter().map(|side| tenths[side / 2] * free[side ^ 1]).sum::<u64>()
        };
        // A block's pairs, the closest first.
        let pairs_of = |a: u32| {
            let of_side = |side: usize| self.side(side ^ 1).iter().map(move |&b| (side, b));
            let partners = sides_of[a as usize].iter().copied().flat_map(of_side).filter(|&(_, b)| b != a);
            let mut pairs: Vec<Pair> = partners.map(|(side, b)| Pair { a, b, ..self.pairs[side / 2] }).collect();
            pairs.sort_by(closest_first);
            pairs
        };

        let cloned = || (0..firsts.len() as u32).filter(|&block| !sides_of[block as usize].is_empty());
        let mut queue: BinaryHeap<_> = cloned().map(|block| (gain(block, &free), Reverse(block))).collect();
        let (mut is_taken, mut families) = (vec![false; firsts.len()], Vec::new());
        while let Some((hoped_for, Reverse(block))) = queue.pop() {
            let now = if is_taken[block as usize] { 0 } else { gain(block, &free) };
            if now < hoped_for || now == 0 {
                queue.extend((now > 0).then_some((now, Reverse(block))));
                continue;
            }
            let mut take = |block: u32| {
                let was_free = !std::mem::replace(&mut is_taken[block as usize], true);
                sides_of[block as usize].iter().for_each(|&side| free[side] -= u64::from(was_free));
                was_free
            };
            take(block);
            families.push(pairs_of(block).into_iter().filter(|pair| take(pair.b)).collect::<Vec<_>>());
        }
        // The clones of these have all gone to other families, so the closest stands a second time, to represent them.
        let mut left_over: BTreeMap<u32, Vec<Pair>> = BTreeMap::new();
        for pair in
            cloned().filter(|&block| !is_taken[block as usize]).filter_map(|block| pairs_of(block).into_iter().next())
        {
            left_over.entry(pair.b).or_default().push(Pair { a: pair.b, b: pair.a, ..pair });
        }
        let families = families.into_iter().chain(left_over.into_values()).filter(|pairs| !pairs.is_empty());
        let mut groups: Vec<Group> = families.map(family).collect();
        let mut variants: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for (block, &first) in (0..).zip(firsts).filter(|&(block, &first)| block != first) {
            variants.entry(first).or_default().push(block);
        }
        for group in &mut groups {
            group.variants.extend(group.blocks.iter().filter_map(|block| variants.get(block)).flatten());
        }
        rank(clones, groups)
    }
}

/// Orders families by the lines that they save, with most weight on logic. Functions and fragments overlap, so a line
/// counts only for the first family that has it, and the same code does not fill the list twice.
fn rank(clones: &Clones, families: Vec<Group>) -> Vec<Group> {
    let branches = branch_lines(clones, families.iter().map(|family| family.blocks[0]));
    let worth = |family: &Group, lines_saved: u64| {
        let lines = code_lines(clones.block(family.blocks[0])).max(1);
        let logic = branches.get(&family.blocks[0]).map_or(lines, |count| lines.min(count * LINES_PER_BRANCH));
        let weight = WORTH_WITHOUT_LOGIC + (1.0 - WORTH_WITHOUT_LOGIC) * f64::from(logic) / f64::from(lines);
        (100.0 * weight * lines_saved as f64) as u64
    };
    let mut counted: HashSet<(u32, u32)> = HashSet::default();
    let lines_of = |block: u32| {
        let ClonedBlock { file, span, .. } = clones.block(block);
        (span.start_line..=span.end_line).map(|line| (*file, line))
    };
    let saved = |family: &Group, counted: &HashSet<(u32, u32)>| {
        let by_member = family.links[1..].iter().map(|pair| {
            let uncounted = lines_of(pair.a).filter(|line| !counted.contains(line)).count();
            lines_saved(clones, pair) * uncounted as f64 / f64::from(clones.block(pair.a).lines())
        });
        by_member.sum::<f64>().ceil() as u64
    };
    let entry =
        |(at, family): (usize, &Group)| (worth(family, saved(family, &counted)), Reverse((family.blocks[0], at)));
    let mut queue: BinaryHeap<_> = families.iter().enumerate().map(entry).collect();
    let mut ranked = Vec::with_capacity(families.len());
    while let Some((hoped_for, key @ Reverse((_, at)))) = queue.pop() {
        let lines_saved = saved(&families[at], &counted);
        match worth(&families[at], lines_saved) {
            now if now < hoped_for => queue.push((now, key)),
            _ => {
                counted.extend(families[at].blocks.iter().copied().flat_map(lines_of));
                ranked.push(Group { lines_saved, ..families[at].clone() });
            }
        }
    }
    ranked
}

fn closest_first(one: &Pair, other: &Pair) -> std::cmp::Ordering {
    other.similarity.total_cmp(&one.similarity).then((one.clone_type, one.b).cmp(&(other.clone_type, other.b)))
}

/// Each pair has the representative as `a`.
fn family(mut pairs: Vec<Pair>) -> Group {
    pairs.sort_by(closest_first);
    Group {
        blocks: [pairs[0].a].into_iter().chain(pairs.iter().map(|pair| pair.b)).collect(),
        variants: Vec::new(),
        pairs: pairs.len() as u64,
        lines_saved: 0,
        similarity: [pairs[pairs.len() - 1].similarity, pairs[0].similarity],
        types: pairs.iter().fold(0, |types, pair| types | 1 << pair.clone_type),
        links: [pairs[0]].into_iter().chain(pairs.iter().map(|&pair| Pair { a: pair.b, b: pair.a, ..pair })).collect(),
    }
}
