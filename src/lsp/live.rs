//! [`LiveIndex`] holds every file's blocks in memory, and lets one file's be replaced.
//!
//! It starts as a copy of a stored index and keeps that index's order of words. A word that the order lacks gets a rank
//! of its own at the end: any total order is exact, and a rarest-first one is only faster.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use foldhash::{HashMap, HashSet};
use gen_lsp_types::Range;

use super::classes::{Classes, MOST_TO_COMPLETE, Member};
use super::settings::Settings;
use crate::corpus::fragments::file_starts;
use crate::corpus::{
    ScannedText, Span, StoredIndex, StoredStripes, Word, all_ranks, drops_repeats, first_blocks, keying, parents,
    repeats_an_outer_pair,
};
use crate::dataset::tables::{Blocks, Copies, Extents, Files};
use crate::dataset::{Dataset, Link, RankParameters, Table};
use crate::similarity::fragment::only_repeats_functions;
use crate::similarity::{ContentSource, ContentsById, Keying, MAX_RANK};

/// A block within the size limits.
pub struct LiveBlock {
    pub span: Span,
    /// Where an editor marks it. Known only in an open file.
    pub mark: Option<Range>,
    class: u32,
    /// The innermost other block of its file that contains it.
    parent: Option<u32>,
}

struct LiveFile {
    path: PathBuf,
    blocks: Vec<LiveBlock>,
}

/// A clone of some block.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub member: Member,
    pub similarity: f64,
    pub clone_type: u8,
}

pub struct LiveIndex {
    parameters: RankParameters,
    /// Whether to leave out pairs that only repeat a pair of their enclosing blocks.
    drops_repeats: bool,
    ranks: HashMap<Word, u32>,
    /// The rank of the latest new word. It counts down: the words seen first tend to be common, and should sort last.
    next_rank: u32,
    files: Vec<LiveFile>,
    /// Each path's place in `files`.
    numbers: BTreeMap<PathBuf, u32>,
    classes: Classes,
    /// The classes whose members have come, gone or moved since [`Self::take_touched`].
    touched: HashSet<u32>,
}

impl LiveIndex {
    pub fn empty(settings: &Settings) -> Self {
        Self::new(settings, Keying::unordered(settings.rank.mode.hash_keys()), HashMap::default())
    }

    fn new(settings: &Settings, keying: Keying, ranks: HashMap<Word, u32>) -> Self {
        Self {
            parameters: settings.rank,
            drops_repeats: drops_repeats(settings.request.parameters.scan.granularity, settings.nested),
            ranks,
            next_rank: MAX_RANK,
            files: Vec::new(),
            numbers: BTreeMap::new(),
            classes: Classes::new(settings.rule, keying),
            touched: HashSet::default(),
        }
    }

