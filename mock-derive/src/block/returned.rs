//! `.returns(value)`: which parts of the value are stored, which lent, and which rebuilt.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ExprReference};

use super::model::Call;
use super::storage::Storage;
use crate::dead_branch::{on_result, on_wanted};
use crate::runtime::Runtime;
use crate::syntax::expressions::{
    as_call, bare_expr, calls, is_new_pointer, is_string_literal, is_variable, vec_items,
};
use crate::syntax::tokens::{at, is_capitalized, last_name, local};

const REBUILT: [&str; 4] = ["Ok", "Err", "Some", "Ready"];

pub struct Returned {
    /// Runs in the block.
    pub setup: TokenStream,
    /// Runs at each call.
    pub body: TokenStream,
}

impl Returned {
    pub fn of(value: &Expr, runtime: &Runtime, call: &Call, storage: Storage) -> Self {
        let (setup, claims) = (Vec::new(), Vec::new());
        let mut parts = Parts { runtime, call, storage, setup, claims, lends: false };
        let result = parts.whole(value);
        let Parts { setup, claims, lends, .. } = parts;
        let span = value.span();
        let runtime = Runtime::at(span);
        let lender = lends.then(|| {
            quote_spanned!(at(span)=> let mut __lender = #runtime::Lends::into_lender(__receiver);)
        });
        Returned { setup: quote!(#(#setup)*), body: quote!(#(#claims)* #lender #result) }
    }
}

/// Takes a value apart, and gives the expression that puts it together again.
struct Parts<'a> {
    runtime: &'a Runtime,
    call: &'a Call,
    storage: Storage,
    /// A statement for each part that is kept.
    setup: Vec<TokenStream>,
    /// Run at each call, ahead of the result.
    claims: Vec<TokenStream>,
    lends: bool,
}

/// Where a part stands in the result.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Whole,
    /// Straight inside an `Ok` or a `Some` that is the whole.
    Success,
    Deeper,
}

impl Parts<'_> {
    fn whole(&mut self, value: &Expr) -> TokenStream {
        let span = value.span();
        match as_call(value) {
            Some((name, inside)) if inside.len() == 1 && name == "Ok" => {
                let inside = self.part(&inside[0], Position::Success);
                quote_spanned!(at(span)=> __shape.ok(__shape.inner(#inside)))
            }
            Some((name, inside)) if inside.len() == 1 && name == "Some" => {
                let inside = self.part(&inside[0], Position::Success);
                quote_spanned! {at(span)=>
                    __shape.deliver(__shape.whole(__Some(__shape.inner(#inside))))
                }
            }
            _ => {
                let whole = self.part(value, Position::Whole);
                quote_spanned!(at(span)=> __shape.deliver(__shape.whole(#whole)))
            }
        }
    }

    fn part(&mut self, written: &Expr, position: Position) -> TokenStream {
        let (expr, span) = (bare_expr(written), written.span());
        if is_string_literal(expr) {
            return on_result(quote_spanned!(at(span)=> __literal(#expr)), span);
        }
        if is_constant(expr) && !is_plain_reference(expr) {
            return offered(quote!(#expr), span);
        }
        match (expr, vec_items(expr)) {
            (Expr::Reference(reference), _) => {
                let lent = if is_constant(expr) { quote!(#expr) } else { self.lend(reference) };
                offered(self.in_form(&lent, position, span), span)
            }
            (Expr::Call(call), _) if converted_error(expr).is_some() => {
                // The error is converted at the call, since a boxed one is seldom `Send` or `Clone`.
                let constructor = &call.func;
                let kept = converted_error(expr).map(|source| match source {
                    _ if is_string_literal(source) => quote!(#source),
                    _ if is_variable(source) => {
                        let copy = quote_spanned!(at(span)=> __Keep(#source).__keep());
                        self.part(&Expr::Verbatim(copy), Position::Deeper)
                    }
                    _ => self.part(source, Position::Deeper),
                });
                quote_spanned!(at(span)=> #constructor(#kept.into()))
            }
            (Expr::Tuple(tuple), _) => {
                let items = self.each(&tuple.elems);
                rebuilt(quote_spanned!(at(span)=> (#(#items,)*)), span)
            }
            (Expr::Call(call), _) if calls(expr, &REBUILT) => {
                let constructor = &call.func;
                let items = self.each(&call.args);
                rebuilt(quote_spanned!(at(span)=> #constructor(#(#items),*)), span)
            }
            (Expr::Call(call), _) if lends(expr) => {
                let (constructor, items) = (&call.func, self.each(&call.args));
                quote_spanned!(at(span)=> #constructor(#(#items),*))
            }
            (Expr::Struct(value), _) if lends(expr) => {
                let path = &value.path;
                let members = value.fields.iter().map(|field| &field.member);
                let items = self.each(value.fields.iter().map(|field| &field.expr));
                quote_spanned!(at(span)=> #path { #(#members: #items),* })
            }
            (Expr::Array(array), _) if lends(expr) => {
                let items = self.each(&array.elems);
                quote_spanned!(at(span)=> [#(#items),*])
            }
            // Boxes are stored one by one, so that each can become a `Box<dyn Trait>`.
            (_, Some(items)) if lends(expr) || items.iter().any(is_new_pointer) => {
                let (runtime, items) = (self.runtime, self.each(&items));
                quote_spanned!(at(span)=> #runtime::std::vec![#(#items),*])
            }
            _ => self.stored(written, position),
        }
    }

    fn each<'e>(&mut self, items: impl IntoIterator<Item = &'e Expr>) -> Vec<TokenStream> {
        items.into_iter().map(|item| self.part(item, Position::Deeper)).collect()
    }

    fn stored(&mut self, written: &Expr, position: Position) -> TokenStream {
        let (expr, span) = (bare_expr(written), written.span());
        let name = self.next_name(written);
        let stored = self.storage.store_result(expr, span);
        self.setup.push(quote!(let #name = #stored;));
        let source = self.storage.source(&name, span);
        match position {
            Position::Whole if matches!(expr, Expr::Closure(_)) => {
                let closure = self.storage.fetch(name, span);
                on_wanted(quote_spanned!(at(span)=> closure(#closure).__result()), span)
            }
            Position::Whole => {
                offered(quote_spanned!(at(span)=> __receiver.__offer(#source).give()), span)
            }
            Position::Success => {
                offered(quote_spanned!(at(span)=> __receiver.__offer_inside(#source).give()), span)
            }
            Position::Deeper => offered(self.storage.fetch(name, span), span),
        }
    }

    /// Has a reference become an iterator or a `&dyn`, if the result is one.
    fn in_form(&mut self, reference: &TokenStream, position: Position, span: Span) -> TokenStream {
        let form = match position {
            Position::Whole => quote!(__form),
            Position::Success => quote!(__form_inside),
            Position::Deeper => return reference.clone(),
        };
        self.claims.push(quote!(let __form = __receiver.#form();));
        quote_spanned!(at(span)=> __form.lent(#reference).give())
    }

    fn next_name(&self, written: &Expr) -> Ident {
        let mut name = local("kept", self.setup.len() + 1);
        name.set_span(at(written.span()));
        name
    }

    fn lend(&mut self, reference: &ExprReference) -> TokenStream {
        let (expr, span) = (&reference.expr, reference.span());
        let (runtime, name) = (Runtime::at(span), self.next_name(expr));
        let value = if is_variable(expr) {
            quote_spanned!(at(span)=> #runtime::ToOwned::to_owned(#runtime::Peel(&#expr).__peel()))
        } else {
            quote!(#expr)
        };
        self.lends = true;
        if reference.mutability.is_none() {
            let keep = if self.storage.is_local { quote!(keep_local) } else { quote!(keep) };
            self.setup.push(quote_spanned!(at(span)=> let #name = __line.#keep(#value);));
            return quote_spanned!(at(span)=> __lender.lend(&#name));
        }
        let new = if self.storage.is_local { quote!(local) } else { quote!(new) };
        let method = self.call.method.to_string();
        self.setup.push(quote_spanned! {at(span)=>
            let #name = #runtime::LentMut::#new(#method, #value);
        });
        self.claims.push(quote_spanned!(at(span)=> #name.move_into(&mut __receiver);));
        quote_spanned!(at(span)=> __lender.lend_mut(&#name))
    }
}

/// Has the method's shape convert a part of the result, as it does for one that is seen as JSON.
fn offered(value: TokenStream, span: Span) -> TokenStream {
    on_result(quote_spanned!(at(span)=> offer(#value).give()), span)
}

fn rebuilt(value: TokenStream, span: Span) -> TokenStream {
    on_result(quote_spanned!(at(span)=> rebuilt(#value).give()), span)
}

/// Whether it is `&NAME` or `&[1, 2]`, whose type does not depend on the type that is wanted.
fn is_plain_reference(expr: &Expr) -> bool {
    let Expr::Reference(reference) = expr else { return false };
    match bare_expr(&reference.expr) {
        Expr::Array(array) => array.elems.iter().all(|item| matches!(item, Expr::Lit(_))),
        other => matches!(other, Expr::Path(_)),
    }
}

/// The `source` of `Err(source.into())`.
fn converted_error(expr: &Expr) -> Option<&Expr> {
    let (_, inside) = as_call(expr).filter(|(name, inside)| name == "Err" && inside.len() == 1)?;
    match bare_expr(&inside[0]) {
        Expr::MethodCall(call) if call.method == "into" && call.args.is_empty() => {
            Some(&call.receiver)
        }
        _ => None,
    }
}

/// Whether evaluating `expr` at each call is the same as evaluating it once.
fn is_constant(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Lit(_) => true,
        Expr::Path(path) => is_capitalized(&last_name(&path.path)),
        Expr::Unary(unary) => {
            matches!(unary.op, syn::UnOp::Neg(_)) && matches!(*unary.expr, Expr::Lit(_))
        }
        Expr::Reference(reference) => {
            reference.mutability.is_none() && is_constant(&reference.expr)
        }
        Expr::Array(array) => array.elems.iter().all(is_constant),
        _ => false,
    }
}

/// Whether `expr` is, or is built straight from, a reference that the impostor must lend.
fn lends(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Reference(_) => !is_constant(expr),
        Expr::Call(call) => {
            as_call(expr).is_some_and(|(name, _)| is_capitalized(&name))
                && call.args.iter().any(lends)
        }
        Expr::Struct(value) => {
            value.rest.is_none() && value.fields.iter().any(|field| lends(&field.expr))
        }
        Expr::Tuple(tuple) => tuple.elems.iter().any(lends),
        Expr::Array(array) => array.elems.iter().any(lends),
        other => vec_items(other).is_some_and(|items| items.iter().any(lends)),
    }
}
