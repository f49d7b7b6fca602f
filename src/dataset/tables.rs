//! The schema of every table. `docs/datasets.md` explains them to users.
//!
//! A *block number* counts blocks through the parts of a tokens dataset in order. Those of a second corpus follow on.

use super::columns::{Column, Storage, Table, Text, table};
use crate::similarity::Signature;

table! {
    /// Tokens: every file that was selected, read or not.
    Files = "files" {
        part: Vec<u64> as Delta,
        file: Vec<u32> as Delta,
        path: Text as Compressed,
        /// The path's bytes where they are not UTF-8, and otherwise empty.
        raw_path: Vec<Vec<u8>> as Compressed,
        project: Text as Compressed,
        language: Text as Compressed,
        encoding: Text as Compressed,
        bytes: Vec<u64> as Delta,
        code_lines: Vec<u32> as Delta,
        /// XXH3 of the file's bytes.
        hash: Vec<u64> as Raw,
        /// Empty, `partial`, or why the file was skipped.
        problem: Text as Compressed,
        detail: Text as Compressed,
    }
}

impl Files {
    pub fn path_at(&self, row: usize) -> std::path::PathBuf {
        match self.raw_path[row].as_slice() {
            [] => self.path.get(row).into(),
            bytes => crate::source::path_from_bytes(bytes),
        }
    }
}

table! {
    /// Tokens: every block, before size limits, in source order with outer blocks first.
    Blocks = "blocks" {
        part: Vec<u64> as Delta,
        block: Vec<u32> as Delta,
        file: Vec<u32> as Delta,
        name: Text as Compressed,
        start_line: Vec<u32> as Delta,
        end_line: Vec<u32> as Delta,
        /// A row of the part's sequences. Nested blocks share their rows.
        first_token: Vec<u32> as Delta,
        tokens: Vec<u32> as Delta,
        /// The place of the block's own name among its tokens, from 1; 0 if it has none.
        name_token: Vec<u32> as Delta,
        /// Equal for Type-1 clones.
        exact_hash: Vec<u64> as Raw,
        /// Equal for Type-1 and Type-2 clones.
        blanked_hash: Vec<u64> as Raw,
    }
}

table! {
    /// The columns of [`Blocks`] that contents are made from.
    Spans = "blocks" {
        start_line: Vec<u32> as Delta,
        end_line: Vec<u32> as Delta,
        first_token: Vec<u32> as Delta,
        tokens: Vec<u32> as Delta,
        name_token: Vec<u32> as Delta,
    }
}

impl From<&Blocks> for Spans {
    fn from(blocks: &Blocks) -> Self {
        let Blocks { start_line, end_line, first_token, tokens, name_token, .. } = blocks.clone();
        Self { start_line, end_line, first_token, tokens, name_token }
    }
}

table! {
    /// Tokens: the lines that marker comments left out. Only parts that have any have this table.
    Marked = "marked" {
        part: Vec<u64> as Delta,
        file: Vec<u32> as Delta,
        start_line: Vec<u32> as Delta,
        end_line: Vec<u32> as Delta,
        /// 0 if no marker ends the range.
        closed: Vec<u8> as Delta,
    }
}

table! {
    /// Tokens: the lines whose text shows a role. Only parts that have any have this table.
    Roles = "roles" {
        part: Vec<u64> as Delta,
        file: Vec<u32> as Delta,
        start_line: Vec<u32> as Delta,
        end_line: Vec<u32> as Delta,
        role: Vec<u8> as Delta,
    }
}

table! {
    /// Tokens: what files' texts give away of where they came from. Only parts that have any have this table.
    StoredClues = "clues" {
        part: Vec<u64> as Delta,
        file: Vec<u32> as Delta,
        /// The name of a clue, or `notice`.
        clue: Text as Compressed,
        /// For a notice: the licence that it names, and its line about the holder.
        licence: Text as Compressed,
        holder: Text as Compressed,
    }
}

impl StoredClues {
    pub const NOTICE: &str = "notice";
}

