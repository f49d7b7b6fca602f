//! [`Contents`] holds the contents of many blocks in flat arrays.

/// Rows of a block number and that block's content.
#[derive(Clone, Debug, Default)]
pub struct Contents {
    ids: Vec<u32>,
    ends: Vec<usize>,
    elements: Vec<u32>,
}

impl Contents {
    /// Splits `elements` into rows of `(id, length)`; `None` if the lengths do not add up.
    pub fn from_flat(rows: impl Iterator<Item = (u32, u32)>, elements: Vec<u32>) -> Option<Self> {
        let mut end = 0;
        let (ids, ends) = rows
            .map(|(id, length)| {
                end += length as usize;
                (id, end)
            })
            .unzip();
        (end == elements.len()).then_some(Self { ids, ends, elements })
    }

    pub fn push(&mut self, id: u32, content: &[u32]) {
        self.ids.push(id);
        self.elements.extend_from_slice(content);
        self.ends.push(self.elements.len());
    }

    pub fn ids(&self) -> &[u32] {
        &self.ids
    }

    pub fn get(&self, row: usize) -> &[u32] {
        let start = row.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.elements[start..self.ends[row]]
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, &[u32])> {
        self.ids.iter().enumerate().map(|(row, &id)| (id, self.get(row)))
    }

    pub fn into_elements(self) -> Vec<u32> {
        self.elements
    }
}
