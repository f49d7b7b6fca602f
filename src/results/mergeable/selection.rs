//! Applying the rules of this folder to a result.

use std::collections::BTreeMap;
use std::ops::Range;

use anyhow::Result;
use foldhash::HashMap;
use rayon::prelude::*;

use super::agreement::agree;
use super::cutting::{Cutter, Piece};
use super::harmony::harmonise;
use super::outline::{Outline, Outliner, Token, Unit};
use super::signs::Habits;
use super::sorting::Step;
use super::statement::{Sort, mix};
use super::substance::{Substance, is_behaviour};
use crate::corpus::{ScannedText, SourceReader};
use crate::language::{Granularity, ScanOptions, Scanner};
use crate::results::clones::Holds;
use crate::results::editions::are_editions;
use crate::results::excerpts::Excerpts;
use crate::results::passages::{Passage, PassagePair, StoredFiles};
use crate::results::worth::{Form, Stock, Worth};
use crate::results::{ClonedBlock, Clones, File};
use crate::source::Role;

/// What is left of a result.
#[derive(Default)]
pub struct Selection {
    pub pairs: Vec<PassagePair>,
    /// The blocks that were judged.
    pub blocks: Vec<(u32, Worth)>,
    /// How many pairs of fragments were left out for what they hold.
    pub pairs_left_out: usize,
    /// A hash of each statement of the files that were read.
    pub statements: Vec<u32>,
}

/// What is learnt from the steps of one file.
#[derive(Clone)]
struct Judged {
    blocks: Vec<(u32, Worth)>,
    statements: Vec<u32>,
}

impl Selection {
    fn add(&mut self, judged: Judged) {
        self.blocks.extend(judged.blocks);
        self.statements.extend(judged.statements);
    }
}

/// What is wanted of one file.
#[derive(Default)]
struct Wanted {
    blocks: Vec<u32>,
    fragments: Vec<Range<u32>>,
}

/// `blocks` are the functions to judge. `stored` is absent if the result has no fragments.
pub fn select(
    clones: &Clones,
    stored: Option<&StoredFiles<'_>>,
    blocks: &[u32],
    pairs: &[PassagePair],
) -> Result<Selection> {
    let mut wanted: BTreeMap<u32, Wanted> = BTreeMap::new();
    let needs_judging = |block: &ClonedBlock| clones.is_small(block) || is_judged(clones, block.file);
    for &block in blocks.iter().filter(|&&block| needs_judging(clones.block(block))) {
        wanted.entry(clones.block(block).file).or_default().blocks.push(block);
    }
    for passage in pairs.iter().flat_map(|pair| &pair.sides) {
        wanted.entry(passage.file).or_default().fragments.push(passage.span.tokens.clone());
    }
    let reader = SourceReader::new(&clones.parameters.tokenize)?;
    let mut selection = Selection::default();
    let Some(stored) = stored else {
        judge_from_sources(clones, &reader, &wanted).into_iter().for_each(|judged| selection.add(judged));
        return Ok(selection);
    };

    let read = stored.map_parts(wanted.keys().copied(), |loaded, files| {
        let outliner = Outliner::new(&loaded.part, &stored.dictionary(loaded.number)?);
        let outline = |&(file, row): &(u32, u32)| {
            let steps = outliner.steps(row, habits(&reader, &clones.files[file as usize]));
            let judged = judge_blocks(clones, &wanted[&file].blocks, &outliner, row, &steps);
            (file, judged, outliner.outline(row, steps, &wanted[&file].fragments))
        };
        Ok(files.iter().map(outline).collect())
    })?;
    let mut outlines: Vec<Outline> = clones.files.iter().map(|_| Outline::default()).collect();
    for (file, judged, outline) in read {
        selection.add(judged);
        outlines[file as usize] = outline;
    }

    let cutter = Cutter { outlines: &outlines, rule: &stored.rule };
    let cut = |PassagePair { sides: [a, b], .. }: &PassagePair| {
        let mut pieces = cutter.pieces([a.file, b.file], [&a.span.tokens, &b.span.tokens]);
        let had_any = !pieces.is_empty();
        pieces.retain(|piece| is_mergeable(clones, &cutter, piece));
        (had_any && pieces.is_empty(), pieces)
    };
    let (left_out, pieces): (Vec<bool>, Vec<Vec<Piece>>) = pairs.par_iter().map(cut).unzip();
    selection.pairs_left_out = left_out.into_iter().filter(|&is_left_out| is_left_out).count();
    let mut pieces: Vec<Piece> = pieces.into_iter().flatten().collect();
    harmonise(&mut pieces, &cutter);
    selection.pairs = describe(stored, &cutter, &pieces)?;
    Ok(selection)
}