table! {
    /// Tokens: the lexical tokens of the part's blocks, as rows of its dictionary.
    Sequences = "sequences" {
        token: Vec<u32> as Quick,
    }
}

table! {
    /// Tokens: the part's distinct lexical tokens.
    Dictionary = "dictionary" {
        text: Text as Quick,
        kind: Vec<u8> as Delta,
    }
}

table! {
    /// Tokens: the part's distinct words in order of their 96-bit hash, and how many blocks hold each.
    Words = "words" {
        hash_high: Vec<u64> as Raw,
        hash_low: Vec<u32> as Raw,
        blocks: Vec<u32> as Delta,
    }
}

table! {
    /// Ranks: every word's place in its tier of frequency. A group's key is the top 32 bits of its least possible hash.
    Order = "order" {
        hash_high: Vec<u64> as Raw,
        hash_low: Vec<u32> as Raw,
        tier: Vec<u8> as Delta,
        place: Vec<u32> as Delta,
    }
}

table! {
    /// Ranks: a word's rank is its tier's `first_rank` plus its place.
    Tiers = "tiers" {
        tier: Vec<u8> as Delta,
        first_rank: Vec<u32> as Delta,
    }
}

table! {
    /// Ranks, for a mode with hashed keys: one shard's count for each slot of the hashes.
    Trigrams = "trigrams" {
        count: Vec<u32> as Delta,
    }
}

table! {
    /// Ranks: the blocks of one stripe that are within the size limits. A group's key is its band of length.
    Bags = "bags" {
        block: Vec<u32> as Delta,
        /// The stripe's first block with an equal content. Only that one has rows in [`Elements`].
        same_as: Vec<u32> as Delta,
        length: Vec<u32> as Delta,
    }
}

table! {
    /// Ranks: the contents of [`Bags`], one after another, in the same groups. Index and clones: those of [`Renamings`].
    Elements = "elements" {
        element: Vec<u32> as Quick,
    }
}

table! {
    /// Index: the distinct contents of a segment, by slot.
    Slots = "slots" {
        block: Vec<u32> as Delta,
        length: Vec<u32> as Delta,
        size: Vec<u32> as Delta,
        last_key: Vec<u32> as Delta,
        tail: Vec<u32> as Delta,
        signature: Vec<Signature> as Raw,
    }
}

table! {
    /// Index: a segment's postings by key, then slot. A group's key is that of its first row.
    Postings = "postings" {
        key: Vec<u32> as Delta,
        slot: Vec<u32> as Delta,
        remaining: Vec<u32> as Delta,
        count: Vec<u32> as Delta,
    }
}

table! {
    /// Index and clones: blocks that `same_as`, which has an equal content, stands for.
    Copies = "copies" {
        block: Vec<u32> as Delta,
        same_as: Vec<u32> as Delta,
        length: Vec<u32> as Delta,
    }
}

impl Copies {
    pub fn push(&mut self, block: u32, same_as: u32, length: u32) {
        self.block.push(block);
        self.same_as.push(same_as);
        self.length.push(length);
    }
}

table! {
    /// Index and clones, for `check`: the members of each renamed set, from its first, `same_as`, on. They are all clones
    /// of each other, and those pairs are not stored.
    Renamings = "renamings" {
        block: Vec<u32> as Delta,
        same_as: Vec<u32> as Delta,
        length: Vec<u32> as Delta,
    }
}

table! {
    /// Candidates: pairs that passed every filter. A group's key is `a`'s segment × 2^24 + `b`'s.
    Candidates = "candidates" {
        a: Vec<u32> as Delta,
        b: Vec<u32> as Delta,
    }
}

impl Candidates {
    pub fn group_key(segment_a: usize, segment_b: usize) -> u64 {
        (segment_a as u64) << 24 | segment_b as u64
    }

    /// The inverse of [`Self::group_key`].
    pub fn segments(key: u64) -> (usize, usize) {
        ((key >> 24) as usize, key as usize % (1 << 24))
    }
}

