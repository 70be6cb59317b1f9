//! Turns a `_`, or a pattern that holds one, into a matcher, where it stands inside another matcher.
//!
//! `has_item((_, Some("a")))` is an example. Rust allows no `_` in a value, so no name has to be guessed.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote_spanned;
use syn::spanned::Spanned;
use syn::{Error, Expr};

use super::expand::fields_as_matcher;
use super::matchers::Adapter;
use super::model::Parts;
use super::parse::is_rest;
use crate::syntax::expressions::{Arguments, as_call, bare_expr, vec_items};
use crate::syntax::tokens::at;

impl Adapter<'_> {
    /// Writes the matcher for a `_`, or for a pattern that holds one.
    pub(super) fn pattern(&mut self, written: &Expr) -> TokenStream {
        let runtime = self.runtime;
        let root = &runtime.root;
        let span = at(written.span());
        let wrapper =
            as_call(written).filter(|(name, _)| ["Some", "Ok", "Err"].contains(&name.as_str()));
        match (bare_expr(written), wrapper, vec_items(written)) {
            (Expr::Infer(_), ..) => quote_spanned!(span=> #root::matchers::anything()),
            (Expr::Reference(reference), ..) => self.pattern(&reference.expr),
            (_, Some((name, inside)), _) => {
                let matcher = Ident::new(&name.to_lowercase(), span);
                let inside = self.parts(inside);
                quote_spanned!(span=> #root::matchers::#matcher(#(#inside),*))
            }
            (Expr::Tuple(tuple), ..) => {
                let fields = self.parts(&tuple.elems);
                quote_spanned!(span=> #runtime::Tuple((#(#runtime::Inner::new(#fields),)*)))
            }
            (Expr::Array(syn::ExprArray { elems, .. }), ..) => self.items(elems, span),
            (.., Some(items)) => self.items(&items, span),
            (other, ..) => match Parts::parse(other) {
                Ok(fields) => {
                    fields.map(|fields| fields_as_matcher(runtime, fields)).unwrap_or_default()
                }
                Err(error) => error.into_compile_error(),
            },
        }
    }

    fn items(&mut self, items: &Arguments, span: Span) -> TokenStream {
        let root = &self.runtime.root;
        let items = self.parts(items);
        quote_spanned!(span=> #root::elements_are![#(#items),*])
    }

    /// Adapts the parts of a pattern, each of which becomes an input of a matcher.
    fn parts(&mut self, parts: &Arguments) -> Vec<Expr> {
        let adapted = parts.iter().cloned().map(|mut part| {
            if is_rest(&part) {
                let message = "inside a matcher, write a `_` for each part that `..` stands for";
                return Expr::Verbatim(Error::new_spanned(part, message).into_compile_error());
            }
            self.item(&mut part, false);
            part
        });
        adapted.collect()
    }
}
