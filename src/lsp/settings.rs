//! The server's [`Settings`].

use std::path::PathBuf;

use gen_lsp_types::DiagnosticSeverity;

use crate::dataset::{IndexParameters, RankParameters};
use crate::pipeline::{Corpus, Plan};
use crate::similarity::Rule;
use crate::stages::tokenize::Request;

/// What the flags and the configuration file ask for. Relative paths start at the workspace's root.
#[derive(Clone)]
pub struct Settings {
    pub request: Request,
    pub rank: RankParameters,
    pub index: IndexParameters,
    pub rule: Rule,
    pub work: PathBuf,
    /// At block granularity, also show pairs that only repeat a pair of their enclosing blocks.
    pub nested: bool,
    pub severity: DiagnosticSeverity,
    pub threads: usize,
    pub memory: u64,
}

impl Settings {
    pub(super) fn plan(&self) -> Plan {
        Plan::new(&self.work, Corpus::Sources(Box::new(self.request.clone()), self.rank, self.index), None)
    }

    /// The name of a plan's last dataset is a digest of all that decides the clones.
    pub(super) fn shows_the_same(&self, other: &Self) -> bool {
        self.plan().result() == other.plan().result() && (self.nested, self.severity) == (other.nested, other.severity)
    }
}
