//! The names of a body, which are what the index finds it by.

use super::element::{self, Class, is_in, is_named, symbol};
use crate::similarity::keys::hash;

/// After this many tokens without a name, structure is all there is to go by.
const NAMELESS_STRETCH: usize = 12;

/// The keys of a content, ascending and distinct. Equal shapes have equal keys, and at least one.
pub fn hash_names(content: &[u32], keys: &mut Vec<u32>) {
    let (body, mut nameless) = (&content[1..], 0);
    keys.clear();
    for (at, &element) in body.iter().enumerate() {
        nameless = if is_named(element) { 0 } else { nameless + 1 };
        if is_named(element) & (element & element::FIRST != 0) {
            keys.push(hash(&[symbol(element)]));
        } else if (nameless >= NAMELESS_STRETCH) & is_in(element, &[Class::Variable]) {
            keys.push(hash(&[5, 4, 3, 2, 1].map(|before| symbol(body[at - before]))));
        }
    }
    if keys.is_empty() {
        keys.push(hash(&[]));
    }
    keys.sort_unstable();
    keys.dedup();
}
