//! [`Areas`] divides the files into projects or folders, and says how much of each is found in each other.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::filter::{Projects, Standing};
use super::{Clones, Summary, View};
use crate::escape;

/// Folders are divided until this many have clones.
const ENOUGH_FOLDERS: usize = 6;

pub struct Areas {
    pub names: Vec<String>,
    pub of_file: Vec<u32>,
}

/// What one area has in common with another, or with itself.
#[derive(Clone, Copy, Default)]
pub struct Common {
    pub pairs: u64,
    /// The lines of the first area's blocks that have a clone in the second.
    pub lines: u64,
}

/// The files below one path.
struct Folder {
    path: PathBuf,
    files: Vec<usize>,
}

impl Folder {
    /// A file has none.
    fn children(&self, clones: &Clones) -> Vec<Self> {
        let (depth, mut children) = (self.path.components().count(), BTreeMap::<_, Vec<usize>>::new());
        for &file in &self.files {
            children.entry(clones.files[file].path.components().nth(depth)).or_default().push(file);
        }
        children.into_iter().filter_map(|(name, files)| Some(Self { path: self.path.join(name?), files })).collect()
    }
}

impl Areas {
    pub fn projects(clones: &Clones) -> Self {
        let Projects { names, of_file } = Projects::of(clones);
        Self { names: names.into_iter().map(str::to_owned).collect(), of_file }
    }

    /// The `most` projects with the most cloned lines, or the folders if there is one project. A last area has the rest.
    pub fn most_cloned(clones: &Clones, summary: &Summary, most: usize) -> Self {
        let mut cloned = vec![0; clones.files.len()];
        let blocks: Vec<u32> = summary.cloned_blocks().collect();
        for blocks in blocks.chunk_by(|&a, &b| clones.block(a).file == clones.block(b).file) {
            cloned[clones.block(blocks[0]).file as usize] = clones.lines_of(blocks.iter().copied());
        }
        let weight = |folder: &Folder| folder.files.iter().map(|&file| cloned[file]).sum::<u64>();

        let projects = Projects::of(clones);
        let mut folders: Vec<_> =
            projects.names.iter().map(|name| Folder { path: name.into(), files: vec![] }).collect();
        projects.of_file.iter().enumerate().for_each(|(file, &project)| folders[project as usize].files.push(file));
        if let [only] = &mut folders[..] {
            only.path = PathBuf::new();
            while folders.iter().filter(|folder| weight(folder) > 0).count() < ENOUGH_FOLDERS {
                folders.sort_by_cached_key(|folder| Reverse(weight(folder)));
                let divisible =
                    folders.iter().filter(|folder| weight(folder) > 0).map(|folder| folder.children(clones));
                let Some((index, children)) = divisible.enumerate().find(|(_, children)| !children.is_empty()) else {
                    break;
                };
                folders.splice(index..=index, children);
            }
        }
        folders.retain(|folder| weight(folder) > 0);
        folders.sort_by_cached_key(|folder| Reverse(weight(folder)));
        folders.truncate(most);

        let mut of_file = vec![folders.len() as u32; clones.files.len()];
        (0..).zip(&folders).for_each(|(area, folder)| folder.files.iter().for_each(|&file| of_file[file] = area));
        let names = folders.iter().map(|folder| escape::path(&folder.path).into_owned());
        Self { names: names.chain([String::new()]).collect(), of_file }
    }

    /// By area: the lines of all its blocks.
    pub fn lines(&self, view: &View<'_>) -> Vec<u64> {
        let mut lines = vec![0; self.names.len()];
        for (file, (&area, &standing)) in self.of_file.iter().zip(&view.filter.file_standings).enumerate() {
            lines[area as usize] +=
                if standing == Standing::Hidden { 0 } else { view.filter.lines_in(view.clones, file) };
        }
        lines
    }

    /// For each two areas with a pair between them, in both orders.
    pub fn in_common(&self, view: &View<'_>) -> Result<BTreeMap<[u32; 2], Common>> {
        let clones = view.clones;
        let area_of = |block: u32| self.of_file[clones.block(block).file as usize];
        let mut common: HashMap<[u32; 2], Common> = HashMap::default();
        let mut found: HashSet<(u32, u32)> = HashSet::default();
        let mut areas = [Vec::new(), Vec::new()];
        view.for_each_bundle(|bundle| {
            for (areas, blocks) in areas.iter_mut().zip(bundle.sides) {
                areas.clear();
                areas.extend(blocks.iter().map(|&block| area_of(block)));
                areas.sort_unstable();
            }
            for (own, other) in [(0, 1), (1, 0)] {
                for there in areas[other].chunk_by(u32::eq) {
                    found.extend(bundle.sides[own].iter().map(|&block| (there[0], block)));
                    // A pair within one area counts once.
                    for here in areas[own].chunk_by(u32::eq).filter(|here| own == 0 || here[0] != there[0]) {
                        common.entry([here[0], there[0]]).or_default().pairs += here.len() as u64 * there.len() as u64;
                    }
                }
            }
        })?;
        let mut found: Vec<_> = found.into_iter().map(|(there, block)| ([area_of(block), there], block)).collect();
        found.sort_unstable();
        for blocks in found.chunk_by(|a, b| a.0 == b.0) {
            common.entry(blocks[0].0).or_default().lines = clones.lines_of(blocks.iter().map(|&(_, block)| block));
        }
        Ok(common.into_iter().collect())
    }
}
