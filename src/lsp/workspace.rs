//! A [`Workspace`] keeps a live index equal to the files on disk, with the editor's buffers laid over them.
//!
//! Whatever happens on disk, the answer is the same: list the sources again as `tokenize` does, and read the files whose
//! stamps differ. So renamed folders, ignore files and globs need no rules of their own here.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::Result;
use encoding_rs::Encoding;
use foldhash::{HashMap, HashSet};

use super::Settings;
use super::document::{Lines, Unit};
use super::live::LiveIndex;
use crate::dataset::Dataset;
use crate::language::{Granularity, Language, Languages, Scanner};
use crate::search::{Scanned, real_path};
use crate::source::{self, Input, Skip};

/// A file that is younger than this could be written again without a change in its stamp.
const CLOCK_TICK: Duration = Duration::from_millis(20);
/// A change in one of these can change what is listed, or how.
const CONTROL_FILES: [&str; 3] = ["cognate.toml", ".gitignore", ".ignore"];

/// Names files by their real folder, so that the editor's spelling of a path and the walk's agree.
#[derive(Default)]
pub struct Locator {
    folders: HashMap<PathBuf, PathBuf>,
}

impl Locator {
    pub fn locate(&mut self, path: &Path) -> PathBuf {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { return real_path(path) };
        self.folders.entry(folder.to_owned()).or_insert_with(|| real_path(folder)).join(name)
    }
}

/// Whether a source argument names something, or is a glob that could.
pub fn may_exist(source: &Path) -> bool {
    source.exists() || source.to_string_lossy().contains(['*', '?', '[', '{'])
}

/// The source files and archives on disk, by located path.
pub type Listed = BTreeMap<PathBuf, Input>;

pub struct Workspace {
    pub settings: Settings,
    pub live: LiveIndex,
    /// What could not be read, for the editor's log.
    pub warnings: Vec<String>,
    /// False when the editor has opened no folder. Only the buffers are compared then.
    has_root: bool,
    languages: Languages,
    encoding: Option<&'static Encoding>,
    listed: Listed,
    /// Files to read at the next update, whatever their stamps say.
    doubted: HashSet<PathBuf>,
    /// Files whose blocks come from the editor, and whether each one's text was skipped.
    open: HashMap<PathBuf, bool>,
}

impl Workspace {
    /// A workspace that knows no file yet.
    pub fn new(settings: Settings, has_root: bool) -> Result<Self> {
        let parameters = &settings.request.parameters;
        Ok(Self {
            live: LiveIndex::empty(&settings),
            warnings: Vec::new(),
            has_root,
            languages: Languages::new(&parameters.extensions, &parameters.languages)?,
            encoding: parameters.encoding.as_deref().map(source::encoding_named).transpose()?,
            listed: Listed::new(),
            doubted: HashSet::default(),
            open: HashMap::default(),
            settings,
        })
    }

    /// Starts from a stored index, which was made after `listed` was.
    pub fn adopt(&mut self, index: &Dataset, listed: Listed) -> Result<()> {
        let mut locator = Locator::default();
        self.live = LiveIndex::load(index, &self.settings, |path| locator.locate(path))?;
        let is_listed = |path: &&Path| path.ancestors().any(|above| listed.contains_key(above));
        self.doubted = self.live.paths().filter(|path| !is_listed(path)).map(Path::to_owned).collect();
        self.listed = listed;
        Ok(())
    }

    pub fn list(&self) -> Result<Listed> {
        let request = &self.settings.request;
        // A source folder may be deleted or not yet made, and the others are still worth following.
        let sources: Vec<PathBuf> = request.sources.iter().filter(|source| may_exist(source)).cloned().collect();
        if !self.has_root || sources.is_empty() {
            return Ok(Listed::new());
        }
        let is_source = |path: &Path| self.languages.for_path(path).is_some();
        let listing = source::list(&sources, &request.selection, &is_source, self.settings.threads)?;
        let mut locator = Locator::default();
        Ok(listing.inputs.into_iter().map(|input| (locator.locate(&input.path), input)).collect())
    }

    /// The files that have come, gone or changed.
    pub fn changes(&self, listed: &Listed) -> Vec<PathBuf> {
        let changed = listed.iter().filter(|&(path, input)| {
            self.listed.get(path).is_none_or(|known| (known.size, known.stamp) != (input.size, input.stamp))
        });
        let gone = self.listed.keys().filter(|path| !listed.contains_key(*path));
        let paths: HashSet<&PathBuf> = changed.map(|(path, _)| path).chain(gone).chain(&self.doubted).collect();
        let mut paths: Vec<PathBuf> = paths.into_iter().cloned().collect();
        paths.sort();
        paths
    }

    /// Whether a change is to an archive, whose members only `tokenize` reads.
    pub fn is_archive(&self, path: &Path, listed: &Listed) -> bool {
        listed.get(path).or(self.listed.get(path)).is_some_and(|input| input.is_archive)
    }

