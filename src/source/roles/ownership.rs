//! Whether a file is somebody else's, by a licence or a manifest that differs from its repository's.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::notice::{Notice, licences_in, names_in};
use super::paths::is_among;
use super::role::{Role, Verdict};
use crate::source::read::read_text;

/// Where one file in this many has a notice, the team writes them, and their holders are its members.
const NOTICES_ARE_USUAL: usize = 4;
/// A licence that one notice in this many has is the team's own.
const OWN_SHARE: usize = 20;
/// Those shares mean nothing for fewer files than this. Then it takes most of the files.
const MANY_FILES: usize = 20;
/// A README names its project within so many bytes. Further down it thanks the libraries.
const README_TITLE_BYTES: usize = 400;
const MANIFESTS: &str = "package.json composer.json pyproject.toml cargo.toml go.mod pubspec.yaml";
/// The lines of a manifest that say whose it is.
const OWNER_KEYS: &str = "name author authors repository url homepage module";
/// The components that shadcn's tool copies into a project that has its `components.json`.
const SHADCN: &str = "accordion alert alert-dialog aspect-ratio avatar badge breadcrumb button button-group calendar \
    card carousel chart checkbox collapsible command context-menu dialog drawer dropdown-menu empty field form \
    hover-card input input-group input-otp item kbd label menubar navigation-menu pagination popover progress \
    radio-group resizable scroll-area select separator sheet sidebar skeleton slider sonner switch table tabs textarea \
    toast toaster toggle toggle-group tooltip use-toast";

/// Whose a repository is.
pub struct Owner {
    top: PathBuf,
    /// The words that name the project or its people.
    names: HashSet<String>,
    licences: HashSet<String>,
    writes_notices: bool,
    /// By path from the top: why a folder is somebody else's, if it is.
    folders: HashMap<PathBuf, Option<Verdict>>,
}

impl Owner {
    /// `notices` has one entry for each file that seems to be product code.
    pub fn of(top: &Path, notices: &[Option<&Notice>]) -> Self {
        let written: Vec<&Notice> = notices.iter().flatten().copied().collect();
        let is_usual =
            |count: usize, one_in: usize, all: usize| 2 * count > all || (count >= MANY_FILES && count * one_in >= all);
        let mut owner = Self {
            top: top.to_owned(),
            names: HashSet::default(),
            licences: HashSet::default(),
            writes_notices: is_usual(written.len(), NOTICES_ARE_USUAL, notices.len()),
            folders: HashMap::default(),
        };
        for (name, file) in files_in(top) {
            owner.learn_from(&name, &file);
        }
        if owner.writes_notices {
            let mut counts: HashMap<&str, usize> = HashMap::default();
            for notice in &written {
                *counts.entry(&notice.licence).or_default() += 1;
            }
            let usual = counts.into_iter().filter(|&(_, count)| is_usual(count, OWN_SHARE, written.len()));
            owner.licences.extend(usual.map(|(licence, _)| licence.to_owned()));
        }
        owner
    }

    /// Takes in what a file at the top says of the project.
    fn learn_from(&mut self, name: &str, file: &Path) {
        let is_readme = name.starts_with("readme");
        if !(is_licence_file(name) || is_readme || is_among(name, MANIFESTS)) {
            return;
        }
        let text = read_text(file).unwrap_or_default();
        if is_licence_file(name) {
            self.licences.extend(licences_in(&text.to_ascii_lowercase()).map(str::to_owned));
            self.names.extend(holders_in(&text).flat_map(names_in));
        } else if is_readme {
            self.names.extend(names_in(&text[..text.floor_char_boundary(README_TITLE_BYTES)]));
        } else {
            self.names.extend(owner_lines(&text).flat_map(names_in));
        }
    }

    /// Whether a line names somebody, and nobody of the project.
    fn is_a_stranger(&self, line: &str) -> bool {
        let names: Vec<String> = names_in(line).collect();
        !names.is_empty() && !names.iter().any(|name| self.names.contains(name))
    }

    /// Why a file is somebody else's, if it is. `path` is from the top.
    pub fn disowns(&mut self, path: &Path, notice: Option<&Notice>) -> Option<Verdict> {
        let by_notice = notice.filter(|notice| self.is_foreign(notice)).map(|Notice { licence, holder }| {
            let under = if licence.is_empty() { String::new() } else { format!(" ({licence})") };
            Verdict::new(Role::Vendored, format!("its header is not the repository's: {holder}{under}"))
        });
        by_notice.or_else(|| self.disowns_folder(path.parent()?)).or_else(|| self.copied_component(path))
    }

