//! The definition in `docs/fragments.md`, by brute force: one function for each of its headings.
//!
//! It shares no code with the product, and reads only what [`super::generator`] writes.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::source::{Kind, Source};

const INFIX: [&str; 11] = [".", "?.", "&.", "+", "%", "&&", "||", "??", "?:", "|>", "\\"];
const IMPORT_WORDS: [&str; 4] = ["import", "package", "use", "using"];
const CONTINUING_WORDS: [&str; 3] = ["else", "catch", "finally"];
const TABLE_LITERALS: usize = 12;
/// How close to the edge of a bracket or a function a fragment may not start or end.
const MARGIN: usize = 16;
const MOST_ANCHORS_PAIRED: usize = 16;
const LONGEST_EDIT: usize = 40;
const LEAST_AGREEMENT: usize = 8;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub by_shape: bool,
    pub percent: usize,
    pub min_lines: usize,
    pub min_tokens: usize,
    pub max_tokens: usize,
    pub seed_tokens: Option<usize>,
}

impl Settings {
    /// The lengths of the windows, ascending.
    fn widths(&self) -> BTreeSet<usize> {
        self.seed_tokens.into_iter().chain([self.min_tokens]).collect()
    }
}

/// The rules that had an effect, so that a test can tell what its corpus exercises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    Import,
    Table,
    RepetitiveWindow,
    ManyAnchors,
    CrowdedShortWindow,
    SeedByBothWindows,
    SeedPassedOver,
    EditForwards,
    EditBackwards,
    EditsBothWays,
    EditRefusedByThreshold,
    StoppedAtEqualAnchor,
    StartTrimmed,
    EndTrimmed,
    CoreAlone,
    OutsideLimits,
    Repeat,
    SameFile,
    BackToBack,
    OutsideFunctions,
    RepeatsFunctions,
}

/// A file by its place in the list, and some of its tokens.
pub type Side = (usize, Range<usize>);

#[derive(Clone, Debug)]
pub struct Pair {
    /// The earlier first.
    pub sides: [Side; 2],
    pub equal_tokens: usize,
}

// Statements

fn is_infix(text: &str) -> bool {
    INFIX.contains(&text) || text.ends_with('=')
}

fn statements(source: &Source) -> Vec<Range<usize>> {
    let starts_one = |&at: &usize| {
        let Some(before) = source.tokens[..at].last() else { return true };
        let token = &source.tokens[at];
        let after_separator = match before.text.as_str() {
            "{" => true,
            ";" => !matches!(source.innermost_bracket(at), Some("(" | "[")),
            "}" => matches!(token.kind, Kind::Keyword | Kind::Name) || token.text == "}",
            _ => false,
        };
        let continues_line =
            is_infix(&before.text) || is_infix(&token.text) || ["{", ",", ":", ";"].contains(&token.text.as_str());
        after_separator || (token.line > before.line && !continues_line)
    };
    let starts: Vec<usize> = (0..source.tokens.len()).filter(starts_one).chain([source.tokens.len()]).collect();
    starts.windows(2).map(|bounds| bounds[0]..bounds[1]).collect()
}

// Noise

/// The tokens of the import that this statement begins, if it begins one.
fn import(source: &Source, statement: &Range<usize>) -> Option<Range<usize>> {
    let texts = source.texts(statement);
    let is_import = IMPORT_WORDS.contains(&texts[0]) || texts.windows(2).any(|two| two == ["=", "require"]);
    if !is_import || source.functions.iter().any(|function| function.tokens.contains(&statement.start)) {
        return None;
    }
    let brackets = source.brackets.iter().filter(|bracket| statement.contains(&bracket.start));
    Some(statement.start..brackets.map(|bracket| bracket.end).fold(statement.end, usize::max))
}

