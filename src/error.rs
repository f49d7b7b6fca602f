//! The [`ErrorKind`]s that a caller can act on.
//!
//! Inside the crate an error is an `anyhow` chain, which collects context on its way up. The place that finds a fault
//! starts the chain with a [`Fault`], so that its kind survives the context.

/// What went wrong, as far as a program can act on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A source does not exist, or holds nothing that can be compared.
    NoInput,
    /// A folder is not a dataset, or not of the kind, the format or the settings that are needed.
    WrongDataset,
    /// Some shards of a dataset have not been run.
    Incomplete,
    /// What a dataset was made from has changed or gone.
    Stale,
    /// A stored file is truncated, altered or missing. Running its stage again mends it.
    Damaged,
    /// The input is over a limit. The message names the limit and its flag.
    Limit,
    /// The settings have no meaning, alone or together.
    Settings,
    /// Anything else, such as a full disk.
    Other,
}

/// The start of an error's chain.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Fault {
    pub kind: ErrorKind,
    pub message: String,
}

impl ErrorKind {
    pub(crate) fn of(error: &anyhow::Error) -> Self {
        error.downcast_ref::<Fault>().map_or(Self::Other, |fault| fault.kind)
    }
}

/// An error of a kind, with a formatted message.
macro_rules! fault {
    ($kind:ident, $($message:tt)+) => {
        anyhow::Error::new($crate::error::Fault { kind: $crate::error::ErrorKind::$kind, message: format!($($message)+) })
    };
}

/// Returns a [`fault!`].
macro_rules! fail {
    ($($fault:tt)+) => {
        return Err($crate::error::fault!($($fault)+))
    };
}

pub(crate) use {fail, fault};
