//! What the members of a family differ from its representative in, read from their code.

use foldhash::HashMap;

use super::{Clones, Group};
use crate::corpus::{StatementList, align, tokens_of};

/// Of a larger family, this many of the closest members and the least close are read.
const MOST_READ: usize = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Differences {
    pub names: bool,
    pub literals: bool,
    /// The most that any member has added, removed or changed in more than its names and literals.
    pub statements: usize,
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
        for (_, stretches) in align(sides, |statement| statement.blanked) {
            let [a, b] = [0, 1].map(|side| &lists[side].tokens[tokens_of(&sides[side][stretches[side].clone()])]);
            // Statements that were only broken into other lines are no change.
            if !a.iter().map(|token| token.blanked).eq(b.iter().map(|token| token.blanked)) {
                changed += stretches[0].len().max(stretches[1].len());
                continue;
            }
            for (token, _) in a.iter().zip(b).filter(|(a, b)| a.exact != b.exact) {
                *if token.is_name { &mut self.names } else { &mut self.literals } = true;
            }
        }
        // A line may hold more than the block.
        let is_edited = blocks[0].clone_type(blocks[1]) == 3;
        self.statements = self.statements.max(if is_edited { changed.max(1) } else { 0 });
        Some(())
    }
}
