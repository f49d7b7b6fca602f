//! One pass over a syntax tree that gives its tokens, comments and blocks.
//!
//! The [`Walk`] keeps the ancestors of the current node on the heap, so nesting costs no call stack. Every byte of the
//! text is accounted for: what the grammar leaves between nodes is split into words and punctuation.

use std::ops::Range;

use tree_sitter::{Node, Tree, TreeCursor};

use super::macros;
use super::quotes::Quotes;
use super::roles::{Atom, Declaration, Role, Roles};
use crate::language::custom::plain_token;
use crate::language::scan::{Block, Granularity, Kind, Scan, Token};

/// Appends the tokens, blocks and comments of `tree`, and notes its first syntax error.
pub fn walk(
    tree: &Tree,
    roles: &Roles,
    text: &str,
    granularity: Granularity,
    out: &mut Scan,
    comments: &mut Vec<Range<u32>>,
) {
    let mut walk = Walk {
        roles,
        text,
        granularity,
        line_ends: memchr::memchr_iter(b'\n', text.as_bytes()).collect(),
        out,
        comments,
        scratch: tree.walk(),
        ancestors: Vec::new(),
        functions: Vec::new(),
        read_to: 0,
    };
    let mut cursor = tree.walk();
    'nodes: loop {
        if walk.enter(cursor.node()) {
            if cursor.goto_first_child() {
                continue;
            }
            walk.leave();
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                break 'nodes;
            }
            walk.leave();
        }
    }
    walk.read_gap(text.len());
}

/// A node that has been entered and not yet left.
struct Ancestor<'a> {
    node: Node<'a>,
    role: &'a Role,
    first_token: u32,
    /// The first token, counting the attributes before the node.
    declaration_start: u32,
    /// The first token of the attributes among the children just passed.
    attributes_start: Option<u32>,
    /// The `{` among the children that is waiting for its `}`.
    open_brace: Option<u32>,
    names_types: bool,
    /// Whether a suite here, or directly below, is a function's own body and so no block of its own.
    owns_body: bool,
    is_suite_block: bool,
    /// Whether a function below has asked to span this node. Only the first to ask can.
    is_claimed: bool,
}

/// A function that has been entered and not yet left.
struct OpenFunction<'a> {
    /// The index of the ancestor that spans the whole declaration.
    depth: usize,
    name: Option<Node<'a>>,
    lambda: Option<Node<'a>>,
}

struct Walk<'a> {
    roles: &'a Roles,
    text: &'a str,
    granularity: Granularity,
    line_ends: Vec<usize>,
    out: &'a mut Scan,
    comments: &'a mut Vec<Range<u32>>,
    scratch: TreeCursor<'a>,
    ancestors: Vec<Ancestor<'a>>,
    functions: Vec<OpenFunction<'a>>,
    /// The text before this offset has been accounted for.
    read_to: usize,
}

impl<'a> Walk<'a> {
    /// Reads a token, or makes the node an ancestor and returns true.
    fn enter(&mut self, node: Node<'a>) -> bool {
        let role = self.roles.of(node);
        self.read_gap(node.start_byte());
        let first_token = self.next_token();
        let declaration_start = self.take_attributes(role);
        if role.atom.is_some() || node.child_count() == 0 {
            self.read_leaf(node, role);
            return false;
        }
        let parent = self.ancestors.last();
        let below_function = parent.is_some_and(|parent| parent.owns_body && !parent.role.is_suite);
        let ancestor = Ancestor {
            node,
            role,
            first_token,
            declaration_start,
            attributes_start: None,
            open_brace: None,
            names_types: role.is_type || (role.is_type_part && parent.is_some_and(|parent| parent.names_types)),
            owns_body: below_function && role.is_body_holder,
            is_suite_block: role.is_suite && !below_function && self.wants_suites(),
            is_claimed: false,
        };
        self.ancestors.push(ancestor);
        if self.granularity != Granularity::File && self.enter_function(node, role) {
            let ancestor = self.ancestors.last_mut().expect("the node was just pushed");
            ancestor.owns_body = true;
            ancestor.is_suite_block = false;
        }
        true
    }

