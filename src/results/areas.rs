//! [`Areas`] divides the files into projects or folders, and says how much of each is found in each other.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::applied_filter::{Projects, Standing};
use super::{Clones, Summary, View};
use crate::escape;

/// Folders are divided until this many have clones.
const ENOUGH_FOLDERS: usize = 6;

/// How the names of the files end that make a folder a package.
const MANIFESTS: [&str; 14] = [
    "package.json",
    "deno.json",
    "Cargo.toml",
    "go.mod",
    "pom.xml",
    "build.gradle",
    "build.gradle.kts",
    "pyproject.toml",
    "composer.json",
    "pubspec.yaml",
    "Package.swift",
    "mix.exs",
    ".gemspec",
    ".csproj",
];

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

/// The files by the nearest folder that has a package's manifest. Those that only the project's own is above are left out.
fn packages(clones: &Clones) -> Vec<Folder> {
    let is_manifest = |name: &str| MANIFESTS.iter().any(|ending| name.ends_with(ending));
    let mut has_manifest: HashMap<&Path, bool> = HashMap::default();
    let mut packages: BTreeMap<&Path, Vec<usize>> = BTreeMap::new();
    for (number, file) in clones.files.iter().enumerate() {
        let location = clones.location_of(number as u32);
        let above = file.path.ancestors().zip(location.ancestors()).skip(1);
        let mut within_project =
            above.take_while(|(folder, _)| *folder != Path::new(&*file.project) && folder.file_name().is_some());
        let package = within_project.find(|&(folder, location)| {
            *has_manifest.entry(folder).or_insert_with(|| {
                let mut entries = std::fs::read_dir(location).into_iter().flatten().flatten();
                entries.any(|entry| is_manifest(&entry.file_name().to_string_lossy()))
            })
        });
        if let Some((folder, _)) = package {
            packages.entry(folder).or_default().push(number);
        }
    }
    packages.into_iter().map(|(path, files)| Folder { path: path.to_owned(), files }).collect()
}

impl Areas {
    pub fn projects(clones: &Clones) -> Self {
        let Projects { names, of_file } = Projects::of(clones);
        Self { names: names.into_iter().map(str::to_owned).collect(), of_file }
    }

    /// The `most` projects with the most cloned lines, or for one project its packages or else its folders. A last area has the rest.
    pub fn most_cloned(clones: &Clones, summary: &Summary, most: usize) -> Self {
        let cloned = summary.cloned_lines_by_file(clones);
        let weight = |folder: &Folder| folder.files.iter().map(|&file| cloned[file]).sum::<u64>();

        let projects = Projects::of(clones);
        let mut folders: Vec<_> =
            projects.names.iter().map(|name| Folder { path: name.into(), files: vec![] }).collect();
        projects.of_file.iter().enumerate().for_each(|(file, &project)| folders[project as usize].files.push(file));
        let mut packages = if folders.len() == 1 { packages(clones) } else { Vec::new() };
        packages.retain(|package| weight(package) > 0);
        if packages.len() > 1 {
            folders = packages;
        } else if let [only] = &mut folders[..] {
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
