//! Choosing the representative of a crowded window after the filters.
//!
//! `query` pairs the places of a crowded window with the first alone, or with none, and stores them all. If a filter hides
//! some, the others would seem to have no copies. So the seeds are drawn again among the places that are shown, and the
//! files that gain any are compared afresh. The result is what a run on only those places would give.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::Clones;
use super::applied_filter::Projects;
use super::filter::Scope;
use super::passages::{Passage, PassagePair, StoredFiles};
use crate::dataset::Dataset;
use crate::dataset::tables::Crowds;
use crate::similarity::fragment::{Anchor, FragmentRule, Seed, add_anchors, foothold, seeds_across, seeds_among};

/// Two files by the stages' numbers, the earlier first.
type Files = [u32; 2];

/// One place of a crowded window that the filters show.
#[derive(Clone, Copy)]
struct Place {
    /// Its row among all the window's anchors.
    row: usize,
    project: u32,
    is_second_corpus: bool,
    /// Equal for places with the very same tokens, if the filters ask for that. Otherwise 0.
    text: u64,
}

struct Drawing<'a> {
    clones: &'a Clones,
    stored: &'a StoredFiles<'a>,
    /// By file of the result.
    is_shown: Vec<bool>,
    projects: Vec<u32>,
}

/// Replaces the pairs of those files that gain a seed.
pub fn pair_afresh(
    clones: &Clones,
    stored: &StoredFiles<'_>,
    dataset: &Dataset,
    pairs: &mut Vec<PassagePair>,
) -> Result<()> {
    let filter = &clones.filter;
    if filter.roles.is_empty() && filter.skipped_paths.is_none() && filter.scope == Scope::All && filter.types != [1] {
        return Ok(());
    }
    let Crowds { key, file, token } = dataset.read()?;
    let mut anchors: Vec<Anchor> =
        key.into_iter().zip(file).zip(token).map(|((key, file), token)| Anchor { key, file, token }).collect();
    // With a second corpus, each of its stripes stores the older places again.
    anchors.par_sort_unstable();
    anchors.dedup();
    let is_shown = (0..clones.files.len() as u32).map(|file| clones.shows_any_of(file)).collect();
    let drawing = Drawing { clones, stored, is_shown, projects: Projects::of(clones).of_file };

    let mut drawn = Vec::new();
    let mut gaining: BTreeSet<Files> = BTreeSet::new();
    for equal in anchors.chunk_by(|a, b| a.key == b.key) {
        let rows = drawing.draw(equal)?;
        let compared = stored.rule.windows.compared(equal[0].key, equal.len());
        gaining.extend(
            rows.iter().filter(|[earlier, _]| *earlier >= compared).map(|rows| rows.map(|row| equal[row].file)),
        );
        drawn.push((equal, rows));
    }
    let mut seeds: BTreeMap<Files, Vec<Seed>> = BTreeMap::new();
    for (equal, rows) in drawn {
        for seed in rows.into_iter().map(|rows| rows.map(|row| foothold(equal, row, stored.rule.windows))) {
            let files = seed.map(|foothold| foothold.file);
            if gaining.contains(&files) {
                seeds.entry(files).or_default().push(seed);
            }
        }
    }

    let replaced: HashSet<[Option<u32>; 2]> =
        gaining.iter().map(|files| files.map(|file| stored.in_result(file))).collect();
    pairs.retain(|pair| !replaced.contains(&pair.sides.each_ref().map(|side| Some(side.file))));
    let crowded: HashSet<u64> = anchors.iter().map(|anchor| anchor.key).collect();
    let seeds = Vec::from_iter(seeds);
    let grown = seeds.par_chunk_by(|(a, _), (b, _)| a[0] == b[0]).map(|seeds| grow(stored, &crowded, seeds));
    pairs.extend(grown.collect::<Result<Vec<_>>>()?.into_iter().flatten());
    Ok(())
}

