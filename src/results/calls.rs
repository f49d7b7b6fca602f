//! A [`Call`] says that a passage repeats the body of a function, which could be called in its place.

use super::{Clones, Group, Holds};

/// Functions that a language or a framework calls, and that no one else does.
const NEVER_CALLED: [&str; 6] = ["main", "constructor", "__init__", "__construct", "initialize", "init"];

#[derive(Clone, Copy)]
pub struct Call<'a> {
    /// The name of the function.
    pub function: &'a str,
    /// The block that is its body.
    pub body: u32,
    /// Whether the two differ in their variables at most. Otherwise the function needs a change first.
    pub fits: bool,
}

impl Clones {
    /// What `passage` could call, if `body` is a function's and it is not.
    pub fn call(&self, passage: u32, body: u32) -> Option<Call<'_>> {
        let (own, other) = (self.block(passage), self.block(body));
        let Holds::Body(function) = &other.holds else { return None };
        // A constructor is often named after its class, and that after its file.
        let is_a_constructor = self.file_of(body).path.file_stem().is_some_and(|stem| *stem == **function)
            && matches!(&*self.file_of(body).language, "java" | "csharp" | "cpp");
        // In a function of the same name, the advice would read as a call of itself.
        if own.holds != Holds::Passage
            || own.name == *function
            || is_a_constructor
            || NEVER_CALLED.contains(&&**function)
        {
            return None;
        }
        let stocks = own.worth.stock().zip(other.worth.stock());
        let fits = stocks.is_some_and(|(own, other)| own.effect == other.effect);
        Some(Call { function, body, fits })
    }

    /// For each member of a family, what it could call. The family's first body serves them all.
    pub fn calls_in(&self, group: &Group) -> Vec<Option<Call<'_>>> {
        let is_a_body = |&block: &u32| matches!(self.block(block).holds, Holds::Body(_));
        let body = group.blocks.iter().copied().find(is_a_body).filter(|_| group.is_family());
        group.blocks.iter().map(|&member| self.call(member, body?)).collect()
    }
}
