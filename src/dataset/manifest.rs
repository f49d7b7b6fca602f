//! A [`Manifest`] commits one shard of a dataset. It ends in a checksum of its own text, so that a manifest that lost a
//! line is refused instead of read as a smaller dataset.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::{Counts, Parameters, Shard};
use crate::error::{fail, fault};

/// Versions 2 and 3 only add tables, so the earlier ones are read as they are.
pub const FORMAT_VERSION: u32 = 3;

/// The kinds of dataset, in the order of the stages. The last two are `dedup`'s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Tokens,
    Ranks,
    Index,
    Candidates,
    Clones,
    Choices,
    Deduplicated,
}

impl Kind {
    /// Those that a work folder holds.
    pub const ALL: [Self; 6] = [Self::Tokens, Self::Ranks, Self::Index, Self::Candidates, Self::Clones, Self::Choices];

    pub fn name(self) -> &'static str {
        ["tokens", "ranks", "index", "candidates", "clones", "choices", "deduplicated rows"][self as usize]
    }

    /// What the step that writes this kind is called.
    pub fn step(self) -> &'static str {
        ["tokenize", "rank", "index", "query", "verify", "choose", "write"][self as usize]
    }

    /// The subcommand that writes this kind.
    pub fn stage(self) -> &'static str {
        if self > Self::Clones { "dedup" } else { self.step() }
    }

    /// The subcommand that reads this kind.
    pub fn next_stage(self) -> &'static str {
        ["rank", "index", "query", "verify", "report", "inspect", "inspect"][self as usize]
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// What an upstream dataset is to this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Link {
    /// The output of the stage before.
    Input,
    /// The tokens that the block numbers refer to, when they are not the input.
    Tokens,
    /// The tokens of the second corpus.
    With,
}

/// Where an upstream dataset was, relative to this one, and what it held.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Upstream {
    pub path: String,
    pub fingerprint: String,
}

/// The stored contents of some stripes in some bands of length.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Slice {
    #[serde(rename = "runs")]
    pub stripes: Range<u64>,
    pub bands: Range<u64>,
}

/// A stretch of a part's bytes: a row group, or the footer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "[u64; 4]", into = "[u64; 4]")]
pub struct RowGroup {
    /// What the rows have in common, so that a reader can choose groups; each table defines its own.
    pub key: u64,
    pub rows: u64,
    pub bytes: u64,
    pub checksum: u64,
}

impl From<[u64; 4]> for RowGroup {
    fn from([key, rows, bytes, checksum]: [u64; 4]) -> Self {
        Self { key, rows, bytes, checksum }
    }
}

impl From<RowGroup> for [u64; 4] {
    fn from(group: RowGroup) -> Self {
        [group.key, group.rows, group.bytes, group.checksum]
    }
}

/// One Parquet file of a table.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    pub table: String,
    /// Orders a table's parts, and pairs them with those of other tables.
    pub label: u64,
    /// Below the dataset's folder.
    pub file: String,
    pub rows: u64,
    pub bytes: u64,
    pub sha256: String,
    #[serde(default, skip_serializing_if = "Counts::is_empty")]
    pub counts: Counts,
    /// For tokens: a digest of the files behind the part as they were on disk, by which it is reused.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stamp: Option<String>,
    /// For a segment, or candidates from a second corpus: the contents behind it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slice: Option<Slice>,
    pub groups: Vec<RowGroup>,
    pub footer: RowGroup,
}

impl Part {
    /// The label of a part with no rows, which is there so that other tools find the table's schema.
    pub(super) const PLACEHOLDER: u64 = (1 << 53) - 1;

    /// Whether Cognate could have given a part this name.
    pub(super) fn is_file_name(name: &str) -> bool {
        let fields = name.strip_suffix(".parquet").and_then(|stem| stem.split_once('-'));
        fields.is_some_and(|(label, digest)| [label, digest].iter().all(|field| field.len() == 16 && is_hex(field)))
    }
}

fn is_hex(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The folder that relative source paths start from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SourceRoot {
    /// From the dataset, for when both have moved together.
    pub relative: String,
    pub absolute: String,
}

impl SourceRoot {
    /// The current folder, as seen from a dataset's.
    pub fn here(dataset: &Path) -> Option<Self> {
        let absolute = std::env::current_dir().ok()?;
        let relative = pathdiff::diff_paths(&absolute, dataset)?;
        Some(Self { relative: relative.to_string_lossy().into(), absolute: absolute.to_string_lossy().into() })
    }
}

/// One shard's record of what it was given and what it wrote.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format_version: u32,
    pub kind: Kind,
    pub shard: Shard,
    /// A digest of the parameters and the inputs. Shards belong together when this and their count agree.
    pub recipe: String,
    /// Higher than that of every manifest that was in the folder at the commit.
    pub sequence: u64,
    pub parameters: Parameters,
    pub upstream: BTreeMap<Link, Upstream>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source_root: Option<SourceRoot>,
    pub counts: Counts,
    #[serde(skip_serializing)]
    pub parts: Vec<Part>,
}

const SEAL_OPENING: &str = "  \"checksum\": \"";

impl Manifest {
    pub fn file_name(&self) -> String {
        format!("manifest-{:.12}-{:04}-of-{:04}.json", self.recipe, self.shard.index, self.shard.count)
    }

    pub fn is_file_name(name: &str) -> bool {
        Self::generation_in(name).is_some()
    }

    /// The recipe and the number of shards in a manifest's file name.
    pub fn generation_in(name: &str) -> Option<[&str; 2]> {
        let fields: Vec<_> = name.strip_prefix("manifest-")?.strip_suffix(".json")?.split('-').collect();
        let [recipe, index, "of", count] = fields[..] else { return None };
        (recipe.len() == 12 && [recipe, index, count].into_iter().all(is_hex)).then_some([recipe, count])
    }

    pub fn belongs_with(&self, other: &Self) -> bool {
        self.recipe == other.recipe && self.shard.count == other.shard.count
    }

    /// Indented JSON with one line for each part.
    pub fn to_text(&self) -> Result<String> {
        let head = serde_json::to_string_pretty(self)?;
        let parts = self.parts.iter().map(serde_json::to_string).collect::<Result<Vec<_>, _>>()?.join(",\n    ");
        let body = format!("{},\n  \"parts\": [\n    {parts}\n  ],\n", head.strip_suffix("\n}").unwrap_or(&head));
        Ok(format!("{body}{SEAL_OPENING}{:016x}\"\n}}\n", xxh3_64(body.as_bytes())))
    }

    pub fn parse(bytes: &[u8], path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u32,
        }
        let is_sealed = memchr::memmem::rfind(bytes, SEAL_OPENING.as_bytes()).is_some_and(|at| {
            bytes[at + SEAL_OPENING.len()..].starts_with(format!("{:016x}", xxh3_64(&bytes[..at])).as_bytes())
        });
        let parsed = serde_json::from_slice::<Self>(bytes);
        let version = match &parsed {
            Ok(manifest) => Some(manifest.format_version),
            Err(_) => serde_json::from_slice::<Version>(bytes).ok().map(|found| found.format_version),
        };
        if let Some(version) = version.filter(|version| !(1..=FORMAT_VERSION).contains(version)) {
            let path = path.display();
            fail!(
                WrongDataset,
                "{path} has format version {version}, and this Cognate reads up to {FORMAT_VERSION}; upgrade Cognate"
            );
        }
        parsed.ok().filter(|manifest| is_sealed && manifest.shard.index < manifest.shard.count).ok_or_else(|| {
            fault!(Damaged, "{} is truncated or altered; run the stage that wrote it again", path.display())
        })
    }
}
