//! The [`Parameters`] that a dataset was made with: its own stage's, and those of the stages before it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::counts::Counts;
use crate::error::{fail, fault};
use crate::language::{CustomLanguage, Granularity, ScanOptions};
use crate::similarity::fragment::{FragmentRule, Windows};
use crate::similarity::{Defaults, MatchMode, Measure, ModeOptions, Rule, Scoring, SureLimits, Threshold};
use crate::source::table::Columns;
use crate::source::{self, Limits, Skip};

/// What the sources are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    /// Source code: files, folders, globs and archives
    #[default]
    Source,
    /// SourcererCC's token files, plain or compressed
    Sourcerercc,
    /// Parquet and JSON Lines, with a file in each row
    Table,
}

/// Everything that decides the tokens of a file, apart from its bytes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TokenizeParameters {
    pub from: Origin,
    #[serde(flatten)]
    pub scan: ScanOptions,
    #[serde(flatten)]
    pub limits: Limits,
    pub encoding: Option<String>,
    pub extensions: BTreeMap<String, String>,
    pub languages: BTreeMap<String, CustomLanguage>,
    /// The shipped languages to read though the granularity does not ask for them, or `all`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub also_read: Vec<String>,
    /// The bytes of source that a part covers, roughly.
    pub part_size: u64,
    #[serde(default, skip_serializing_if = "Columns::is_default")]
    pub columns: Columns,
    /// For `dedup`: every file is recorded with its digest, and one in no known language is read as words.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub every_file: bool,
}

impl Default for TokenizeParameters {
    fn default() -> Self {
        let (from, scan, limits, encoding, extensions, languages, also_read, columns, every_file) = Default::default();
        Self { from, scan, limits, encoding, extensions, languages, also_read, part_size: 4 << 20, columns, every_file }
    }
}

impl TokenizeParameters {
    /// Whether tokens with these counts leave anything to do. `dedup` finds exact copies among skipped files too.
    pub fn has_read_any(&self, counts: &Counts) -> bool {
        counts.get("files_read") > 0 || (self.every_file && counts.get("digests") > 0)
    }

    /// The bytes that these files have now.
    pub fn fetch(&self, paths: &[PathBuf]) -> Vec<Result<Vec<u8>, Skip>> {
        source::fetch(paths, &self.limits, &self.columns)
    }
}

/// Which blocks take part, and what their contents are.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RankParameters {
    #[serde(rename = "match")]
    pub mode: MatchMode,
    pub min_lines: u32,
    pub min_tokens: u32,
    pub max_tokens: Option<u32>,
    /// A second length of equal runs that fragments grow from, beside `min_tokens`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seed_tokens: Option<u32>,
}

impl RankParameters {
    pub fn fragment_rule(&self, threshold: Threshold) -> FragmentRule {
        FragmentRule {
            threshold: self.mode.fragment_threshold(threshold),
            min_lines: self.min_lines,
            tokens: self.min_tokens.max(1)..=self.max_tokens.unwrap_or(u32::MAX),
            windows: self.windows(),
        }
    }

    pub fn windows(&self) -> Windows {
        Windows::new(self.min_tokens.max(1), self.seed_tokens)
    }

    pub fn checked(self) -> Result<Self> {
        let least = self.min_tokens;
        match self.max_tokens.filter(|&most| most < least) {
            Some(most) => fail!(
                Settings,
                "--max-tokens {most} is below --min-tokens {least}, which leaves no block; change one of them"
            ),
            None => Ok(self),
        }
    }
}

impl Default for RankParameters {
    fn default() -> Self {
        Self { mode: MatchMode::default(), min_lines: 6, min_tokens: 50, max_tokens: None, seed_tokens: None }
    }
}

/// When two blocks are clones, and how the index is divided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct IndexParameters {
    pub threshold: Threshold,
    pub measure: Measure,
    pub floor: Threshold,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_score: Option<u8>,
    #[serde(default, skip_serializing_if = "Scoring::is_first")]
    pub scoring: Scoring,
    /// The most tokens that a segment should hold.
    pub segment_tokens: u64,
    /// For `dedup`: blocks with very many clones get segments of their own, which are not joined with each other.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub sets_crowds_apart: bool,
    /// For `check`: many renamed copies of one function are stored as a set, and their pairs are not.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub folds_renamings: bool,
    /// For `check`: the pairs below these limits are advice.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sure: Option<SureLimits>,
}