table! {
    /// Clones: verified pairs. Each side also stands for its [`Copies`].
    ScoredPairs = "pairs" {
        a: Vec<u32> as Delta,
        b: Vec<u32> as Delta,
        shared: Vec<u32> as Delta,
        length_a: Vec<u32> as Delta,
        length_b: Vec<u32> as Delta,
        /// 0 in a mode that gives none.
        score: Vec<u8> as Delta,
    }
}

impl From<Pairs> for ScoredPairs {
    fn from(Pairs { a, b, shared, length_a, length_b }: Pairs) -> Self {
        Self { score: vec![0; a.len()], a, b, shared, length_a, length_b }
    }
}

table! {
    /// The columns of [`ScoredPairs`] that every format version has.
    Pairs = "pairs" {
        a: Vec<u32> as Delta,
        b: Vec<u32> as Delta,
        shared: Vec<u32> as Delta,
        length_a: Vec<u32> as Delta,
        length_b: Vec<u32> as Delta,
    }
}

table! {
    /// Clones: the number of each tokens part's first block, for SQL.
    Numbering = "numbering" {
        /// 0 for the indexed corpus, 1 for the second.
        corpus: Vec<u8> as Delta,
        part: Vec<u64> as Delta,
        first_block: Vec<u32> as Delta,
    }
}

table! {
    /// Tokens, for fragments: a row for each of [`Files`]. Their tokens and statements follow one another in that order.
    Extents = "extents" {
        tokens: Vec<u32> as Delta,
        statements: Vec<u32> as Delta,
        /// From the first token to the last.
        lines: Vec<u32> as Delta,
    }
}

table! {
    /// Tokens, for fragments: where a fragment may start and end.
    Statements = "statements" {
        /// Counted from the file's first.
        first_token: Vec<u32> as Delta,
        start_line: Vec<u32> as Delta,
        end_line: Vec<u32> as Delta,
        flags: Vec<u8> as Delta,
    }
}

table! {
    /// Ranks and index, for fragments: the hash of a window of tokens, and where it starts. A *file number* counts
    /// files through the parts. A group's key is the top 32 bits of its least possible hash, or in an index of its first.
    Anchors = "anchors" {
        key: Vec<u64> as Raw,
        file: Vec<u32> as Delta,
        token: Vec<u32> as Delta,
    }
}

table! {
    /// Candidates, for fragments: two rows for each two anchors with one hash. A group's key is the second's stripe.
    Seeds = "seeds" {
        file: Vec<u32> as Quick,
        token: Vec<u32> as Quick,
        /// The tokens that it may grow over.
        low: Vec<u32> as Quick,
        high: Vec<u32> as Quick,
    }
}

table! {
    /// Candidates and clones, for fragments: every anchor of the windows that stand in so many places that each was paired
    /// with the first alone. A report whose filters hide some of them pairs the others afresh.
    Crowds = "crowds" {
        key: Vec<u64> as Quick,
        file: Vec<u32> as Delta,
        token: Vec<u32> as Delta,
    }
}

table! {
    /// Clones, for fragments: two rows for each pair.
    Fragments = "fragments" {
        pair: Vec<u64> as Delta,
        /// 0 for the indexed corpus, 1 for the second.
        corpus: Vec<u8> as Delta,
        part: Vec<u64> as Compressed,
        file: Vec<u32> as Delta,
        /// Of the function that holds it.
        name: Text as Compressed,
        start_line: Vec<u32> as Delta,
        end_line: Vec<u32> as Delta,
        /// Counted from the file's first.
        first_token: Vec<u32> as Delta,
        tokens: Vec<u32> as Delta,
        shared: Vec<u32> as Delta,
        exact_hash: Vec<u64> as Raw,
        blanked_hash: Vec<u64> as Raw,
    }
}

table! {
    /// The column of [`Blocks`] that leads to [`Files`].
    BlockFiles = "blocks" {
        file: Vec<u32> as Delta,
    }
}