/// Whoever asks for migrations or for generated code knows that they will not be merged, and wants to see them all the same.
/// Only their small copies are judged, which would otherwise be every accessor.
pub fn is_judged(clones: &Clones, file: u32) -> bool {
    clones.verdicts()[file as usize].role == Role::Product
}

fn habits(reader: &SourceReader, file: &File) -> Habits {
    Habits::of(
        &file.language,
        reader.languages.by_name(&file.language).is_some_and(|language| language.has_functions()),
    )
}

/// `blocks` are of the file that has this `row` in the outliner's part, and these `steps`.
fn judge_blocks(clones: &Clones, blocks: &[u32], outliner: &Outliner<'_>, row: u32, steps: &[Step]) -> Judged {
    let judge = |&number: &u32| {
        let block = clones.block(number);
        let first = steps.partition_point(|step| step.statement.end_line < block.start_line);
        let end = steps.partition_point(|step| step.statement.start_line <= block.end_line);
        let steps = &steps[first..end.max(first)];
        let substance = Substance::of(steps);
        // Two functions are not asked to agree in their words, which alone tells a routine from a list of properties.
        let has_a_form = substance.form().is_some_and(|form| form != Form::Routine);
        let is_mergeable = match clones.is_small(block) {
            true => has_a_form || is_behaviour(&block.name, steps),
            false => has_a_form || clones.role(number) != Role::Product,
        };
        if !is_mergeable {
            return (number, Worth::Nothing);
        }
        let tokens = steps.iter().flat_map(|step| outliner.tokens(row, step));
        (number, worth_of(&substance, steps, tokens, !has_a_form))
    };
    Judged { blocks: blocks.iter().map(judge).collect(), statements: statements_of(steps) }
}

fn worth_of(substance: &Substance, steps: &[Step], tokens: impl Iterator<Item = Token>, is_slight: bool) -> Worth {
    let mut statements = statements_of(steps);
    statements.sort_unstable();
    let tokens: Vec<Token> = tokens.collect();
    Worth::Mergeable(Stock {
        form: substance.form(),
        lines: substance.lines_to_share,
        words: tokens.iter().filter_map(Token::word).collect(),
        effect: tokens.iter().map(Token::effect).fold(0, mix),
        is_slight,
        statements: statements.into(),
    })
}

fn statements_of(steps: &[Step]) -> Vec<u32> {
    steps.iter().filter(|step| step.sort != Sort::Filler).map(|step| step.text).collect()
}

/// Statements are stored only for fragments, so without those the files are read again. One that is gone is not judged.
fn judge_from_sources(clones: &Clones, reader: &SourceReader, wanted: &BTreeMap<u32, Wanted>) -> Vec<Judged> {
    let options = ScanOptions { granularity: Granularity::Fragment, ..clones.parameters.tokenize.scan };
    let judge_file = |file: &File, text: &str, blocks: &[u32]| {
        let language = reader.languages.by_name(&file.language)?;
        let mut scanner = Scanner::default();
        let scanned = ScannedText::new(text, scanner.scan(language, text, &options), language, options.granularity);
        let part = scanned.fragments(clones.rule.mode)?;
        let outliner = Outliner::new(&part, scanned.dictionary());
        Some(judge_blocks(clones, blocks, &outliner, 0, &outliner.steps(0, habits(reader, file))))
    };
    // One block of each file stands for it.
    let firsts = || wanted.values().map(|file| file.blocks[0]);
    let key = |file: &File| (file.is_second_corpus, file.stored_as);
    let blocks: BTreeMap<_, _> =
        wanted.iter().map(|(&file, wanted)| (key(&clones.files[file as usize]), &wanted.blocks)).collect();
    let judged =
        Excerpts::read_with(clones, firsts(), |file, text, _| vec![judge_file(file, text, blocks[&key(file)])]);
    firsts().filter_map(|first| judged.get(first).ok()?.clone()).collect()
}

