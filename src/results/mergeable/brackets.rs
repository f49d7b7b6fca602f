//! [`Brackets`] follows what is open at each token of a file: brackets, and the tags and elements of markup.

use super::signs::{Habits, Sign};

/// A closing sign looks for its partner among so many of the innermost. Markup leaves many an element unclosed.
const SEARCHED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    /// Braces around statements.
    Block,
    /// Any bracket around arguments, items or an expression.
    List,
    /// A list that belongs to a declaration or an import, such as parameters.
    Declared,
    /// Between the `<` and the `>` of a tag.
    Tag { opens_an_element: bool },
    /// Between an opening tag and its closing one.
    Element,
}

/// A token, with what decides the bracket that it opens.
pub struct Context {
    pub before: Sign,
    pub sign: Sign,
    pub after: Sign,
    /// Whether the token is in a template, or in the markup of a component.
    pub is_markup: bool,
    /// Whether its statement is a declaration or an import.
    pub is_declared: bool,
    /// Whether its statement has a branch or starts a function, so that a brace holds statements.
    pub opens_code: bool,
    /// Whether its statement gives a value, by an assignment, a `return` or a `new`.
    pub gives_a_value: bool,
}

#[derive(Default)]
pub struct Brackets {
    open: Vec<Bracket>,
    /// Since these were last reset: the fewest that were open, and the most with which a tag started.
    pub lowest: usize,
    pub highest: usize,
    /// Whether the last tag opened a `style` element, which holds no other tags.
    pub is_in_a_sheet: bool,
}

impl Brackets {
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn innermost(&self) -> Bracket {
        self.open.last().copied().unwrap_or(Bracket::Block)
    }

    /// The statements of a handler are not, even if the handler is the value of an attribute.
    pub fn is_in_a_tag(&self) -> bool {
        let mut around = self.open.iter().rev().take(SEARCHED).take_while(|&&bracket| bracket != Bracket::Block);
        around.any(|bracket| matches!(bracket, Bracket::Tag { .. }))
    }

    /// Takes in one token, and says whether it starts a tag.
    pub fn follow(&mut self, token: &Context, habits: Habits) -> bool {
        let list = if token.is_declared { Bracket::Declared } else { Bracket::List };
        match (token.sign, self.innermost()) {
            (Sign::OpenParen | Sign::OpenSquare | Sign::OpenIsland, _) => self.open.push(list),
            (Sign::OpenBrace, _) => {
                self.open.push(if self.opens_a_value(token, habits) { list } else { Bracket::Block })
            }
            (Sign::Close, _) => {
                self.close(|bracket| matches!(bracket, Bracket::Block | Bracket::List | Bracket::Declared))
            }
            (Sign::Less, _) if self.opens_a_tag(token, habits) => {
                let is_void = token.is_markup && matches!(token.after, Sign::Void | Sign::Entry);
                self.open.push(Bracket::Tag { opens_an_element: !is_void });
                self.highest = self.highest.max(self.depth());
                self.is_in_a_sheet = token.after == Sign::Sheet;
                return true;
            }
            (Sign::EndTag, _) if token.is_markup || habits.has_jsx => {
                if !(token.is_markup && token.after == Sign::Entry) {
                    self.close(|bracket| bracket == Bracket::Element);
                }
                self.open.push(Bracket::Tag { opens_an_element: false });
                self.is_in_a_sheet = false;
            }
            (Sign::Greater | Sign::EmptyTag, Bracket::Tag { opens_an_element }) => {
                self.open.pop();
                if opens_an_element && token.sign == Sign::Greater {
                    self.open.push(Bracket::Element);
                }
                self.lowest = self.lowest.min(self.depth());
            }
            _ => {}
        }
        false
    }

    fn close(&mut self, is_partner: impl Fn(Bracket) -> bool) {
        if let Some(above) = self.open.iter().rev().take(SEARCHED).position(|&bracket| is_partner(bracket)) {
            self.open.truncate(self.depth() - above - 1);
            self.lowest = self.lowest.min(self.depth());
        }
    }

    fn opens_a_tag(&self, token: &Context, habits: Habits) -> bool {
        if token.is_markup {
            // The names of tags are keywords, and `a < b` has none.
            return !matches!(token.after, Sign::Name | Sign::Literal | Sign::OpenParen);
        }
        let follows_a_value = token.before.is_name() || matches!(token.before, Sign::Literal | Sign::Close);
        let has_a_name = token.after.is_name() || token.after == Sign::Greater;
        habits.has_jsx && has_a_name && (self.innermost() == Bracket::Element || !follows_a_value)
    }

    fn opens_a_value(&self, token: &Context, habits: Habits) -> bool {
        let is_in_markup = matches!(self.innermost(), Bracket::Element | Bracket::Tag { .. });
        match token.before {
            _ if habits.is_declarative => false,
            _ if is_in_markup => !token.is_markup,
            Sign::Assign
            | Sign::OpenParen
            | Sign::OpenSquare
            | Sign::Comma
            | Sign::Binder
            | Sign::Loader
            | Sign::New => true,
            _ if token.opens_code => false,
            // Rust's closures, `|item| {` and `|| {`.
            Sign::Other | Sign::Computing if habits.has_named_values => false,
            Sign::Colon | Sign::Leader | Sign::Computing | Sign::OpenBrace => true,
            Sign::Arrow | Sign::Opener => false,
            _ => habits.has_named_values && (token.gives_a_value || self.innermost() != Bracket::Block),
        }
    }
}
