//! `query --with`: probing a stored index with the blocks of another corpus.
//!
//! A shard ranks its share of the other corpus in the index's order, stores those contents beside the candidates for
//! `verify`, and joins each slice of them with the index's segments.

use anyhow::Result;

use super::joiner::{CandidateWriter, Joiner, sum_funnels};
use crate::corpus::{StoredStripes, Stripe, TokenParts, UNKNOWN_RANK, keying, look_up_ranks};
use crate::dataset::tables::Candidates;
use crate::dataset::{Counts, Dataset, Kind, Link, Origin, Part, TokenizeParameters};
use crate::error::fail;
use crate::language::Edition;
use crate::similarity::Segment;
use crate::stages::balance;

/// Refuses a second corpus, called `name`, whose blocks are not of the index's sort.
pub fn check_second_corpus(index: &Dataset, second: &TokenizeParameters, name: &str) -> Result<()> {
    let (path, indexed) = (index.path().display(), &index.parameters().tokenize);
    let mode = index.rule()?.mode.about();
    if mode.needs_token_order && second.from == Origin::Sourcerercc {
        fail!(
            WrongDataset,
            "{name} came from SourcererCC token files, and {path} indexes {}; use an index of --match tokens",
            mode.contents
        );
    }
    // A token file does not say what its blocks are.
    let has_source = ![indexed.from, second.from].contains(&Origin::Sourcerercc);
    let [stored, given] = [indexed, second].map(|parameters| parameters.scan.granularity.name());
    if has_source && stored != given {
        fail!(
            WrongDataset,
            "{path} was made with --granularity {stored}, and {name} with --granularity {given}; give both the same"
        );
    }
    Ok(())
}

/// An index of release 0.1.0 lacks some blocks, and has other tokens for some.
pub fn first_edition_warning(index: &Dataset) -> Option<String> {
    let indexed = &index.parameters().tokenize;
    (indexed.scan.edition == Edition::First && indexed.from == Origin::Source).then(|| {
        format!(
            "{} was made by Cognate 0.1.0, which kept docstrings and missed most callbacks, components and notebooks; \
             rebuild it to find every copy",
            index.path().display()
        )
    })
}

pub fn join(joiner: &Joiner<'_>, index: &Dataset, ranks: &Dataset, with: &Dataset) -> Result<(Vec<Part>, Counts)> {
    let Joiner { rule, stored, output, execution, .. } = joiner;
    if with.parameters().tokenize.scan.edition != Edition::First {
        first_edition_warning(index).inspect(|warning| execution.observer.warn(warning));
    }
    let parameters = ranks.rank_parameters()?;
    let indexed_blocks = crate::corpus::first_blocks(&ranks.upstream(Link::Input)?, 0)?.pop().unwrap_or(0);
    let source = TokenParts::new(with, indexed_blocks)?;
    source.check_budget(&parameters, execution.memory)?;
    let weights = source.weights();
    let mut own_stripes = balance::stripes(&weights, execution.shard);
    own_stripes.retain(|_| with.parameters().granularity().compares_blocks());
    let stripe_weights: Vec<u64> = own_stripes.iter().map(|stripe| weights[stripe.clone()].iter().sum()).collect();
    execution.observer.begin(Kind::Candidates, stripe_weights.iter().sum());

    let stripes =
        execution.map(own_stripes, stripe_weights.iter().max().map_or(0, |largest| largest * 12), |parts| {
            let found = look_up_ranks(ranks, source.words_in(parts.clone())?.into_iter())?;
            let rank = |word| found.get(&word).copied().unwrap_or(UNKNOWN_RANK);
            // Blocks that differ only in unknown words have equal contents here, so none stands for another.
            let mut stripe = Stripe::default();
            for part in parts.clone() {
                source.for_each_content(part, &parameters, rank, |block, content| stripe.add(block, content))?;
                execution.observer.advance(weights[part]);
            }
            stripe.write(output, parts.start as u64)
        })?;

    let own = StoredStripes::uncommitted(output, &stripes);
    let slices = own.plan(index.parameters().index.map_or(u64::MAX, |index| index.segment_tokens));
    execution.observer.begin(Kind::Candidates, slices.iter().map(|slice| slice.1).sum());
    let keying = keying(ranks)?;
    let memory = joiner.memory_per_worker() + slices.iter().map(|slice| slice.1 * 20).max().unwrap_or(0);
    let written = execution.map(slices.into_iter().enumerate(), memory, |(number, (slice, elements))| {
        let probe = Segment::build(own.read(&slice)?.0.iter(), rule, &keying);
        let lengths = probe.length_range();
        let mut writer = CandidateWriter::new(output, u64::from(execution.shard.index) << 24 | number as u64)?;
        for (target, _) in
            stored.segments.iter().enumerate().filter(|(_, other)| rule.can_pair(&lengths, &other.lengths))
        {
            writer.meet(Candidates::group_key(number, target), &probe, Some(&*joiner.segment(target)?), rule)?;
        }
        let (part, funnel) = writer.finish()?;
        execution.observer.advance(elements);
        Ok((Part { slice: Some(slice), ..part }, funnel))
    })?;

    let (mut parts, mut counts) = sum_funnels(written);
    let blocks: u64 = stripes.iter().map(|[bags, _]| bags.rows).sum();
    counts.add("second_corpus_blocks", blocks);
    counts.add("all_pairs", blocks * index.counts().get("distinct_blocks"));
    parts.extend(stripes.into_flattened());
    Ok((parts, counts))
}
