//! What both kinds of query need: the index's segments, and somewhere to write candidates.

use std::sync::Arc;

use anyhow::Result;

use crate::corpus::StoredIndex;
use crate::dataset::tables::Candidates;
use crate::dataset::{Counts, Output, Part, PartWriter, Table};
use crate::similarity::{Funnel, Rule, Segment, join};
use crate::stages::Execution;
use crate::stages::cache::Cache;

/// Bounds the pairs in memory, and lets `verify` divide one large meeting.
const PAIRS_PER_GROUP: usize = 1 << 17;

pub struct Joiner<'a> {
    pub rule: Rule,
    pub stored: StoredIndex<'a>,
    pub cache: Cache<usize, Segment>,
    pub output: &'a Output,
    pub execution: &'a Execution,
}

impl Joiner<'_> {
    pub fn segment(&self, number: usize) -> Result<Arc<Segment>> {
        let stored = &self.stored.segments[number];
        self.cache.get(number, stored.memory(), || stored.read())
    }

    /// Two segments, and the visits of one to the other.
    pub fn memory_per_worker(&self) -> u64 {
        4 * self.stored.segments.iter().map(|segment| segment.memory()).max().unwrap_or(0)
    }
}

/// Streams the candidates of some meetings into one part.
pub struct CandidateWriter {
    writer: PartWriter<Candidates>,
    funnel: Funnel,
}

impl CandidateWriter {
    pub fn new(output: &Output, label: u64) -> Result<Self> {
        Ok(Self { writer: output.writer(label)?, funnel: Funnel::default() })
    }

    pub fn meet(&mut self, key: u64, probe: &Segment, target: Option<&Segment>, rule: &Rule) -> Result<()> {
        let mut pairs = Candidates::default();
        join(probe, target, rule, &mut self.funnel, |a, b| {
            pairs.a.push(a);
            pairs.b.push(b);
            if pairs.rows() < PAIRS_PER_GROUP { Ok(()) } else { self.writer.write(key, std::mem::take(&mut pairs)) }
        })?;
        self.writer.write(key, pairs)
    }

    pub fn finish(self) -> Result<(Part, Funnel)> {
        Ok((self.writer.finish()?, self.funnel))
    }
}

pub fn sum_funnels(written: Vec<(Part, Funnel)>) -> (Vec<Part>, Counts) {
    let (parts, funnels): (Vec<_>, Vec<_>) = written.into_iter().unzip();
    let sum = |field: fn(&Funnel) -> u64| funnels.iter().map(field).sum();
    let counts = Counts::from([
        ("after_length", sum(|funnel| funnel.length)),
        ("after_prefix", sum(|funnel| funnel.prefix)),
        ("after_position", sum(|funnel| funnel.position)),
        ("after_signature", sum(|funnel| funnel.signature)),
        ("postings_scanned", sum(|funnel| funnel.postings_scanned)),
    ]);
    (parts, counts)
}
