//! `rank`: tokens in; the global rarest-first order and each block's content out.
//!
//! A shard takes a share of the tokens parts. The order comes from every part's word counts, which only the first
//! shard to start reads.

mod vocabulary;

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;

use super::fragments::{self, Written};
use super::{Execution, balance};
use crate::corpus::fragments::FragmentCorpus;
use crate::corpus::{Stripe, TokenParts};
use crate::dataset::tables::{Bags, Elements, Trigrams};
use crate::dataset::{Counts, Dataset, Kind, Origin, Output, Parameters, RankParameters, Recipe};
use crate::error::fail;
use crate::similarity::KeyCounts;

pub fn recipe(tokens: &Dataset, parameters: &RankParameters) -> Result<Recipe> {
    let path = tokens.path().display();
    let mode = parameters.mode.about();
    if mode.needs_token_order && tokens.parameters().tokenize.from == Origin::Sourcerercc {
        let lack = format!("which lack the token order that {} need", mode.contents);
        fail!(WrongDataset, "{path} came from SourcererCC token files, {lack}; use --match tokens");
    }
    if !tokens.parameters().tokenize.has_read_any(&tokens.counts()) {
        fail!(NoInput, "{path} holds no source file that could be read; `cognate inspect {path} --problems` says why");
    }
    Ok(Recipe::after(tokens, Kind::Ranks, Parameters { rank: Some(*parameters), ..tokens.parameters().clone() }))
}

pub fn run(tokens: &Dataset, folder: &Path, parameters: &RankParameters, execution: &Execution) -> Result<()> {
    execution.produce(folder, recipe(tokens, parameters)?, |output| write(tokens, output, parameters, execution))
}

fn write(tokens: &Dataset, output: &Output, parameters: &RankParameters, execution: &Execution) -> Result<()> {
    let source = TokenParts::new(tokens, 0)?;
    source.check_budget(parameters, execution.memory)?;
    let weights = source.weights();
    let own = balance::share(&weights, execution.shard);
    let mut stripes = balance::stripes(&weights, execution.shard);
    stripes.retain(|_| tokens.parameters().granularity().compares_blocks());
    execution.observer.begin(Kind::Ranks, weights[own].iter().sum());

    let (vocabulary, mut parts) = vocabulary::build(&source.words, &weights, output, execution)?;
    let hash_keys = parameters.mode.hash_keys();
    let no_counts = || hash_keys.map(|_| KeyCounts::for_corpus(weights.iter().sum()));
    // Each worker counts into a table of its own, and hands it on to the next stripe.
    let spare_counts = Mutex::new(Vec::new());
    let spare_counts = || spare_counts.lock().unwrap_or_else(PoisonError::into_inner);

    let largest_stripe = stripes.iter().map(|stripe| weights[stripe.clone()].iter().sum::<u64>()).max().unwrap_or(0);
    let written = execution.map(stripes, largest_stripe * 10, |parts| {
        let spare = spare_counts().pop();
        let (mut counts, mut keys) = (spare.or_else(no_counts), Vec::new());
        let mut stripe = Stripe::collapsing();
        for part in parts.clone() {
            let ranks = vocabulary.ranks_of(part, source.words[part].read()?);
            source.for_each_content(
                part,
                parameters,
                |word| ranks.get(word),
                |block, content| {
                    stripe.add(block, content);
                    if let Some((hash_keys, counts)) = hash_keys.zip(counts.as_mut()) {
                        hash_keys(content, &mut keys);
                        counts.count(&keys);
                    }
                },
            )?;
            execution.observer.advance(weights[part]);
        }
        spare_counts().extend(counts);
        stripe.write(output, parts.start as u64)
    })?;

    let blocks = written.iter().map(|[bags, _]| bags.rows).sum();
    parts.extend(written.into_iter().flatten());
    let summed = std::mem::take(&mut *spare_counts()).into_iter().reduce(|mut total, counts| {
        total.add(&counts.0);
        total
    });
    if let Some(counts) = summed {
        parts.push(output.write(execution.shard.index.into(), Trigrams { count: counts.0 })?);
    }
    output.ensure::<Bags>(&mut parts)?;
    output.ensure::<Elements>(&mut parts)?;
    let words = if execution.shard.is_first() { vocabulary.words } else { 0 };
    let mut counts = Counts::from([("blocks", blocks), ("words", words)]);
    if tokens.parameters().granularity().has_fragments() {
        let corpus = FragmentCorpus::new(tokens, None, parameters.mode)?;
        fragments::rank(
            &corpus,
            parameters.windows(),
            Written { parts: &mut parts, counts: &mut counts, output, execution },
        )?;
    }
    output.commit(parts, counts)
}
