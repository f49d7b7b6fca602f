//! Cognate finds exact and near-miss code clones, from one repository to hundreds of millions of lines.
//!
//! Start with a [`Detector`]. It finds the clones in paths or in strings, and gives [`Findings`], whose pairs and groups
//! can be iterated. It also runs one [`Stage`] on one shard, and a [`Searcher`] looks code up in a stored index.
//!
//! ```
//! let findings = cognate::Detector::new().threshold(0.8)?.find(&["examples/shop"])?;
//! for pair in findings.pairs() {
//!     let pair = pair?;
//!     println!("{} is like {}", pair.a, pair.b);
//! }
//! assert_eq!(findings.groups()?.len(), 3);
//! # Ok::<(), cognate::Error>(())
//! ```
//!
//! Even a search of a few strings goes through files, in a temporary folder: there is one engine, and it is the one that
//! scales. Work runs on Rayon's global pool. The `cognate` command is built on this library, and its manual defines the
//! terms and the settings.

#![deny(missing_docs)]

mod api;
mod cli;
mod corpus;
mod dataset;
mod error;
mod escape;
mod eval;
mod formats;
mod gate;
mod inspect;
mod language;
mod lsp;
mod pipeline;
mod results;
mod search;
mod similarity;
mod source;
mod stages;

pub use api::{CloneGroup, ClonePair, Detector, Error, Findings, Location, Result, Searcher, Stage};
pub use cli::main;
pub use error::ErrorKind;
pub use language::Granularity;
pub use similarity::Measure;
