//! Finishing a result whose functions are loaded: adding its fragments, and leaving out what cannot be merged.

use anyhow::Result;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::class_pair::ClassPair;
use super::clones::{Class, ClonedBlock, Clones};
use super::idioms::Idioms;
use super::passages::{Passage, PassagePair, StoredFiles};
use super::repeats::FunctionPairs;
use super::worth::Worth;
use super::{crowds, mergeable};
use crate::dataset::Dataset;
use crate::similarity::fragment::Statement;
use crate::source::Conventions;

/// Gives the blocks of the fragments, in no order. Each has a class of its own, and `clones` has their pairs.
pub fn add(clones: &mut Clones, dataset: &Dataset) -> Result<Vec<ClonedBlock>> {
    let has_fragments = clones.granularity().has_fragments();
    if !has_fragments && !clones.filter.only_mergeable {
        return Ok(Vec::new());
    }
    let tokens = clones.tokens.clone();
    let stored = has_fragments.then(|| StoredFiles::new(clones, &tokens, dataset)).transpose()?;
    let mut pairs = Vec::new();
    if let Some(stored) = &stored {
        pairs = stored.pairs(dataset)?;
        if !clones.filter.keeps_stored_crowds {
            crowds::pair_afresh(clones, stored, dataset, &mut pairs)?;
        }
        if clones.filter.conventions == Conventions::Basic && clones.parameters.tokenize.scan.reads_markup {
            leave_out_markup(stored, &mut pairs)?;
        }
    }

    let functions = FunctionPairs::new(clones)?;
    if clones.filter.only_mergeable {
        pairs = keep_mergeable(clones, stored.as_ref(), &functions, pairs)?;
    } else {
        // Advice that was not sifted is not shown, so it need not be held.
        let sure = clones.parameters.sure();
        pairs.retain(|pair| sure.is_none_or(|sure| pair.is_sure(&sure)) && !functions.are_repeated_by(clones, pair));
    }
    Ok(into_blocks(clones, pairs))
}

/// Gives the functions their worth, and cuts and sifts the `pairs` of fragments.
fn keep_mergeable(
    clones: &mut Clones,
    stored: Option<&StoredFiles<'_>>,
    functions: &FunctionPairs,
    pairs: Vec<PassagePair>,
) -> Result<Vec<PassagePair>> {
    let is_shown = |pair: &PassagePair| pair.sides.iter().all(|side| clones.shows(side.file, &side.span));
    let mut pairs: Vec<PassagePair> =
        pairs.into_par_iter().filter(|pair| is_shown(pair) && !functions.lies_within_a_pair(clones, pair)).collect();
    pairs.par_sort_by_key(PassagePair::places);
    let shown = functions.shown_in_pairs(clones);
    let selection = mergeable::select(clones, stored, &shown, &pairs)?;
    clones.has_unmergeable = selection.pairs_left_out > 0;
    clones.idioms = Idioms::new(selection.statements);
    for (block, worth) in selection.blocks {
        clones.blocks[block as usize].worth = worth;
    }
    let left_out = mergeable::sift_functions(clones, functions, &shown);
    for block in left_out.functions {
        clones.blocks[block as usize].worth = Worth::Nothing;
    }
    clones.has_unmergeable |= !left_out.loose_pairs.is_empty();
    clones.left_out_pairs = left_out.loose_pairs;
    clones.has_unmergeable |= clones.blocks.iter().any(|block| block.worth == Worth::Nothing);

    let mut pairs = selection.pairs;
    mergeable::sift_fragments(clones, &mut pairs);
    // Whether a pair repeats functions is asked of its pieces, once it is cut.
    pairs.retain(|pair| !functions.are_repeated_by(clones, pair) || functions.are_joined_by(clones, pair));
    Ok(pairs)
}

fn leave_out_markup(stored: &StoredFiles<'_>, pairs: &mut Vec<PassagePair>) -> Result<()> {
    let files: HashSet<u32> = pairs.iter().flat_map(|pair| &pair.sides).map(|side| side.file).collect();
    let starts = stored.map_parts(files.into_iter(), |loaded, files| {
        let starts_in = |&(file, row): &(u32, u32)| {
            let markup =
                loaded.part.sequence(row).statements.iter().filter(|statement| statement.is(Statement::MARKUP));
            (file, markup.map(|statement| statement.first_token).collect::<Vec<u32>>())
        };
        Ok(files.iter().map(starts_in).collect())
    })?;
    let starts: HashMap<u32, Vec<u32>> = starts.into_iter().collect();
    let has_markup = |Passage { file, span, .. }: &Passage| {
        let starts = &starts[file];
        starts
            .get(starts.partition_point(|&start| start < span.tokens.start))
            .is_some_and(|start| span.tokens.contains(start))
    };
    pairs.retain(|pair| !pair.sides.iter().any(has_markup));
    Ok(())
}

fn into_blocks(clones: &mut Clones, pairs: Vec<PassagePair>) -> Vec<ClonedBlock> {
    let mut blocks = Vec::new();
    let mut known = HashMap::default();
    for PassagePair { sides, shared } in pairs {
        let lengths = sides.each_ref().map(|side| side.span.tokens.len() as u32);
        let classes = sides.map(|Passage { file, span, holds, worth }| {
            let class = *known.entry((file, span.tokens.clone())).or_insert_with(|| {
                let class = clones.classes.len() as u32;
                clones.classes.push(Class::default());
                let block = ClonedBlock::new(file, span, class);
                blocks.push(ClonedBlock { is_fragment: true, holds, worth, ..block });
                class
            });
            clones.classes[class as usize].degree += 1;
            class
        });
        clones.fragment_pairs.push(ClassPair { classes, shared, lengths, score: 0 });
    }
    blocks
}
