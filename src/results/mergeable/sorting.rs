//! Deciding what [`Sort`] of statement each of a file's is. A statement is as `docs/fragments.md` defines one, so each line
//! of a long list or of some markup is one.

use std::ops::Range;

use super::brackets::{Bracket, Brackets, Context};
use super::signs::{Habits, Sign};
use super::statement::{Sort, Text, mix};
use crate::similarity::fragment::{Sequence, Statement};

/// An assignment outside any function is a step of a script if it uses what one of so many before it has assigned.
const RECENT_ASSIGNMENTS: usize = 4;

/// A statement, with what is known of its sort and its place.
#[derive(Clone, Debug)]
pub struct Step {
    /// Counted from the file's first.
    pub tokens: Range<u32>,
    pub statement: Statement,
    pub sort: Sort,
    /// Or its signature.
    pub is_in_a_function: bool,
    /// How many calls it makes.
    pub calls: u8,
    /// A hash of its tokens, with the variables blanked if the match mode blanks them.
    pub text: u32,
    /// Equal for steps that do the same thing to other values, such as calls of one function.
    pub action: u32,
    /// The brackets and elements that are open before it, at the least within it, and after it.
    pub depth_before: u16,
    pub lowest_depth: u16,
    pub depth_after: u16,
    /// That within its deepest tag, or else before it.
    pub highest_depth: u16,
    /// Whether it starts, or ends, among the attributes of a tag.
    pub starts_in_a_tag: bool,
    pub ends_in_a_tag: bool,
}

/// One file's tokens.
pub struct Source<'a> {
    pub signs: &'a [Sign],
    /// For each token, a hash of its text.
    pub words: &'a [u32],
    /// The tokens as the match mode sees them.
    pub sequence: Sequence<'a>,
    /// The tokens of each function, in order.
    pub functions: &'a [Range<u32>],
    pub habits: Habits,
}

/// Where a statement stands.
struct Setting {
    bracket: Bracket,
    is_in_a_function: bool,
    /// Whether a function of several statements starts in it.
    opens_a_function: bool,
    /// Whether that is all that it does.
    is_a_signature: bool,
}

struct Sorter<'a> {
    source: &'a Source<'a>,
    brackets: Brackets,
    /// The functions that have started, and the furthest that any of them reaches.
    functions_started: usize,
    functions_end: u32,
    /// The names that the last assignments outside functions were to.
    assigned: Vec<u32>,
    /// What the attributes of the tag that is open are.
    sort_of_tag: Sort,
}

pub fn steps_of(source: &Source<'_>) -> Vec<Step> {
    let mut sorter = Sorter {
        source,
        brackets: Brackets::default(),
        functions_started: 0,
        functions_end: 0,
        assigned: Vec::new(),
        sort_of_tag: Sort::Node,
    };
    let ends =
        source.sequence.statements.iter().skip(1).map(|next| next.first_token).chain([source.signs.len() as u32]);
    source.sequence.statements.iter().zip(ends).map(|(&statement, end)| sorter.step(statement, end)).collect()
}

