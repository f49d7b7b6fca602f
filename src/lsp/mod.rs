//! `lsp`: a language server that shows each function's clones while it is edited.
//!
//! [`serve`] runs the stages up to `index` in the background and loads the result into a live index. From then on an
//! edit replaces one file's blocks in memory, and clones are looked up only for the files that are open.
//!
//! From the outside in: `transport` frames messages, `server` handles them, `views` words the answers, `workspace`
//! follows the disk, `live` holds files and blocks, and `classes` finds the clones among their contents.

mod classes;
mod client;
mod document;
mod live;
mod loader;
mod server;
mod transport;
mod uri;
mod views;
mod workspace;

use std::path::PathBuf;

pub use self::server::serve;
use crate::dataset::{IndexParameters, RankParameters};
use crate::pipeline::{Corpus, Plan};
use crate::stages::tokenize::Request;

/// How an editor should rank a clone among other diagnostics. The numbers are the protocol's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Severity {
    Error = 1,
    Warning = 2,
    #[default]
    Information = 3,
    Hint = 4,
}

/// What the flags and the configuration file ask for. Relative paths start at the workspace's root.
#[derive(Clone)]
pub struct Settings {
    pub request: Request,
    pub rank: RankParameters,
    pub index: IndexParameters,
    pub work: PathBuf,
    /// At block granularity, also show pairs that only repeat a pair of their enclosing blocks.
    pub nested: bool,
    pub severity: Severity,
    pub threads: usize,
    pub memory: u64,
}

impl Settings {
    fn plan(&self) -> Plan {
        Plan::new(&self.work, Corpus::Sources(Box::new(self.request.clone()), self.rank, self.index), None)
    }

    /// The name of a plan's last dataset is a digest of all that decides the clones.
    fn shows_the_same(&self, other: &Self) -> bool {
        self.plan().result() == other.plan().result() && (self.nested, self.severity) == (other.nested, other.severity)
    }
}
