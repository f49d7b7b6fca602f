//! [`Substance`] is what some steps amount to, and says whether two copies of them could be merged.

use foldhash::HashSet;

use super::sorting::Step;
use super::statement::Sort;
use crate::results::worth::Form;
use crate::similarity::fragment::Statement;

/// Less work than this is what calling a shared function would take anyway.
const LEAST_WORK_TOKENS: u32 = 20;
/// It takes so many different things to be more than a list, or a call that is forwarded.
const LEAST_ACTIONS: usize = 2;
/// A chain of so many calls in one statement does as much as several statements.
const CALLS_IN_A_CHAIN: u8 = 4;
/// A tree has so many nodes, and they nest. Calls that stand side by side are the rows of a table.
const LEAST_NODES: usize = 4;
const LEAST_NESTING: u16 = 2;
const LEAST_ROUTINE_TOKENS: u32 = 40;
/// Short rules are alike in any style sheet.
const LEAST_STYLE_TOKENS: u32 = 150;

/// Code counts in full if one statement in so many is logic. With none, it is mostly wiring and counts for this share.
const STATEMENTS_FOR_EACH_LOGIC: f32 = 5.0;
const SHARE_WITHOUT_LOGIC: f32 = 0.6;

#[derive(Debug, Default)]
pub struct Substance {
    /// About how many of its lines two equal copies could share. Comments and blank lines are not counted.
    pub lines_to_share: f32,
    /// The tokens of logic and of calls.
    work_tokens: u32,
    passing_tokens: u32,
    node_tokens: u32,
    style_tokens: u32,
    /// The tokens of data, declarations and imports.
    inert_tokens: u32,
    logic: usize,
    /// The different things that its logic and its calls do.
    actions: usize,
    nodes: usize,
    /// How much deeper its deepest node is than its shallowest.
    nesting: u16,
    /// Whether any of it is markup, or stands at the top of a file or a class, where lists define things.
    is_outside_functions: bool,
}

impl Substance {
    pub fn of(steps: &[Step]) -> Self {
        let mut substance = Self::default();
        let mut actions = HashSet::default();
        let mut counted_to = 0;
        for step in steps {
            let tokens = step.tokens.len() as u32;
            let Statement { start_line, end_line, .. } = step.statement;
            // A long string is one token, however many lines it has.
            let lines = (end_line + 1).saturating_sub(start_line.max(counted_to + 1)).min(tokens);
            counted_to = end_line;
            substance.is_outside_functions |= step.statement.is(Statement::MARKUP) || !step.is_in_a_function;
            substance.lines_to_share += lines as f32 * share_saved(step);
            match step.sort {
                Sort::Filler => {}
                Sort::Import | Sort::Declaration | Sort::Data => substance.inert_tokens += tokens,
                Sort::Passing => substance.passing_tokens += tokens,
                Sort::Node => substance.node_tokens += tokens,
                Sort::Style => substance.style_tokens += tokens,
                Sort::Call | Sort::Logic => {
                    substance.work_tokens += tokens;
                    if actions.insert(step.action) {
                        substance.actions += if step.calls >= CALLS_IN_A_CHAIN { 2 } else { 1 };
                        substance.logic += usize::from(step.sort == Sort::Logic);
                    }
                }
            }
        }
        substance.lines_to_share *= weight_of_logic(steps);
        let nodes = || steps.iter().filter(|step| step.sort == Sort::Node);
        substance.nodes = nodes().count();
        let deepest = nodes().map(|step| step.highest_depth).max().unwrap_or(0);
        substance.nesting = deepest - nodes().map(|step| step.depth_before).min().unwrap_or(0);
        substance
    }

    /// `None` for data, declarations, imports and forwarding, which cannot be merged.
    pub fn form(&self) -> Option<Form> {
        let is_a_tree =
            self.nodes >= LEAST_NODES && self.nesting >= LEAST_NESTING && self.node_tokens > self.inert_tokens / 2;
        let works = self.actions >= LEAST_ACTIONS
            && self.work_tokens + self.node_tokens + self.passing_tokens.min(self.work_tokens) >= LEAST_WORK_TOKENS
            && 4 * (self.work_tokens + self.node_tokens) >= self.inert_tokens + self.passing_tokens;
        let doing = self.work_tokens + self.passing_tokens + self.node_tokens;
        let is_a_routine = doing >= LEAST_ROUTINE_TOKENS && 2 * doing > self.inert_tokens && !self.is_outside_functions;
        if self.style_tokens >= LEAST_STYLE_TOKENS && self.style_tokens > doing {
            Some(Form::Styles)
        } else if is_a_tree && self.node_tokens > self.work_tokens {
            Some(Form::Tree)
        } else if works && self.logic > 0 {
            Some(Form::Logic)
        } else if works {
            Some(Form::Calls)
        } else if is_a_routine {
            Some(Form::Routine)
        } else {
            None
        }
    }
}

/// Whether a function is more than a property's accessor, or a signature with its forwarding call.
pub fn is_behaviour(name: &str, steps: &[Step]) -> bool {
    let is_prefix = |prefix: &str| {
        let rest =
            name.get(..prefix.len()).filter(|start| start.eq_ignore_ascii_case(prefix)).map(|_| &name[prefix.len()..]);
        rest.is_some_and(|rest| rest.starts_with(|next: char| next.is_uppercase() || next == '_'))
    };
    let body: Vec<&Step> =
        steps.iter().filter(|step| matches!(step.sort, Sort::Passing | Sort::Call | Sort::Logic)).collect();
    match body[..] {
        [] => false,
        [only] if only.sort == Sort::Logic => true,
        [only] => only.calls == 0 && !["get", "set", "is", "has"].into_iter().any(is_prefix),
        _ => body.iter().any(|step| step.calls > 0 || step.sort == Sort::Logic),
    }
}

fn weight_of_logic(steps: &[Step]) -> f32 {
    let said = || steps.iter().filter(|step| step.sort != Sort::Filler);
    if said().any(|step| step.statement.is(Statement::MARKUP)) {
        return 1.0;
    }
    let logic = said().filter(|step| step.sort == Sort::Logic).count() as f32 / said().count().max(1) as f32;
    SHARE_WITHOUT_LOGIC + (1.0 - SHARE_WITHOUT_LOGIC) * (STATEMENTS_FOR_EACH_LOGIC * logic).min(1.0)
}

/// How much of a line merging would remove. Each copy keeps much of its data and declarations, or passes them as arguments.
fn share_saved(step: &Step) -> f32 {
    match step.sort {
        Sort::Node if step.statement.is(Statement::MARKUP) => 0.5,
        Sort::Logic | Sort::Call | Sort::Filler => 1.0,
        Sort::Passing | Sort::Node => 0.75,
        Sort::Import | Sort::Declaration | Sort::Data => 0.25,
        Sort::Style => 0.125,
    }
}
