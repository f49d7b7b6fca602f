//! The calls in one statement. A block spans its call, and Ruby gives a `{` to the nearest call but a `do` to the first
//! one without parentheses, so a [`Statement`] follows both.

use super::items::{Gap, Item, Role};
use crate::language::bytes::callers::Use;

/// The most tokens of `a.b.c` that go into a label.
const LONGEST_PATH: u32 = 5;

/// A value with the members and calls that follow it. Every field is the index of a token.
#[derive(Clone, Copy, Default)]
pub struct Call {
    pub first: u32,
    callee: Option<[u32; 2]>,
    pub title: Option<u32>,
    /// The first token and the name of what it is assigned to.
    pub target: Option<[u32; 2]>,
}

impl Call {
    pub fn has_callee(self) -> bool {
        self.callee.is_some()
    }

    pub fn titled(self, title: Option<u32>) -> Self {
        Self { title, ..self }
    }

    /// What its block is for. `spelling` gives a token's text.
    pub fn block_use<'a>(self, spelling: impl Fn(u32) -> &'a [u8]) -> Use {
        let target = self.target.map(|[_, name]| name as usize);
        let Some([first, last]) = self.callee else { return target.map_or(Use::Unknown, |name| Use::Bound { name }) };
        match (target, spelling(first), spelling(last)) {
            (Some(name), b"lambda" | b"proc", _) | (Some(name), b"Proc", b"new") => Use::Bound { name },
            _ => {
                let (callee, title) = ([first as usize, last as usize], self.title.map(|title| title as usize));
                Use::Passed { callee, title, target }
            }
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Statement {
    /// The latest value.
    pub chain: Call,
    /// The first call whose arguments have no parentheses.
    pub command: Option<Call>,
    /// A `->` that waits for its body.
    pub arrow: Option<Call>,
    /// The indentation of the first line, once it is needed.
    pub indent: Option<u32>,
}

impl Statement {
    /// In broken code, a block may follow no value. It then spans from `start`.
    pub fn at(start: Item) -> Self {
        Self { chain: Call { first: start.token, ..Call::default() }, ..Self::default() }
    }

    /// Follows an item that may start a value. `before` are the two items before it, the nearer last.
    #[inline]
    pub fn follow(&mut self, item: Item, before: [Item; 2]) {
        let [second_last, last] = before;
        if matches!(last.role, Role::Dot | Role::Root) {
            if item.role == Role::Name {
                let is_joined = item.gap == Gap::None && last.gap == Gap::None;
                let path =
                    self.chain.callee.filter(|&[first, end]| end + 2 == item.token && end + 2 - first < LONGEST_PATH);
                let first = path.filter(|_| is_joined).map_or(item.token, |[first, _]| first);
                (self.chain.callee, self.chain.title) = (Some([first, item.token]), None);
            }
            return;
        }
        if item.gap != Gap::Break && last.role.ends_value() {
            let is_bracket = matches!(item.role, Role::OpenParen | Role::OpenSquare);
            if is_bracket && (item.gap == Gap::None || last.role != Role::Name) {
                return;
            }
            if last.role == Role::Name && self.command.is_none() {
                self.command = Some(self.chain);
            }
        }
        let is_assigned = last.role == Role::Assign && second_last.has_token;
        let target = is_assigned.then_some([self.chain.first, second_last.token]);
        let callee = (item.role == Role::Name).then_some([item.token; 2]);
        self.chain = Call { first: item.token, callee, title: None, target };
        match (item.role, &mut self.command) {
            (Role::Text, Some(command)) if item.has_token => _ = command.title.get_or_insert(item.token),
            (Role::Arrow, _) => self.arrow = Some(self.chain),
            _ => {}
        }
    }
}
