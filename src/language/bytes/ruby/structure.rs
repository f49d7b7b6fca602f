//! Ruby's items to methods, blocks and suites. A [`Structure`] keeps a stack of the constructs that are open.

use super::frame::{Construct, Frame, Margins};
use super::items::{Gap, Item, Role};
use super::statement::Statement;
use crate::language::bytes::callers::Use;
use crate::language::bytes::outline::Outline;
use crate::language::scan::Token;

/// What lies before the first item and after the last.
pub const EDGE: Item = Item { role: Role::Other, gap: Gap::Break, has_token: false, token: 0, offset: 0 };

pub struct Structure<'a> {
    text: &'a [u8],
    tokens: &'a [Token],
    outline: &'a mut Outline,
    /// The innermost construct.
    pub frame: Frame,
    pub outer: Vec<Frame>,
    /// The last two items, the later last.
    before: [Item; 2],
    /// What the next construct gets.
    pub margins: Margins,
}

impl<'a> Structure<'a> {
    pub fn new(text: &'a [u8], tokens: &'a [Token], outline: &'a mut Outline) -> Self {
        let (margins, outer) = (Margins::default(), Vec::with_capacity(32));
        let frame = Frame::new(EDGE, Construct::Group, margins);
        Self { text, tokens, outline, frame, outer, before: [EDGE; 2], margins }
    }

    /// Reads all items, or stops and returns false where they do not balance.
    pub fn read_balanced(mut self, items: &[Item]) -> bool {
        for (index, &item) in items.iter().enumerate() {
            self.end_statement_before(item);
            if !item.role.is_closer() {
                self.read(item);
            } else if self.frame.is_closed_by(item.role) {
                self.close(item, items.get(index + 1));
            } else {
                return false;
            }
        }
        self.end_statement_before(EDGE);
        self.outer.is_empty()
    }

    /// Ends the statement before `item`, if it does end there.
    #[inline]
    pub fn end_statement_before(&mut self, item: Item) {
        let is_break = item.gap == Gap::Break || item.role == Role::Semicolon;
        while let Construct::EndlessMethod { .. } = self.frame.construct
            && (is_break || item.role.is_closer() || item.role == Role::Modifier)
        {
            self.pop(self.before[1].end(), false);
        }
        if is_break {
            self.frame.statement = Statement::at(item);
            if std::mem::take(&mut self.frame.is_in_condition) {
                self.frame.suite = Some(item.token + u32::from(item.role == Role::Semicolon));
            }
        }
    }

    /// Reads an item that closes nothing.
    #[inline]
    pub fn read(&mut self, mut item: Item) {
        if let Construct::Method { may_be_endless: true, .. } = self.frame.construct {
            item.role = self.read_head(item);
        }
        if item.role.may_start_value() {
            self.frame.statement.follow(item, self.before);
        }
        let frame = &mut self.frame;
        match item.role {
            Role::Text if item.has_token => _ = frame.title.get_or_insert(item.token),
            Role::OpenParen | Role::OpenSquare | Role::Class => self.open(item, Construct::Group),
            Role::OpenHash if frame.statement.arrow.is_none() => self.open(item, Construct::Group),
            Role::If | Role::Case | Role::Begin => self.open(item, Construct::Branches),
            Role::Loop => self.open(item, Construct::Loop),
            Role::Def => {
                // A modifier, as in `private def name`, is a call.
                let modifier = frame.statement.command.filter(|_| self.before[1].role == Role::Name);
                let first = modifier.map_or(item.token, |modifier| modifier.first);
                self.open(item, Construct::Method { first, name: None, may_be_endless: true });
            }
            Role::Do if frame.is_in_condition && frame.opener.role == Role::Loop => self.start_suite(item),
            Role::OpenHash | Role::OpenBlock | Role::Do => self.open_block(item),
            Role::Then => self.start_suite(item),
            Role::In if frame.opener.role != Role::Case || frame.suite.is_some() && item.gap != Gap::Break => {}
            Role::Clause | Role::In => {
                self.end_suite(item.token);
                (self.frame.is_in_condition, self.frame.statement) = (true, Statement::at(item));
            }
            Role::LastClause => {
                self.end_suite(item.token);
                self.start_suite(item);
            }
            Role::Modifier | Role::Fallback => frame.statement.command = None,
            _ => {}
        }
        self.before = [self.before[1], item];
    }

