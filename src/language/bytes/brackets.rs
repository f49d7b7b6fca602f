//! Pairs brackets. [`Brackets`] gives each one its partner, so that later passes step over a group at once. The order
//! of brackets is too irregular to predict, so the loops here do the same work for every token and do not branch.

use super::tag::Tag;

/// The buffers only grow, and hold leftovers of earlier files wherever this one has no bracket.
#[derive(Default)]
pub struct Brackets {
    partners: Vec<u32>,
    /// The tokens that are brackets or `=>`, of which `pair` then keeps the `opening_count` that can open a body.
    marks: Vec<u32>,
    opening_count: usize,
    open: Vec<(u32, Tag)>,
}

impl Brackets {
    /// Pairs the brackets, or returns false if they do not balance.
    pub fn pair(&mut self, tags: &[Tag]) -> bool {
        let partners = at_least(&mut self.partners, tags.len() + 1, 0);
        let marks = at_least(&mut self.marks, tags.len(), 0);
        let mut mark_count = 0;
        for (token, &tag) in tags.iter().enumerate() {
            marks[mark_count] = token as u32;
            mark_count += usize::from(tag <= Tag::FatArrow);
        }

        let open = at_least(&mut self.open, mark_count + 2, (0, Tag::Edge));
        open[0] = (tags.len() as u32, Tag::Edge);
        let (mut depth, mut opening_count) = (0, 0);
        self.opening_count = 0;
        for mark in 0..mark_count {
            let token = marks[mark];
            let tag = tags[token as usize];
            marks[opening_count] = token;
            opening_count += usize::from(matches!(tag, Tag::OpenBrace | Tag::FatArrow));
            if tag == Tag::FatArrow {
                continue;
            }
            let (outer, outer_tag) = open[depth];
            let closes = tag as u8 & 1;
            if closes * (tag as u8 ^ (outer_tag as u8 + 1)) != 0 {
                return false;
            }
            // These are wrong for an opener, but its closer and the outer one's come later and put them right.
            partners[token as usize] = outer;
            partners[outer as usize] = token;
            open[depth + 1] = (token, tag);
            depth = depth + 1 - 2 * usize::from(closes);
        }
        self.opening_count = opening_count;
        depth == 0
    }

    /// For each token that is a bracket, its partner.
    pub fn partners(&self) -> &[u32] {
        &self.partners
    }

    /// The tokens that are `{` or `=>`, in order.
    pub fn openings(&self) -> &[u32] {
        &self.marks[..self.opening_count]
    }
}

fn at_least<T: Clone>(buffer: &mut Vec<T>, length: usize, filler: T) -> &mut [T] {
    if buffer.len() < length {
        buffer.resize(length, filler);
    }
    &mut buffer[..length]
}
