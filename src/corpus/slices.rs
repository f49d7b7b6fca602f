//! [`StoredStripes`] divides stored contents into slices, each a range of lengths, and reads them back.

use std::collections::BTreeMap;

use anyhow::Result;

use crate::dataset::tables::{Bags, Copies, Elements};
use crate::dataset::{Dataset, Output, Part, PartReader, Slice, Table};
use crate::similarity::Contents;

/// The band of a length: eight to each doubling where most blocks are, and fewer outside. Part of the format.
pub(super) fn band_of(length: u32) -> u64 {
    let doubling = length.max(1).ilog2();
    let eighth = (u64::from(length) << 3 >> doubling) & 7;
    let kept_bits = match doubling {
        4..=8 => 7,
        9..=10 => 6,
        _ => 0,
    };
    u64::from(doubling) * 8 + (eighth & kept_bits)
}

/// The bags and elements parts of every stripe.
pub struct StoredStripes<'a> {
    stripes: Vec<(PartReader<'a>, PartReader<'a>)>,
}

impl<'a> StoredStripes<'a> {
    pub fn new(dataset: &'a Dataset) -> Self {
        Self { stripes: dataset.parts::<Bags>().into_iter().zip(dataset.parts::<Elements>()).collect() }
    }

    /// The stripes that a stage has just written.
    pub fn uncommitted(output: &Output, stripes: &'a [[Part; 2]]) -> Self {
        Self {
            stripes: stripes.iter().map(|[bags, elements]| (output.reader(bags), output.reader(elements))).collect(),
        }
    }

    /// Divides the contents into slices in order of length, each with its number of elements. A slice is whole bands
    /// of every stripe, unless one band has more than `most` elements; that one is divided by stripe.
    pub fn plan(&self, most: u64) -> Vec<(Slice, u64)> {
        let mut bands: BTreeMap<u64, Vec<(u64, u64)>> = BTreeMap::new();
        for (_, elements) in &self.stripes {
            for group in &elements.part.groups {
                bands.entry(group.key).or_default().push((elements.part.label, group.rows));
            }
        }
        let total: u64 = self.stripes.iter().map(|(_, elements)| elements.part.rows).sum();
        let enough = (total / 48).max(1 << 14).min(most);
        let all_stripes = 0..self.stripes.last().map_or(0, |(bags, _)| bags.part.label + 1);
        let mut slices: Vec<(Slice, u64)> = Vec::new();
        for (band, stripes) in bands {
            let elements: u64 = stripes.iter().map(|stripe| stripe.1).sum();
            if elements > most {
                let per_slice = stripes.len().div_ceil(elements.div_ceil(most) as usize);
                slices.extend(stripes.chunks(per_slice).map(|stripes| {
                    let slice =
                        Slice { stripes: stripes[0].0..stripes[stripes.len() - 1].0 + 1, bands: band..band + 1 };
                    (slice, stripes.iter().map(|stripe| stripe.1).sum())
                }));
            } else if let Some((slice, so_far)) =
                slices.last_mut().filter(|(slice, so_far)| slice.stripes == all_stripes && so_far + elements <= enough)
            {
                slice.bands.end = band + 1;
                *so_far += elements;
            } else {
                slices.push((Slice { stripes: all_stripes.clone(), bands: band..band + 1 }, elements));
            }
        }
        slices
    }

    /// The number of elements in a slice.
    pub fn elements_in(&self, slice: &Slice) -> u64 {
        self.stripes_of(slice)
            .flat_map(|(_, elements, groups)| &elements.part.groups[groups])
            .map(|group| group.rows)
            .sum()
    }

    /// The stored contents of a slice, and the blocks that were equal to one of them within their stripe.
    pub fn read(&self, slice: &Slice) -> Result<(Contents, Copies)> {
        self.read_where(slice, |_| true)
    }

    /// As [`Self::read`], leaving out the stripes for whose rows `is_wanted` is false.
    pub fn read_where(&self, slice: &Slice, is_wanted: impl Fn(&[u32]) -> bool) -> Result<(Contents, Copies)> {
        let (mut rows, mut copies, mut all_elements) = (Vec::new(), Copies::default(), Elements::default());
        all_elements.reserve(self.elements_in(slice) as usize);
        for (bags, elements, groups) in self.stripes_of(slice) {
            let mut stripe = Bags::default();
            bags.append(groups.clone(), &mut stripe)?;
            if !is_wanted(&stripe.block) {
                continue;
            }
            elements.append(groups, &mut all_elements)?;
            for ((&block, &same_as), &length) in stripe.block.iter().zip(&stripe.same_as).zip(&stripe.length) {
                if block == same_as {
                    rows.push((block, length));
                } else {
                    copies.push(block, same_as, length);
                }
            }
        }
        let contents = Contents::from_flat(rows.into_iter(), all_elements.element);
        Ok((contents.ok_or_else(|| self.stripes[0].0.damaged("its lengths do not match its elements"))?, copies))
    }

    /// The readers of each stripe that has rows in the slice, with the groups that hold them.
    fn stripes_of(
        &self,
        slice: &Slice,
    ) -> impl Iterator<Item = (&PartReader<'a>, &PartReader<'a>, std::ops::Range<usize>)> {
        self.stripes.iter().filter(|(bags, _)| slice.stripes.contains(&bags.part.label)).filter_map(
            |(bags, elements)| {
                let before = |band| bags.part.groups.partition_point(|group| group.key < band);
                let groups = before(slice.bands.start)..before(slice.bands.end);
                (!groups.is_empty()).then_some((bags, elements, groups))
            },
        )
    }
}
