//! `index`: ranks in; one segment for each range of lengths out, with equal contents collapsed across stripes.

use std::path::Path;

use anyhow::Result;
use foldhash::{HashMap, HashMapExt};

use super::fragments::{self, Written};
use super::{Execution, balance};
use crate::corpus::{StoredStripes, keying, segment_parts};
use crate::dataset::tables::{Copies, Postings, Slots};
use crate::dataset::{Counts, Dataset, IndexParameters, Kind, Output, Parameters, Recipe, check_for_fragments};
use crate::similarity::{Contents, Segment};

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
        let segment = Segment::build(collapse(&contents, &mut copies).into_iter(), &rule, &keying);
        drop(contents);
        let [slots, postings] = segment_parts(output, number as u64, &slices[number], segment)?;
        let copies = output.write(number as u64, copies)?;
        execution.observer.advance(costs[number]);
        Ok([slots, postings, copies])
    })?;

    let mut counts = Counts::default();
    for [slots, postings, copies] in &written {
        counts.add("segments", 1);
        counts.add("blocks", slots.rows + copies.rows);
        counts.add("distinct_blocks", slots.rows);
        counts.add("postings", postings.rows);
    }
    let mut parts = written.into_flattened();
    output.ensure::<Slots>(&mut parts)?;
    output.ensure::<Postings>(&mut parts)?;
    output.ensure::<Copies>(&mut parts)?;
    if ranks.parameters().granularity().has_fragments() {
        fragments::index(ranks, Written { parts: &mut parts, counts: &mut counts, output, execution })?;
    }
    output.commit(parts, counts)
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