    /// Reads an index that was made with `settings`. `locate` turns a stored path into the one that names its file here.
    pub fn load(index: &Dataset, settings: &Settings, mut locate: impl FnMut(&Path) -> PathBuf) -> Result<Self> {
        if !settings.request.parameters.scan.granularity.compares_blocks() {
            return Ok(Self::empty(settings));
        }
        let ranks = index.upstream(Link::Input)?;
        let tokens = ranks.upstream(Link::Input)?;
        let mut live = Self::new(settings, keying(&ranks)?, all_ranks(&ranks)?);

        let firsts = first_blocks(&tokens, 0)?;
        let mut class_of = vec![None; firsts[firsts.len() - 1] as usize];
        let stripes = StoredStripes::new(&ranks);
        for stored in StoredIndex::new(index)?.segments {
            let (segment, (contents, _)) = (stored.read()?, stripes.read(stored.slice)?);
            let (contents, blocks) = (ContentsById::new(contents, &settings.rule), segment.ids.clone());
            let own: Option<Vec<_>> = blocks.iter().map(|id| Some(contents.get(*id)?.0)).collect();
            let own = own.with_context(|| format!("{} names an unknown block", index.path().display()))?;
            let first = live.classes.adopt(segment, own.into_iter());
            blocks.iter().zip(first..).for_each(|(&block, class)| class_of[block as usize] = Some(class));
        }
        let copies: Copies = index.read()?;
        for (&block, &same_as) in copies.block.iter().zip(&copies.same_as) {
            class_of[block as usize] = class_of[same_as as usize];
        }

        let mut extents = tokens.parts::<Extents>().into_iter();
        for ((files, blocks), first) in tokens.parts::<Files>().iter().zip(tokens.parts::<Blocks>()).zip(firsts) {
            // Beside fragments, a block's tokens count from its file's first, as theirs do.
            let (starts, _) = extents.next().as_ref().map(file_starts).transpose()?.unwrap_or_default();
            let (files, table): (Files, Blocks) = (files.read()?, blocks.read()?);
            let mut rows = (0..table.rows()).peekable();
            for file in 0..files.rows() {
                let own = std::iter::from_fn(|| rows.next_if(|&row| table.file[row] as usize == file));
                let block = |row| {
                    let class = class_of[first as usize + row]?;
                    let span = Span::at(&table, row).counted_from(starts.get(file).copied().unwrap_or(0));
                    Some(LiveBlock { span, mark: None, class, parent: None })
                };
                live.set_blocks(&locate(&files.path_at(file)), own.filter_map(block).collect());
            }
        }
        Ok(live)
    }

    /// Replaces a file's blocks. `mark` says where an editor marks the block in a row of `scanned`.
    pub fn replace(&mut self, path: &Path, scanned: &ScannedText, mark: impl Fn(u32) -> Option<Range>) {
        let contents = scanned.contents(&self.parameters, |word| {
            *self.ranks.entry(word).or_insert_with(|| {
                self.next_rank -= 1;
                self.next_rank
            })
        });
        let block = |(row, content)| LiveBlock {
            span: scanned.span(row),
            mark: mark(row),
            class: self.classes.class_of(content),
            parent: None,
        };
        let blocks = contents.iter().map(block).collect();
        self.set_blocks(path, blocks);
    }

    pub fn remove(&mut self, path: &Path) {
        self.set_blocks(path, Vec::new());
    }

    fn set_blocks(&mut self, path: &Path, mut blocks: Vec<LiveBlock>) {
        let file = match self.numbers.get(path) {
            Some(&file) => file,
            None if blocks.is_empty() => return,
            None => {
                self.files.push(LiveFile { path: path.to_owned(), blocks: Vec::new() });
                *self.numbers.entry(path.to_owned()).or_insert(self.files.len() as u32 - 1)
            }
        };
        let former: HashSet<u32> = self.files[file as usize].blocks.iter().map(|block| block.class).collect();
        former.iter().for_each(|&class| self.classes.members_mut(class).retain(|member| member.file != file));
        let parents = parents(blocks.iter().map(|block| &block.span));
        for ((block, parent), place) in blocks.iter_mut().zip(parents).zip(0..) {
            block.parent = parent;
            self.classes.members_mut(block.class).push(Member { file, block: place });
            self.touched.insert(block.class);
        }
        former.iter().for_each(|&class| self.classes.drop_if_empty(class));
        self.touched.extend(former);
        self.files[file as usize].blocks = blocks;
    }

