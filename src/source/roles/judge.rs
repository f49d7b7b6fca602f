//! A [`RoleJudge`] weighs all that is known of some files, and gives each one role.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::attributes::{Attributes, Setting};
use super::marks::RoleMarks;
use super::ownership::Owner;
use super::role::{Conventions, Role, Verdict};
use super::{doubts, ecosystems, packages, paths, translations};
use crate::source::{PathGlobs, without_dots};

/// Of several roles that are suggested, the first of these counts. A generator writes migrations too.
const PRECEDENCE: [Role; 6] =
    [Role::Vendored, Role::Migration, Role::Generated, Role::Test, Role::Example, Role::Product];
/// So many files of one form were not written by hand.
const STAMPED_FILES: usize = 24;

/// The roles that a user gives to paths.
#[derive(Clone, Debug, Default)]
pub struct Corrections {
    /// The first that matches counts.
    pub globs: Vec<(Role, PathGlobs)>,
    /// The same as they were written.
    pub written: BTreeMap<Role, Vec<String>>,
    /// Where the globs start. Empty for the current folder.
    pub folder: PathBuf,
}

/// A file to judge.
pub struct Subject<'a> {
    /// Where it is now.
    pub location: PathBuf,
    /// Its path within its project.
    pub below: &'a Path,
    pub marks: &'a RoleMarks,
}

pub struct RoleJudge<'a> {
    pub corrections: &'a Corrections,
    pub conventions: Conventions,
}

/// A subject, with its place in its tree.
struct Placed<'a> {
    /// Its place among the subjects.
    number: usize,
    /// From the top of its repository, or else of its project. The folders above say nothing of its code.
    path: PathBuf,
    marks: &'a RoleMarks,
    correction: Option<Role>,
}

