//! A [`Workspace`] keeps a live index equal to the files on disk, with the editor's buffers laid over them.
//!
//! Whatever happens on disk, the answer is the same: list the sources again as `tokenize` does, and read the files whose
//! stamps differ. So renamed folders, ignore files and globs need no rules of their own here.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::Result;
use foldhash::{HashMap, HashSet};

use super::fragments::{ListingOrder, LiveFragments};
use super::live::LiveIndex;
use super::paths::{EditorPaths, Locator};
use super::settings::Settings;
use super::text::{ColumnUnit, LineStarts};
use super::views::FileClones;
use crate::corpus::{ScannedText, SourceReader};
use crate::dataset::Dataset;
use crate::language::Scanner;
use crate::source::{self, Input, Skip, real_path};

/// A file that is younger than this could be written again without a change in its stamp.
const CLOCK_TICK: Duration = Duration::from_millis(20);
/// A change in one of these can change what is listed, or how.
const CONTROL_FILES: [&str; 3] = ["cognate.toml", ".gitignore", ".ignore"];

/// Whether a source argument names something, or is a glob that could.
pub fn may_exist(source: &Path) -> bool {
    source.exists() || source.to_string_lossy().contains(['*', '?', '[', '{'])
}

/// The source files and archives on disk, by located path.
pub type FilesOnDisk = BTreeMap<PathBuf, Input>;

/// Where a file comes in a run's list, given its path as the source argument leads to it.
fn listing_order(argument: u32, path: &Path) -> ListingOrder {
    (argument, path.strip_prefix(".").unwrap_or(path).into())
}

/// The same for a listed file, or a member of a listed archive.
fn order_among(listed: &FilesOnDisk, path: &Path) -> Option<ListingOrder> {
    path.ancestors().find_map(|above| listed.get(above)).map(|input| listing_order(input.argument, &input.path))
}

/// What became of the text of an open file.
#[derive(Clone, Copy, PartialEq)]
enum BufferState {
    Indexed,
    /// It is over a limit, and the editor's log has said so.
    Skipped,
    /// A run would not list the file.
    Excluded,
}

pub struct Workspace {
    pub settings: Settings,
    pub live: LiveIndex,
    pub fragments: LiveFragments,
    /// What could not be read, for the editor's log.
    pub warnings: Vec<String>,
    /// False when the editor has opened no folder. Only the buffers are compared then.
    has_root: bool,
    reader: SourceReader,
    listed: FilesOnDisk,
    /// Files to read at the next update, whatever their stamps say.
    to_read_again: HashSet<PathBuf>,
    /// Files whose blocks come from the editor, and not from the disk.
    open: HashMap<PathBuf, BufferState>,
}

impl Workspace {
    /// A workspace that knows no file yet.
    pub fn new(settings: Settings, has_root: bool) -> Result<Self> {
        let parameters = &settings.request.parameters;
        Ok(Self {
            live: LiveIndex::empty(&settings),
            fragments: LiveFragments::empty(&settings),
            warnings: Vec::new(),
            has_root,
            reader: SourceReader::new(parameters)?,
            listed: FilesOnDisk::new(),
            to_read_again: HashSet::default(),
            open: HashMap::default(),
            settings,
        })
    }

    /// Starts from a stored index. `listed` is what was on disk just before the index was made.
    pub fn adopt(&mut self, index: &Dataset, listed: FilesOnDisk) -> Result<()> {
        let mut locator = Locator::default();
        let live = LiveIndex::load(index, &self.settings, |path| locator.locate(path))?;
        self.fragments = LiveFragments::load(&index.clone().into_tokens()?, &self.settings, |path| {
            let path = locator.locate(path);
            // A file that came after the listing is read again, and gets its order then.
            let order = order_among(&listed, &path).unwrap_or_default();
            (path, order)
        })?;
        self.live = live;
        let is_listed = |path: &&Path| path.ancestors().any(|above| listed.contains_key(above));
        let paths = self.live.paths().chain(self.fragments.paths());
        self.to_read_again = paths.filter(|path| !is_listed(path)).map(Path::to_owned).collect();
        self.listed = listed;
        Ok(())
    }

