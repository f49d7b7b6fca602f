//! The flags of `rank` and `index`, which say what a clone is.

use anyhow::Result;

use super::size::parse_size;
use crate::dataset::{IndexRequest, RankParameters};
use crate::similarity::{MatchMode, Measure, Threshold};

/// Which blocks are compared, and as what.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Blocks to compare")]
pub struct RankOptions {
    /// What to compare
    #[arg(long = "match", value_enum, value_name = "MODE", default_value_t)]
    mode: MatchMode,

    /// Leave out blocks that span fewer lines [default: 6]
    #[arg(long, value_name = "N")]
    min_lines: Option<u32>,

    /// Leave out blocks with fewer tokens, operators included [default: 50]
    #[arg(long, value_name = "N")]
    min_tokens: Option<u32>,

    /// Leave out blocks with more tokens, operators included
    #[arg(long, value_name = "N")]
    max_tokens: Option<u32>,

    /// Grow fragments from this many equal tokens, as well as from --min-tokens; 20 finds those with many edits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), hide_short_help = true)]
    seed_tokens: Option<u32>,
}

impl RankOptions {
    pub fn parameters(&self) -> Result<RankParameters> {
        let defaults = RankParameters::default();
        let parameters = RankParameters {
            mode: self.mode,
            min_lines: self.min_lines.unwrap_or(defaults.min_lines),
            min_tokens: self.min_tokens.unwrap_or(defaults.min_tokens),
            max_tokens: self.max_tokens,
            seed_tokens: self.seed_tokens,
        };
        parameters.checked()
    }

    /// Whether a least size was given.
    pub fn limits_the_size(&self) -> bool {
        self.min_lines.is_some() || self.min_tokens.is_some()
    }
}

/// How alike two blocks must be.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Similarity")]
pub struct IndexOptions {
    /// The least similarity of a clone, in (0, 1]. A list such as 0.7,0.8,0.9 is joined once, at its lowest
    /// [default: 0.7, or with --match scored 0.5]
    #[arg(long, short, value_name = "T", value_delimiter = ',', allow_negative_numbers = true)]
    threshold: Vec<Threshold>,

    /// How an overlap of tokens becomes a similarity
    #[arg(long, value_enum, default_value_t)]
    measure: Measure,

    /// With --match shape or scored: the share of their trigrams or names that two bodies must have in common
    /// [default: 0.45 or 0.4]
    #[arg(long, value_name = "T")]
    floor: Option<Threshold>,

    /// With --match scored: the least score of a clone, from 1 to 100 [default: 68]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    min_score: Option<u8>,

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

    pub fn request(&self) -> IndexRequest {
        let Self { measure, floor, min_score, segment_tokens, .. } = *self;
        IndexRequest {
            threshold: self.threshold.iter().min().copied(),
            measure,
            floor,
            min_score,
            segment_tokens,
            folds_renamings: false,
            sure: None,
        }
    }
}