fn is_table_row(source: &Source, statement: &Range<usize>) -> bool {
    let count = |kind| source.count(statement, kind);
    let is_key = matches!(source.texts(statement)[..], [_, ":" | "=", "[" | "{" | "("]);
    let is_call = |at: usize| {
        source.tokens[at].kind == Kind::Name
            && at + 1 < statement.end
            && ["(", "["].contains(&&*source.tokens[at + 1].text)
    };
    let names_the_row = |at: usize| at == statement.start && source.tokens[statement.end - 1].text == ",";
    let has_call = statement.clone().any(|at| is_call(at) && !names_the_row(at));
    count(Kind::Keyword) == 0 && !has_call && (count(Kind::Name) <= count(Kind::Literal) || is_key)
}

/// For each token, whether it is in a statement of noise.
fn noise(source: &Source, statements: &[Range<usize>], events: &mut BTreeSet<Event>) -> Vec<bool> {
    let mut noisy: Vec<Range<usize>> = statements.iter().filter_map(|statement| import(source, statement)).collect();
    events.extend((!noisy.is_empty()).then_some(Event::Import));
    for rows in statements.split(|statement| !is_table_row(source, statement)) {
        if rows.iter().map(|row| source.count(row, Kind::Literal)).sum::<usize>() >= TABLE_LITERALS {
            noisy.extend_from_slice(rows);
            events.insert(Event::Table);
        }
    }
    let is_noise = |statement: &Range<usize>| noisy.iter().any(|range| range.contains(&statement.start));
    statements.iter().flat_map(|statement| vec![is_noise(statement); statement.len()]).collect()
}

// Ends

/// The brackets and functions that a cut before this token divides.
fn divided_at(source: &Source, cut: usize) -> impl Iterator<Item = &Range<usize>> {
    let all = source.brackets.iter().chain(source.functions.iter().map(|function| &function.tokens));
    all.filter(move |range| range.start < cut && cut < range.end)
}

fn may_start(source: &Source, statement: &Range<usize>) -> bool {
    let start = statement.start;
    !CONTINUING_WORDS.contains(&source.tokens[start].text.as_str())
        && divided_at(source, start).all(|range| range.end - start > MARGIN)
}

fn may_end(source: &Source, statement: &Range<usize>) -> bool {
    let (end, last) = (statement.end, &source.tokens[statement.end - 1].text);
    last != ":" && !is_infix(last) && divided_at(source, end).all(|range| end - range.start > MARGIN)
}

// Anchors

struct File {
    symbols: Vec<usize>,
    /// The tokens before which a fragment may start, and end.
    starts: BTreeSet<usize>,
    ends: BTreeSet<usize>,
    /// By the length of their windows.
    anchors: BTreeMap<usize, Vec<usize>>,
}

impl File {
    fn new(source: &Source, symbols: Vec<usize>, widths: BTreeSet<usize>, events: &mut BTreeSet<Event>) -> Self {
        let statements = statements(source);
        let noise = noise(source, &statements, events);
        let code = || statements.iter().filter(|statement| !noise[statement.start]);
        let starts = code().filter(|statement| may_start(source, statement)).map(|statement| statement.start).collect();
        let ends = code().filter(|statement| may_end(source, statement)).map(|statement| statement.end).collect();

        let mut by_width = BTreeMap::new();
        for width in widths {
            let is_clean = |&at: &usize| noise.get(at..at + width).is_some_and(|window| !window.contains(&true));
            let clean: Vec<usize> = statements.iter().map(|statement| statement.start).filter(is_clean).collect();
            let overlaps_its_equal = |at: usize| {
                let mut overlapping = clean.iter().filter(|&&other| other != at && other.abs_diff(at) < width);
                overlapping.any(|&other| symbols[other..other + width] == symbols[at..at + width])
            };
            let anchors: Vec<usize> = clean.iter().copied().filter(|&at| !overlaps_its_equal(at)).collect();
            events.extend((anchors.len() < clean.len()).then_some(Event::RepetitiveWindow));
            by_width.insert(width, anchors);
        }
        Self { symbols, starts, ends, anchors: by_width }
    }

