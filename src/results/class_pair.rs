//! A [`ClassPair`] is a pair as the stages store it, before its classes are expanded into blocks.

/// A stored pair. It stands for each block of one class with each block of the other.
#[derive(Clone, Copy)]
pub struct ClassPair {
    pub classes: [u32; 2],
    pub shared: u32,
    pub lengths: [u32; 2],
    pub score: u8,
}