    pub fn list(&self) -> Result<FilesOnDisk> {
        let request = &self.settings.request;
        // A source folder may be deleted or not yet made, and the others are still worth following.
        let sources: Vec<PathBuf> = request.sources.iter().filter(|source| may_exist(source)).cloned().collect();
        if !self.has_root || sources.is_empty() {
            return Ok(FilesOnDisk::new());
        }
        let is_source = |path: &Path| self.reader.is_source(path);
        let listing = source::list(&sources, &request.selection, &is_source, self.settings.threads)?;
        let mut locator = Locator::default();
        Ok(listing.inputs.into_iter().map(|input| (locator.locate(&input.path), input)).collect())
    }

    /// The files that have come, gone or changed.
    pub fn changes(&self, listed: &FilesOnDisk) -> Vec<PathBuf> {
        let changed = listed.iter().filter(|&(path, input)| {
            self.listed.get(path).is_none_or(|known| (known.size, known.stamp) != (input.size, input.stamp))
        });
        let gone = self.listed.keys().filter(|path| !listed.contains_key(*path));
        let paths: HashSet<&PathBuf> = changed.map(|(path, _)| path).chain(gone).chain(&self.to_read_again).collect();
        let mut paths: Vec<PathBuf> = paths.into_iter().cloned().collect();
        paths.sort();
        paths
    }

    /// Whether a change is to an archive, whose members only `tokenize` reads.
    pub fn is_archive(&self, path: &Path, listed: &FilesOnDisk) -> bool {
        listed.get(path).or(self.listed.get(path)).is_some_and(|input| input.is_archive)
    }

