//! A [`Concentration`] is a folder, or a kind of file, that supplies most of the findings and little of the code.
//!
//! No list of conventions is complete. Such a place is often a library or a tool's output that none of them knew.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Component, Path};

use super::{Group, Summary, View};
use crate::source::{Role, literal_glob, without_dots};

/// With fewer families, the list itself shows where they are.
const LEAST_FAMILIES: usize = 5;
/// Its share of the findings is at least this many times its share of the lines.
const LEAST_EXCESS: f64 = 1.5;
/// Or else so much of its code is cloned, and so little of the rest.
const MOSTLY_CLONED: f64 = 0.5;

pub struct Concentration {
    /// From the configuration's folder, and as `[roles]` takes it.
    pub glob: String,
    /// The role that it most likely has.
    pub role: Role,
    /// How many families lie wholly in it.
    pub families: usize,
}

/// What one glob matches.
#[derive(Default)]
struct Tally {
    families: usize,
    lines: u64,
    cloned_lines: u64,
}

impl Concentration {
    /// The narrowest one, if the view is of product code and has any.
    pub fn of(view: &View<'_>, summary: &Summary) -> Option<Self> {
        let clones = view.clones;
        if view.filter.roles != [Role::Product] || view.filter.is_narrowed || summary.groups.len() < LEAST_FAMILIES {
            return None;
        }
        let start = without_dots(&Path::new(".").join(&clones.filter.corrections.folder));
        let globs_of = |file: u32| {
            globs_for(without_dots(&clones.location_of(file)).strip_prefix(&start).unwrap_or(Path::new("")))
        };
        let common_globs = |group: &Group| {
            let mut files = group.blocks.iter().map(|&block| clones.block(block).file).collect::<Vec<_>>();
            files.dedup();
            let shared = |mut common: Vec<String>, own: Vec<String>| {
                common.retain(|glob| own.contains(glob));
                common
            };
            files.into_iter().map(globs_of).reduce(shared).unwrap_or_default()
        };
        let mut tallies: BTreeMap<String, Tally> = BTreeMap::new();
        for glob in summary.groups.iter().flat_map(common_globs) {
            tallies.entry(glob).or_default().families += 1;
        }
        tallies.retain(|_, tally| 2 * tally.families > summary.groups.len());
        if tallies.is_empty() {
            return None;
        }

        for (file, cloned_lines) in summary.cloned_lines_by_file(clones).into_iter().enumerate() {
            let lines = view.filter.lines_in(clones, file);
            for glob in globs_of(file as u32).iter().filter(|_| lines > 0) {
                if let Some(tally) = tallies.get_mut(glob) {
                    tally.lines += lines;
                    tally.cloned_lines += cloned_lines;
                }
            }
        }
        tallies.retain(|_, tally| tally.stands_out(summary));
        let (glob, tally) = tallies.into_iter().min_by_key(|(glob, tally)| (tally.lines, Reverse(glob.len())))?;
        let role = if glob.starts_with('*') { Role::Generated } else { Role::Vendored };
        Some(Self { glob, role, families: tally.families })
    }
}

impl Tally {
    fn stands_out(&self, summary: &Summary) -> bool {
        let share = |part: u64, whole: u64| part as f64 / whole.max(1) as f64;
        let of_findings = share(self.families as u64, summary.groups.len() as u64);
        let other_lines = summary.lines.saturating_sub(self.lines);
        let cloned_elsewhere = share(summary.cloned_lines.saturating_sub(self.cloned_lines), other_lines);
        of_findings >= LEAST_EXCESS * share(self.lines, summary.lines)
            || (other_lines > 0
                && share(self.cloned_lines, self.lines) > MOSTLY_CLONED
                && cloned_elsewhere <= MOSTLY_CLONED)
    }
}

/// The globs for each folder above a file, and for the files whose names end as its does, such as `*.model.ts`.
fn globs_for(path: &Path) -> Vec<String> {
    let names = path.components().map(|part| if let Component::Normal(name) = part { name.to_str() } else { None });
    let Some(mut names) = names.collect::<Option<Vec<&str>>>() else { return Vec::new() };
    let Some(name) = names.pop() else { return Vec::new() };
    let mut globs = Vec::new();
    let mut folder = String::new();
    for name in names {
        folder = format!("{folder}/{}", literal_glob(name));
        globs.push(folder.clone());
    }
    let stem = name.rsplit_once('.').map_or("", |(stem, _)| stem);
    let last_word = stem.rfind(|letter: char| matches!(letter, '.' | '_' | '-') || letter.is_ascii_uppercase());
    globs.extend(last_word.filter(|&at| at > 0).map(|at| format!("*{}", literal_glob(&name[at..]))));
    globs
}