fn is_mergeable(clones: &Clones, cutter: &Cutter<'_>, piece: &Piece) -> bool {
    let is_small = |side: usize| {
        let [first, last] = cutter.lines(piece, side);
        clones.parameters.sure().is_some_and(|sure| !sure.admits_size(last - first + 1, piece.tokens(side).len()))
    };
    if !piece.files.iter().all(|&file| is_judged(clones, file)) && !is_small(0) && !is_small(1) {
        return true;
    }
    let tokens = [0, 1].map(|side| cutter.outline(piece, side).tokens(&piece.tokens(side)));
    let form_of = |side: usize| {
        let outline = cutter.outline(piece, side);
        let tokens = piece.tokens(side);
        let is_a_method = |function: &&Unit| is_behaviour(&function.name, outline.steps(&function.tokens));
        // A class that was copied whole could have a base class for the sake of one method.
        let needed = if outline.holds(&tokens) == Holds::File { 1 } else { 2 };
        let has_methods = || outline.whole_functions(&tokens).filter(is_a_method).count() >= needed;
        match Substance::of(cutter.steps(piece, side)).form() {
            None | Some(Form::Routine) if has_methods() => Some(Form::Methods),
            // Several functions that only pass values on are accessors.
            Some(Form::Routine) if outline.whole_functions(&tokens).nth(1).is_some() => None,
            form => form,
        }
    };
    let [one, other] = piece.files.map(|file| &clones.files[file as usize].path);
    let is_on_purpose = |form: Form| matches!(form, Form::Tree | Form::Styles) && are_editions(one, other);
    let passes = |form: Form| agree(form, tokens) && !is_on_purpose(form);
    let Some(first) = form_of(0).filter(|&form| passes(form)) else { return false };
    form_of(1).is_some_and(|second| second == first || passes(second))
}

/// Gives each side its name and its hashes.
fn describe(stored: &StoredFiles<'_>, cutter: &Cutter<'_>, pieces: &[Piece]) -> Result<Vec<PassagePair>> {
    let mut by_file: BTreeMap<u32, Vec<(usize, usize)>> = BTreeMap::new();
    for (number, piece) in pieces.iter().enumerate() {
        (0..2).for_each(|side| by_file.entry(piece.files[side]).or_default().push((number, side)));
    }
    let mut passages = stored.map_parts(by_file.keys().copied(), |loaded, files| {
        let mut passages = Vec::new();
        for &(file, row) in files {
            // A passage is a side of a pair with each of its copies.
            let mut described: HashMap<Range<u32>, Passage> = HashMap::default();
            for &(number, side) in &by_file[&file] {
                let piece = &pieces[number];
                let tokens = piece.tokens(side);
                let (outline, steps) = (cutter.outline(piece, side), cutter.steps(piece, side));
                let passage = described.entry(tokens.clone()).or_insert_with(|| Passage {
                    file,
                    holds: outline.holds(&tokens),
                    worth: worth_of(&Substance::of(steps), steps, outline.tokens(&tokens).iter().copied(), false),
                    span: loaded.part.span(row, tokens, cutter.lines(piece, side)),
                });
                passages.push(((number, side), passage.clone()));
            }
        }
        Ok(passages)
    })?;
    passages.sort_unstable_by_key(|&(place, _)| place);
    let mut passages = passages.into_iter().map(|(_, passage)| passage);
    let pair =
        |piece: &Piece| Some(PassagePair { sides: [passages.next()?, passages.next()?], shared: piece.shared() });
    let mut pairs: Vec<PassagePair> = pieces.iter().filter_map(pair).collect();
    // Two stored pairs may have been cut to the same piece.
    pairs.sort_by_key(PassagePair::places);
    pairs.dedup_by_key(|pair| pair.places());
    Ok(pairs)
}
