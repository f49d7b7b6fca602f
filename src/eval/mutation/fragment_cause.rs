//! Why a pasted run was missed: the step of the definition of fragments at which it is lost.

use std::ops::Range;

use anyhow::Result;

use super::cause::Inquiry;
use super::inject::{Host, Mutant};
use crate::corpus::ScannedText;
use crate::corpus::fragments::{FragmentPart, anchors_with_keys_of};
use crate::dataset::Dataset;
use crate::eval::score::Lines;
use crate::language::Scanner;
use crate::similarity::fragment::{Anchor, FragmentPair, FragmentRule, Seed, Statement, seeds_across};

/// The original's file, or the host.
struct Side {
    part: FragmentPart,
    /// For each token, the line on which it starts.
    lines: Vec<u32>,
    /// Sorted.
    anchors: Vec<Anchor>,
}

/// What the original's file and the host give when they are compared alone.
pub struct FragmentInquiry<'a> {
    rule: FragmentRule,
    index: &'a Dataset,
    /// Whether only what `check` shows counts as found.
    is_sifted: bool,
    original: Lines,
    sides: [Side; 2],
    seeds: Vec<Seed>,
    pairs: Vec<FragmentPair>,
}

impl Side {
    fn new(inquiry: &Inquiry<'_>, text: &str, file: u32) -> Option<Self> {
        let mut scanner = Scanner::default();
        let scan = scanner.scan(inquiry.language, text, inquiry.scan);
        let part =
            ScannedText::new(text, scan, inquiry.language, inquiry.scan.granularity).fragments(inquiry.limits.mode)?;
        let breaks: Vec<usize> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
        let lines = scan.tokens.iter().map(|token| breaks.partition_point(|&at| at < token.start as usize) as u32 + 1);
        let mut anchors = Vec::new();
        part.add_anchors(file, inquiry.limits.windows(), &mut anchors);
        anchors.sort_unstable();
        Some(Self { part, lines: lines.collect(), anchors })
    }

    fn tokens_on(&self, lines: Lines) -> Range<u32> {
        let before = |line: u32| self.lines.partition_point(|&own| own < line) as u32;
        before(lines.start)..before(lines.end + 1)
    }

    fn symbols(&self, tokens: &Range<u32>) -> Vec<u64> {
        tokens.clone().map(|token| self.part.sequence(0).at(token)).collect()
    }

    fn statements(&self, tokens: &Range<u32>) -> impl Iterator<Item = &Statement> {
        self.part.sequence(0).statements.iter().filter(|statement| tokens.contains(&statement.first_token))
    }
}

fn agreement<'a>(a: impl Iterator<Item = &'a u64>, b: impl Iterator<Item = &'a u64>) -> u32 {
    a.zip(b).take_while(|(a, b)| a == b).count() as u32
}

impl<'a> FragmentInquiry<'a> {
    /// `None` if the run was not for fragments. `index` is that of the source tree.
    pub fn new(inquiry: &Inquiry<'_>, host: &Host, index: &'a Dataset, is_sifted: bool) -> Option<Self> {
        let sides = [Side::new(inquiry, &host.original_text, 0)?, Side::new(inquiry, &host.text, 1)?];
        let (rule, mut seeds) = (inquiry.limits.fragment_rule(inquiry.rule.threshold), Vec::new());
        seeds_across(&sides[0].anchors, &sides[1].anchors, rule.windows, |seed| seeds.push(seed));
        let sequences = sides.each_ref().map(|side| side.part.sequence(0));
        let pairs = FragmentRule::by_files(&mut seeds).flat_map(|seeds| rule.pairs(sequences, seeds)).collect();
        Some(Self { rule, index, is_sifted, original: host.original, sides, seeds, pairs })
    }

