//! Pairs of clones by the turn of their earlier side, for as many turns at a time as the memory has room for.

use anyhow::Result;

use super::inventory::Fate;
use crate::dataset::tables::Pairs;
use crate::dataset::{Dataset, Table};
use crate::similarity::Rule;
use crate::stages::Execution;

/// For a block that leads no class.
pub const NO_TURN: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Edge {
    pub earlier: u32,
    pub later: u32,
    pub similarity: f64,
}

impl Edge {
    pub fn between(a: u32, b: u32, similarity: f64) -> Self {
        Self { earlier: a.min(b), later: a.max(b), similarity }
    }
}

#[derive(Default)]
pub struct Edges(Vec<Edge>);

impl Edges {
    pub fn new(mut edges: Vec<Edge>) -> Self {
        edges.sort_unstable_by_key(|edge| edge.earlier);
        Self(edges)
    }

    pub fn from(&self, turn: u32) -> &[Edge] {
        let rest = &self.0[self.0.partition_point(|edge| edge.earlier < turn)..];
        &rest[..rest.partition_point(|edge| edge.earlier == turn)]
    }
}

/// The pairs that `verify` stored.
pub struct StoredEdges<'a> {
    clones: &'a Dataset,
    rule: Rule,
    leaders: &'a [u32],
    /// The turns at which further edges are read, from the last.
    starts: Vec<u32>,
    pub edges: Edges,
}

impl<'a> StoredEdges<'a> {
    /// `leaders` has the turn of each block that stands for a class.
    pub fn new(clones: &'a Dataset, leaders: &'a [u32], turns: usize, execution: &Execution) -> Result<Self> {
        let mut stored = Self { clones, rule: clones.rule()?, leaders, starts: vec![0], edges: Edges::default() };
        let most = (execution.shared_memory() / size_of::<Edge>() as u64).max(1 << 10);
        if clones.counts().get("verified") > most {
            let (mut degrees, mut so_far) = (vec![0u32; turns], 0);
            stored.for_each(|edge| degrees[edge.earlier as usize] += 1)?;
            for (turn, degree) in (0..).zip(degrees) {
                if so_far >= most {
                    stored.starts.push(turn);
                    so_far = 0;
                }
                so_far += u64::from(degree);
            }
            stored.starts.reverse();
        }
        Ok(stored)
    }

    fn for_each(&self, mut visit: impl FnMut(Edge)) -> Result<()> {
        for reader in self.clones.parts::<Pairs>() {
            for group in 0..reader.part.groups.len() {
                let pairs: Pairs = reader.read_group(group)?;
                for row in 0..pairs.rows() {
                    let [a, b] = [pairs.a[row], pairs.b[row]].map(|block| self.leaders[block as usize]);
                    let similarity =
                        self.rule.similarity(pairs.shared[row], [pairs.length_a[row], pairs.length_b[row]]);
                    if a.max(b) != NO_TURN {
                        visit(Edge::between(a, b, similarity));
                    }
                }
            }
        }
        Ok(())
    }

    /// Has [`Self::edges`] hold those of this turn. Turns must come in order.
    pub fn reach(&mut self, turn: u32, fates: &[Fate]) -> Result<()> {
        if self.starts.pop_if(|start| *start == turn).is_some() {
            let (turns, mut edges) = (turn..self.starts.last().copied().unwrap_or(NO_TURN), Vec::new());
            self.edges = Edges::default();
            let is_open =
                |edge: &Edge| [edge.earlier, edge.later].iter().all(|&side| fates[side as usize] == Fate::Kept);
            self.for_each(|edge| {
                edges.extend(Some(edge).filter(|edge| turns.contains(&edge.earlier) && is_open(edge)))
            })?;
            self.edges = Edges::new(edges);
        }
        Ok(())
    }
}