    /// Reads an item between `def` and the body, and returns its role there.
    fn read_head(&mut self, item: Item) -> Role {
        let Construct::Method { first, name, may_be_endless } = &mut self.frame.construct else { return item.role };
        match item.role {
            Role::MethodName => *name = Some(item.token),
            Role::Value | Role::Dot if name.is_none() => {}
            Role::OpenParen if item.gap != Gap::Break => {}
            Role::Assign => self.frame.construct = Construct::EndlessMethod { first: *first, name: *name },
            _ => *may_be_endless = false,
        }
        // In `def a() if b`, there is no statement to modify.
        if item.role == Role::Modifier { Role::If } else { item.role }
    }

    fn open_block(&mut self, item: Item) {
        let statement = &mut self.frame.statement;
        let construct = match statement.arrow.take() {
            Some(arrow) => Construct::Lambda(arrow),
            None => {
                // In `let (:a) { … }`, the parentheses are no call that could take the block.
                let is_for_command = item.role == Role::Do || !statement.chain.has_callee();
                statement.chain = statement.command.take_if(|_| is_for_command).unwrap_or(statement.chain);
                Construct::Block(statement.chain)
            }
        };
        if let Construct::Lambda(arrow) = construct {
            statement.chain = arrow;
        }
        self.open(item, construct);
    }

    fn open(&mut self, item: Item, construct: Construct) {
        self.outer.push(std::mem::replace(&mut self.frame, Frame::new(item, construct, self.margins)));
    }

    fn start_suite(&mut self, item: Item) {
        let frame = &mut self.frame;
        (frame.is_in_condition, frame.suite, frame.statement) = (false, Some(item.token), Statement::at(item));
    }

    fn end_suite(&mut self, end: u32) {
        if let Some(first) = self.frame.suite.take().filter(|&first| first < end) {
            self.outline.suite(first as usize, end as usize - 1);
        }
    }

    /// Ends the innermost construct with `closer`.
    pub fn close(&mut self, closer: Item, next: Option<&Item>) {
        if !matches!(self.frame.construct, Construct::Loop) {
            self.end_suite(closer.token);
        }
        self.pop(closer.end(), next.is_some_and(|next| next.role == Role::Dot));
        self.before = [self.before[1], closer];
    }

    /// Ends the innermost construct, which has no closer, with the last item that was read.
    pub fn abandon(&mut self) {
        self.pop(self.before[1].end(), false);
    }

    /// Notes the innermost construct, whose tokens stop short of `end`. If `goes_on`, a member of its value follows.
    fn pop(&mut self, end: u32, goes_on: bool) {
        self.end_suite(end);
        let Some(outer) = self.outer.pop() else { return };
        let frame = std::mem::replace(&mut self.frame, outer);
        let (opener, last) = (frame.opener.token as usize, end as usize - 1);
        let (first, used) = match frame.construct {
            Construct::Method { first, name, .. } | Construct::EndlessMethod { first, name } => {
                return self.outline.function(first as usize, name.map(|name| name as usize), last);
            }
            Construct::Lambda(arrow) => match arrow.target.filter(|_| !goes_on) {
                Some([first, name]) => (first, Use::Bound { name: name as usize }),
                None => (arrow.first, self.argument_use()),
            },
            Construct::Block(mut call) => {
                call.target.take_if(|_| goes_on);
                (call.first, call.block_use(|token| self.spelling(token)))
            }
            _ if frame.opener.role == Role::Begin => return self.outline.suite(opener, last),
            _ if frame.opener.role == Role::OpenParen => return self.frame.statement.chain.title = frame.title,
            _ => return,
        };
        self.outline.lambda_used(first as usize, opener, last, used);
        self.outline.suite(opener, last);
    }

    /// The use of a lambda that may be an argument, as in `scope :recent, -> { … }`.
    fn argument_use(&self) -> Use {
        let in_parentheses = self.outer.last().filter(|_| self.frame.opener.role == Role::OpenParen);
        let call = in_parentheses.map(|outer| outer.statement.chain.titled(self.frame.title));
        let call = self.frame.statement.command.or(call).filter(|call| call.has_callee());
        call.map_or(Use::Unknown, |call| call.block_use(|token| self.spelling(token)))
    }

    fn spelling(&self, token: u32) -> &'a [u8] {
        let token = self.tokens[token as usize];
        &self.text[token.start as usize..token.end as usize]
    }
}
