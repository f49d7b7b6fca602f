//! Counting pairs without listing them.
//!
//! A [`Bundle`] is two sets of blocks, where each block of one pairs with each of the other, all with one similarity
//! and type. A stored pair of classes is nearly one already. What is left to decide, from containment to the filters,
//! asks only whether two blocks agree in some key, so the sets are halved by that key until they agree or differ
//! throughout. The n²/2 pairs of n copies thus come as bundles that hold about n log n blocks in all.

use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::applied_filter::AppliedFilter;
use super::clones::ClassPair;
use super::filter::Scope;
use super::{Clones, Pair};
use crate::corpus::repeats_an_outer_pair;

/// Up to this many pairs are quicker to decide one by one.
const FEW_PAIRS: usize = 4;

#[derive(Clone, Copy)]
pub struct Bundle<'a> {
    /// Disjoint, not empty, and in no order.
    pub sides: [&'a [u32]; 2],
    pub score: u8,
    pub similarity: f64,
    pub clone_type: u8,
}

impl<'a> Bundle<'a> {
    pub fn of(pair: &'a Pair) -> Self {
        let sides = [&pair.a, &pair.b].map(std::slice::from_ref);
        Self { sides, score: pair.score, similarity: pair.similarity, clone_type: pair.clone_type }
    }

    pub fn pairs(&self) -> u64 {
        self.sides[0].len() as u64 * self.sides[1].len() as u64
    }

    /// Each side, with the other.
    pub fn both_ways(&self) -> [(&'a [u32], &'a [u32]); 2] {
        let [a, b] = self.sides;
        [(a, b), (b, a)]
    }

    pub fn pair(&self, a: u32, b: u32) -> Pair {
        Pair { a, b, score: self.score, similarity: self.similarity, clone_type: self.clone_type }
    }
}