/// [`IndexParameters`] as a user gives them. The match mode fills in the rest.
#[derive(Clone, Copy, Debug)]
pub struct IndexRequest {
    pub threshold: Option<Threshold>,
    pub measure: Measure,
    pub floor: Option<Threshold>,
    pub min_score: Option<u8>,
    pub segment_tokens: u64,
    pub folds_renamings: bool,
    pub sure: Option<SureLimits>,
}

impl Default for IndexRequest {
    fn default() -> Self {
        Self {
            threshold: None,
            measure: Measure::default(),
            floor: None,
            min_score: None,
            segment_tokens: 16 << 20,
            folds_renamings: false,
            sure: None,
        }
    }
}

impl IndexRequest {
    pub fn for_mode(self, mode: MatchMode) -> IndexParameters {
        let (Self { measure, segment_tokens, .. }, Defaults { threshold, floor, min_score }) = (self, mode.defaults());
        let (threshold, floor) = (self.threshold.unwrap_or(threshold), self.floor.unwrap_or(floor));
        let min_score = self.min_score.or(min_score);
        IndexParameters {
            threshold,
            measure,
            floor,
            min_score,
            scoring: if min_score.is_some() { Scoring::Second } else { Scoring::First },
            segment_tokens,
            sets_crowds_apart: false,
            folds_renamings: self.folds_renamings,
            sure: self.sure,
        }
    }
}

impl IndexParameters {
    /// Fails on options that the match mode has no meaning for.
    pub fn rule(&self, rank: &RankParameters) -> Result<Rule> {
        let Self { threshold, measure, floor, min_score, scoring, .. } = *self;
        if min_score.is_some() && rank.mode.defaults().min_score.is_none() {
            fail!(Settings, "--match {:?} gives no scores; leave out --min-score, or give --match scored", rank.mode);
        }
        let options = ModeOptions { measure, floor, min_score, scoring, has_length_limit: rank.max_tokens.is_some() };
        rank.mode.check(&options).map_err(|refusal| fault!(Settings, "{refusal}"))?;
        Ok(Rule { mode: rank.mode, threshold, options })
    }
}

/// The order in which `dedup` takes the rows. Those that tie stay in the order of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Keep {
    First,
    Largest,
    /// From the greatest value of the column that the tokens hold.
    Column,
}

/// The parameters of each stage up to a dataset's own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameters {
    pub tokenize: TokenizeParameters,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rank: Option<RankParameters>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub index: Option<IndexParameters>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub keep: Option<Keep>,
}

impl Parameters {
    pub fn granularity(&self) -> Granularity {
        self.tokenize.scan.granularity
    }

    /// `None` if every pair is sure.
    pub fn sure(&self) -> Option<SureLimits> {
        self.index?.sure
    }

    /// Whether asking for a threshold means asking for the sure pairs of a result that has advice too.
    pub fn leaves_out_advice_at(&self, threshold: Threshold) -> bool {
        let Some(index) = self.index else { return false };
        threshold != index.threshold && index.sure.is_some_and(|sure| sure.threshold == threshold)
    }
}

/// Refuses what has no meaning for fragments. `thresholds` are all that are asked of one result.
pub fn check_for_fragments(granularity: Granularity, measure: Measure, thresholds: &[Threshold]) -> Result<()> {
    if granularity.has_fragments() && measure != Measure::Overlap {
        fail!(Settings, "fragments are measured by their equal tokens over the longer side; leave out --measure");
    }
    if granularity.has_fragments() && thresholds.iter().any(|threshold| *threshold != thresholds[0]) {
        fail!(
            Settings,
            "fragments grow as far as their threshold lets them, so a result has just one; run once for each"
        );
    }
    Ok(())
}
