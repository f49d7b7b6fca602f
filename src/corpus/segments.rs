//! Segments as an index dataset stores them: [`segment_parts`] writes one, and a [`StoredIndex`] reads them.

use std::ops::{Range, RangeInclusive};

use anyhow::Result;
use foldhash::HashMap;

use crate::dataset::tables::{Postings, Renamings, Slots};
use crate::dataset::{Counts, Dataset, Output, Part, PartReader, Slice, Table};
use crate::similarity::{Posting, Segment};

/// Search reads only the groups that can hold its keys.
const POSTINGS_PER_GROUP: usize = 1 << 15;

/// The count of the blocks in segments that are not joined with each other.
pub const CROWDED: &str = "crowded_blocks";

/// Writes the slots part and the postings part of the segment for `slice`.
pub fn segment_parts(output: &Output, label: u64, slice: &Slice, segment: Segment) -> Result<[Part; 2]> {
    let counts = Counts::from([
        ("min_length", segment.lengths.first().map_or(0, |&length| length.into())),
        ("max_length", segment.lengths.last().map_or(0, |&length| length.into())),
        ("crowding", segment.crowding()),
    ]);
    let mut keys = Vec::with_capacity(segment.postings.len());
    for (&key, &end) in segment.keys.iter().zip(&segment.list_ends) {
        keys.resize(end as usize, key);
    }
    let mut postings = output.writer(label)?;
    for (keys, group) in keys.chunks(POSTINGS_PER_GROUP).zip(segment.postings.chunks(POSTINGS_PER_GROUP)) {
        let column = |field: fn(&Posting) -> u32| group.iter().map(field).collect();
        let (slot, remaining, count) = (column(|p| p.slot), column(|p| p.remaining), column(|p| p.count));
        postings.write(keys[0].into(), Postings { key: keys.to_vec(), slot, remaining, count })?;
    }
    let slots = Slots {
        block: segment.ids,
        length: segment.lengths,
        size: segment.sizes,
        last_key: segment.last_keys,
        tail: segment.tails,
        signature: segment.signatures,
    };
    Ok([Part { counts, slice: Some(slice.clone()), ..output.write(label, slots)? }, postings.finish()?])
}

/// One segment of an index, not yet read.
pub struct StoredSegment<'a> {
    /// Where its contents are in the ranks dataset.
    pub slice: &'a Slice,
    pub lengths: RangeInclusive<u32>,
    pub crowding: u64,
    slots: PartReader<'a>,
    postings: PartReader<'a>,
    renamings: Option<PartReader<'a>>,
}

impl StoredSegment<'_> {
    pub fn slot_count(&self) -> u64 {
        self.slots.part.rows
    }

    pub fn is_crowd(&self) -> bool {
        self.slots.part.counts.get(CROWDED) > 0
    }

    /// The number and the length of each block.
    pub fn blocks(&self) -> Result<impl Iterator<Item = (u32, u32)>> {
        self.slots.read().map(|slots: Slots| slots.block.into_iter().zip(slots.length))
    }

    pub fn posting_count(&self) -> u64 {
        self.postings.part.rows
    }

    /// Roughly what the segment takes in memory.
    pub fn memory(&self) -> u64 {
        self.slot_count() * 84 + self.posting_count() * 20
    }

    pub fn read(&self) -> Result<Segment> {
        let mut segment = self.read_groups(0..self.postings.part.groups.len())?;
        segment.renamed = self.renamed_slots(&segment.ids)?;
        Ok(segment)
    }

    /// The members of a renamed set have neighbouring slots, from that of the first on.
    fn renamed_slots(&self, ids: &[u32]) -> Result<Vec<Range<u32>>> {
        let Some(reader) = &self.renamings else { return Ok(Vec::new()) };
        let rows: Renamings = reader.read()?;
        let sizes: HashMap<u32, u32> = rows.same_as.chunk_by(u32::eq).map(|set| (set[0], set.len() as u32)).collect();
        Ok((0..).zip(ids).filter_map(|(slot, block)| Some(slot..slot + sizes.get(block)?)).collect())
    }

    /// Reads every slot, and at least the posting lists of `keys`, which are ascending.
    pub fn read_for(&self, keys: &[u32]) -> Result<Segment> {
        let groups = &self.postings.part.groups;
        // A list can run on into the next group, so a group's range includes the next one's first key.
        let holds_a_key = |&index: &usize| {
            let first = keys.get(keys.partition_point(|&key| u64::from(key) < groups[index].key));
            first.is_some_and(|&key| groups.get(index + 1).is_none_or(|next| u64::from(key) <= next.key))
        };
        self.read_groups((0..groups.len()).filter(holds_a_key))
    }

    fn read_groups(&self, groups: impl Iterator<Item = usize> + Clone) -> Result<Segment> {
        let Slots { block, length, size, last_key, tail, signature } = self.slots.read()?;
        let mut segment = Segment {
            ids: block,
            lengths: length,
            sizes: size,
            last_keys: last_key,
            tails: tail,
            signatures: signature,
            ..Segment::default()
        };
        segment.postings.reserve(groups.clone().map(|group| self.postings.part.groups[group].rows as usize).sum());
        for group in groups {
            let rows: Postings = self.postings.read_group(group)?;
            let posting =
                |row| Posting { slot: rows.slot[row], remaining: rows.remaining[row], count: rows.count[row] };
            segment.append_postings((0..rows.rows()).map(|row| (rows.key[row], posting(row))));
        }
        Ok(segment)
    }
}

/// The segments of an index, in order of length. A segment's number is its place here.
pub struct StoredIndex<'a> {
    pub segments: Vec<StoredSegment<'a>>,
}

impl<'a> StoredIndex<'a> {
    pub fn new(index: &'a Dataset) -> Result<Self> {
        let mut renamings = index.parts_by_label::<Renamings>();
        let segment = |(slots, postings): (PartReader<'a>, PartReader<'a>)| {
            let Part { counts, slice, .. } = slots.part;
            Ok(StoredSegment {
                slice: slice.as_ref().ok_or_else(|| slots.damaged("its manifest gives no slice"))?,
                lengths: counts.get("min_length") as u32..=counts.get("max_length") as u32,
                crowding: counts.get("crowding"),
                renamings: renamings.remove(&slots.part.label),
                slots,
                postings,
            })
        };
        let readers = index.parts::<Slots>().into_iter().zip(index.parts::<Postings>());
        Ok(Self { segments: readers.map(segment).collect::<Result<_>>()? })
    }
}
