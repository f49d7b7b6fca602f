//! A [`Stripe`] holds the contents of some consecutive tokens parts, and stores them with a row group for each band of
//! length. A later stage then reads one range of lengths from every stripe without reading the rest.

use std::hash::BuildHasher;

use anyhow::Result;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::slices::band_of;
use crate::dataset::tables::{Bags, Elements};
use crate::dataset::{Output, Part};
use crate::similarity::Contents;

/// The blocks of one band, and the contents of those that are first with theirs.
#[derive(Default)]
struct Band {
    bags: Bags,
    contents: Contents,
}

/// Contents on their way to a dataset. Blocks must be added in the order of their numbers.
#[derive(Default)]
pub struct Stripe {
    bands: Vec<Band>,
    /// The hash of each distinct content, and its row in its band. `None` if equal contents are kept apart.
    distinct: Option<HashTable<(u64, u32)>>,
    hasher: RandomState,
}

impl Stripe {
    /// A stripe that stores equal contents once.
    pub fn collapsing() -> Self {
        Self { distinct: Some(HashTable::new()), ..Self::default() }
    }

    pub fn add(&mut self, block: u32, content: &[u32]) {
        let band = band_of(content.len() as u32) as usize;
        if self.bands.len() <= band {
            self.bands.resize_with(band + 1, Band::default);
        }
        let Band { bags, contents } = &mut self.bands[band];
        let next_row = contents.ids().len() as u32;
        let row = self.distinct.as_mut().map_or(next_row, |distinct| {
            let hash = self.hasher.hash_one(content);
            let is_equal =
                |&(other, row): &(u64, u32)| other == hash && row < next_row && contents.get(row as usize) == content;
            distinct.entry(hash, is_equal, |entry| entry.0).or_insert((hash, next_row)).get().1
        });
        if row == next_row {
            contents.push(block, content);
        }
        bags.block.push(block);
        bags.same_as.push(contents.ids()[row as usize]);
        bags.length.push(content.len() as u32);
    }

    /// Writes the stripe's bags part and elements part. Labels must rise with block numbers.
    pub fn write(self, output: &Output, label: u64) -> Result<[Part; 2]> {
        let (mut bags, mut elements) = (output.writer(label)?, output.writer(label)?);
        for (key, band) in (0..).zip(self.bands) {
            bags.write(key, band.bags)?;
            elements.write(key, Elements { element: band.contents.into_elements() })?;
        }
        Ok([bags.finish()?, elements.finish()?])
    }
}
