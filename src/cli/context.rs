//! What a command is given besides its arguments, and what it gives back.

use super::config::Config;
use super::progress::Verbosity;

/// How a command that did not fail ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Done,
    GateFailed,
}

/// What every command is given besides its own arguments.
pub struct Context {
    pub config: Config,
    pub verbosity: Verbosity,
}