    fn is_foreign(&self, Notice { licence, holder }: &Notice) -> bool {
        let has_another_licence = !licence.is_empty() && !self.licences.contains(licence);
        // A bare copyright line is what an editor's template gives a team's own files.
        let is_published = !licence.is_empty() || !holder.to_ascii_lowercase().contains("copyright");
        self.is_a_stranger(holder) && if self.writes_notices { has_another_licence } else { is_published }
    }

    fn disowns_folder(&mut self, folder: &Path) -> Option<Verdict> {
        let above = folder.parent()?;
        if let Some(known) = self.folders.get(folder) {
            return known.clone();
        }
        let verdict = self.disowns_folder(above).or_else(|| {
            let (name, _) =
                files_in(&self.top.join(folder)).into_iter().find(|(name, file)| self.is_foreign_file(name, file))?;
            Some(Verdict::new(Role::Vendored, format!("the {name} in {} is not the repository's", folder.display())))
        });
        self.folders.insert(folder.to_owned(), verdict.clone());
        verdict
    }

    /// Whether a licence or a manifest shows that its folder came from elsewhere.
    fn is_foreign_file(&self, name: &str, file: &Path) -> bool {
        let text = || read_text(file).unwrap_or_default();
        if is_licence_file(name) {
            let text = text();
            // A licence of the team's own making, as for an enterprise edition, is none of the known ones.
            let is_published = licences_in(&text.to_ascii_lowercase()).next().is_some();
            let holders: String = holders_in(&text).collect();
            return is_published && !self.licences.is_empty() && self.is_a_stranger(&holders);
        }
        match name {
            ".bower.json" => true,
            "package.json" | "bower.json" | "composer.json" => {
                let manifest: serde_json::Value = serde_json::from_str(&text()).unwrap_or_default();
                let was_installed = manifest.get("_resolved").is_some();
                let homes = [&manifest["repository"], &manifest["repository"]["url"], &manifest["homepage"]];
                let home = homes.into_iter().find_map(|home| home.as_str()).filter(|home| home.contains('/'));
                let has_a_name = manifest["name"].as_str().is_some_and(|name| !self.is_a_stranger(name));
                let is_private = manifest["private"] == true;
                was_installed || (!is_private && !has_a_name && home.is_some_and(|home| self.is_a_stranger(home)))
            }
            _ => false,
        }
    }

    fn copied_component(&self, path: &Path) -> Option<Verdict> {
        let mut folders = path.ancestors().skip(1);
        let is_named_so = |path: &Path| path.file_stem().is_some_and(|stem| is_among(&stem.to_string_lossy(), SHADCN));
        // For Vue and Svelte, a component is a folder.
        let component = [path, path.parent()?]
            .into_iter()
            .find(|place| place.parent().is_some_and(|above| above.ends_with("ui")))?;
        let is_copied =
            is_named_so(component) && folders.any(|folder| self.top.join(folder).join("components.json").is_file());
        is_copied.then(|| Verdict::new(Role::Vendored, "a component that shadcn copied in"))
    }
}

/// Whether a file that is no source code is read to judge those that are.
pub fn bears_on_roles(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let others = ".gitattributes bower.json .bower.json components.json";
    is_licence_file(&name) || name.starts_with("readme") || is_among(&name, MANIFESTS) || is_among(&name, others)
}

/// The files of a folder in order, each with its name in lower case.
fn files_in(folder: &Path) -> Vec<(String, PathBuf)> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
    let mut files: Vec<_> =
        files.map(|file| (file.file_name().to_string_lossy().to_ascii_lowercase(), file.path())).collect();
    files.sort();
    files
}

fn is_licence_file(name: &str) -> bool {
    let (stem, extension) = name.split_once('.').unwrap_or((name, "txt"));
    let is_named_so = stem.split(['-', '_']).any(|word| is_among(word, "license licence copying"));
    is_named_so && is_among(extension, "txt md rst markdown mit bsd lesser")
}

/// The lines of a licence that claim the copyright.
fn holders_in(licence: &str) -> impl Iterator<Item = &str> {
    let claims = |line: &&str| {
        let lower = line.to_ascii_lowercase();
        let has_a_year = line.contains("20") || line.contains("19");
        lower.contains("copyright") && (has_a_year || lower.contains("(c)") || lower.contains('©'))
    };
    // The Free Software Foundation holds the text of the GPL, and not the code.
    licence.lines().filter(claims).filter(|line| !line.contains("Free Software Foundation"))
}

fn owner_lines(manifest: &str) -> impl Iterator<Item = &str> {
    manifest.lines().filter_map(|line| {
        let (key, value) = line.trim_start_matches([' ', '\t', '"']).split_once(['"', ' ', ':', '='])?;
        is_among(key, OWNER_KEYS).then_some(value)
    })
}