    /// What a side may grow over: up to the windows of the file's other anchors that equal this one.
    fn room(&self, anchor: usize, width: usize) -> Range<usize> {
        let window = |at: usize| &self.symbols[at..at + width];
        let equal = || self.anchors[&width].iter().copied().filter(|&other| window(other) == window(anchor));
        let low = equal().rfind(|&other| other < anchor).map_or(0, |other| other + width);
        low..equal().find(|&other| other > anchor).unwrap_or(self.symbols.len())
    }
}

/// The tokens that a pair has equal, each as its place on the earlier side and on the later, in order.
#[derive(Clone)]
struct Alignment(Vec<[usize; 2]>);

impl Alignment {
    fn side(&self, side: usize) -> Range<usize> {
        self.0[0][side]..self.0[self.0.len() - 1][side] + 1
    }

    fn meets(&self, percent: usize) -> bool {
        100 * self.0.len() >= percent * self.side(0).len().max(self.side(1).len())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forwards,
    Backwards,
}

// Growth

struct Growth<'a> {
    files: [&'a File; 2],
    rooms: [Range<usize>; 2],
    is_one_file: bool,
}

impl Growth<'_> {
    /// The equal tokens that come next in a direction, after passing over some on each side.
    fn run(&self, grown: &Alignment, direction: Direction, passed: [usize; 2]) -> Vec<[usize; 2]> {
        let sides = [grown.side(0), grown.side(1)];
        let place = |side: usize, step: usize| {
            let at = match direction {
                Direction::Forwards => sides[side].end + passed[side] + step,
                Direction::Backwards => sides[side].start.checked_sub(1 + passed[side] + step)?,
            };
            let is_apart = if side == 0 { at < sides[1].start } else { at >= sides[0].end };
            (self.rooms[side].contains(&at) && (is_apart || !self.is_one_file)).then_some(at)
        };
        let places = (0..).map_while(|step| Some([place(0, step)?, place(1, step)?]));
        places.take_while(|&[a, b]| self.files[0].symbols[a] == self.files[1].symbols[b]).collect()
    }

    /// The run after the shortest edit.
    fn run_after_edit(&self, grown: &Alignment, direction: Direction) -> Option<Vec<[usize; 2]>> {
        let edits = (1..=LONGEST_EDIT).flat_map(|longer| (0..=longer).map(move |shorter| (shorter, longer)));
        edits.flat_map(|(shorter, longer)| [[shorter, longer], [longer, shorter]]).find_map(|edit| {
            let run = self.run(grown, direction, edit);
            (run.len() >= LEAST_AGREEMENT.max(edit[0].max(edit[1]) / 2)).then_some(run)
        })
    }

    /// The core, and all that the seed grows to.
    fn grow(&self, seed: [usize; 2], percent: usize, events: &mut BTreeSet<Event>) -> (Alignment, Alignment) {
        let with = |grown: &Alignment, run: Vec<[usize; 2]>| {
            let mut places = [grown.0.clone(), run].concat();
            places.sort();
            Alignment(places)
        };
        let mut core = Alignment(vec![seed]);
        for direction in [Direction::Forwards, Direction::Backwards] {
            core = with(&core, self.run(&core, direction, [0, 0]));
        }
        let mut grown = core.clone();
        for direction in [Direction::Forwards, Direction::Backwards] {
            while let Some(run) = self.run_after_edit(&grown, direction) {
                let longer = with(&grown, run);
                if !longer.meets(percent) {
                    events.insert(Event::EditRefusedByThreshold);
                    break;
                }
                grown = longer;
            }
        }
        (core, grown)
    }
}

// Trimming

fn trim(files: [&File; 2], grown: &Alignment) -> Option<Alignment> {
    let first = grown.0.iter().position(|[a, b]| files[0].starts.contains(a) && files[1].starts.contains(b))?;
    let last =
        grown.0.iter().rposition(|[a, b]| files[0].ends.contains(&(a + 1)) && files[1].ends.contains(&(b + 1)))?;
    (first <= last).then(|| Alignment(grown.0[first..=last].to_vec()))
}

struct Seed {
    anchors: [usize; 2],
    /// What each side may grow over.
    rooms: [Range<usize>; 2],
}