impl RoleJudge<'_> {
    /// The verdict on each subject, in their order. Some evidence compares files, so they are all judged together.
    pub fn judge(&self, subjects: &[Subject<'_>]) -> Vec<Verdict> {
        let mut trees: BTreeMap<PathBuf, Vec<Placed<'_>>> = BTreeMap::new();
        let mut repositories = HashMap::default();
        for (number, Subject { location, below, marks }) in subjects.iter().enumerate() {
            let location = without_dots(location);
            let project = location.ancestors().nth(below.components().count()).unwrap_or(&location);
            let correction = self.corrections.globs.iter().find(|(_, globs)| globs.matches(&location, project));
            let repository = location.parent().and_then(|folder| repository_of(folder, &mut repositories));
            let top = repository.unwrap_or_else(|| project.to_owned());
            let path = location.strip_prefix(&top).unwrap_or(below).to_owned();
            trees.entry(top).or_default().push(Placed {
                number,
                path,
                marks,
                correction: correction.map(|(role, _)| *role),
            });
        }
        let mut verdicts = vec![Verdict::PRODUCT; subjects.len()];
        for (top, files) in &trees {
            for (file, verdict) in files.iter().zip(self.judge_tree(top, files)) {
                verdicts[file.number] = verdict;
            }
        }
        verdicts
    }

    fn judge_tree(&self, top: &Path, files: &[Placed<'_>]) -> Vec<Verdict> {
        let mut suggestions: Vec<Vec<Verdict>> =
            files.par_iter().with_min_len(256).map(|file| self.suggestions(file)).collect();
        if self.conventions == Conventions::All {
            add_evidence(top, files, &mut suggestions);
        }
        // Outside a repository, the attributes of the folders above a project hold as well.
        let attributes_top = match top.join(".git").exists() {
            true => top,
            false => top.ancestors().filter(|folder| folder.join(".gitattributes").is_file()).last().unwrap_or(top),
        };
        let way_down = top.strip_prefix(attributes_top).unwrap_or(Path::new(""));
        let paths: Vec<PathBuf> = files.iter().map(|file| way_down.join(&file.path)).collect();
        let mut attributes = Attributes::for_files(attributes_top, paths.iter().map(PathBuf::as_path));
        let decide = |((file, path), suggested): ((&Placed<'_>, &PathBuf), Vec<Verdict>)| match file.correction {
            Some(role) => Verdict::new(role, "[roles] in the configuration"),
            None => choose(suggested, &attributes.of(path)),
        };
        files.iter().zip(&paths).zip(suggestions).map(decide).collect()
    }

    /// What a file's own path and text suggest.
    fn suggestions(&self, Placed { path, marks, .. }: &Placed<'_>) -> Vec<Verdict> {
        let path = path.to_string_lossy();
        let mut suggested = paths::verdicts(&path, self.conventions);
        suggested.extend(marks.is_generated.then(|| Verdict::new(Role::Generated, "its header")));
        if self.conventions == Conventions::All {
            suggested.extend(ecosystems::verdicts(&path));
            suggested.extend(marks.clues.found.iter().map(|clue| clue.verdict()));
            suggested.extend(marks.is_minified.then(|| Verdict::new(Role::Generated, "it is minified")));
            // A test of a migration is a test.
            if suggested.iter().any(|verdict| verdict.role == Role::Test) {
                suggested.retain(|verdict| verdict.role != Role::Migration);
            }
        }
        suggested
    }
}

/// The top of the Git repository that a folder is in.
fn repository_of(folder: &Path, known: &mut HashMap<PathBuf, Option<PathBuf>>) -> Option<PathBuf> {
    if let Some(top) = known.get(folder) {
        return top.clone();
    }
    let top = match folder.join(".git").exists() {
        true => Some(folder.to_owned()),
        false => folder.parent().and_then(|above| repository_of(above, known)),
    };
    known.insert(folder.to_owned(), top.clone());
    top
}

/// A file that seems to be product code so far.
struct Undecided<'a> {
    file: &'a Placed<'a>,
    suggested: &'a mut Vec<Verdict>,
}

/// Adds what comparing the files with each other suggests.
fn add_evidence(top: &Path, files: &[Placed<'_>], suggestions: &mut [Vec<Verdict>]) {
    let installed = packages::folders_of_installed_packages(files.iter().map(|file| &*file.path));
    let mut undecided = Vec::new();
    for (file, suggested) in files.iter().zip(suggestions) {
        // These go first, or their many notices would pass for the team's habit.
        if let Some(folder) = file.path.ancestors().find(|folder| installed.contains(folder)) {
            suggested
                .push(Verdict::new(Role::Vendored, format!("{} holds installed Python packages", folder.display())));
        }
        if suggested.iter().all(|verdict| verdict.is_doubtful) {
            undecided.push(Undecided { file, suggested });
        }
    }
    let paths: HashSet<&Path> = files.iter().map(|file| &*file.path).collect();
    add_signs_of_a_generator(&mut undecided, &paths);
    add_signs_of_another_owner(top, &mut undecided, &paths);
}

fn add_signs_of_a_generator(undecided: &mut [Undecided<'_>], paths: &HashSet<&Path>) {
    let mut stamps: HashMap<u64, usize> = HashMap::default();
    for stamp in undecided.iter().filter_map(|own| own.file.marks.stamp) {
        *stamps.entry(stamp).or_default() += 1;
    }
    // If nothing else is there, those files are what the user asks about.
    stamps.retain(|_, &mut count| (STAMPED_FILES..undecided.len()).contains(&count));
    let own_paths: Vec<&Path> = undecided.iter().map(|own| &*own.file.path).collect();
    let are_translated = translations::are_translated_pages(&own_paths);
    for (Undecided { file, suggested }, is_translated) in undecided.iter_mut().zip(are_translated) {
        suggested.extend(is_translated.then(|| Verdict::new(Role::Generated, "a file that stands in many languages")));
        suggested.extend(compiled_from(&file.path, paths));
        if let Some(count) = file.marks.stamp.and_then(|stamp| stamps.get(&stamp)) {
            suggested.push(Verdict::new(Role::Generated, format!("one of {count} files stamped from one template")));
        }
    }
}

fn add_signs_of_another_owner(top: &Path, undecided: &mut [Undecided<'_>], paths: &HashSet<&Path>) {
    let notices: Vec<_> = undecided.iter().map(|own| own.file.marks.clues.notice.as_ref()).collect();
    let mut owner = Owner::of(top, &notices);
    for Undecided { file, suggested } in undecided {
        suggested.extend(owner.disowns(&file.path, file.marks.clues.notice.as_ref()));
        suggested.extend(doubts::by_place(&file.path, paths));
    }
}

/// Compilers write a script or a style sheet beside its source, under the same name.
fn compiled_from(path: &Path, others: &HashSet<&Path>) -> Option<Verdict> {
    let sources = match path.extension()?.to_str()? {
        "js" => ["ts", "tsx"],
        "css" => ["scss", "less"],
        _ => return None,
    };
    let source = sources.into_iter().find(|extension| others.contains(&*path.with_extension(extension)))?;
    Some(Verdict::new(Role::Generated, format!("it stands beside a .{source} file of its name")))
}

/// An attribute beats whatever else is said of its role, and settles any doubt.
fn choose(mut suggested: Vec<Verdict>, settings: &[Setting]) -> Verdict {
    for &Setting { role, attribute, is_set } in settings {
        suggested.retain(|verdict| verdict.role != role && !verdict.is_doubtful);
        suggested.extend(is_set.then(|| Verdict::new(role, format!("the attribute {attribute}"))));
    }
    let precedence = |verdict: &Verdict| PRECEDENCE.iter().position(|&role| role == verdict.role);
    suggested.into_iter().min_by_key(precedence).unwrap_or(Verdict::PRODUCT)
}
