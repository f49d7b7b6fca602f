//! `index`: ranks in; one segment for each range of lengths out, with equal contents collapsed across stripes.

use std::hash::BuildHasher;
use std::path::Path;

use anyhow::Result;
use foldhash::{HashMap, HashMapExt, HashSet};

use super::fragments::{self, Written};
use super::{Execution, balance};
use crate::corpus::{CROWDED, StoredStripes, keying, segment_parts};
use crate::dataset::tables::{Copies, Postings, Renamings, Slots};
use crate::dataset::{Counts, Dataset, IndexParameters, Kind, Output, Parameters, Recipe, Table, check_for_fragments};
use crate::similarity::{Contents, Keying, Rule, Segment, crowded};

/// The pairs of up to this many contents of one shape are few enough to store.
const MOST_RENAMINGS_INDEXED: usize = 16;

pub fn recipe(ranks: &Dataset, parameters: &IndexParameters) -> Result<Recipe> {
    parameters.rule(&ranks.rank_parameters()?)?;
    check_for_fragments(ranks.parameters().granularity(), parameters.measure, &[])?;
    Ok(Recipe::after(ranks, Kind::Index, Parameters { index: Some(*parameters), ..ranks.parameters().clone() }))
}

pub fn run(ranks: &Dataset, folder: &Path, parameters: &IndexParameters, execution: &Execution) -> Result<()> {
    execution.produce(folder, recipe(ranks, parameters)?, |output| write(ranks, output, parameters, execution))
}

fn write(ranks: &Dataset, output: &Output, parameters: &IndexParameters, execution: &Execution) -> Result<()> {
    let rule = parameters.rule(&ranks.rank_parameters()?)?;
    let stripes = StoredStripes::new(ranks);
    let (slices, costs): (Vec<_>, Vec<_>) = stripes.plan(parameters.segment_tokens).into_iter().unzip();
    let own = balance::deal(&costs, execution.shard);
    execution.observer.begin(Kind::Index, own.iter().map(|&segment| costs[segment]).sum());

    let keying = keying(ranks)?;
    let largest = own.first().map_or(0, |&segment| costs[segment]);
    let written = execution.map(own, largest * 20, |number| {
        let (contents, mut copies) = stripes.read(&slices[number])?;
        let mut distinct = collapse(&contents, &mut copies);
        let renamings =
            if parameters.folds_renamings { fold_renamings(&mut distinct, &rule) } else { Renamings::default() };
        let segments = segments_of(&distinct, &rule, &keying, parameters.sets_crowds_apart);
        drop(distinct);
        drop(contents);
        let (mut parts, mut counts) =
            (Vec::new(), Counts::from([("blocks", (copies.rows() + renamings.rows()) as u64)]));
        if renamings.rows() > 0 {
            parts.push(output.write(number as u64, renamings)?);
        }
        let is_divided = segments.len() > 1;
        for (segment, is_crowd) in segments {
            let label = (number as u64) << u32::from(parameters.sets_crowds_apart) | u64::from(is_crowd);
            let own_copies = if is_divided { copies_of(&segment, &copies) } else { std::mem::take(&mut copies) };
            parts.push(output.write(label, own_copies)?);
            let [mut slots, postings] = segment_parts(output, label, &slices[number], segment)?;
            let (distinct, postings_count) = (slots.rows, postings.rows);
            let own =
                [("segments", 1), ("blocks", distinct), ("distinct_blocks", distinct), ("postings", postings_count)];
            counts.add_all(&own.into());
            if is_crowd {
                [&mut counts, &mut slots.counts].into_iter().for_each(|counts| counts.add(CROWDED, distinct));
            }
            parts.extend([slots, postings]);
        }
        execution.observer.advance(costs[number]);
        Ok((parts, counts))
    })?;

    let (mut parts, mut counts) = (Vec::new(), Counts::default());
    for (more_parts, more_counts) in written {
        parts.extend(more_parts);
        counts.add_all(&more_counts);
    }
    output.ensure::<Slots>(&mut parts)?;
    output.ensure::<Postings>(&mut parts)?;
    output.ensure::<Copies>(&mut parts)?;
    if ranks.parameters().granularity().has_fragments() {
        fragments::index(ranks, Written { parts: &mut parts, counts: &mut counts, output, execution })?;
    }
    output.commit(parts, counts)
}