    pub fn cause(&self, mutant: &Mutant) -> Result<String> {
        let lines = [self.original, mutant.lines];
        let tokens = [0, 1].map(|side| self.sides[side].tokens_on(lines[side]));
        let reported =
            |pair: &FragmentPair, side: usize| Lines { start: pair.lines[side][0], end: pair.lines[side][1] };
        let covered = |pair: &FragmentPair| [0, 1].map(|side| lines[side].shared_with(reported(pair, side)));
        let best = self.pairs.iter().max_by_key(|pair| covered(pair).into_iter().min());
        let covers = |pair: &&FragmentPair| (0..2).all(|side| lines[side].is_covered_by(reported(pair, side)));
        if let Some(pair) = self.pairs.iter().find(covers) {
            return self.lost_among_other_files(&pair.tokens[1]);
        }
        let is_inside = |seed: &Seed| (0..2).all(|side| tokens[side].contains(&seed[side].token));
        Ok(match best.filter(|pair| !covered(pair).contains(&0)) {
            _ if !self.rule.tokens.contains(&(tokens[1].len() as u32)) || lines[1].count() < self.rule.min_lines => {
                "size: the mutant is outside --min-lines, --min-tokens or --max-tokens".to_owned()
            }
            Some(pair) => {
                let side = usize::from(lines[0].is_covered_by(reported(pair, 0)));
                let (covered, all) = (covered(pair)[side], lines[side].count());
                format!("{}; the pair covers {covered} of {all} lines", self.why_short(pair, &tokens))
            }
            None if self.seeds.iter().any(is_inside) => {
                "trimming: what its seeds grow to is trimmed to below the size limits, or repeats another pair"
                    .to_owned()
            }
            None => self.why_no_seed(&tokens),
        })
    }

    fn lost_among_other_files(&self, paired: &Range<u32>) -> Result<String> {
        let own: Vec<Anchor> =
            self.sides[1].anchors.iter().filter(|one| paired.contains(&one.token)).copied().collect();
        let stored = anchors_with_keys_of(self.index, &own)?;
        let has_too_many = |places: &&[Anchor]| {
            let mut compared = 0;
            seeds_across(places, &places[..1], self.rule.windows, |_| compared += 1);
            compared < places.len()
        };
        Ok(match stored.chunk_by(|a, b| a.key == b.key).find(has_too_many) {
            _ if self.is_sifted => {
                "sifting: `check` cuts the pair or leaves it out, or its windows are crowded".to_owned()
            }
            Some(places) => format!("seeds: a window stands in {} places, which is too many to pair", places.len()),
            None => "they are a pair by the definition; please report this as a bug".to_owned(),
        })
    }

    fn has_noise(&self, tokens: &[Range<u32>; 2]) -> bool {
        self.sides.iter().zip(tokens).any(|(side, tokens)| side.statements(tokens).any(|one| one.is(Statement::NOISE)))
    }

    fn why_short(&self, pair: &FragmentPair, tokens: &[Range<u32>; 2]) -> String {
        let [a, b] = [0, 1].map(|side| self.sides[side].symbols(&tokens[side]));
        let before = agreement(a.iter(), b.iter());
        let after = agreement(a[before as usize..].iter().rev(), b[before as usize..].iter().rev());
        let holds_the_edits =
            pair.tokens[0].start < tokens[0].start + before && tokens[0].end - after < pair.tokens[0].end;
        if self.has_noise(tokens) {
            "noise: part of the run is a table or an import".to_owned()
        } else if a == b || holds_the_edits {
            "trimming: the run's first or last statements cannot be ends".to_owned()
        } else {
            let [old, new] = [a, b].map(|symbols| symbols.len() as u32 - before - after);
            format!(
                "growth: {old} tokens became {new}, with {before} equal before and {after} after, and the pair stops short"
            )
        }
    }

    fn why_no_seed(&self, tokens: &[Range<u32>; 2]) -> String {
        let [a, b] = [0, 1].map(|side| self.sides[side].symbols(&tokens[side]));
        let [in_a, in_b] = [0, 1].map(|side| {
            let statements = self.sides[side].statements(&tokens[side]);
            statements.map(|statement| (statement.first_token - tokens[side].start) as usize).collect::<Vec<_>>()
        });
        let starts = in_a.iter().flat_map(|&from_a| in_b.iter().map(move |&from_b| (from_a, from_b)));
        let longest =
            starts.map(|(from_a, from_b)| agreement(a[from_a..].iter(), b[from_b..].iter())).max().unwrap_or(0);
        let (window, all) = (self.rule.windows.shortest(), a.len());
        if longest < window {
            format!(
                "window: at most {longest} of {all} tokens are equal from a statement's start, and {window} are needed"
            )
        } else if self.has_noise(tokens) {
            "noise: its equal windows hold a table or an import".to_owned()
        } else {
            "anchors: its equal windows overlap their own repeats, as in a repetitive list".to_owned()
        }
    }
}
