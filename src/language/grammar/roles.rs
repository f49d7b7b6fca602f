//! A [`Grammar`] with its names resolved to numbers, so that a walk finds a node's [`Role`] by indexing.

use tree_sitter::{Language, Node, TreeCursor};

use super::quotes::Quotes;
use super::table::{Function, Grammar, Path, Step};
use crate::language::scan::Kind;

/// What a node gives when it is taken whole.
#[derive(Clone, Copy)]
pub enum Atom {
    Comment,
    Layout,
    Fragment,
    Token(Kind),
    Quoted(Kind, Quotes),
}

/// What the table says of one kind of node. The flags are named after the lists of [`Grammar`].
#[derive(Clone, Default)]
pub struct Role {
    pub atom: Option<Atom>,
    pub forms: Vec<Form>,
    pub is_type: bool,
    pub is_type_part: bool,
    pub is_lambda: bool,
    pub is_transparent: bool,
    pub is_attribute: bool,
    pub is_macro: bool,
    pub is_suite: bool,
    pub is_brace_holder: bool,
    pub is_body_holder: bool,
}

/// A resolved [`Function`].
#[derive(Clone)]
pub struct Form {
    requires: Vec<Move>,
    binds_lambda: bool,
    outermost_only: bool,
    name: Vec<Move>,
    within: Vec<u16>,
}

/// A resolved [`Step`].
#[derive(Clone)]
enum Move {
    Field(u16),
    Child(Vec<u16>),
    Only,
    Last,
}

/// A node that fits a [`Form`].
pub struct Declaration<'roles, 'tree> {
    pub name: Option<Node<'tree>>,
    /// The lambda that the declaration binds.
    pub lambda: Option<Node<'tree>>,
    /// The kinds of ancestor that are part of the declaration.
    pub within: &'roles [u16],
}

pub struct Roles {
    by_kind: Vec<Role>,
    /// For error nodes, whose number lies outside the grammar's.
    none: Role,
    reserved: &'static [(&'static str, Kind)],
}

impl Roles {
    pub fn new(grammar: &Grammar, language: &Language) -> Self {
        let mut by_kind = vec![Role::default(); language.node_kind_count()];
        let mut mark = |nodes: &[&str], change: &dyn Fn(&mut Role)| {
            kind_ids(language, nodes).into_iter().for_each(|id| change(&mut by_kind[usize::from(id)]));
        };
        mark(grammar.comments, &|role| role.atom = Some(Atom::Comment));
        mark(grammar.layout, &|role| role.atom = Some(Atom::Layout));
        mark(grammar.fragments, &|role| role.atom = Some(Atom::Fragment));
        for &(kind, nodes) in grammar.tokens {
            mark(nodes, &|role| role.atom = Some(Atom::Token(kind)));
        }
        for (kind, literals) in [(Kind::String, grammar.strings), (Kind::Character, grammar.characters)] {
            for &(quotes, nodes) in literals {
                mark(nodes, &|role| role.atom = Some(Atom::Quoted(kind, quotes)));
            }
        }
        for function in grammar.functions {
            mark(&[function.node], &|role| role.forms.push(Form::new(function, language)));
        }
        mark(grammar.types, &|role| role.is_type = true);
        mark(grammar.type_parts, &|role| role.is_type_part = true);
        mark(grammar.lambdas, &|role| role.is_lambda = true);
        mark(grammar.transparent, &|role| role.is_transparent = true);
        mark(grammar.attributes, &|role| role.is_attribute = true);
        mark(grammar.macros, &|role| role.is_macro = true);
        mark(grammar.suites, &|role| role.is_suite = true);
        mark(grammar.brace_holders, &|role| role.is_brace_holder = true);
        mark(grammar.body_holders, &|role| role.is_body_holder = true);
        Self { by_kind, none: Role::default(), reserved: grammar.reserved }
    }

    pub fn of(&self, node: Node) -> &Role {
        self.by_kind.get(usize::from(node.kind_id())).unwrap_or(&self.none)
    }

    /// The kind of a word that the grammar wrongly takes for an identifier.
    pub fn reserved(&self, word: &str) -> Option<Kind> {
        self.reserved.iter().find(|(reserved, _)| *reserved == word).map(|&(_, kind)| kind)
    }

    /// Tries `node` against one form of function. `cursor` is scratch space.
    pub fn fit<'roles, 'tree>(
        &self,
        form: &'roles Form,
        node: Node<'tree>,
        in_function: bool,
        cursor: &mut TreeCursor<'tree>,
    ) -> Option<Declaration<'roles, 'tree>> {
        if form.outermost_only && in_function {
            return None;
        }
        let mut value = follow(&form.requires, node, cursor)?;
        if form.binds_lambda {
            while self.of(value).is_transparent {
                value = value.named_children(cursor).find(|child| !child.is_extra())?;
            }
            if !self.of(value).is_lambda {
                return None;
            }
        }
        let name = if form.name.is_empty() { None } else { follow(&form.name, node, cursor) };
        Some(Declaration { name, lambda: form.binds_lambda.then_some(value), within: &form.within })
    }
}

impl Form {
    fn new(function: &Function, language: &Language) -> Self {
        let resolve = |path: Path| {
            let moves = path.iter().map(|step| match *step {
                // No field has the number 0.
                Step::Field(name) => Move::Field(language.field_id_for_name(name).map_or(0, u16::from)),
                Step::Child(name) => Move::Child(kind_ids(language, &[name])),
                Step::Only => Move::Only,
                Step::Last => Move::Last,
            });
            moves.collect()
        };
        Self {
            requires: resolve(function.requires),
            binds_lambda: function.binds_lambda,
            outermost_only: function.outermost_only,
            name: resolve(function.name),
            within: kind_ids(language, function.within),
        }
    }
}

/// The numbers of the named nodes called `names`. Aliases give one name several.
pub fn kind_ids(language: &Language, names: &[&str]) -> Vec<u16> {
    let is_wanted = |&id: &u16| {
        language.node_kind_is_named(id) && language.node_kind_for_id(id).is_some_and(|name| names.contains(&name))
    };
    (0..language.node_kind_count() as u16).filter(is_wanted).collect()
}

fn follow<'tree>(path: &[Move], from: Node<'tree>, cursor: &mut TreeCursor<'tree>) -> Option<Node<'tree>> {
    path.iter().try_fold(from, |node, step| match step {
        Move::Field(id) => node.child_by_field_id(*id),
        Move::Child(ids) => node.children(cursor).find(|child| ids.contains(&child.kind_id())),
        Move::Only => {
            let mut children = node.named_children(cursor).filter(|child| !child.is_extra());
            children.next().filter(|_| children.next().is_none())
        }
        Move::Last => node.named_children(cursor).filter(|child| !child.is_extra()).last(),
    })
}
