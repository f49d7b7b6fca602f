//! A [`Baseline`] records the blocks that were cloned when it was made, so that a gate can fail on the others.
//!
//! It holds no line numbers, and a path is only a hint. Each entry excuses one block, so a further copy of a known
//! clone is new.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::error::{fail, fault};
use crate::escape;
use crate::formats::wording;
use crate::language::Edition;
use crate::results::{Clones, Filter, LeastSize, Summary, View};
use crate::source::{self, without_dots};

const VERSION: u32 = 1;
/// The rules of a baseline that knows templates, all of today's roles and scores, and fragments that grow from short seeds
/// and are cut for a reader.
const RULES: u32 = 2;
/// The first key, by which a baseline is known even with a merge conflict in it.
const MARKER: &str = "cognate_baseline";

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Entry {
    /// From the baseline's folder.
    path: String,
    name: String,
    /// A hash of the tokens.
    exact: String,
    /// The same with names and literals blanked.
    blanked: String,
}

/// The ways to recognise a block, surest first: untouched, moved, edited in place, renamed.
const KEYS: [fn(&Entry) -> [&str; 2]; 4] = [
    |entry| [&entry.exact, &entry.path],
    |entry| [&entry.exact, ""],
    |entry| [&entry.name, &entry.path],
    |entry| [&entry.blanked, &entry.path],
];

#[derive(Debug, Deserialize)]
pub struct Baseline {
    cognate_baseline: u32,
    /// The rules by which its code was scanned. Release 0.1.0 did not name them.
    edition: Option<Edition>,
    /// The rules by which its clones were chosen and cut. Releases 0.1.0 and 0.2.0 did not name them.
    #[serde(default)]
    rules: u32,
    /// What counted as a clone.
    pub settings: String,
    clones: Vec<Entry>,
    /// By entry, for a baseline that was made from a view.
    #[serde(skip)]
    blocks: Vec<u32>,
    /// Likewise by entry: equal for fragments that are one passage at several lengths.
    #[serde(skip)]
    passages: Vec<usize>,
}

impl Baseline {
    /// The baseline that the file at `path` would hold for these pairs. Advice is no part of it.
    pub fn of(view: &View<'_>, path: &Path) -> Result<Self> {
        // An edit may end a pair of functions and leave that of the blocks in them, which is not new.
        let mut view = view.clone().without_advice();
        view.filter.drops_repeats = false;
        let clones = view.clones;
        let blocks: Vec<u32> = Summary::of(&view)?.cloned_blocks().filter(|&block| view.is_about(block)).collect();
        let folder = without_dots(&std::path::absolute(path)?.with_file_name(""));
        let entry = |&block: &u32| {
            let (location, block) = (without_dots(&clones.location(clones.file_of(block))), clones.block(block));
            Entry {
                path: escape::path(&pathdiff::diff_paths(&location, &folder).unwrap_or(location)).into_owned(),
                name: block.plain_label().into_owned(),
                exact: format!("{:016x}", block.exact_hash),
                blanked: format!("{:016x}", block.blanked_hash),
            }
        };
        let LeastSize { lines, tokens } = clones.least_size(false);
        let (noun, rule) = (wording::noun(clones), wording::rule(&view));
        let settings = format!("{noun}s of {lines}+ lines and {tokens}+ tokens at {rule}");
        Ok(Self {
            cognate_baseline: VERSION,
            edition: Some(clones.parameters.tokenize.scan.edition),
            rules: RULES,
            settings,
            passages: passages_of(clones, &blocks),
            clones: blocks.iter().map(entry).collect(),
            blocks,
        })
    }

    /// The one to record. What is an idiom depends on all the code, so a change elsewhere can turn two blocks that shared
    /// only idioms into a clone. They are recorded too, or that change would be blamed for them.
    pub fn to_record(view: &View<'_>, path: &Path) -> Result<Self> {
        let shown = view.clones;
        let Some(dataset) = shown.dataset.clone().filter(|_| shown.filter.only_mergeable) else {
            return Self::of(view, path);
        };
        let filter = Filter { keeps_idioms: true, threshold: Some(view.threshold()), ..shown.filter.clone() };
        let clones = Clones::load(dataset, shown.memory, &filter)?;
        Self::of(&View::new(&clones, &filter), path)
    }

    pub fn read(path: &Path) -> Result<Self> {
        let (name, remedy) = (path.display(), "add --update-baseline to record today's clones");
        if !path.exists() {
            fail!(NoInput, "the baseline {name} does not exist; {remedy}");
        }
        let baseline: Self = serde_json::from_str(&source::read_text(path)?).map_err(|error| {
            fault!(Damaged, "{name} is not a whole baseline ({error}); check the path, or {remedy}")
        })?;
        if baseline.cognate_baseline != VERSION {
            fail!(WrongDataset, "{name} was written by another release of Cognate; use that one, or {remedy}");
        }
        Ok(baseline)
    }