    /// Takes a new listing, and reads its `changes` unless they are open.
    pub fn update(&mut self, listed: Listed, changes: &[PathBuf], scanner: &mut Scanner) {
        self.listed = listed;
        self.doubted.clear();
        for path in changes {
            if !self.open.contains_key(path) {
                self.read_from_disk(path, scanner);
            }
        }
    }

    /// Hears that something happened at a path, and says whether that is a reason to list the sources again.
    pub fn notice(&mut self, path: &Path) -> bool {
        if self.listed.contains_key(path) {
            // The editor's own save changes nothing until the buffer is closed.
            let is_saved = self.open.contains_key(path) && path.exists();
            self.doubted.extend((!is_saved && !self.listed[path].is_archive).then(|| path.to_owned()));
            return !is_saved;
        }
        let next = self.listed.range::<Path, _>((Bound::Included(path), Bound::Unbounded)).next();
        let is_in_git = path.components().any(|part| part.as_os_str() == ".git");
        next.is_some_and(|(below, _)| below.starts_with(path))
            || CONTROL_FILES.iter().any(|name| path.ends_with(name))
            || (!is_in_git && (self.languages.for_path(path).is_some() || path.is_dir()))
    }

    /// Whether a file takes part: a run would read it, or would once it was saved.
    pub fn includes(&self, path: &Path) -> bool {
        let request = &self.settings.request;
        let would_list = |folder: &PathBuf| {
            let below = path.strip_prefix(real_path(folder));
            below.is_ok_and(|below| source::would_list(folder, below, &request.selection))
        };
        self.listed.contains_key(path) || !self.has_root || (!path.exists() && request.sources.iter().any(would_list))
    }

    /// Lays the editor's text over a file.
    pub fn set_buffer(&mut self, path: &Path, text: &str, unit: Unit, scanner: &mut Scanner) {
        let read = self.includes(path).then(|| self.read(path, text.as_bytes(), Some((text, unit)), scanner));
        if read != Some(Ok(())) {
            self.live.remove(path);
        }
        let skip = read.and_then(Result::err);
        if self.open.insert(path.to_owned(), skip.is_some()) != Some(true) {
            self.warnings.extend(skip.map(|skip| format!("{} was skipped: {skip}", path.display())));
        }
    }

    /// Goes back to what is on disk.
    pub fn close_buffer(&mut self, path: &Path, scanner: &mut Scanner) {
        self.open.remove(path);
        self.read_from_disk(path, scanner);
    }

    fn read_from_disk(&mut self, path: &Path, scanner: &mut Scanner) {
        let Some(input) = self.listed.get(path).filter(|input| !input.is_archive) else {
            return self.live.remove(path);
        };
        let changed = SystemTime::UNIX_EPOCH + Duration::from_nanos(input.stamp.changed_ns.max(0) as u64);
        if changed.elapsed().is_ok_and(|age| age < CLOCK_TICK) {
            self.doubted.insert(path.to_owned());
        }
        let mut bytes = Vec::new();
        let read = source::read_file(input, &self.settings.request.parameters.limits, &mut bytes);
        if let Err(skip) = read.and_then(|()| self.read(path, &bytes, None, scanner)) {
            self.warnings.extend(path.exists().then(|| format!("{} was skipped: {skip}", path.display())));
            self.live.remove(path);
        }
    }

    fn language(&self, path: &Path) -> Option<&Language> {
        let is_whole_file = self.settings.request.parameters.scan.granularity == Granularity::File;
        self.languages.for_path(path).filter(|language| is_whole_file || language.has_functions())
    }

    /// Replaces a file's blocks with those in `bytes`, which are the text of `buffer` if there is one.
    fn read(
        &mut self,
        path: &Path,
        bytes: &[u8],
        buffer: Option<(&str, Unit)>,
        scanner: &mut Scanner,
    ) -> Result<(), Skip> {
        let parameters = &self.settings.request.parameters;
        let Some(language) = self.language(path) else { return Ok(()) };
        parameters.limits.check_size(bytes.len() as u64)?;
        let encoding = if buffer.is_some() { Some(encoding_rs::UTF_8) } else { self.encoding };
        let text = source::decode(bytes, encoding, &parameters.limits.for_language(language))?.text;
        let scan = scanner.scan(language, &text, &parameters.scan);
        let lines = buffer.map(|(original, unit)| Lines::new(&text, original, unit));
        let mark = |row: u32| {
            let block = scan.blocks[row as usize];
            let [first, last] = block.name_token.map_or([block.first_token, block.end_token - 1], |name| [name; 2]);
            let bytes = scan.tokens[first as usize].start as usize..scan.tokens[last as usize].end as usize;
            Some(lines.as_ref()?.first_line_of(bytes))
        };
        self.live.replace(path, &Scanned::new(&text, scan), mark);
        Ok(())
    }
}
