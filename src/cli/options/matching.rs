//! The flags of `rank` and `index`, which say what a clone is.

use anyhow::Result;

use super::size::parse_size;
use crate::dataset::{IndexParameters, RankParameters};
use crate::similarity::{MatchMode, Measure, Threshold};

/// Which blocks are compared, and as what.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Blocks to compare")]
pub struct RankOptions {
    /// What to compare
    #[arg(long = "match", value_enum, value_name = "MODE", default_value_t)]
    mode: MatchMode,

    /// Leave out blocks that span fewer lines
    #[arg(long, value_name = "N", default_value_t = RankParameters::default().min_lines)]
    min_lines: u32,

    /// Leave out blocks with fewer tokens, operators included
    #[arg(long, value_name = "N", default_value_t = RankParameters::default().min_tokens)]
    min_tokens: u32,

    /// Leave out blocks with more tokens, operators included
    #[arg(long, value_name = "N")]
    max_tokens: Option<u32>,
}

impl RankOptions {
    pub fn parameters(&self) -> Result<RankParameters> {
        let Self { mode, min_lines, min_tokens, max_tokens } = *self;
        RankParameters { mode, min_lines, min_tokens, max_tokens }.checked()
    }
}

/// How alike two blocks must be.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Similarity")]
pub struct IndexOptions {
    /// The least similarity of a clone, in (0, 1]. A list such as 0.7,0.8,0.9 is joined once, at its lowest
    /// [default: 0.7]
    #[arg(long, short, value_name = "T", value_delimiter = ',', allow_negative_numbers = true)]
    threshold: Vec<Threshold>,

    /// How an overlap of tokens becomes a similarity
    #[arg(long, value_enum, default_value_t)]
    measure: Measure,

    /// With --match shape: the share of their trigrams that two bodies must have in common
    #[arg(long, value_name = "T", default_value_t = IndexParameters::default().floor)]
    floor: Threshold,

    /// The most tokens in one segment of the index; smaller ones fit less memory and give more shards work
    #[arg(long, value_name = "N", default_value = "16M", value_parser = parse_size, hide_short_help = true)]
    segment_tokens: u64,
}

impl IndexOptions {
    /// The thresholds that were given, ascending.
    pub fn thresholds(&self) -> Vec<Threshold> {
        let mut thresholds = self.threshold.clone();
        thresholds.sort();
        thresholds.dedup();
        thresholds
    }

    pub fn parameters(&self) -> IndexParameters {
        let threshold = self.thresholds().first().copied().unwrap_or(IndexParameters::default().threshold);
        IndexParameters { threshold, measure: self.measure, floor: self.floor, segment_tokens: self.segment_tokens }
    }
}