    /// The files that have blocks.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter(|file| !file.blocks.is_empty()).map(|file| file.path.as_path())
    }

    pub fn path(&self, member: Member) -> &Path {
        &self.files[member.file as usize].path
    }

    pub fn block(&self, member: Member) -> &LiveBlock {
        &self.files[member.file as usize].blocks[member.block as usize]
    }

    /// Finds the clones of a file's blocks, and gives those blocks in source order. [`Self::hits`] then answers for
    /// them until the index changes.
    pub fn look_up(&mut self, path: &Path) -> Vec<Member> {
        let Some(&file) = self.numbers.get(path) else { return Vec::new() };
        let blocks = &self.files[file as usize].blocks;
        self.classes.look_up(blocks.iter().map(|block| block.class));
        (0..blocks.len() as u32).map(|block| Member { file, block }).collect()
    }

    pub fn take_touched(&mut self) -> HashSet<u32> {
        std::mem::take(&mut self.touched)
    }

    /// Whether a block's clones may differ now that these classes were touched. The block must have been looked up
    /// after every change.
    pub fn is_affected(&self, member: Member, touched: &HashSet<u32>) -> bool {
        // A clone that is gone still has its edge, which shows the change. A very large change drops all edges.
        touched.len() > MOST_TO_COMPLETE
            || self.classes.edges(self.block(member).class).iter().any(|edge| touched.contains(&edge.class))
    }

    /// How many clones a block has, and the best `most` of them in order.
    pub fn hits(&self, member: Member, most: usize) -> (usize, Vec<Hit>) {
        let mut hits: Vec<Hit> = self.pairs_of(member).collect();
        if self.drops_repeats && !hits.is_empty() {
            let pairs_from = |block| self.pairs_of(block).map(move |hit| (block, hit.member));
            let pairs: HashSet<(Member, Member)> = self.outwards(member).flat_map(pairs_from).collect();
            let is_pair = |a, b| pairs.contains(&(a, b));
            hits.retain(|hit| !repeats_an_outer_pair(self.outwards(member), self.outwards(hit.member), is_pair));
        }
        let count = hits.len();
        let order = |a: &Hit, b: &Hit| {
            b.similarity.total_cmp(&a.similarity).then((a.clone_type, a.member).cmp(&(b.clone_type, b.member)))
        };
        if count > most {
            hits.select_nth_unstable_by(most, order);
            hits = hits[..most].to_vec();
        }
        hits.sort_unstable_by(order);
        (count, hits)
    }

    /// Whether a pair of fragments only repeats pairs of blocks. The first side's file must have been looked up.
    pub fn is_repeated_by(&self, fragments: [(&Path, &Span); 2]) -> bool {
        let [own, mut opposite] = fragments.map(|(path, fragment)| {
            let blocks = self.numbers.get(path).into_iter().flat_map(|&file| &self.files[file as usize].blocks);
            blocks.filter(|block| block.span.overlaps(fragment)).collect::<Vec<_>>()
        });
        opposite.sort_unstable_by_key(|block| block.class);
        let (is_one_file, mut paired) = (fragments[0].0 == fragments[1].0, [Vec::new(), Vec::new()]);
        for block in own {
            for edge in self.classes.edges(block.class) {
                let from_there = opposite[opposite.partition_point(|other| other.class < edge.class)..].iter();
                let clones = from_there.take_while(|other| other.class == edge.class);
                for other in clones.filter(|other| !is_one_file || !other.span.overlaps(&block.span)) {
                    paired[0].push(block.span.tokens.clone());
                    paired[1].push(other.span.tokens.clone());
                }
            }
        }
        fragments.into_iter().zip(paired).all(|((_, fragment), mut blocks)| {
            blocks.sort_unstable_by_key(|tokens| tokens.start);
            only_repeats_functions(&fragment.tokens, blocks.into_iter(), self.parameters.min_tokens)
        })
    }

    fn pairs_of(&self, member: Member) -> impl Iterator<Item = Hit> {
        let LiveBlock { span, class, .. } = self.block(member);
        self.classes.edges(*class).iter().flat_map(move |edge| {
            self.classes.members(edge.class).iter().filter_map(move |&other| {
                let other_span = &self.block(other).span;
                let hit = Hit { member: other, similarity: edge.similarity, clone_type: span.clone_type(other_span) };
                (other.file != member.file || !span.overlaps(other_span)).then_some(hit)
            })
        })
    }

    /// A block, and then those that contain it.
    fn outwards(&self, member: Member) -> impl Iterator<Item = Member> + Clone {
        let parent = |member: &Member| self.block(*member).parent.map(|block| Member { block, ..*member });
        std::iter::successors(Some(member), parent)
    }
}
