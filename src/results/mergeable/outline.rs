//! An [`Outline`] is what is kept of a cloned file while its pairs are cut and judged.

use std::ops::Range;

use super::signs::{Habits, Sign};
use super::sorting::{Source, Step, steps_of};
use super::statement::Sort;
use crate::corpus::fragments::FragmentPart;
use crate::dataset::tables::Dictionary;
use crate::language::Kind;
use crate::results::clones::Holds;
use crate::similarity::fragment::Statement;

/// A fragment with this percentage of a file's code is the whole file, less a name or a last bracket.
const WHOLE_FILE_PERCENT: u32 = 90;

/// As in `return total;`.
const HANDOVER_TOKENS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Token {
    /// Equal for tokens that the match mode takes for equal.
    pub symbol: u32,
    /// A hash of its text, or 0 for an operator or a keyword of code.
    word: u32,
}

impl Token {
    /// The lowest bit of a word says whether it is a variable, which a copy may rename freely.
    const VARIABLE: u32 = 1;

    pub fn word(&self) -> Option<u32> {
        (self.word != 0).then_some(self.word)
    }

    /// Equal for tokens that are the same, or are both variables.
    pub fn effect(&self) -> u32 {
        if self.is_a_variable() { self.symbol } else { self.symbol ^ self.word.rotate_left(1) }
    }

    pub fn is_a_variable(&self) -> bool {
        self.word & Self::VARIABLE != 0
    }
}

/// A function or a stretch of markup, from the start of a statement to the end of one.
pub struct Unit {
    pub tokens: Range<u32>,
    pub name: Box<str>,
    /// What a function does: its steps without the signature, the last brackets, and a `return` that only hands a value over.
    work: Range<u32>,
}

/// The files of one part, ready to be outlined.
pub struct Outliner<'a> {
    part: &'a FragmentPart,
    /// By row of the dictionary.
    signs: Vec<Sign>,
}

#[derive(Default)]
pub struct Outline {
    /// In order. Those in no fragment may be missing.
    steps: Vec<Step>,
    /// For each of `steps`, where its tokens start in `tokens`.
    offsets: Vec<u32>,
    tokens: Vec<Token>,
    /// In order of their starts, outer ones first.
    units: Vec<Unit>,
    /// For each of `units`, how far it and those before it reach.
    reach: Vec<u32>,
    /// The tokens of the file that are no imports.
    code_tokens: u32,
}

impl<'a> Outliner<'a> {
    pub fn new(part: &'a FragmentPart, dictionary: &Dictionary) -> Self {
        let sign = |(text, &kind): (&str, &u8)| Sign::of(Kind::ALL[kind as usize % Kind::ALL.len()], text);
        Self { part, signs: dictionary.text.iter().zip(&dictionary.kind).map(sign).collect() }
    }

    /// All the steps of a file of the part.
    pub fn steps(&self, file: u32, habits: Habits) -> Vec<Step> {
        let rows = self.part.rows(file);
        let signs: Vec<Sign> = rows.iter().map(|&row| self.signs[row as usize]).collect();
        let words: Vec<u32> = rows.iter().map(|&row| self.part.hash_of(row) as u32).collect();
        let functions: Vec<Range<u32>> = self.part.functions(file).map(|(tokens, _)| tokens).collect();
        let sequence = self.part.sequence(file);
        steps_of(&Source { signs: &signs, words: &words, sequence, functions: &functions, habits })
    }

    /// Keeps those of a file's `steps` that are in one of the `fragments`.
    pub fn outline(&self, file: u32, mut steps: Vec<Step>, fragments: &[Range<u32>]) -> Outline {
        if fragments.is_empty() {
            return Outline::default();
        }
        let units = self.units(file, &steps);
        let reach = units.iter().scan(0, |end, unit| {
            *end = unit.tokens.end.max(*end);
            Some(*end)
        });
        let mut outline = Outline { reach: reach.collect(), code_tokens: code_tokens(&steps), ..Outline::default() };

        let mut fragments = fragments.to_vec();
        fragments.sort_unstable_by_key(|tokens| tokens.start);
        let mut fragments = fragments.into_iter().peekable();
        let mut wanted_to = 0;
        steps.retain(|step| {
            while let Some(tokens) = fragments.next_if(|tokens| tokens.start < step.tokens.end) {
                wanted_to = wanted_to.max(tokens.end);
            }
            step.tokens.start < wanted_to
        });
        steps.shrink_to_fit();

        for step in &steps {
            outline.offsets.push(outline.tokens.len() as u32);
            outline.tokens.extend(self.tokens(file, step));
        }
        Outline { steps, units, ..outline }
    }

    pub fn tokens(&self, file: u32, step: &Step) -> impl Iterator<Item = Token> {
        let (rows, sequence) = (self.part.rows(file), self.part.sequence(file));
        step.tokens.clone().map(move |at| {
            let row = rows[at as usize];
            let sign = self.signs[row as usize];
            // In markup, the classes of an element are keywords.
            let is_a_word = sign.is_name()
                || sign == Sign::Literal
                || (sign == Sign::Keyword && step.statement.is(Statement::MARKUP));
            let hash = self.part.hash_of(row);
            let is_a_variable = sign.is_name() && sequence.at(at) != hash;
            let word = hash as u32 & !Token::VARIABLE | u32::from(is_a_variable);
            Token { symbol: sequence.at(at) as u32, word: if is_a_word { word } else { 0 } }
        })
    }