pub fn for_each(clones: &Clones, filter: &AppliedFilter, visit: impl FnMut(Bundle<'_>) + Send) -> Result<()> {
    let nesting = filter.drops_repeats.then(|| Nesting::new(clones, filter)).transpose()?;
    let splitter = Splitter { clones, filter, sites: sites(clones), nesting };
    let add_shown = |class: u32, blocks: &mut Vec<u32>| {
        blocks.extend(clones.members(class).iter().filter(|&&block| filter.shows(block)));
    };

    let visit = Mutex::new(visit);
    clones.for_each_stored_pair(&filter.rule, |links| {
        let visit = &mut *visit.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut a, mut b) = (Vec::new(), Vec::new());
        for &ClassPair { classes: [class_a, class_b], shared, lengths, score } in links {
            let likeness = Likeness { score, similarity: clones.rule.similarity(shared, lengths) };
            match (clones.members(class_a), clones.members(class_b)) {
                (a, b) if a.len() * b.len() <= FEW_PAIRS => splitter.one_by_one(a, b, likeness, visit),
                _ => {
                    a.clear();
                    b.clear();
                    add_shown(class_a, &mut a);
                    add_shown(class_b, &mut b);
                    splitter.across(&mut a, &mut b, likeness, visit);
                }
            }
        }
        Ok(())
    })?;

    let (mut visit, mut copies) = (visit.into_inner().unwrap_or_else(PoisonError::into_inner), Vec::new());
    for (class, details) in (0..).zip(&clones.classes).filter(|_| !clones.has_second_corpus) {
        let length = details.length;
        let likeness =
            Likeness { score: clones.rule.score_of_copies(), similarity: clones.rule.similarity(length, [length; 2]) };
        // The classes of a shape are all equally alike, so they are taken together, with the first.
        let alike = details.shape.map_or(std::slice::from_ref(&class), |shape| &clones.shapes[shape as usize]);
        copies.clear();
        if alike[0] == class {
            alike.iter().for_each(|&class| add_shown(class, &mut copies));
        }
        splitter.among(&mut copies, likeness, &mut visit);
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Likeness {
    score: u8,
    similarity: f64,
}

/// A key for each block. Blocks with different keys cannot overlap, nor can the blocks around them.
fn sites(clones: &Clones) -> Vec<u32> {
    let hashes_of = |is_second_corpus: bool| -> HashSet<u64> {
        let files = clones.files.iter().filter(|_| clones.has_second_corpus);
        files.filter(|file| file.is_second_corpus == is_second_corpus).map(|file| file.hash).collect()
    };
    let (indexed, second) = (hashes_of(false), hashes_of(true));
    // One file may be in both corpora.
    let mut by_location = HashMap::default();
    let mut sites: Vec<u32> = Vec::with_capacity(clones.blocks.len());
    for (index, block) in (0..).zip(&clones.blocks) {
        let file = &clones.files[block.file as usize];
        let site = if let Some(parent) = block.parent {
            sites[parent as usize]
        } else if !(indexed.contains(&file.hash) && second.contains(&file.hash)) {
            index
        } else if index > 0 && clones.block(index - 1).file == block.file {
            sites[index as usize - 1]
        } else {
            let location = clones.location(file);
            *by_location.entry(location.canonicalize().unwrap_or(location)).or_insert(index)
        };
        sites.push(site);
    }
    sites
}

/// What is needed to tell whether a pair repeats one of its enclosing blocks.
struct Nesting {
    /// The stored pairs in which a class encloses other blocks: by the lesser class, the greater ones in order.
    links: Vec<Vec<u32>>,
    /// By block: equal for blocks whose enclosing blocks have the same classes.
    contexts: Vec<u32>,
}

impl Nesting {
    fn new(clones: &Clones, filter: &AppliedFilter) -> Result<Self> {
        let mut encloses = vec![false; clones.classes.len()];
        let (mut contexts, mut numbers) = (Vec::with_capacity(clones.blocks.len()), HashMap::default());
        for block in &clones.blocks {
            let context = block.parent.map_or(0, |parent| {
                let (class, next) = (clones.block(parent).class, numbers.len() as u32 + 1);
                encloses[class as usize] = true;
                *numbers.entry((contexts[parent as usize], class)).or_insert(next)
            });
            contexts.push(context);
        }
        let links = Mutex::new(vec![Vec::new(); clones.classes.len()]);
        clones.for_each_class_pair(&filter.rule, |found| {
            let links = &mut *links.lock().unwrap_or_else(PoisonError::into_inner);
            let needed =
                found.iter().map(|link| link.classes).filter(|&[a, b]| encloses[a as usize] || encloses[b as usize]);
            needed.for_each(|[a, b]| links[a.min(b) as usize].push(a.max(b)));
            Ok(())
        })?;
        let mut links = links.into_inner().unwrap_or_else(PoisonError::into_inner);
        links.iter_mut().for_each(|greater| greater.sort_unstable());
        Ok(Self { links, contexts })
    }

    fn is_repeat(&self, clones: &Clones, a: u32, b: u32) -> bool {
        let is_pair = |a: u32, b: u32| {
            let (class_a, class_b) = (clones.block(a).class, clones.block(b).class);
            (class_a == class_b
                || self.links[class_a.min(class_b) as usize].binary_search(&class_a.max(class_b)).is_ok())
                && !clones.overlap(a, b)
        };
        repeats_an_outer_pair(clones.outwards(a), clones.outwards(b), is_pair)
    }
}

type Visit<'v> = &'v mut dyn FnMut(Bundle<'_>);

/// Each step decides one thing, and hands what passes to the next.
struct Splitter<'a> {
    clones: &'a Clones,
    filter: &'a AppliedFilter,
    sites: Vec<u32>,
    nesting: Option<Nesting>,
}

impl Splitter<'_> {
    fn among(&self, copies: &mut [u32], likeness: Likeness, visit: Visit<'_>) {
        if copies.len() > 1 {
            let (a, b) = copies.split_at_mut(copies.len() / 2);
            self.among(a, likeness, visit);
            self.among(b, likeness, visit);
            self.across(a, b, likeness, visit);
        }
    }

    fn one_by_one(&self, a: &[u32], b: &[u32], Likeness { score, similarity }: Likeness, visit: Visit<'_>) {
        for (a, b) in a.iter().flat_map(|&a| b.iter().map(move |&b| (a, b))) {
            let pair = Pair { a, b, score, similarity, clone_type: self.clones.clone_type(a, b) };
            let overlaps = self.sites[a as usize] == self.sites[b as usize] && self.clones.overlap(a, b);
            let is_repeat = |nesting: &Nesting| nesting.is_repeat(self.clones, a, b);
            if !overlaps && self.filter.admits(&pair) && !self.nesting.as_ref().is_some_and(is_repeat) {
                visit(Bundle::of(&pair));
            }
        }
    }

    fn across(&self, a: &mut [u32], b: &mut [u32], likeness: Likeness, visit: Visit<'_>) {
        if a.len() * b.len() <= FEW_PAIRS {
            return self.one_by_one(a, b, likeness, visit);
        }
        split(a, b, &|block| self.sites[block as usize].into(), &mut |a, b, is_one_site| match is_one_site {
            true => self.one_by_one(a, b, likeness, visit),
            false => self.without_repeats(a, b, likeness, visit),
        });
    }

    fn without_repeats(&self, a: &mut [u32], b: &mut [u32], likeness: Likeness, visit: Visit<'_>) {
        let Some(nesting) = &self.nesting else { return self.with_a_subject(a, b, likeness, visit) };
        let context = |block: &u32| nesting.contexts[*block as usize];
        a.sort_unstable_by_key(context);
        b.sort_unstable_by_key(context);
        let mut kept = Vec::new();
        for alike in a.chunk_by_mut(|x, y| context(x) == context(y)) {
            let others = b.chunk_by(|x, y| context(x) == context(y));
            kept.clear();
            kept.extend(others.filter(|others| !nesting.is_repeat(self.clones, alike[0], others[0])).flatten());
            self.with_a_subject(alike, &mut kept, likeness, visit);
        }
    }

    fn with_a_subject(&self, a: &mut [u32], b: &mut [u32], likeness: Likeness, visit: Visit<'_>) {
        let (subjects, partners) = partition(a, |block| self.filter.is_subject(block));
        self.in_scope(subjects, b, likeness, visit);
        if !partners.is_empty() {
            self.in_scope(partners, partition(b, |block| self.filter.is_subject(block)).0, likeness, visit);
        }
    }

    fn in_scope(&self, a: &mut [u32], b: &mut [u32], likeness: Likeness, visit: Visit<'_>) {
        if self.filter.scope == Scope::All {
            return self.by_type(a, b, likeness, visit);
        }
        split(a, b, &|block| self.filter.projects[block as usize].into(), &mut |a, b, is_one_project| {
            if is_one_project == (self.filter.scope == Scope::Intra) {
                self.by_type(a, b, likeness, visit);
            }
        });
    }

    fn by_type(&self, a: &mut [u32], b: &mut [u32], Likeness { score, similarity }: Likeness, visit: Visit<'_>) {
        // Once the sides agree or differ throughout in both hashes, any pair of them tells the type of all.
        let mut emit = |a: &[u32], b: &[u32]| {
            let clone_type = self.clones.clone_type(a[0], b[0]);
            if self.filter.admits_type(clone_type) {
                visit(Bundle { sides: [a, b], score, similarity, clone_type });
            }
        };
        split(a, b, &|block| self.clones.block(block).exact_hash, &mut |a, b, is_exact| match is_exact {
            true => emit(a, b),
            false => split(a, b, &|block| self.clones.block(block).blanked_hash, &mut |a, b, _| emit(a, b)),
        });
    }
}

/// Divides `a` × `b` into pieces whose two sides have one key (`true`) or no key in common (`false`).
fn split(
    a: &mut [u32],
    b: &mut [u32],
    key: &impl Fn(u32) -> u64,
    visit: &mut impl FnMut(&mut [u32], &mut [u32], bool),
) {
    if a.is_empty() || b.is_empty() {
        return;
    }
    let bounds = |blocks: &[u32]| {
        blocks.iter().map(|&block| key(block)).fold((u64::MAX, 0), |(low, high), key| (low.min(key), high.max(key)))
    };
    let ((low_a, high_a), (low_b, high_b)) = (bounds(a), bounds(b));
    if high_a < low_b || high_b < low_a {
        return visit(a, b, false);
    }
    let Some(bit) = (low_a.min(low_b) ^ high_a.max(high_b)).checked_ilog2() else { return visit(a, b, true) };
    let is_low = |block: u32| key(block) >> bit & 1 == 0;
    let ((low_a, high_a), (low_b, high_b)) = (partition(a, is_low), partition(b, is_low));
    for (a, b) in [(&mut *low_a, &mut *high_b), (&mut *high_a, &mut *low_b)] {
        if !a.is_empty() && !b.is_empty() {
            visit(a, b, false);
        }
    }
    split(low_a, low_b, key, visit);
    split(high_a, high_b, key, visit);
}

/// The blocks that pass, and the others.
fn partition(blocks: &mut [u32], passes: impl Fn(u32) -> bool) -> (&mut [u32], &mut [u32]) {
    let mut passed = 0;
    for index in 0..blocks.len() {
        if passes(blocks[index]) {
            blocks.swap(passed, index);
            passed += 1;
        }
    }
    blocks.split_at_mut(passed)
}
