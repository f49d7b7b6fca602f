//! `run`: the stages in order, through the same files as by hand.
//!
//! A [`Plan`] gives each [`Step`] a folder in the work folder, named by its parameters, so that the results of different
//! parameters stand side by side. A step whose folder is current is skipped.

mod any_path;
pub mod clean;
pub mod interrupt;
mod plan;
pub mod slurm;
mod step;

pub use plan::{Corpus, Datasets, Plan, STORE};
pub use step::Step;
