//! What the members of a family differ from its representative in, read from their code.

use std::cmp::Reverse;

use foldhash::HashMap;
use serde::Serialize;

use super::{Clones, Group};
use crate::corpus::{StatementList, align, tokens_of};

/// Of a larger family, this many of the closest members and the least close are read.
const MOST_READ: usize = 10;
const MOST_RENAMINGS: usize = 3;
/// A longer name or literal is cut short.
const LONGEST_SHOWN: usize = 24;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Differences {
    pub names: bool,
    pub literals: bool,
    /// The most that any member has added, removed or changed in more than its names and literals.
    pub statements: usize,
    /// The commonest replacements, from the representative to the closest member that has any.
    pub renamings: Vec<Renaming>,
}

/// The words of a name that were replaced by others, or a literal and its replacement.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Renaming {
    pub from: String,
    pub to: String,
}

impl Differences {
    /// For each group. `None` for one that is no family, or whose code is gone.
    pub fn of(clones: &Clones, groups: &[&Group]) -> Vec<Option<Self>> {
        let read = |group: &Group| -> Vec<u32> {
            let blocks = if group.is_family() { &group.blocks[..] } else { &[] };
            blocks.iter().take(MOST_READ).chain(blocks.last()).copied().collect()
        };
        let lists =
            clones.statements(groups.iter().flat_map(|group| read(group)).map(|block| clones.block(block).file));
        let of_group = |group: &&Group| {
            let (blocks, mut differences) = (read(group), Self::default());
            let (&representative, members) = blocks.split_first()?;
            members.iter().try_for_each(|&member| differences.add(clones, &lists, [representative, member]))?;
            // A member may pair with a fragment of another length, for which the representative only stands.
            let is_edited = group.types & 1 << 3 != 0;
            Some(Self { statements: if is_edited { differences.statements } else { 0 }, ..differences })
        };
        groups.iter().map(of_group).collect()
    }

    fn add(&mut self, clones: &Clones, lists: &HashMap<u32, StatementList>, blocks: [u32; 2]) -> Option<()> {
        let blocks = blocks.map(|block| clones.block(block));
        let lists = [lists.get(&blocks[0].file)?, lists.get(&blocks[1].file)?];
        if blocks[0].exact_hash == blocks[1].exact_hash {
            return Some(());
        }
        let sides = [0, 1].map(|side| lists[side].on_lines(blocks[side].start_line, blocks[side].end_line));
        let mut changed = 0;
        let mut replaced = Vec::new();
        for (_, stretches) in align(sides, |statement| statement.blanked) {
            let [a, b] = [0, 1].map(|side| &lists[side].tokens[tokens_of(&sides[side][stretches[side].clone()])]);
            // Statements that were only broken into other lines are no change.
            if !a.iter().map(|token| token.blanked).eq(b.iter().map(|token| token.blanked)) {
                changed += stretches[0].len().max(stretches[1].len());
                continue;
            }
            for (from, to) in a.iter().zip(b).filter(|(a, b)| a.exact != b.exact) {
                *if from.is_name() { &mut self.names } else { &mut self.literals } = true;
                let spellings = [lists[0].spelling(from), lists[1].spelling(to)];
                replaced.push(match from.is_name() && to.is_name() {
                    true => Renaming::of_names(spellings),
                    false => {
                        Renaming { from: shown(spellings[0], from.is_text()), to: shown(spellings[1], to.is_text()) }
                    }
                });
            }
        }
        // A line may hold more than the block.
        let is_edited = blocks[0].clone_type(blocks[1]) == 3;
        self.statements = self.statements.max(if is_edited { changed.max(1) } else { 0 });
        if self.renamings.is_empty() {
            self.renamings = commonest(replaced);
        }
        Some(())
    }
}

impl Renaming {
    /// Leaves out the words that both names start and end with, so `getUserId` and `getTeamId` give `User` and `Team`.
    fn of_names(names: [&str; 2]) -> Self {
        let [mut from, mut to] = names.map(words);
        while from.len() > 1 && to.len() > 1 && from.last() == to.last() {
            from.pop();
            to.pop();
        }
        while from.len() > 1 && to.len() > 1 && from[0] == to[0] {
            from.remove(0);
            to.remove(0);
        }
        let [from, to] = [from, to].map(|words| shown(words.concat().trim_matches('_'), false));
        // Names may differ in nothing but their underscores.
        if from == to { Self { from: shown(names[0], false), to: shown(names[1], false) } } else { Self { from, to } }
    }
}

/// Cuts a name before each capital that follows a small letter, and on both sides of each underscore.
fn words(name: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut start = 0;
    for ((_, before), (at, letter)) in name.char_indices().zip(name.char_indices().skip(1)) {
        if (letter.is_uppercase() && before.is_lowercase()) || letter == '_' || before == '_' {
            words.push(&name[start..at]);
            start = at;
        }
    }
    words.push(&name[start..]);
    words
}

fn shown(text: &str, is_quoted: bool) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut shown: String = line.chars().take(LONGEST_SHOWN).collect();
    if shown.len() < line.len() {
        shown.push('…');
    }
    if is_quoted { format!("\"{shown}\"") } else { shown }
}

/// `User` for `Team` and `user` for `team` count as one. Of equally common ones, the earlier comes first.
fn commonest(replaced: Vec<Renaming>) -> Vec<Renaming> {
    let mut counts: HashMap<[String; 2], (usize, Reverse<usize>)> = HashMap::default();
    for (at, Renaming { from, to }) in replaced.iter().enumerate().filter(|(_, one)| one.from != one.to) {
        counts.entry([from.to_lowercase(), to.to_lowercase()]).or_insert((0, Reverse(at))).0 += 1;
    }
    let mut ranked: Vec<_> = counts.into_values().collect();
    ranked.sort_unstable();
    ranked.iter().rev().take(MOST_RENAMINGS).map(|&(_, Reverse(at))| replaced[at].clone()).collect()
}
