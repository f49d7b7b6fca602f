//! `index`: ranks in; one segment for each range of lengths out, with equal contents collapsed across stripes.

use std::path::Path;

use anyhow::Result;
use foldhash::{HashMap, HashMapExt, HashSet};

use super::fragments::{self, Written};
use super::{Execution, balance};
use crate::corpus::{CROWDED, StoredStripes, keying, renamings_parts, segment_parts};
use crate::dataset::tables::{Copies, Postings, Slots};
use crate::dataset::{Counts, Dataset, IndexParameters, Kind, Output, Parameters, Recipe, Table, check_for_fragments};
use crate::similarity::{Contents, Keying, Rule, Segment, crowded, renamed_sets};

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
        let (mut parts, mut counts) = (Vec::new(), Counts::from([("blocks", copies.rows() as u64)]));
        let renamed = if parameters.folds_renamings { gather_renamed(&mut distinct, &rule) } else { Vec::new() };
        if !renamed.is_empty() {
            parts.extend(renamings_parts(output, number as u64, &renamed)?);
        }
        let segments = segments_of(&distinct, &rule, &keying, parameters.sets_crowds_apart);
        drop(distinct);
        drop(contents);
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

/// Gives the renamed sets, and moves each one's members together in `contents`, so that they get neighbouring slots.
fn gather_renamed<'a>(contents: &mut Vec<(u32, &'a [u32])>, rule: &Rule) -> Vec<Vec<(u32, &'a [u32])>> {
    let without_numbers: Vec<&[u32]> = contents.iter().map(|&(_, content)| content).collect();
    let members_at = |places: Vec<usize>| places.into_iter().map(|place| contents[place]).collect();
    let sets: Vec<Vec<(u32, &[u32])>> = renamed_sets(&without_numbers, rule).into_iter().map(members_at).collect();
    let members: HashSet<u32> = sets.iter().flatten().map(|&(block, _)| block).collect();
    contents.retain(|(block, _)| !members.contains(block));
    contents.extend(sets.iter().flatten());
    sets
}