pub struct Oracle<'a> {
    sources: &'a [Source],
    settings: Settings,
    files: Vec<File>,
    pub events: BTreeSet<Event>,
}

impl<'a> Oracle<'a> {
    /// `sources` are in the order in which they are listed.
    pub fn new(sources: &'a [Source], settings: Settings) -> Self {
        let (mut numbers, mut events) = (BTreeMap::new(), BTreeSet::new());
        let mut read = |source: &'a Source| {
            let number = |at: usize| {
                let next = numbers.len();
                let text = if settings.by_shape { source.shape(at) } else { source.tokens[at].text.as_str() };
                *numbers.entry(text).or_insert(next)
            };
            File::new(source, (0..source.tokens.len()).map(number).collect(), settings.widths(), &mut events)
        };
        let files = sources.iter().map(&mut read).collect();
        Self { sources, settings, files, events }
    }

    /// The pairs of one corpus. Or, if the first `older` files are an older corpus, those between it and the rest.
    pub fn pairs(&mut self, older: Option<usize>) -> Vec<Pair> {
        let mut all = Vec::new();
        for (files, seeds) in self.seeds(older) {
            let pairs = self.grow_seeds(files, seeds);
            all.extend(self.without_repeats(pairs));
        }
        all
    }

    fn note(&mut self, event: Event, happened: bool) {
        self.events.extend(happened.then_some(event));
    }

    // Seeds

    /// For each two files, their seeds in order.
    fn seeds(&mut self, older: Option<usize>) -> BTreeMap<[usize; 2], Vec<Seed>> {
        let mut by_window: BTreeMap<&[usize], Vec<(usize, usize)>> = BTreeMap::new();
        for (number, file) in self.files.iter().enumerate() {
            for (width, anchors) in &file.anchors {
                for &at in anchors {
                    by_window.entry(&file.symbols[at..at + width]).or_default().push((number, at));
                }
            }
        }
        let mut seeds: BTreeMap<[usize; 2], Vec<Seed>> = BTreeMap::new();
        for (window, anchors) in &by_window {
            let mut earlier: Vec<_> = anchors.iter().filter(|a| older.is_none_or(|older| a.0 < older)).collect();
            let is_short = self.settings.widths().last() != Some(&window.len());
            if earlier.len() > MOST_ANCHORS_PAIRED && is_short {
                earlier.clear();
                self.events.insert(Event::CrowdedShortWindow);
            } else if earlier.len() > MOST_ANCHORS_PAIRED {
                earlier.truncate(1);
                self.events.insert(Event::ManyAnchors);
            }
            for a in earlier {
                for b in anchors.iter().filter(|b| *b > a && older.is_none_or(|older| b.0 >= older)) {
                    let rooms = [a, b].map(|&(file, at)| self.files[file].room(at, window.len()));
                    seeds.entry([a.0, b.0]).or_default().push(Seed { anchors: [a.1, b.1], rooms });
                }
            }
        }
        for seeds in seeds.values_mut() {
            seeds.sort_by_key(|Seed { anchors, rooms: [a, b] }| (*anchors, Reverse([a.end, b.end]), a.start, b.start));
            let has_twins = seeds.windows(2).any(|two| two[0].anchors == two[1].anchors);
            self.events.extend(has_twins.then_some(Event::SeedByBothWindows));
        }
        seeds
    }

    fn grow_seeds(&mut self, numbers: [usize; 2], seeds: Vec<Seed>) -> Vec<Pair> {
        let Settings { percent, .. } = self.settings;
        let files = numbers.map(|number| &self.files[number]);
        let (mut covered, mut pairs) = (Vec::<Alignment>::new(), Vec::new());
        for Seed { anchors: seed, rooms } in seeds {
            if covered.iter().any(|earlier| (0..2).all(|side| earlier.side(side).contains(&seed[side]))) {
                self.events.insert(Event::SeedPassedOver);
                continue;
            }
            let growth = Growth { files, rooms, is_one_file: numbers[0] == numbers[1] };
            let (core, grown) = growth.grow(seed, percent, &mut self.events);
            covered.push(grown.clone());

            let whole = trim(files, &grown).filter(|trimmed| trimmed.meets(percent));
            let is_core_alone = whole.is_none();
            let Some(trimmed) = whole.or_else(|| trim(files, &core)) else { continue };
            let sides = [0, 1].map(|side| (numbers[side], trimmed.side(side)));
            if !self.is_within_limits(&sides) {
                self.events.insert(Event::OutsideLimits);
                continue;
            }
            let [core, grown, kept] = [&core, &grown, &trimmed].map(|alignment| alignment.side(0));
            let events = [
                (Event::EditForwards, kept.end > core.end),
                (Event::EditBackwards, kept.start < core.start),
                (Event::EditsBothWays, kept.end > core.end && kept.start < core.start),
                (Event::StoppedAtEqualAnchor, grown.end == growth.rooms[0].end && grown.end < files[0].symbols.len()),
                (Event::StartTrimmed, kept.start > grown.start),
                (Event::EndTrimmed, kept.end < grown.end),
                (Event::CoreAlone, is_core_alone),
            ];
            self.events.extend(events.into_iter().filter_map(|(event, happened)| happened.then_some(event)));
            pairs.push(Pair { sides, equal_tokens: trimmed.0.len() });
        }
        pairs
    }

    fn is_within_limits(&self, sides: &[Side; 2]) -> bool {
        let Settings { min_lines, min_tokens, max_tokens, .. } = self.settings;
        let [a, b] = sides.each_ref().map(|(file, tokens)| self.sources[*file].lines(tokens));
        [a, b].iter().all(|(first, last)| last - first + 1 >= min_lines)
            && sides.iter().all(|(_, tokens)| (min_tokens..=max_tokens).contains(&tokens.len()))
            && (sides[0].0 != sides[1].0 || a.1 < b.0)
    }

    // Repeats

    fn without_repeats(&mut self, mut pairs: Vec<Pair>) -> Vec<Pair> {
        pairs.sort_by_key(|Pair { sides: [(_, a), (_, b)], equal_tokens }| {
            (Reverse(*equal_tokens), a.start, b.start, a.end, b.end)
        });
        let mut kept: Vec<Pair> = Vec::new();
        for pair in pairs {
            let middles = pair.sides.each_ref().map(|(_, tokens)| tokens.start + tokens.len() / 2);
            if kept.iter().any(|other| (0..2).all(|side| other.sides[side].1.contains(&middles[side]))) {
                self.events.insert(Event::Repeat);
                continue;
            }
            let [a, b] = &pair.sides;
            self.note(Event::SameFile, a.0 == b.0);
            self.note(Event::BackToBack, a.0 == b.0 && a.1.end == b.1.start);
            self.note(Event::OutsideFunctions, self.sources[a.0].holder(&a.1).is_empty());
            kept.push(pair);
        }
        kept
    }

    /// Whether `function,fragment` leaves a pair out. `are_clones` is asked of two functions.
    pub fn repeats_functions(&mut self, pair: &Pair, are_clones: impl Fn(&Side, &Side) -> bool) -> bool {
        let overlapped = pair.sides.each_ref().map(|(file, tokens)| {
            let functions = self.sources[*file].functions.iter().map(|function| (*file, function.tokens.clone()));
            functions.filter(|(_, other)| other.start < tokens.end && tokens.start < other.end).collect::<Vec<Side>>()
        });
        let repeats = (0..2).all(|side| {
            let has_clone = |own: &&Side| overlapped[1 - side].iter().any(|other| are_clones(own, other));
            let cloned: Vec<&Side> = overlapped[side].iter().filter(has_clone).collect();
            let outside = pair.sides[side].1.clone().filter(|at| !cloned.iter().any(|(_, tokens)| tokens.contains(at)));
            !cloned.is_empty() && 2 * outside.count() < self.settings.min_tokens
        });
        self.note(Event::RepeatsFunctions, repeats);
        repeats
    }
}
