//! [`join`] finds the pairs of two segments that pass the length, prefix, position and signature filters.
//!
//! Each block of the probe segment walks the target's lists for the keys of its prefix, rarest first, and keeps for
//! every block that it meets the overlap still missing. A block is out for good once either side has too few keys left.

use std::convert::Infallible;
use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::signature::{Trial, keep_near};
use super::{Posting, Rule, Segment};

/// How many pairs each filter leaves, in the order in which they apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Funnel {
    pub length: u64,
    pub prefix: u64,
    pub position: u64,
    pub signature: u64,
    /// Not a filter: the postings that were read.
    pub postings_scanned: u64,
}

/// A key of a probe's prefix, and the part of the target's postings to read for it.
#[derive(Clone, Copy, Default)]
struct Visit {
    start: u32,
    end: u32,
    remaining: u32,
    count: u32,
}

/// What the current probe knows of one target slot.
#[derive(Clone, Copy)]
struct Tally {
    /// The probe that last met the slot; `missing` is that probe's.
    probe: u32,
    missing: i32,
    /// The index of the slot's size among the target's distinct sizes.
    size_class: u32,
}

const ELIMINATED: i32 = i32::MAX;
/// How many visits' lists are brought into the cache at a time.
const LOOKAHEAD: usize = 128;

/// Calls `emit` with the ids of each surviving pair, probe first, ordered by the probe's slot.
/// With no `target`, the probe segment is joined with itself and each pair comes once, unless it is within a renamed set.
pub fn join<E>(
    probe: &Segment,
    target: Option<&Segment>,
    rule: &Rule,
    funnel: &mut Funnel,
    mut emit: impl FnMut(u32, u32) -> Result<(), E>,
) -> Result<(), E> {
    let (visit_ends, visits) = plan_visits(probe, target);
    let is_self_join = target.is_none();
    let target = target.unwrap_or(probe);

    let mut sizes = target.sizes.clone();
    sizes.sort_unstable();
    sizes.dedup();
    let tally = |size| Tally { probe: u32::MAX, missing: 0, size_class: sizes.partition_point(|&s| s < size) as u32 };
    let mut tallies: Vec<Tally> = target.sizes.iter().copied().map(tally).collect();
    // One spare place, as slots are written before it is known whether they stay.
    let mut met = vec![0; target.ids.len() + 1];
    let mut trials = vec![Trial::default(); target.ids.len() + 1];
    let (mut required, mut required_for) = (Vec::new(), None);
    let (mut partners, mut partners_for) = (0..0, None);

    let (mut visits_start, mut warmed) = (0, 0);
    for (slot, &visits_end) in visit_ends.iter().enumerate() {
        if visits_end > warmed {
            warmed = visits.len().min(visits_end + LOOKAHEAD);
            warm(&target.postings, &visits[visits_start..warmed]);
        }
        let visits = &visits[std::mem::replace(&mut visits_start, visits_end)..visits_end];
        let (length, size) = (probe.lengths[slot], probe.sizes[slot]);
        if partners_for.replace(length) != Some(length) {
            let lengths = rule.partner_lengths(length);
            partners = target.lengths.partition_point(|other| other < lengths.start()) as u32
                ..target.lengths.partition_point(|other| other <= lengths.end()) as u32;
        }
        let in_reach =
            if is_self_join { partners.start..probe.first_of_its_set(slot as u32) } else { partners.clone() };
        funnel.length += in_reach.len() as u64;
        if visits.is_empty() || in_reach.is_empty() {
            continue;
        }
        if required_for.replace(size) != Some(size) {
            required.clear();
            required.extend(sizes.iter().map(|&other| rule.required_keys(size, other)));
        }

        // Most blocks are out at first sight, and only counted.
        let (mut new_count, mut met_count) = (0, 0);
        for visit in visits {
            let list = within(&target.postings[visit.start as usize..visit.end as usize], &in_reach);
            funnel.postings_scanned += list.len() as u64;
            for posting in list {
                let tally = &mut tallies[posting.slot as usize];
                let is_new = tally.probe != slot as u32;
                let missing = select(is_new, required[tally.size_class as usize] as i32, tally.missing);
                let is_reachable = missing <= visit.remaining.min(posting.remaining) as i32;
                tally.missing = select(is_reachable, missing - visit.count.min(posting.count) as i32, ELIMINATED);
                tally.probe = slot as u32;
                new_count += u64::from(is_new);
                met[met_count] = posting.slot;
                met_count += usize::from(is_new & is_reachable);
            }
        }

        let mut trial_count = 0;
        for &other in &met[..met_count] {
            let tally = tallies[other as usize];
            // A shared key not yet counted lies beyond the prefix that ends first.
            let ends_first = probe.last_keys[slot] <= target.last_keys[other as usize];
            let tail = select(ends_first, probe.tails[slot], target.tails[other as usize]);
            let class = tally.size_class as usize;
            trials[trial_count] =
                Trial { slot: other, allowed: (size + sizes[class]).saturating_sub(2 * required[class]) };
            trial_count += usize::from(tally.missing <= tail as i32);
        }
        let kept = keep_near(&probe.signatures[slot], &target.signatures, &mut trials[..trial_count]);
        funnel.prefix += new_count;
        funnel.position += trial_count as u64;
        funnel.signature += kept as u64;
        for trial in &trials[..kept] {
            emit(probe.ids[slot], target.ids[trial.slot as usize])?;
        }
    }
    Ok(())
}