impl Sorter<'_> {
    fn step(&mut self, statement: Statement, end: u32) -> Step {
        let tokens = statement.first_token..end;
        let range = tokens.start as usize..tokens.end as usize;
        let has_bare_calls = self.source.habits.has_bare_calls && self.functions_end > tokens.start;
        let text = Text::new(&self.source.signs[range.clone()], &self.source.words[range.clone()], has_bare_calls);
        let setting = self.setting(&tokens, &text);
        let starts_in_a_tag = self.brackets.is_in_a_tag();
        let depth_before = self.brackets.depth();
        let is_markup = statement.is(Statement::MARKUP);
        let sort_as_code = self.sort_as_code(&text, &setting, statement);

        self.brackets.lowest = depth_before;
        self.brackets.highest = depth_before;
        // A function that is a value, as in Go's `return func() {`, is not among the file's functions.
        let ends_with_a_function = text.signs.last() == Some(&Sign::OpenBrace)
            && text.signs.array_windows().any(|two| *two == [Sign::Definer, Sign::OpenParen]);
        let opens_code =
            setting.opens_a_function || ends_with_a_function || text.has(Sign::Branch) || text.has(Sign::Case);
        let gives_a_value = [Sign::Assign, Sign::Leader, Sign::New].into_iter().any(|sign| text.has(sign));
        let is_declared = matches!(sort_as_code, Sort::Declaration | Sort::Import) && !is_markup;
        let mut has_a_tag = false;
        for at in range {
            let sign_at = |at: usize| self.source.signs.get(at).copied().unwrap_or(Sign::Semicolon);
            let [before, sign, after] = [at.wrapping_sub(1), at, at + 1].map(sign_at);
            let token = Context { before, sign, after, is_markup, is_declared, opens_code, gives_a_value };
            if self.brackets.follow(&token, self.source.habits) && !std::mem::replace(&mut has_a_tag, true) {
                self.sort_of_tag = if matches!(after, Sign::Graphic | Sign::Entry) { Sort::Data } else { Sort::Node };
            }
        }

        let sort = match setting.bracket {
            _ if has_a_tag => self.sort_of_tag,
            Bracket::Tag { .. } => self.sort_of_tag,
            _ if text.signs[0] == Sign::EndTag => Sort::Filler,
            Bracket::Element if !matches!(sort_as_code, Sort::Filler | Sort::Style) => Sort::Node,
            _ => sort_as_code,
        };
        let depth = |depth: usize| u16::try_from(depth).unwrap_or(u16::MAX);
        let symbol = |at: u32| match self.source.signs[at as usize] {
            Sign::Literal => self.source.words[at as usize],
            // In markup, what look like variables are tags and attributes.
            _ if is_markup => self.source.words[at as usize],
            _ => self.source.sequence.at(at) as u32,
        };
        let hash = tokens.clone().map(symbol).fold(0, mix);
        Step {
            tokens,
            statement,
            sort,
            is_in_a_function: self.functions_end > statement.first_token,
            calls: u8::try_from(text.calls().count()).unwrap_or(u8::MAX),
            text: hash,
            action: text.action(sort),
            depth_before: depth(depth_before),
            lowest_depth: depth(self.brackets.lowest),
            depth_after: depth(self.brackets.depth()),
            highest_depth: depth(self.brackets.highest),
            starts_in_a_tag,
            ends_in_a_tag: self.brackets.is_in_a_tag(),
        }
    }

    fn setting(&mut self, tokens: &Range<u32>, text: &Text<'_>) -> Setting {
        let is_in_a_function = self.functions_end > tokens.start;
        let unstarted = &self.source.functions[self.functions_started..];
        let starting = &unstarted[..unstarted.iter().take_while(|function| function.start < tokens.end).count()];
        self.functions_started += starting.len();
        self.functions_end = starting.iter().map(|function| function.end).fold(self.functions_end, u32::max);
        let opened = starting.iter().find(|function| function.end > tokens.end);
        let has_call_before =
            |function: &Range<u32>| text.calls().any(|at| tokens.start + (at as u32) < function.start);
        Setting {
            bracket: self.brackets.innermost(),
            is_in_a_function: is_in_a_function || !self.source.habits.has_functions,
            opens_a_function: opened.is_some(),
            is_a_signature: opened.is_some_and(|function| !has_call_before(function)),
        }
    }

    /// The sort of a statement, if it turns out to hold no tag.
    fn sort_as_code(&mut self, text: &Text<'_>, setting: &Setting, statement: Statement) -> Sort {
        let is_item = matches!(setting.bracket, Bracket::List | Bracket::Declared);
        if text.is_filler() {
            Sort::Filler
        } else if text.is_an_import() && !text.has(Sign::Branch) {
            Sort::Import
        } else if statement.is(Statement::NOISE) {
            if text.has(Sign::Keyword) || text.has(Sign::Loader) { Sort::Import } else { Sort::Data }
        } else if self.source.habits.is_declarative || self.brackets.is_in_a_sheet {
            if text.signs[0] == Sign::Setter { Sort::Data } else { Sort::Style }
        } else if setting.is_a_signature || (text.is_a_declaration(is_item) && !statement.is(Statement::MARKUP)) {
            Sort::Declaration
        } else if text.has(Sign::Insertion) && !text.has(Sign::Branch) {
            Sort::Data
        } else if setting.bracket == Bracket::Declared {
            Sort::Declaration
        } else if text.has(Sign::Branch) || (text.signs[0] == Sign::Case && text.calls().next().is_some()) {
            Sort::Logic
        } else if is_item {
            text.sort_as_item()
        } else if setting.is_in_a_function {
            text.sort_as_step()
        } else {
            self.sort_outside_functions(text)
        }
    }

    /// There, an assignment defines a field or a constant, unless it goes on from the ones before as a script does.
    fn sort_outside_functions(&mut self, text: &Text<'_>) -> Sort {
        let Some(assignment) = text.signs.iter().position(|&sign| sign == Sign::Assign) else {
            let is_a_call = text.calls().next().is_some() && !text.has(Sign::Colon) && text.signs[0] != Sign::Keyword;
            return if is_a_call { Sort::Call } else { Sort::Declaration };
        };
        let is_used = |at: usize| {
            let is_a_key = matches!(text.signs.get(at + 1), Some(Sign::Assign | Sign::Colon));
            text.signs[at].is_name()
                && text.signs[at - 1] != Sign::Dot
                && !is_a_key
                && self.assigned.contains(&text.words[at])
        };
        let goes_on = (assignment + 1..text.signs.len()).any(is_used);
        self.assigned.extend(text.words[..assignment].last());
        self.assigned.drain(..self.assigned.len().saturating_sub(RECENT_ASSIGNMENTS));
        if goes_on { text.sort_as_step() } else { Sort::Declaration }
    }
}
