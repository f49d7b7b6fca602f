//! Outlines Rust with `syn`.

use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};

use super::outline::{Outline, Role};

pub fn outline(text: &str) -> Option<Outline> {
    proc_macro2::extra::invalidate_current_thread_spans();
    let file = syn::parse_file(text).ok()?;
    let mut outliner = Outliner { skipped: file.shebang.as_ref().map_or(0, String::len), parts: Vec::new() };
    outliner.visit_file(&file);
    Some(outliner.parts)
}

struct Outliner {
    /// `syn` counts offsets from the end of a `#!` line.
    skipped: usize,
    parts: Outline,
}

impl Outliner {
    fn add(&mut self, role: Role, node: &impl Spanned) {
        let bytes = node.span().byte_range();
        self.parts.push((role, self.skipped + bytes.start..self.skipped + bytes.end));
    }
}

impl Visit<'_> for Outliner {
    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.add(Role::Function, function);
        visit::visit_item_fn(self, function);
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        self.add(Role::Function, function);
        visit::visit_impl_item_fn(self, function);
    }

    fn visit_trait_item_fn(&mut self, function: &syn::TraitItemFn) {
        if function.default.is_some() {
            self.add(Role::Function, function);
        }
        visit::visit_trait_item_fn(self, function);
    }

    fn visit_expr_closure(&mut self, closure: &syn::ExprClosure) {
        self.add(Role::Lambda, closure);
        visit::visit_expr_closure(self, closure);
    }

    /// Looks into a macro's arguments where they are plain statements or expressions.
    fn visit_macro(&mut self, call: &syn::Macro) {
        let expressions = |input: ParseStream| Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated(input);
        if let Ok(statements) = syn::Block::parse_within.parse2(call.tokens.clone()) {
            statements.iter().for_each(|statement| self.visit_stmt(statement));
        } else if let Ok(expressions) = expressions.parse2(call.tokens.clone()) {
            expressions.iter().for_each(|expression| self.visit_expr(expression));
        } else {
            self.add(Role::Opaque, call);
        }
    }
}
