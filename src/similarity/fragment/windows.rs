//! [`Windows`] are the lengths of the equal runs that pairs of fragments start from.

/// If a window stands in more places than this, it is *crowded*.
pub const MOST_PLACES_COMPARED: usize = 16;

/// One length, or two. A short window finds a passage with an edit every few lines. But short idioms stand everywhere,
/// so a crowded one is no seed, and a passage that is made of idioms, or has many copies, needs the long window.
#[derive(Clone, Copy, Debug)]
pub struct Windows {
    long: u32,
    short: Option<u32>,
}

impl Windows {
    /// With two lengths, this bit of a key is set for the short one. It is part of the format.
    const SHORT: u64 = 1;

    pub fn new(one: u32, other: Option<u32>) -> Self {
        match other.filter(|&other| other != one) {
            Some(other) => Self { long: one.max(other), short: Some(one.min(other)) },
            None => Self { long: one, short: None },
        }
    }

    pub fn lengths(self) -> impl Iterator<Item = u32> {
        self.short.into_iter().chain([self.long])
    }

    pub fn shortest(self) -> u32 {
        self.short.unwrap_or(self.long)
    }

    /// The key of a window of one of the lengths, given a hash of its tokens.
    pub(super) fn key(self, length: u32, hash: u64) -> u64 {
        match self.short {
            None => hash,
            Some(short) if short == length => hash | Self::SHORT,
            Some(_) => hash & !Self::SHORT,
        }
    }

    pub fn is_short(self, key: u64) -> bool {
        self.short.is_some() && key & Self::SHORT != 0
    }

    pub fn length_of(self, key: u64) -> u32 {
        if self.is_short(key) { self.shortest() } else { self.long }
    }

    /// How many of the first places of one window the later ones are compared with.
    pub fn compared(self, key: u64, places: usize) -> usize {
        match places {
            ..=MOST_PLACES_COMPARED => places,
            _ if self.is_short(key) => 0,
            _ => 1,
        }
    }
}