    fn units(&self, file: u32, steps: &[Step]) -> Vec<Unit> {
        let step_at = |token: u32| steps.partition_point(|step| step.tokens.end <= token);
        let function = |(tokens, name): (Range<u32>, &str)| {
            let own = &steps[step_at(tokens.start)..=step_at(tokens.end - 1)];
            Unit { tokens: tokens_of(own), name: name.into(), work: work_of(own) }
        };
        let is_markup = |step: &Step| step.statement.is(Statement::MARKUP);
        let stretches = steps.chunk_by(|a, b| is_markup(a) == is_markup(b)).filter(|steps| is_markup(&steps[0]));
        let markup = stretches.map(|steps| Unit { tokens: tokens_of(steps), name: "".into(), work: 0..0 });
        let mut units: Vec<Unit> = self.part.functions(file).map(function).chain(markup).collect();
        units.sort_by_key(|unit| (unit.tokens.start, std::cmp::Reverse(unit.tokens.end)));
        units
    }
}

/// Empty for no steps.
fn tokens_of(steps: &[Step]) -> Range<u32> {
    steps.first().zip(steps.last()).map_or(0..0, |(first, last)| first.tokens.start..last.tokens.end)
}

fn work_of(function: &[Step]) -> Range<u32> {
    let says_something = |step: &Step| !matches!(step.sort, Sort::Declaration | Sort::Filler);
    let Some(first) = function.iter().position(says_something) else { return 0..0 };
    let last = function.iter().rposition(says_something).unwrap_or(first);
    let hands_over = function[last].sort == Sort::Passing && function[last].tokens.len() <= HANDOVER_TOKENS;
    let body = &function[first..last + usize::from(!hands_over)];
    tokens_of(&body[..body.iter().rposition(says_something).map_or(0, |last| last + 1)])
}

fn code_tokens(steps: &[Step]) -> u32 {
    steps.iter().filter(|step| step.sort != Sort::Import).map(|step| step.tokens.len() as u32).sum()
}

impl Outline {
    fn places(&self, tokens: &Range<u32>) -> Range<usize> {
        let first = self.steps.partition_point(|step| step.tokens.end <= tokens.start);
        first..first.max(self.steps.partition_point(|step| step.tokens.start < tokens.end))
    }

    /// The steps that have any of these tokens.
    pub fn steps(&self, tokens: &Range<u32>) -> &[Step] {
        &self.steps[self.places(tokens)]
    }

    /// `tokens` must be a fragment, or whole steps of one.
    pub fn tokens(&self, tokens: &Range<u32>) -> &[Token] {
        &self.tokens[self.offsets[self.places(tokens).start] as usize..][..tokens.len()]
    }

    fn units_touching(&self, tokens: &Range<u32>) -> impl Iterator<Item = &Unit> {
        let from_there = self.units[self.reach.partition_point(|&end| end <= tokens.start)..].iter();
        from_there.take_while(|unit| unit.tokens.start < tokens.end).filter(|unit| unit.tokens.end > tokens.start)
    }

    /// Where a fragment leaves a function that it started in the middle of, or enters one that it ends in the middle of.
    pub fn edges_crossed(&self, tokens: &Range<u32>) -> Vec<u32> {
        let edge = |Unit { tokens: unit, .. }: &Unit| match (unit.start < tokens.start, tokens.end < unit.end) {
            (true, false) if unit.end < tokens.end => Some(unit.end),
            (false, true) if tokens.start < unit.start => Some(unit.start),
            _ => None,
        };
        let mut edges: Vec<u32> = self.units_touching(tokens).filter_map(edge).collect();
        edges.sort_unstable();
        edges
    }

    /// The named functions that lie wholly in some tokens, and in no other such function.
    pub fn whole_functions(&self, tokens: &Range<u32>) -> impl Iterator<Item = &Unit> {
        let mut held_to = tokens.start;
        self.units_touching(tokens).filter(move |unit| {
            let is_held = !unit.name.is_empty() && held_to <= unit.tokens.start && unit.tokens.end <= tokens.end;
            if is_held {
                held_to = unit.tokens.end;
            }
            is_held
        })
    }

    /// The named function that holds these tokens, if they are all its work.
    fn function_with_body(&self, tokens: &Range<u32>) -> Option<&Unit> {
        self.units_touching(tokens).find(|unit| {
            let is_inside = unit.tokens.start <= tokens.start && tokens.end <= unit.tokens.end;
            let is_all = !unit.work.is_empty() && tokens.start <= unit.work.start && unit.work.end <= tokens.end;
            is_inside && is_all && !unit.name.is_empty()
        })
    }

    pub fn holds(&self, tokens: &Range<u32>) -> Holds {
        if let Some(function) = self.function_with_body(tokens) {
            return Holds::Body(function.name.clone());
        }
        if 100 * code_tokens(self.steps(tokens)) >= WHOLE_FILE_PERCENT * self.code_tokens {
            return Holds::File;
        }
        let functions: Vec<&Unit> = self.whole_functions(tokens).collect();
        let held_tokens: usize = functions.iter().map(|function| function.tokens.len()).sum();
        match functions.len() > 1 && 2 * held_tokens > tokens.len() {
            true => Holds::Functions(functions.iter().map(|function| function.name.clone()).collect()),
            false => Holds::Passage,
        }
    }
}
