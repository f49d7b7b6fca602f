//! [`Names`] is a table of how some contents of one pattern differ: a row for each, and a column for each name.
//!
//! Contents have one *pattern* if their shapes repeat symbols at the same positions, as `f(g, f)` and `h(g, h)` do.
//! Suppose also that no symbol is in two columns. Then a name that two rows do not share is nowhere in the other content,
//! so no alignment can match it. Their longest common subsequence is all the other positions.

use foldhash::HashMap;

use crate::similarity::MatchMode;

/// One of the distinct symbols of a pattern, as each content spells it.
pub struct Name {
    /// By row.
    pub symbols: Vec<u32>,
    /// How often a content has it.
    pub uses: u32,
}

impl Name {
    pub fn varies(&self) -> bool {
        self.symbols.iter().any(|&symbol| symbol != self.symbols[0])
    }
}

pub struct Names {
    /// The length of each content.
    pub length: u32,
    /// In the order of their first use.
    pub columns: Vec<Name>,
}

/// For each position of a shape, the first position that has the same symbol.
pub(super) fn pattern_of(shape: &[u32]) -> Vec<usize> {
    let mut firsts: HashMap<u32, usize> = HashMap::default();
    shape.iter().enumerate().map(|(position, &symbol)| *firsts.entry(symbol).or_insert(position)).collect()
}

impl Names {
    /// There must be at least one content, and all must have one pattern.
    pub fn of(contents: &[&[u32]], mode: MatchMode) -> Self {
        let mut shape = Vec::new();
        mode.shape_of(contents[0], &mut shape);
        let mut uses = vec![0; shape.len()];
        for first in pattern_of(&shape) {
            uses[first] += 1;
        }
        let first_uses: Vec<usize> = (0..uses.len()).filter(|&position| uses[position] > 0).collect();
        let mut columns: Vec<Name> =
            first_uses.iter().map(|&position| Name { symbols: Vec::new(), uses: uses[position] }).collect();
        for content in contents {
            shape.clear();
            mode.shape_of(content, &mut shape);
            for (column, &position) in columns.iter_mut().zip(&first_uses) {
                column.symbols.push(shape[position]);
            }
        }
        Self { length: contents[0].len() as u32, columns }
    }

    /// Drops the columns in which all rows agree, which tell no two apart.
    pub fn only_varying(mut self) -> Self {
        self.columns.retain(Name::varies);
        self
    }

    /// What the contents of two rows have in common.
    pub fn shared(&self, a: usize, b: usize) -> u32 {
        let differing = self.columns.iter().filter(|name| name.symbols[a] != name.symbols[b]);
        self.length - differing.map(|name| name.uses).sum::<u32>()
    }

    /// No two rows have less in common.
    pub fn least_shared(&self) -> u32 {
        let varying = self.columns.iter().filter(|name| name.varies());
        self.length - varying.map(|name| name.uses).sum::<u32>()
    }
}
