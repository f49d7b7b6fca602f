//! Whether a file is somebody else's, by a licence or a manifest that differs from its repository's.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::notice::{Notice, licences_in, names_in};
use super::paths::is_among;
use super::role::{Role, Verdict};
use crate::source::read::read_text;

/// Where one file in this many has a notice, the team writes them, and their holders are its members.
const NOTICES_ARE_USUAL: usize = 4;
/// A licence that one notice in this many has is the team's own, and so is a holder whom one file in this many names.
const OWN_SHARE: usize = 20;
/// Those shares mean nothing for fewer files than this. Then it takes most of the files.
const MANY_FILES: usize = 20;
/// A README names its project within so many bytes. Further down it thanks the libraries.
const README_TITLE_BYTES: usize = 400;
/// A licence gives its title and its holder within so many letters.
const OPENING_LETTERS: usize = 60;
const MANIFESTS: &str = "package.json composer.json pyproject.toml cargo.toml go.mod pubspec.yaml";
/// The lines of a manifest that say whose it is.
const OWNER_KEYS: &str = "name author authors repository url homepage module";
/// The components that shadcn's tool copies into a project that has its `components.json`.
const SHADCN: &str = "accordion alert alert-dialog aspect-ratio avatar badge breadcrumb button button-group calendar \
    card carousel chart checkbox collapsible command context-menu dialog drawer dropdown-menu empty field form \
    hover-card input input-group input-otp item kbd label menubar navigation-menu pagination popover progress \
    radio-group resizable scroll-area select separator sheet sidebar skeleton slider sonner switch table tabs textarea \
    toast toaster toggle toggle-group tooltip use-toast";

/// How strongly a file suggests that its folder is somebody else's.
enum Sign {
    Proof,
    Doubt,
}

