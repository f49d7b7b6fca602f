//! [`Recall`] of a stored result against reference pairs, by category and by whether a pair lies within one project.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::io::Write;
use std::path::{Component, Path};

use anyhow::{Result, bail};
use foldhash::HashMap;

use super::score::{self, Tally};
use super::{reference, table};
use crate::results::Clones;

/// BigCloneBench's categories come first, in this order.
const CATEGORIES: [&str; 6] = ["T1", "T2", "VST3", "ST3", "MT3", "WT3/T4"];

pub struct Recall {
    /// By place in [`CATEGORIES`] and name: all pairs, those within a project, and those across two.
    categories: BTreeMap<(usize, String), [Tally; 3]>,
    /// Paths of the reference that name no file of the result. Their pairs count as missed.
    pub unknown_paths: BTreeSet<String>,
}

impl Recall {
    pub fn measure(clones: &Clones, reference_file: &Path) -> Result<Self> {
        let references = reference::read(reference_file)?;
        let mut files = FileFinder::new(clones);
        let mut targets = Vec::new();
        for reference in &references {
            let [(path_a, lines_a), (path_b, lines_b)] = &reference.sides;
            let both = files.find(path_a)?.zip(files.find(path_b)?);
            targets.push(both.map(|(a, b)| [(a, *lines_a), (b, *lines_b)]));
        }
        let unknown_paths: BTreeSet<String> =
            files.known.iter().filter(|(_, file)| file.is_none()).map(|(&path, _)| path.to_owned()).collect();
        if let (Some(path), Some(file)) = (unknown_paths.first(), clones.files.first())
            && targets.iter().all(Option::is_none)
        {
            bail!(
                "no pair in {} is among the files that were read: it has {path}, and they have {}; give the result of \
                 a run on its sources",
                reference_file.display(),
                file.path.display()
            );
        }

        let found = score::find(clones, &targets)?;
        let mut categories = BTreeMap::<_, [Tally; 3]>::new();
        for ((reference, target), is_found) in references.iter().zip(targets).zip(found) {
            let place = CATEGORIES.iter().position(|known| known.eq_ignore_ascii_case(&reference.category));
            let name = place.map_or(reference.category.as_str(), |place| CATEGORIES[place]);
            let tallies = categories.entry((place.unwrap_or(CATEGORIES.len()), name.to_owned())).or_default();
            tallies[0].add(is_found);
            if let Some([a, b]) = target.map(|sides| sides.map(|(file, _)| &clones.files[file as usize].project)) {
                tallies[if a == b { 1 } else { 2 }].add(is_found);
            }
        }
        Ok(Self { categories, unknown_paths })
    }

    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        let heading = ["category", "pairs", "found", "%", "intra-project", "found", "%", "inter-project", "found", "%"];
        let row = |((_, name), tallies): (&(usize, String), &[Tally; 3])| {
            [name.clone()].into_iter().chain(tallies.iter().flat_map(|tally| tally.cells())).collect()
        };
        Ok(table::write(&heading, 1, &self.categories.iter().map(row).collect::<Vec<_>>(), out)?)
    }
}

/// Finds the file that a reference means: the one with its path, alone or below its project, or else the one that ends so.
struct FileFinder<'a> {
    clones: &'a Clones,
    by_name: HashMap<&'a OsStr, Vec<u32>>,
    known: HashMap<&'a str, Option<u32>>,
}

fn names(path: &Path) -> impl Iterator<Item = Component<'_>> {
    path.components().rev().filter(|component| matches!(component, Component::Normal(_)))
}

impl<'a> FileFinder<'a> {
    fn new(clones: &'a Clones) -> Self {
        let mut by_name: HashMap<_, Vec<u32>> = HashMap::default();
        for (number, file) in (0..).zip(&clones.files) {
            by_name.entry(file.path.file_name().unwrap_or_default()).or_default().push(number);
        }
        Self { clones, by_name, known: HashMap::default() }
    }

    fn find(&mut self, text: &'a str) -> Result<Option<u32>> {
        if let Some(&file) = self.known.get(text) {
            return Ok(file);
        }
        let (path, path_of) = (Path::new(text), |file: u32| &self.clones.files[file as usize].path);
        let same_name = self.by_name.get(path.file_name().unwrap_or_default()).into_iter().flatten().copied();
        let fitting: Vec<u32> =
            same_name.filter(|&file| names(path).zip(names(path_of(file))).all(|(a, b)| a == b)).collect();
        let is_below = |root: &str, file: u32| names(&Path::new(root).join(path)).eq(names(path_of(file)));
        let rank = |&file: &u32| (is_below("", file), is_below(&self.clones.files[file as usize].project, file));
        let highest = fitting.iter().map(rank).max();
        let mut best = fitting.iter().filter(|file| Some(rank(file)) == highest).copied();
        let file = best.next();
        if let Some((first, second)) = file.zip(best.next()) {
            let (first, second) = (path_of(first).display(), path_of(second).display());
            bail!("the reference's {text} could be {first} or {second}; write more of its path");
        }
        self.known.insert(text, file);
        Ok(file)
    }
}
