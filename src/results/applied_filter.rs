//! An [`AppliedFilter`] is a [`Filter`] worked out for the blocks of a result.

use std::path::Path;

use foldhash::HashMap;
use rayon::prelude::*;

use super::filter::{Filter, Grouping, Scope};
use super::worth::Worth;
use super::{ClonedBlock, Clones, File, Pair};
use crate::corpus::drops_repeats;
use crate::dataset::Shard;
use crate::similarity::{ModeOptions, Rule};
use crate::source::{PathGlobs, Role};

/// What a block may be in a reported pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Hidden,
    /// Reported only together with a subject.
    Partner,
    /// What the report is about.
    Subject,
}

#[derive(Clone)]
pub struct AppliedFilter {
    /// With the filter's threshold and score.
    pub rule: Rule,
    pub drops_repeats: bool,
    pub scope: Scope,
    /// By type, from 1.
    types: [bool; 3],
    /// By block.
    pub standings: Vec<Standing>,
    /// By file.
    pub file_standings: Vec<Standing>,
    /// None means all.
    pub roles: Vec<Role>,
    pub grouping: Grouping,
    pub shard: Option<Shard>,
    /// By block, if the scope needs them.
    pub projects: Vec<u32>,
    /// Whether anything but the threshold leaves pairs out.
    pub is_selective: bool,
    /// The same, apart from the roles and what cannot be merged.
    pub is_narrowed: bool,
    pub leaves_out_advice: bool,
}

impl AppliedFilter {
    pub fn new(clones: &Clones, filter: &Filter) -> Self {
        let file_standing = |file: &File| {
            let matches = |globs: &PathGlobs| globs.matches(&file.path, Path::new(&*file.project));
            if filter.skips(&file.path, &file.project) {
                Standing::Hidden
            } else if filter.paths.as_ref().is_none_or(matches) {
                Standing::Subject
            } else {
                Standing::Partner
            }
        };
        let file_standings: Vec<Standing> = clones.files.par_iter().with_min_len(1024).map(file_standing).collect();
        let min_lines = if clones.is_from_token_files() { 0 } else { filter.min_lines };
        let standing = |block: &ClonedBlock| {
            let is_large = block.lines() >= min_lines && block.tokens.len() >= filter.min_tokens as usize;
            if is_large { file_standings[block.file as usize] } else { Standing::Hidden }
        };
        let mut standings: Vec<Standing> = clones.blocks.iter().map(standing).collect();
        let mut projects = Vec::new();
        if filter.scope != Scope::All {
            let numbers = Projects::of(clones).of_file;
            projects.extend(clones.blocks.iter().map(|block| numbers[block.file as usize]));
        }
        let types = [1, 2, 3].map(|number| filter.types.is_empty() || filter.types.contains(&number));
        let options =
            ModeOptions { min_score: filter.min_score.max(clones.rule.options.min_score), ..clones.rule.options };
        let is_narrowed = filter.scope != Scope::All
            || types.contains(&false)
            || standings.iter().any(|&standing| standing != Standing::Subject);
        for (block, standing) in (0..).zip(&mut standings) {
            let has_another_role = !filter.roles.is_empty() && !filter.roles.contains(&clones.role(block));
            if has_another_role || clones.block(block).worth == Worth::Nothing {
                *standing = Standing::Hidden;
            }
        }
        let mut applied = Self {
            leaves_out_advice: false,
            rule: Rule { threshold: filter.threshold.unwrap_or(clones.rule.threshold), options, ..clones.rule },
            drops_repeats: drops_repeats(clones.granularity(), filter.nested),
            is_selective: is_narrowed || !filter.roles.is_empty() || clones.has_unmergeable,
            is_narrowed,
            roles: filter.roles.clone(),
            grouping: filter.grouping,
            shard: filter.shard,
            scope: filter.scope,
            types,
            standings,
            file_standings,
            projects,
        };
        let asks_for_less = clones.parameters.leaves_out_advice_at(applied.rule.threshold);
        if asks_for_less || !clones.filter.only_mergeable {
            applied.leave_out_advice(clones);
        }
        applied
    }

    pub fn leave_out_advice(&mut self, clones: &Clones) {
        let Some(sure) = clones.parameters.sure() else { return };
        self.leaves_out_advice = true;
        self.is_selective = true;
        self.rule.threshold = self.rule.threshold.max(sure.threshold);
        for (block, standing) in clones.blocks.iter().zip(&mut self.standings) {
            if clones.is_small(block) {
                *standing = Standing::Hidden;
            }
        }
    }

    /// Those of a file's [`File::block_lines`] that have one of the roles.
    pub fn lines_in(&self, clones: &Clones, file: usize) -> u64 {
        if self.roles.is_empty() {
            return clones.files[file].block_lines.into();
        }
        let shares = clones.lines_by_role(file).into_iter().filter(|(role, _)| self.roles.contains(role));
        shares.map(|(_, lines)| u64::from(lines)).sum()
    }

    pub fn shows(&self, block: u32) -> bool {
        self.standings[block as usize] != Standing::Hidden
    }

    pub fn is_subject(&self, block: u32) -> bool {
        self.standings[block as usize] == Standing::Subject
    }

    pub fn admits_type(&self, clone_type: u8) -> bool {
        self.types[usize::from(clone_type) - 1]
    }

    /// Whether a pair passes everything but the threshold and the test for repeats.
    pub fn admits(&self, clones: &Clones, pair: &Pair) -> bool {
        let &Pair { a, b, clone_type, .. } = pair;
        let is_in_scope = || match self.scope {
            Scope::All => true,
            scope => (self.projects[a as usize] == self.projects[b as usize]) == (scope == Scope::Intra),
        };
        !self.is_selective
            || (self.admits_type(clone_type)
                && self.shows(a)
                && self.shows(b)
                && (self.is_subject(a) || self.is_subject(b))
                && is_in_scope()
                && (!self.leaves_out_advice || clones.is_sure(pair)))
    }
}

/// The projects of a result, in the order of their first files.
pub struct Projects<'a> {
    pub names: Vec<&'a str>,
    pub of_file: Vec<u32>,
}

impl<'a> Projects<'a> {
    pub fn of(clones: &'a Clones) -> Self {
        let (mut names, mut numbers) = (Vec::new(), HashMap::<&str, u32>::default());
        let number = |file: &'a File| {
            *numbers.entry(&file.project).or_insert_with(|| {
                names.push(&*file.project);
                names.len() as u32 - 1
            })
        };
        let of_file = clones.files.iter().map(number).collect();
        Self { names, of_file }
    }
}