/// Whose a repository is.
pub struct Owner {
    top: PathBuf,
    /// The words that name the project or its people.
    names: HashSet<String>,
    /// The licences that the files at the top mention.
    licences: HashSet<String>,
    /// Those that many notices have, if the team writes notices.
    usual_licences: HashSet<String>,
    /// How each licence at the top starts.
    licence_openings: HashSet<String>,
    writes_notices: bool,
    /// The words that stand in the notices of many files.
    usual_holders: HashSet<String>,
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
            usual_licences: HashSet::default(),
            writes_notices: is_usual(written.len(), NOTICES_ARE_USUAL, notices.len()),
            licence_openings: HashSet::default(),
            usual_holders: usual_holders(&written, notices.len()),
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
            owner.usual_licences.extend(usual.map(|(licence, _)| licence.to_owned()));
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
            self.licence_openings.insert(opening_of(&text));
        } else if is_readme {
            self.names.extend(names_in(&text[..text.floor_char_boundary(README_TITLE_BYTES)]));
        } else {
            self.names.extend(owner_lines(&text).flat_map(names_in));
        }
    }

    fn names_the_team(&self, line: &str) -> bool {
        names_in(line).any(|name| self.names.contains(&name))
    }

    /// Whether a line names somebody, and nobody of the project.
    fn is_a_stranger(&self, line: &str) -> bool {
        names_in(line).next().is_some() && !self.names_the_team(line)
    }

    /// Why a file is somebody else's, or may be. `path` is from the top.
    pub fn disowns(&mut self, path: &Path, notice: Option<&Notice>) -> Option<Verdict> {
        let by_notice = notice.filter(|notice| self.is_foreign(notice)).map(|Notice { licence, holder }| {
            let under = if licence.is_empty() { String::new() } else { format!(" ({licence})") };
            Verdict::new(Role::Vendored, format!("its header is not the repository's: {holder}{under}"))
        });
        let by_folder = path.parent().and_then(|folder| self.disowns_folder(folder));
        let doubt = notice.and_then(|notice| self.doubt_by_notice(notice));
        surest([by_notice, by_folder, self.copied_component(path), doubt].into_iter().flatten())
    }

    /// A header that is not the repository's is no proof. Its holder may be a contributor whom the project does not name,
    /// and its licence one that the project has given up since.
    fn doubt_by_notice(&self, Notice { licence, holder }: &Notice) -> Option<Verdict> {
        let is_usual = || names_in(holder).any(|name| self.usual_holders.contains(&name));
        if self.is_a_stranger(holder) && !is_usual() {
            return Some(Verdict::doubt(format!("its header has: {holder}")));
        }
        let has_another_licence = !licence.is_empty() && !self.licences.is_empty() && !self.licences.contains(licence);
        (has_another_licence && !self.names_the_team(holder))
            .then(|| Verdict::doubt(format!("its header has another licence: {licence}")))
    }

    fn is_foreign(&self, Notice { licence, holder }: &Notice) -> bool {
        let has_another_licence =
            !licence.is_empty() && !self.licences.contains(licence) && !self.usual_licences.contains(licence);
        // A bare copyright line is what an editor's template gives a team's own files.
        let is_published = !licence.is_empty() || !holder.to_ascii_lowercase().contains("copyright");
        self.is_a_stranger(holder) && if self.writes_notices { has_another_licence } else { is_published }
    }

    fn disowns_folder(&mut self, folder: &Path) -> Option<Verdict> {
        let above = folder.parent()?;
        if let Some(known) = self.folders.get(folder) {
            return known.clone();
        }
        let verdict = match self.disowns_folder(above) {
            Some(verdict) if !verdict.is_doubtful => Some(verdict),
            doubt => self.judge_folder(folder).or(doubt),
        };
        self.folders.insert(folder.to_owned(), verdict.clone());
        verdict
    }

    /// What a folder's own licences and manifests say of it.
    fn judge_folder(&self, folder: &Path) -> Option<Verdict> {
        let files = files_in(&self.top.join(folder));
        let folder = folder.display();
        let judge = |(name, file): &(String, PathBuf)| {
            let sign = if is_licence_file(name) {
                self.judge_licence(file)?
            } else {
                self.is_a_foreign_manifest(name, file).then_some(Sign::Proof)?
            };
            Some(match sign {
                Sign::Proof => Verdict::new(Role::Vendored, format!("the {name} in {folder} is not the repository's")),
                Sign::Doubt => Verdict::doubt(format!("{folder} has a licence of its own")),
            })
        };
        surest(files.iter().filter_map(judge))
    }

    /// `None` if nothing in a folder's licence suggests that it came from elsewhere.
    fn judge_licence(&self, file: &Path) -> Option<Sign> {
        let text = read_text(file).unwrap_or_default();
        // A licence of the team's own making, as for an enterprise edition, is none of the known ones.
        licences_in(&text.to_ascii_lowercase()).next()?;
        let holders: Vec<&str> = holders_in(&text).collect();
        let has_a_licence = !self.licences.is_empty() || !self.usual_licences.is_empty();
        if has_a_licence && self.is_a_stranger(&holders.concat()) {
            return Some(Sign::Proof);
        }
        // A team may publish one of its own packages under another licence, so that alone is no proof.
        let is_the_teams = holders.first().is_some_and(|holder| self.names_the_team(holder));
        (!is_the_teams && !self.licence_openings.contains(&opening_of(&text))).then_some(Sign::Doubt)
    }

    /// Whether a file is a manifest which shows that its folder came from elsewhere.
    fn is_a_foreign_manifest(&self, name: &str, file: &Path) -> bool {
        match name {
            ".bower.json" => true,
            "package.json" | "bower.json" | "composer.json" => {
                let text = read_text(file).unwrap_or_default();
                let manifest: serde_json::Value = serde_json::from_str(&text).unwrap_or_default();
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

/// The first verdict that gives a role, or else the first doubt.
fn surest(verdicts: impl Iterator<Item = Verdict>) -> Option<Verdict> {
    verdicts.min_by_key(|verdict| verdict.is_doubtful)
}

/// The words that the notices of many files have in their holder. `files` counts those without a notice too.
fn usual_holders(notices: &[&Notice], files: usize) -> HashSet<String> {
    let mut holders: HashMap<&str, usize> = HashMap::default();
    for notice in notices {
        *holders.entry(&notice.holder).or_default() += 1;
    }
    let mut names: HashMap<String, usize> = HashMap::default();
    for (holder, count) in holders {
        for name in names_in(holder) {
            *names.entry(name).or_default() += count;
        }
    }
    names.into_iter().filter(|&(_, count)| count > 1 && count * OWN_SHARE >= files).map(|(name, _)| name).collect()
}

/// Enough of a licence to tell it from another, however its lines are broken.
fn opening_of(licence: &str) -> String {
    licence.chars().filter(char::is_ascii_alphabetic).take(OPENING_LETTERS).collect()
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