    fn leave(&mut self) {
        let Some(ancestor) = self.ancestors.pop() else { return };
        self.read_gap(ancestor.node.end_byte());
        // Noted on the way out: recovery can wrap much sound code in an error around the one that caused it.
        if ancestor.node.is_error() {
            self.note_error(ancestor.node);
        }
        if ancestor.role.is_macro && self.granularity != Granularity::File {
            self.push_macro_functions(ancestor.first_token);
        }
        let depth = self.ancestors.len();
        if let Some(function) = self.functions.pop_if(|function| function.depth == depth) {
            let name_token = function.name.and_then(|name| self.name_token(name));
            self.push_block(ancestor.declaration_start..self.next_token(), name_token);
        } else if ancestor.is_suite_block {
            self.push_block(ancestor.first_token..self.next_token(), None);
        }
    }

    /// Keeps track of a run of attributes, and returns where the declaration that starts now really starts.
    fn take_attributes(&mut self, role: &Role) -> u32 {
        let here = self.next_token();
        let Some(parent) = self.ancestors.last_mut() else { return here };
        if role.is_attribute {
            parent.attributes_start.get_or_insert(here);
            here
        } else if matches!(role.atom, Some(Atom::Comment)) {
            here
        } else {
            parent.attributes_start.take().unwrap_or(here)
        }
    }

    /// Opens a function if the newest ancestor starts one. Returns whether it is a function or a function's lambda.
    fn enter_function(&mut self, node: Node<'a>, role: &'a Role) -> bool {
        if role.is_lambda && self.functions.last().is_some_and(|function| function.lambda == Some(node)) {
            return true;
        }
        let in_function = !self.functions.is_empty();
        let declared = role.forms.iter().find_map(|form| self.roles.fit(form, node, in_function, &mut self.scratch));
        let unbound = (role.is_lambda && !in_function).then_some(Declaration { name: None, lambda: None, within: &[] });
        let Some(Declaration { name, lambda, within }) = declared.or(unbound) else { return false };
        let depth = self.declaration_depth(within);
        self.functions.push(OpenFunction { depth, name, lambda });
        true
    }

    /// Climbs from the newest ancestor through those of the kinds `within` that declare nothing else.
    fn declaration_depth(&mut self, within: &[u16]) -> usize {
        let highest = self.functions.last().map_or(0, |function| function.depth + 1);
        let mut depth = self.ancestors.len() - 1;
        while depth > highest {
            let kind = self.ancestors[depth].node.kind_id();
            let parent = &mut self.ancestors[depth - 1];
            if parent.is_claimed || !within.contains(&parent.node.kind_id()) {
                break;
            }
            let mut alike = parent.node.children(&mut self.scratch).filter(|child| child.kind_id() == kind);
            parent.is_claimed = true;
            if alike.nth(1).is_some() {
                break;
            }
            depth -= 1;
        }
        depth
    }

    fn wants_suites(&self) -> bool {
        self.granularity == Granularity::Block && !self.functions.is_empty()
    }

    /// The last word of a name such as `a.b.name` or `a["name"]`, or else the operator that the function defines.
    fn name_token(&self, name: Node) -> Option<u32> {
        let tokens = &self.out.tokens;
        let first = tokens.partition_point(|token| (token.start as usize) < name.start_byte());
        let end = tokens.partition_point(|token| (token.start as usize) < name.end_byte());
        let word = (first..end).rev().take(2).find(|&index| tokens[index].kind != Kind::Operator);
        word.or((end == first + 1).then_some(first)).map(|index| index as u32)
    }

    fn push_block(&mut self, tokens: Range<u32>, name_token: Option<u32>) {
        let spanned = &self.out.tokens[tokens.start as usize..tokens.end as usize];
        let (Some(first), Some(last)) = (spanned.first(), spanned.last()) else { return };
        let (start_line, end_line) = (self.line_at(first.start as usize), self.line_at(last.end as usize));
        self.out.blocks.push(Block {
            first_token: tokens.start,
            end_token: tokens.end,
            start_line,
            end_line,
            name_token,
            label: None,
        });
    }

