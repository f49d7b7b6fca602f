//! Counting pairs without listing them.
//!
//! A [`Bundle`] is two sets of blocks, where each block of one pairs with each of the other, all with one similarity
//! and type. A stored pair of classes is nearly one already. What is left to decide, from containment to the filters,
//! asks only whether two blocks agree in some key, so the sets are halved by that key until they agree or differ
//! throughout. The n²/2 pairs of n copies thus come as bundles that hold about n log n blocks in all. The copies
//! in a renamed set are first halved by each name in which they differ, since that decides their similarity.

use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::applied_filter::AppliedFilter;
use super::class_pair::ClassPair;
use super::filter::Scope;
use super::late_scores::SCORE_UNKNOWN;
use super::renamed::RenamedSet;
use super::splitting::{for_each_two_halves, partition, split};
use super::{Clones, Pair};
use crate::corpus::repeats_an_outer_pair;
use crate::similarity::{Name, Names, Rule};

/// Up to this many pairs are quicker to decide one by one.
const FEW_PAIRS: usize = 4;

#[derive(Clone, Copy)]
pub struct Bundle<'a> {
    /// Disjoint, not empty, and in no order.
    pub sides: [&'a [u32]; 2],
    /// May be [`SCORE_UNKNOWN`]. Whoever shows a pair of it asks [`Clones::complete_scores`].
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
    let links = ClassLinks::new(clones, &filter.rule);
    let nesting = filter.drops_repeats.then(|| Nesting::new(&links)).transpose()?;
    let splitter = Splitter { clones, filter, sites: sites(clones), nesting };
    let add_shown = |class: u32, blocks: &mut Vec<u32>| {
        blocks.extend(clones.members(class).iter().filter(|&&block| filter.shows(block)));
    };

    let visit = Mutex::new(visit);
    links.for_each_single(|pairs| {
        let visit = &mut *visit.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut a, mut b) = (Vec::new(), Vec::new());
        for &ClassPair { classes: [class_a, class_b], shared, lengths, score } in pairs {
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
        copies.clear();
        match links.whole_set_of(class) {
            None => {
                add_shown(class, &mut copies);
                let likeness = Likeness::of_one_length(&clones.rule, details.length, details.length);
                for_each_two_halves(&mut copies, &mut |a, b| splitter.across(a, b, likeness, &mut visit));
            }
            // The classes of a set are taken together, with the first.
            Some(set) if set.classes[0] == class => {
                set.classes.iter().for_each(|&class| add_shown(class, &mut copies));
                let Names { length, columns } = &set.names;
                for_each_two_halves(&mut copies, &mut |a, b| splitter.by_names(a, b, columns, *length, &mut visit));
            }
            Some(_) => {}
        }
    }
    Ok(())
}

/// The pairs of classes that pass a rule: renamed sets that pass as a whole, and all others singly.
struct ClassLinks<'a> {
    clones: &'a Clones,
    rule: &'a Rule,
    /// By renamed set.
    is_whole: Vec<bool>,
}

impl<'a> ClassLinks<'a> {
    fn new(clones: &'a Clones, rule: &'a Rule) -> Self {
        let is_whole = |set: &RenamedSet| *rule == clones.rule || set.is_whole_under(rule);
        Self { clones, rule, is_whole: clones.renamed.iter().map(is_whole).collect() }
    }

    fn whole_set_of(&self, class: u32) -> Option<&'a RenamedSet> {
        let set = self.clones.classes[class as usize].renamed?.set as usize;
        self.is_whole[set].then(|| &self.clones.renamed[set])
    }

    fn are_in_one_whole_set(&self, a: u32, b: u32) -> bool {
        self.whole_set_of(a).zip(self.whole_set_of(b)).is_some_and(|(a, b)| std::ptr::eq(a, b))
    }

    fn for_each_single(&self, visit: impl Fn(&[ClassPair]) -> Result<()> + Sync) -> Result<()> {
        for (set, _) in self.clones.renamed.iter().zip(&self.is_whole).filter(|(_, is_whole)| !**is_whole) {
            set.for_each_pair(self.rule, &visit)?;
        }
        self.clones.for_each_stored_pair(self.rule, visit)
    }
}

#[derive(Clone, Copy)]
struct Likeness {
    score: u8,
    similarity: f64,
}

impl Likeness {
    /// For copies, and for members of one renamed set.
    fn of_one_length(rule: &Rule, shared: u32, length: u32) -> Self {
        let score = if shared == length { rule.score_of_copies() } else { SCORE_UNKNOWN };
        Self { score, similarity: rule.similarity(shared, [length; 2]) }
    }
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
struct Nesting<'a> {
    all: &'a ClassLinks<'a>,
    /// The single pairs in which a class encloses other blocks: by the lesser class, the greater ones in order.
    links: Vec<Vec<u32>>,
    /// By block: equal for blocks whose enclosing blocks have the same classes.
    contexts: Vec<u32>,
}

impl<'a> Nesting<'a> {
    fn new(all: &'a ClassLinks<'a>) -> Result<Self> {
        let clones = all.clones;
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
        all.for_each_single(|found| {
            let links = &mut *links.lock().unwrap_or_else(PoisonError::into_inner);
            let needed =
                found.iter().map(|link| link.classes).filter(|&[a, b]| encloses[a as usize] || encloses[b as usize]);
            needed.for_each(|[a, b]| links[a.min(b) as usize].push(a.max(b)));
            Ok(())
        })?;
        let mut links = links.into_inner().unwrap_or_else(PoisonError::into_inner);
        links.iter_mut().for_each(|greater| greater.sort_unstable());
        Ok(Self { all, links, contexts })
    }

    fn is_repeat(&self, clones: &Clones, a: u32, b: u32) -> bool {
        let is_pair = |a: u32, b: u32| {
            let (class_a, class_b) = (clones.block(a).class, clones.block(b).class);
            (class_a == class_b
                || self.all.are_in_one_whole_set(class_a, class_b)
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
    nesting: Option<Nesting<'a>>,
}

impl Splitter<'_> {
    /// For blocks of one renamed set, which have `shared` in common if they agree in all the `names` still to look at.
    fn by_names(&self, a: &mut [u32], b: &mut [u32], names: &[Name], shared: u32, visit: Visit<'_>) {
        let Some((name, later_names)) = names.split_first() else {
            let length = self.clones.classes[self.clones.block(a[0]).class as usize].length;
            return self.across(a, b, Likeness::of_one_length(&self.clones.rule, shared, length), visit);
        };
        let symbol = |block: u32| self.clones.membership(block).map_or(0, |member| name.symbols[member.row as usize]);
        split(a, b, &|block| symbol(block).into(), &mut |a, b, is_equal| {
            self.by_names(a, b, later_names, if is_equal { shared } else { shared - name.uses }, visit);
        });
    }

    fn one_by_one(&self, a: &[u32], b: &[u32], Likeness { score, similarity }: Likeness, visit: Visit<'_>) {
        for (a, b) in a.iter().flat_map(|&a| b.iter().map(move |&b| (a, b))) {
            let pair = Pair { a, b, score, similarity, clone_type: self.clones.clone_type(a, b) };
            let overlaps = self.sites[a as usize] == self.sites[b as usize] && self.clones.overlap(a, b);
            let is_repeat = |nesting: &Nesting<'_>| nesting.is_repeat(self.clones, a, b);
            if !overlaps && self.filter.admits(self.clones, &pair) && !self.nesting.as_ref().is_some_and(is_repeat) {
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