/// A slice's segment, or if it has crowded blocks to set apart, one for those and one for the rest.
fn segments_of(contents: &[(u32, &[u32])], rule: &Rule, keying: &Keying, sets_apart: bool) -> Vec<(Segment, bool)> {
    let whole = Segment::build(contents.iter().copied(), rule, keying);
    let crowd = if sets_apart { crowded(&whole, contents, rule, keying) } else { Default::default() };
    if crowd.is_empty() {
        return vec![(whole, false)];
    }
    drop(whole);
    let segment = |is_crowd: bool| {
        let own = contents.iter().copied().filter(|(block, _)| crowd.contains(block) == is_crowd);
        (Segment::build(own, rule, keying), is_crowd)
    };
    [false, true].into_iter().map(segment).filter(|(segment, _)| !segment.ids.is_empty()).collect()
}

fn copies_of(segment: &Segment, all: &Copies) -> Copies {
    let (ids, mut own) = (HashSet::from_iter(&segment.ids), Copies::default());
    for row in (0..all.rows()).filter(|&row| ids.contains(&all.same_as[row])) {
        own.push(all.block[row], all.same_as[row], all.length[row]);
    }
    own
}

/// The first block with each content. The others join `copies`, which then all name such a first block.
fn collapse<'a>(contents: &'a Contents, copies: &mut Copies) -> Vec<(u32, &'a [u32])> {
    let mut firsts = HashMap::with_capacity(contents.ids().len());
    let mut replaced = HashMap::new();
    let mut distinct = Vec::with_capacity(contents.ids().len());
    for (block, content) in contents.iter() {
        let first = *firsts.entry(content).or_insert(block);
        if first == block {
            distinct.push((block, content));
        } else {
            replaced.insert(block, first);
            copies.push(block, first, content.len() as u32);
        }
    }
    for same_as in &mut copies.same_as {
        *same_as = replaced.get(same_as).copied().unwrap_or(*same_as);
    }
    distinct
}

/// Takes out of `contents` all but the first of each shape that many of them have.
fn fold_renamings(contents: &mut Vec<(u32, &[u32])>, rule: &Rule) -> Renamings {
    let shape_of = |content: &[u32], shape: &mut Vec<u32>| {
        shape.clear();
        rule.mode.shape_of(content, shape);
    };
    let hasher = foldhash::quality::FixedState::default();
    let mut shape = Vec::new();
    let mut by_shape: Vec<(u64, u32, &[u32])> = Vec::with_capacity(contents.len());
    for &(block, content) in contents.iter() {
        shape_of(content, &mut shape);
        by_shape.extend((!shape.is_empty()).then(|| (hasher.hash_one(&shape), block, content)));
    }
    by_shape.sort_unstable_by_key(|&(hash, block, _)| (hash, block));
    let mut crowds: Vec<_> =
        by_shape.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > MOST_RENAMINGS_INDEXED).collect();
    crowds.sort_unstable_by_key(|crowd| crowd[0].1);

    let mut renamings = Renamings::default();
    let mut first_shape = Vec::new();
    for crowd in crowds {
        let (_, first, first_content) = crowd[0];
        shape_of(first_content, &mut first_shape);
        for &(_, block, content) in &crowd[1..] {
            shape_of(content, &mut shape);
            if shape == first_shape {
                renamings.block.push(block);
                renamings.same_as.push(first);
                renamings.length.push(content.len() as u32);
            }
        }
    }
    let folded: HashSet<u32> = renamings.block.iter().copied().collect();
    contents.retain(|(block, _)| !folded.contains(block));
    renamings
}
