//! [`Classes`] is an index of distinct contents that can grow and shrink, made of segments that cannot.
//!
//! New contents become a small segment, and small segments are merged as they pile up. A class that loses its last
//! member is gone at once, though its slot stays until a merge. Numbers are never reused, so such a slot is harmless.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::similarity::{ContentSource, Keying, Rule, Segment, Sketch, Verifier, candidates};

/// With more new classes than this, forgetting the known edges is cheaper than completing them.
pub const MOST_TO_COMPLETE: usize = 256;

/// A block: its file's number, and its place among that file's blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Member {
    pub file: u32,
    pub block: u32,
}

/// A class whose members are clones of another's.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub class: u32,
    pub similarity: f64,
}

/// Blocks with equal contents. The content is empty once the class is gone.
#[derive(Default)]
struct Class {
    content: Box<[u32]>,
    members: Vec<Member>,
}

pub struct Classes {
    rule: Rule,
    keying: Keying,
    classes: Vec<Class>,
    by_content: HashTable<(u64, u32)>,
    hasher: RandomState,
    stored: Vec<Segment>,
    /// Each is less than half the size of the one before.
    recent: Vec<Segment>,
    /// The classes from this one on are in no segment yet.
    indexed: u32,
    /// All edges of the classes that were asked about. A class is its own neighbour.
    edges: HashMap<u32, Vec<Edge>>,
}

impl Classes {
    pub fn new(rule: Rule, keying: Keying) -> Self {
        Self {
            rule,
            keying,
            classes: Vec::new(),
            by_content: HashTable::new(),
            hasher: RandomState::default(),
            stored: Vec::new(),
            recent: Vec::new(),
            indexed: 0,
            edges: HashMap::default(),
        }
    }

    /// Adopts a segment of a stored index, given each slot's content. Gives the class of its first slot; the others
    /// follow on. It must come before any other class.
    pub fn adopt<'a>(&mut self, mut segment: Segment, contents: impl Iterator<Item = &'a [u32]>) -> u32 {
        let first = self.indexed;
        segment.ids = contents.map(|content| self.add(self.hasher.hash_one(content), content)).collect();
        self.indexed = self.classes.len() as u32;
        self.stored.push(segment);
        first
    }

    /// The class with this content, which is new if there is none.
    pub fn class_of(&mut self, content: &[u32]) -> u32 {
        let hash = self.hasher.hash_one(content);
        let found = self.by_content.find(hash, |&(other, class)| other == hash && self.content(class) == content);
        found.map(|&(_, class)| class).unwrap_or_else(|| self.add(hash, content))
    }

    fn add(&mut self, hash: u64, content: &[u32]) -> u32 {
        let class = self.classes.len() as u32;
        self.classes.push(Class { content: content.into(), members: Vec::new() });
        self.by_content.insert_unique(hash, (hash, class), |entry| entry.0);
        class
    }

    fn content(&self, class: u32) -> &[u32] {
        &self.classes[class as usize].content
    }

    pub fn members(&self, class: u32) -> &[Member] {
        &self.classes[class as usize].members
    }

    /// A caller that may have emptied them calls [`Self::drop_if_empty`] when it has put back what stays.
    pub fn members_mut(&mut self, class: u32) -> &mut Vec<Member> {
        &mut self.classes[class as usize].members
    }

    pub fn drop_if_empty(&mut self, class: u32) {
        if self.members(class).is_empty() {
            let hash = self.hasher.hash_one(&*std::mem::take(&mut self.classes[class as usize]).content);
            _ = self.by_content.find_entry(hash, |entry| entry.1 == class).map(|entry| entry.remove());
            self.edges.remove(&class);
        }
    }

    /// The edges of a class that [`Self::look_up`] was given since the last change. Some may lead to a class that is
    /// gone, and has no members.
    pub fn edges(&self, class: u32) -> &[Edge] {
        self.edges.get(&class).map_or(&[], Vec::as_slice)
    }

    /// Makes the edges of these classes known.
    pub fn look_up(&mut self, classes: impl Iterator<Item = u32>) {
        self.index_new_classes();
        let mut unknown: Vec<u32> = classes.filter(|class| !self.edges.contains_key(class)).collect();
        unknown.sort_unstable();
        unknown.dedup();
        for (class, edge) in self.find_edges(&self.segment(unknown)) {
            self.edges.entry(class).or_default().push(edge);
        }
    }

    fn index_new_classes(&mut self) {
        let first_new = std::mem::replace(&mut self.indexed, self.classes.len() as u32);
        let mut segment = self.segment(first_new..self.indexed);
        if segment.ids.is_empty() {
            return;
        }
        let probe = (segment.ids.len() <= MOST_TO_COMPLETE).then(|| segment.clone());
        while let Some(last) = self.recent.pop_if(|last| last.ids.len() <= 2 * segment.ids.len()) {
            segment = self.segment(last.ids.into_iter().chain(segment.ids));
        }
        self.recent.push(segment);

        let Some(probe) = probe else { return self.edges.clear() };
        let mut grown = Vec::new();
        for (class, edge) in self.find_edges(&probe) {
            self.edges.entry(class).or_default().push(edge);
            if let Some(edges) = self.edges.get_mut(&edge.class).filter(|_| edge.class < first_new) {
                edges.push(Edge { class, ..edge });
                grown.push(edge.class);
            }
        }
        // Each keystroke in a clone would otherwise leave an edge behind.
        grown.sort_unstable();
        grown.dedup();
        for class in grown {
            let is_there = |edge: &Edge| !self.classes[edge.class as usize].content.is_empty();
            self.edges.entry(class).or_default().retain(is_there);
        }
    }

    /// The segment of those of `classes` that are not gone.
    fn segment(&self, classes: impl IntoIterator<Item = u32>) -> Segment {
        let contents = classes.into_iter().map(|class| (class, self.content(class)));
        Segment::build(contents.filter(|(_, content)| !content.is_empty()), &self.rule, &self.keying)
    }

    fn find_edges(&self, probe: &Segment) -> Vec<(u32, Edge)> {
        let (mut found, mut verifier) = (Vec::new(), Verifier::new(self.rule));
        for target in self.stored.iter().chain(&self.recent) {
            if self.rule.can_reach(&probe.lengths, &target.length_range()) {
                // A class that is gone has no content, and a pair that is over a limit is left to `run`.
                for pair in verifier.verify(candidates(probe, target, &self.rule), [self; 2]).flatten() {
                    found.push((
                        pair.a,
                        Edge { class: pair.b, similarity: self.rule.similarity(pair.shared, pair.lengths) },
                    ));
                }
            }
        }
        found
    }
}

impl ContentSource for Classes {
    fn get(&self, class: u32) -> Option<(&[u32], Option<&OnceLock<Sketch>>)> {
        Some((self.content(class), None)).filter(|(content, _)| !content.is_empty())
    }
}