/// The pairs of a [`join`] that is small enough to hold.
pub fn candidates(probe: &Segment, target: &Segment, rule: &Rule) -> Vec<(u32, u32)> {
    let mut pairs = Vec::new();
    let Ok(()) = join::<Infallible>(probe, Some(target), rule, &mut Funnel::default(), |a, b| {
        pairs.push((a, b));
        Ok(())
    });
    pairs
}

/// Most lists are short and far apart. Touching many in one loop lets the waits for memory overlap.
fn warm(postings: &[Posting], visits: &[Visit]) {
    let ends = |visit: &Visit| postings[visit.start as usize].slot ^ postings[visit.end as usize - 1].slot;
    std::hint::black_box(visits.iter().fold(0, |mixed, visit| mixed ^ ends(visit)));
}

/// The postings of a list whose slots are in range.
fn within<'a>(mut list: &'a [Posting], slots: &Range<u32>) -> &'a [Posting] {
    if list.first().is_some_and(|first| first.slot < slots.start) {
        list = &list[list.partition_point(|posting| posting.slot < slots.start)..];
    }
    if list.last().is_some_and(|last| last.slot >= slots.end) {
        list = &list[..list.partition_point(|posting| posting.slot < slots.end)];
    }
    list
}

/// Turns the lists that both segments have into each probe slot's visits, in key order, and where each slot's end.
fn plan_visits(probe: &Segment, target: Option<&Segment>) -> (Vec<usize>, Vec<Visit>) {
    let lists: Vec<(Range<usize>, Range<usize>)> = match target {
        Some(target) => shared_keys(&probe.keys, &target.keys)
            .into_iter()
            .map(|(i, j)| (probe.list(i as usize), target.list(j as usize)))
            .collect(),
        None => (0..probe.keys.len())
            .map(|index| probe.list(index))
            .filter(|list| list.len() > 1)
            .map(|list| (list.start + 1..list.end, list))
            .collect(),
    };
    let mut next = vec![0; probe.ids.len()];
    for posting in lists.iter().flat_map(|(own, _)| &probe.postings[own.clone()]) {
        next[posting.slot as usize] += 1;
    }
    let total = next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    let mut visits = vec![Visit::default(); total];
    for (own, other) in lists {
        for index in own {
            let Posting { slot, remaining, count } = probe.postings[index];
            let end = if target.is_some() { other.end } else { index };
            visits[next[slot as usize]] = Visit { start: other.start as u32, end: end as u32, remaining, count };
            next[slot as usize] += 1;
        }
    }
    (next, visits)
}

/// The positions in `a` and `b` of the keys that both hold.
fn shared_keys(a: &[u32], b: &[u32]) -> Vec<(u32, u32)> {
    let mut shared = vec![(0, 0); a.len().min(b.len()) + 1];
    let (mut i, mut j, mut count) = (0, 0, 0);
    while i < a.len() && j < b.len() {
        let (x, y) = (a[i], b[j]);
        shared[count] = (i as u32, j as u32);
        count += usize::from(x == y);
        i += usize::from(x <= y);
        j += usize::from(y <= x);
    }
    shared.truncate(count);
    shared
}