    /// Takes a new listing, and reads its `changes` unless they are open.
    pub fn update(&mut self, listed: FilesOnDisk, changes: &[PathBuf], scanner: &mut Scanner) {
        self.listed = listed;
        self.to_read_again.clear();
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
            self.to_read_again.extend((!is_saved && !self.listed[path].is_archive).then(|| path.to_owned()));
            return !is_saved;
        }
        // If the path is or was a folder of sources, the next listed path lies below it.
        let next = self.listed.range::<Path, _>((Bound::Included(path), Bound::Unbounded)).next();
        let is_in_git = path.components().any(|part| part.as_os_str() == ".git");
        next.is_some_and(|(below, _)| below.starts_with(path))
            || CONTROL_FILES.iter().any(|name| path.ends_with(name))
            || (!is_in_git && (self.reader.is_source(path) || path.is_dir()))
    }

    /// Whether a file takes part: a run would read it, or would once it was saved.
    pub fn includes(&self, path: &Path) -> bool {
        self.listed.contains_key(path) || !self.has_root || (!path.exists() && self.order_once_saved(path).is_some())
    }

    /// Where a run would list a file that is not on disk yet, if at all.
    fn order_once_saved(&self, path: &Path) -> Option<ListingOrder> {
        let request = &self.settings.request;
        request.sources.iter().zip(0..).find_map(|(folder, argument)| {
            let below = path.strip_prefix(real_path(folder)).ok()?;
            source::would_list(folder, below, &request.selection).then(|| listing_order(argument, &folder.join(below)))
        })
    }

    fn order(&self, path: &Path) -> ListingOrder {
        let in_sources = || order_among(&self.listed, path).or_else(|| self.order_once_saved(path));
        self.has_root.then(in_sources).flatten().unwrap_or_else(|| listing_order(0, path))
    }

    /// Finds the clones of a file's blocks and fragments.
    pub fn clones<'a>(&'a mut self, path: &Path, paths: &'a EditorPaths) -> FileClones<'a> {
        let (members, live) = (self.live.look_up(path), &self.live);
        let fragments = self.fragments.look_up(path, |pair| live.is_repeated_by(pair));
        FileClones { live, paths, members, fragments }
    }

    /// Whether an open file must be given to [`Self::set_buffer`] though it was not edited: the workspace does not know
    /// it as open, or a new ignore rule has taken it out or let it in.
    pub fn needs_buffer(&self, path: &Path) -> bool {
        self.open.get(path).is_none_or(|&state| (state == BufferState::Excluded) == self.includes(path))
    }

    /// Lays the editor's text over a file.
    pub fn set_buffer(&mut self, path: &Path, text: &str, unit: ColumnUnit, scanner: &mut Scanner) {
        let read = self.includes(path).then(|| self.read(path, text.as_bytes(), Some((text, unit)), scanner));
        if read != Some(Ok(())) {
            self.forget(path);
        }
        let state = match read {
            Some(Ok(())) => BufferState::Indexed,
            Some(Err(_)) => BufferState::Skipped,
            None => BufferState::Excluded,
        };
        let skip = read.and_then(Result::err);
        if self.open.insert(path.to_owned(), state) != Some(BufferState::Skipped) {
            self.warnings.extend(skip.map(|skip| format!("{} was skipped: {skip}", path.display())));
        }
    }

    /// Goes back to what is on disk.
    pub fn close_buffer(&mut self, path: &Path, scanner: &mut Scanner) {
        self.open.remove(path);
        self.read_from_disk(path, scanner);
    }

    fn forget(&mut self, path: &Path) {
        self.live.remove(path);
        self.fragments.remove(path);
    }

    fn read_from_disk(&mut self, path: &Path, scanner: &mut Scanner) {
        let Some(input) = self.listed.get(path).filter(|input| !input.is_archive) else {
            return self.forget(path);
        };
        let changed = SystemTime::UNIX_EPOCH + Duration::from_nanos(input.stamp.changed_ns.max(0) as u64);
        if changed.elapsed().is_ok_and(|age| age < CLOCK_TICK) {
            self.to_read_again.insert(path.to_owned());
        }
        let mut bytes = Vec::new();
        let read = source::read_file(input, &self.settings.request.parameters.limits, &mut bytes);
        if let Err(skip) = read.and_then(|()| self.read(path, &bytes, None, scanner)) {
            self.warnings.extend(path.exists().then(|| format!("{} was skipped: {skip}", path.display())));
            self.forget(path);
        }
    }

    /// Replaces a file's blocks and tokens with those in `bytes`, which are the text of `buffer` if there is one.
    fn read(
        &mut self,
        path: &Path,
        bytes: &[u8],
        buffer: Option<(&str, ColumnUnit)>,
        scanner: &mut Scanner,
    ) -> Result<(), Skip> {
        let parameters = &self.settings.request.parameters;
        let language = self.reader.language_of(path, bytes);
        let Some(language) = language.filter(|language| self.reader.finds_blocks_in(language)) else {
            self.forget(path);
            return Ok(());
        };
        parameters.limits.check_size(bytes.len() as u64)?;
        let encoding = if buffer.is_some() { Some(encoding_rs::UTF_8) } else { self.reader.encoding };
        let text = self.reader.decode_as(encoding, language, bytes)?.text;
        let scan = scanner.scan(language, &text, &parameters.scan);
        let lines = buffer.map(|(original, unit)| LineStarts::new(&text, original, unit));
        let mark_tokens = |[first, last]: [u32; 2]| {
            let bytes = scan.tokens[first as usize].start as usize..scan.tokens[last as usize].end as usize;
            Some(lines.as_ref()?.first_line_of(bytes))
        };
        let mark_block = |row: u32| {
            let block = scan.blocks[row as usize];
            mark_tokens(block.name_token.map_or([block.first_token, block.end_token - 1], |name| [name; 2]))
        };
        let scanned = ScannedText::new(&text, scan, language, parameters.scan.granularity);
        self.live.replace(path, &scanned, mark_block);
        if let Some(part) = scanned.fragments(self.settings.rank.mode) {
            self.fragments.replace(path, self.order(path), part, mark_tokens);
        }
        Ok(())
    }
}