    /// Fails if writing a baseline to `path` would destroy something else.
    pub fn check_replaceable(path: &Path) -> Result<()> {
        let is_ours = |text: String| text.trim().is_empty() || text.contains(MARKER);
        (!path.exists() || source::read_text(path).is_ok_and(is_ours))
            .then_some(())
            .with_context(|| format!("{} exists and is not a baseline; give --baseline another name", path.display()))
    }

    /// Sorted and one entry a line, so that its changes are easy to review and merge.
    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        let mut entries: Vec<&Entry> = self.clones.iter().collect();
        entries.sort();
        let (edition, settings) = (serde_json::to_string(&self.edition)?, serde_json::to_string(&self.settings)?);
        write!(
            out,
            "{{\n  \"{MARKER}\": {VERSION},\n  \"edition\": {edition},\n  \"rules\": {RULES},\n  \"settings\": {settings},\n  \"clones\": ["
        )?;
        for (index, entry) in entries.into_iter().enumerate() {
            write!(out, "{}\n    {}", if index > 0 { "," } else { "" }, serde_json::to_string(entry)?)?;
        }
        Ok(writeln!(out, "\n  ]\n}}")?)
    }

    /// Whether it was made by older rules of scanning than a `current` one.
    pub fn is_of_an_older_edition(&self, current: &Self) -> bool {
        let edition = |baseline: &Self| baseline.edition.unwrap_or(Edition::First);
        edition(self) == Edition::First && edition(current) != Edition::First
    }

    pub fn predates_these_rules(&self) -> bool {
        self.rules < RULES
    }

    pub fn entries(&self) -> usize {
        self.clones.len()
    }

    /// The blocks of this baseline that an `earlier` one does not account for, and the exact hashes of the earlier
    /// entries that account for none.
    pub fn new_since(&self, earlier: &Self) -> (Vec<u32>, Vec<u64>) {
        let mut unclaimed: Vec<&Entry> = earlier.clones.iter().collect();
        let mut new: Vec<(&Entry, usize)> = self.clones.iter().zip(0..).collect();
        let mut is_excused = vec![false; self.clones.len()];
        for (step, key) in KEYS.into_iter().enumerate() {
            let mut by_key: HashMap<[&str; 2], Vec<usize>> = HashMap::default();
            unclaimed.iter().enumerate().for_each(|(index, entry)| by_key.entry(key(entry)).or_default().push(index));
            let mut is_claimed = vec![false; unclaimed.len()];
            new.retain(|&(entry, place)| {
                let is_excused = &mut is_excused[self.passages[place]];
                // A further length of a passage takes its own entry if it has one, and never another's.
                if *is_excused && step > 0 {
                    return false;
                }
                let claimed = by_key.get_mut(&key(entry)).and_then(Vec::pop);
                *is_excused |= claimed.is_some();
                claimed.inspect(|&index| is_claimed[index] = true).is_none()
            });
            unclaimed =
                unclaimed.into_iter().zip(is_claimed).filter(|(_, gone)| !gone).map(|(entry, _)| entry).collect();
        }
        let hashes = unclaimed.iter().filter_map(|entry| u64::from_str_radix(&entry.exact, 16).ok());
        new.retain(|&(_, place)| !is_excused[self.passages[place]]);
        (new.into_iter().map(|(_, place)| self.blocks[place]).collect(), hashes.collect())
    }
}

/// For each of these ascending blocks, the place among them of the first that is the same passage. How far a pair grows
/// depends on the other side, so adding or deleting a copy elsewhere gives a passage other lengths.
fn passages_of(clones: &Clones, blocks: &[u32]) -> Vec<usize> {
    let mut passages = Vec::with_capacity(blocks.len());
    let mut open: Vec<usize> = Vec::new();
    for (place, &number) in blocks.iter().enumerate() {
        let block = clones.block(number);
        let earlier = |&place: &usize| clones.block(blocks[place]);
        open.retain(|other| earlier(other).file == block.file && earlier(other).overlaps(block));
        let is_the_same = |other: &&usize| {
            let other = earlier(other);
            (block.is_fragment || other.is_fragment) && other.is_the_same_passage(block)
        };
        passages.push(open.iter().find(is_the_same).map_or(place, |&other| passages[other]));
        open.push(place);
    }
    passages
}
