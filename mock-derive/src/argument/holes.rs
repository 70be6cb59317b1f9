//! Turns a `_`, or a pattern that holds one, into a matcher, where it stands inside another matcher.
//!
//! `has_item((_, Some("a")))` is an example. Rust allows no `_` in a value, so no name has to be guessed.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

use super::expand::fields_as_matcher;
use super::hints::WRAPPERS;
use super::matchers::{Adapter, Subject};
use super::model::Parts;
use super::parse::has_hole;
use crate::syntax::expressions::{Arguments, as_call, bare_expr, calls, vec_items};
use crate::syntax::tokens::at;

impl Adapter<'_> {
    /// Writes the matcher for a `_`, or for a pattern that holds one.
    pub(super) fn pattern(&mut self, written: &Expr) -> TokenStream {
        let runtime = self.runtime;
        let root = &runtime.root;
        let span = at(written.span());
        let wrapper = as_call(written).filter(|(name, _)| WRAPPERS.contains(&name.as_str()));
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

    /// Writes the matcher for `eq(Some(_))` or `ne(Some(_))`, since a pattern is no value to equal.
    pub(super) fn equality_with_pattern(&mut self, call: &Expr) -> Option<TokenStream> {
        let (name, inputs) = as_call(call).filter(|_| calls(call, &["eq", "ne"]))?;
        let pattern = inputs.first().filter(|only| inputs.len() == 1 && has_hole(only))?;
        let matcher = self.pattern(pattern);
        let root = &self.runtime.root;
        Some(if name == "ne" { quote!(#root::matchers::not(#matcher)) } else { matcher })
    }

    fn items(&mut self, items: &Arguments, span: Span) -> TokenStream {
        let root = &self.runtime.root;
        let items = self.parts(items);
        quote_spanned!(span=> #root::elements_are![#(#items),*])
    }

    /// Adapts the parts of a pattern, each of which becomes an input of a matcher.
    fn parts(&mut self, parts: &Arguments) -> Vec<Expr> {
        let mut parts = Vec::from_iter(parts.iter().cloned());
        parts.iter_mut().for_each(|part| self.item(part, Subject::Other));
        parts
    }
}
