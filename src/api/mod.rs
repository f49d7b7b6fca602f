//! The public library. Every item here is supported for good, so add with care.

mod dedup;
mod detector;
mod error;
mod findings;
mod searcher;
mod settings;

pub use detector::Stage;
pub use error::{Error, Result};
pub use findings::{CloneGroup, ClonePair, Findings, Location};
pub use searcher::Searcher;
pub use settings::Detector;