    /// Adds the functions between `first_token` and the last token read.
    fn push_macro_functions(&mut self, first_token: u32) {
        let in_file = |index: usize| first_token + index as u32;
        for found in macros::functions(&self.out.tokens[first_token as usize..], self.text) {
            self.push_block(in_file(found.tokens.start)..in_file(found.tokens.end), Some(in_file(found.name)));
        }
    }

    fn read_leaf(&mut self, node: Node, role: &Role) {
        if node.has_error() && (node.is_error() || node.is_missing() || role.atom.is_some()) {
            self.note_error(node);
        }
        let range = node.byte_range();
        let Some(word) = self.text.get(range.clone()).filter(|word| !word.is_empty() && range.start >= self.read_to)
        else {
            return;
        };
        match role.atom {
            Some(Atom::Comment) => self.comments.push(range.start as u32..range.end as u32),
            Some(Atom::Layout) => {}
            Some(Atom::Token(Kind::Identifier)) => self.push_token(range.clone(), self.identifier_kind(word)),
            Some(Atom::Token(kind)) => self.push_token(range.clone(), kind),
            Some(Atom::Quoted(kind, quotes)) => {
                let content = quotes.content(node, self.text);
                if quotes != Quotes::Markup || !content.is_empty() {
                    self.push_token(content, kind);
                }
            }
            Some(Atom::Fragment) => self.read_gap(range.end),
            None if node.is_error() => self.read_gap(range.end),
            None => self.read_fixed_words(range.start, word),
        }
        self.read_to = range.end;
    }

    fn identifier_kind(&self, word: &str) -> Kind {
        let names_type = self.ancestors.last().is_some_and(|parent| parent.names_types);
        self.roles.reserved(word).unwrap_or(if names_type { Kind::TypeName } else { Kind::Identifier })
    }

    /// Reads a leaf that the table does not mention. It may be several words (`yield from`), or only a line end.
    fn read_fixed_words(&mut self, start: usize, leaf: &str) {
        for word in leaf.split_whitespace() {
            let word_start = start + (word.as_ptr().addr() - leaf.as_ptr().addr());
            let kind = if word.bytes().any(|byte| byte.is_ascii_alphabetic()) { Kind::Keyword } else { Kind::Operator };
            self.push_token(word_start..word_start + word.len(), kind);
        }
        if self.wants_suites()
            && let Some(parent) = self.ancestors.last_mut().filter(|parent| parent.role.is_brace_holder)
        {
            if leaf == "{" {
                parent.open_brace = Some(self.out.tokens.len() as u32 - 1);
            } else if leaf == "}"
                && let Some(first_token) = parent.open_brace.take()
            {
                self.push_block(first_token..self.next_token(), None);
            }
        }
    }

    /// Reads the text up to `end` that no leaf covers: mostly white space, but also what a grammar hides or skips.
    fn read_gap(&mut self, end: usize) {
        let Some(mut rest) = self.text.get(self.read_to..end) else { return };
        loop {
            rest = rest.trim_start();
            let Some((length, kind)) = plain_token(rest) else { break };
            if !rest.starts_with("\\\n") {
                let start = end - rest.len();
                self.push_token(start..start + length, kind);
            }
            rest = &rest[length..];
        }
        self.read_to = end;
    }

    fn push_token(&mut self, range: Range<usize>, kind: Kind) {
        self.out.tokens.push(Token { start: range.start as u32, end: range.end as u32, kind });
    }

    fn next_token(&self) -> u32 {
        self.out.tokens.len() as u32
    }

    fn note_error(&mut self, node: Node) {
        if self.out.problem.is_none() {
            self.out.problem = Some(format!("line {}: syntax error", self.line_at(node.start_byte())));
        }
    }

    fn line_at(&self, offset: usize) -> u32 {
        self.line_ends.partition_point(|&line_end| line_end < offset) as u32 + 1
    }
}