impl Drawing<'_> {
    /// The seeds of one window, as rows of its anchors.
    fn draw(&self, equal: &[Anchor]) -> Result<Vec<[usize; 2]>> {
        // Places that could never be a reported pair are drawn apart.
        let mut circles: HashMap<(u32, u64), Vec<Place>> = HashMap::default();
        for (row, anchor) in equal.iter().enumerate() {
            let Some(place) = self.place(row, anchor)? else { continue };
            let project = if self.clones.filter.scope == Scope::Intra { place.project } else { 0 };
            circles.entry((project, place.text)).or_default().push(place);
        }
        Ok(circles.values().flat_map(|places| self.draw_among(equal[0].key, places)).collect())
    }

    fn draw_among(&self, key: u64, places: &[Place]) -> Vec<[usize; 2]> {
        let (older, newer) = places.split_at(places.partition_point(|place| !place.is_second_corpus));
        let later = if self.clones.has_second_corpus { newer } else { older };
        let representatives = &older[..self.stored.rule.windows.compared(key, older.len())];
        let mut seeds = Vec::new();
        for earlier in representatives {
            seeds.extend(later.iter().filter(|place| place.row > earlier.row).map(|place| [earlier.row, place.row]));
        }
        // The places in the representative's own project need one in another.
        if let [first] = representatives[..]
            && self.clones.filter.scope == Scope::Inter
            && let Some(outsider) = older.iter().find(|place| place.project != first.project)
        {
            let insiders = later.iter().filter(|place| place.project == first.project && place.row != first.row);
            seeds.extend(insiders.map(|place| [place.row.min(outsider.row), place.row.max(outsider.row)]));
        }
        seeds
    }

    /// `None` if the filters hide it.
    fn place(&self, row: usize, anchor: &Anchor) -> Result<Option<Place>> {
        let Some(number) = self.stored.in_result(anchor.file).filter(|&file| self.is_shown[file as usize]) else {
            return Ok(None);
        };
        let file = &self.clones.files[number as usize];
        let mut place =
            Place { row, project: self.projects[number as usize], is_second_corpus: file.is_second_corpus, text: 0 };
        let wants_exact_copies = self.clones.filter.types == [1];
        if wants_exact_copies || !file.marks.tests.is_empty() {
            let (part, row) = self.stored.locate(number);
            let part = self.stored.load(part)?;
            let line = part.sequence(row).statement_from(anchor.token).map_or(0, |statement| statement.start_line);
            let window =
                part.span(row, anchor.token..anchor.token + self.stored.rule.windows.length_of(anchor.key), [line; 2]);
            if !self.clones.shows(number, &window) {
                return Ok(None);
            }
            place.text = if wants_exact_copies { window.exact_hash } else { 0 };
        }
        Ok(Some(place))
    }
}

/// The pairs of one file with some later ones, from the seeds of their crowded windows and of all the others.
fn grow(stored: &StoredFiles<'_>, crowded: &HashSet<u64>, by_files: &[(Files, Vec<Seed>)]) -> Result<Vec<PassagePair>> {
    let windows = stored.rule.windows;
    let open = |file: u32| -> Result<_> {
        let (part, row) = stored.corpus.locate(file);
        let part = stored.load(part)?;
        let mut anchors = Vec::new();
        add_anchors(part.sequence(row), file, windows, &mut anchors);
        anchors.retain(|anchor| !crowded.contains(&anchor.key));
        anchors.sort_unstable();
        Ok((part, row, anchors))
    };
    let (earlier_part, earlier_row, earlier_anchors) = open(by_files[0].0[0])?;
    let mut pairs = Vec::new();
    for (files, seeds) in by_files {
        let (later_part, later_row, later_anchors) = open(files[1])?;
        let mut seeds = seeds.clone();
        match files[0] == files[1] {
            true => seeds_among(&earlier_anchors, windows, |seed| seeds.push(seed)),
            false => seeds_across(&earlier_anchors, &later_anchors, windows, |seed| seeds.push(seed)),
        }
        let seeds = FragmentRule::by_files(&mut seeds).next().unwrap_or_default();
        let sides = [(&earlier_part, earlier_row), (&later_part, later_row)];
        for pair in stored.rule.pairs(sides.map(|(part, row)| part.sequence(row)), seeds) {
            let passage = |side: usize| {
                let (part, row) = sides[side];
                let span = part.span(row, pair.tokens[side].clone(), pair.lines[side]);
                stored.in_result(files[side]).map(|file| Passage::plain(file, span))
            };
            pairs.extend(passage(0).zip(passage(1)).map(|(a, b)| PassagePair { sides: [a, b], shared: pair.shared }));
        }
    }
    Ok(pairs)
}