table! {
    /// Tokens, of a table or for `dedup`: a row for each of [`Files`].
    Rows = "rows" {
        part: Vec<u64> as Delta,
        file: Vec<u32> as Delta,
        /// The row's number, path and id in its table. 0 and empty for a file.
        row: Vec<u64> as Delta,
        path: Text as Compressed,
        id: Text as Compressed,
        /// Sorts as the column of `--keep` does.
        order: Vec<Vec<u8>> as Compressed,
        /// For `dedup`, the 128-bit XXH3 of the bytes. 0 if there are none.
        digest_high: Vec<u64> as Raw,
        digest_low: Vec<u64> as Raw,
    }
}

table! {
    /// The columns of [`Rows`] that rows are chosen by.
    RowKeys = "rows" {
        order: Vec<Vec<u8>> as Compressed,
        digest_high: Vec<u64> as Raw,
        digest_low: Vec<u64> as Raw,
    }
}

table! {
    /// Tokens, of a table: the one stretch of rows that a part covers.
    Stretches = "stretches" {
        part: Vec<u64> as Delta,
        /// The bytes of the table's path.
        table: Vec<Vec<u8>> as Compressed,
        first_row: Vec<u64> as Delta,
        rows: Vec<u64> as Delta,
        /// The table's size and time, since its other columns can change while the tokens do not.
        bytes: Vec<u64> as Delta,
        modified_ns: Vec<u64> as Delta,
        changed_ns: Vec<u64> as Delta,
        /// For JSON Lines, the type that holds the rows, in JSON.
        json_type: Text as Compressed,
    }
}

impl Stretches {
    /// That of the first row's table.
    pub fn path(&self) -> std::path::PathBuf {
        crate::source::path_from_bytes(&self.table[0])
    }
}

table! {
    /// Choices and deduplicated rows: each removed row with its kept twin. A group's key is its tokens part's place.
    Removed = "removed" {
        path: Text as Compressed,
        kept_path: Text as Compressed,
        similarity: Vec<f64> as Compressed,
        /// The table and the row's number in it, or else the project and the file's number among all.
        file: Text as Compressed,
        row: Vec<u64> as Delta,
        kept_file: Text as Compressed,
        kept_row: Vec<u64> as Delta,
        id: Text as Compressed,
        kept_id: Text as Compressed,
    }
}

table! {
    /// Choices: the kept rows that most others were removed for, from the most.
    Clusters = "clusters" {
        path: Text as Compressed,
        removed: Vec<u32> as Delta,
    }
}

table! {
    /// Deduplicated rows: the files that stay. For a table, the parts have that table's columns instead.
    Kept = "kept" {
        path: Text as Compressed,
        raw_path: Vec<Vec<u8>> as Compressed,
        language: Text as Compressed,
        bytes: Vec<u64> as Delta,
    }
}

table! {
    /// Ranks, while their shards run: the rank of each row of [`Words`]. A group's key is the shard that needs it.
    Places = "places" {
        part: Vec<u32> as Delta,
        tier: Vec<u8> as Delta,
        place: Vec<u32> as Raw,
    }
}

/// The folders that a dataset can have.
pub(super) const NAMES: &[&str] = &[
    Rows::NAME,
    Stretches::NAME,
    Removed::NAME,
    Clusters::NAME,
    Kept::NAME,
    Places::NAME,
    Marked::NAME,
    Roles::NAME,
    StoredClues::NAME,
    Renamings::NAME,
    Crowds::NAME,
    Extents::NAME,
    Statements::NAME,
    Anchors::NAME,
    Seeds::NAME,
    Fragments::NAME,
    Files::NAME,
    Blocks::NAME,
    Sequences::NAME,
    Dictionary::NAME,
    Words::NAME,
    Order::NAME,
    Tiers::NAME,
    Trigrams::NAME,
    Bags::NAME,
    Elements::NAME,
    Slots::NAME,
    Postings::NAME,
    Copies::NAME,
    Candidates::NAME,
    Pairs::NAME,
    Numbering::NAME,
];
