//! `.returns(value)`: which parts of the value are stored, which lent, and which rebuilt.

use proc_macro2::TokenStream;
use syn::Expr;
use syn::spanned::Spanned;

use super::answer::Answers;
use crate::lists::{Listing, Values};
use crate::runtime::Runtime;
use crate::syntax::{as_call, bare_expr, is_capitalized, is_variable, last_name, local, vec_items};

const REBUILT: [&str; 4] = ["Ok", "Err", "Some", "Ready"];

pub struct Returned<'a> {
    answers: &'a Answers<'a>,
    is_once: bool,
    /// Runs in the block.
    setup: TokenStream,
    /// Runs at each call, ahead of the result.
    claims: TokenStream,
    lends: bool,
    parts: usize,
}

impl<'a> Returned<'a> {
    pub fn new(answers: &'a Answers<'a>, is_once: bool) -> Self {
        Returned {
            answers,
            is_once,
            setup: TokenStream::new(),
            claims: TokenStream::new(),
            lends: false,
            parts: 0,
        }
    }

    /// The statements for the block, and the answer's body.
    pub fn expand(mut self, value: &Expr) -> (TokenStream, TokenStream) {
        let (span, runtime) = (value.span(), self.answers.runtime);
        let result = match as_call(value) {
            Some((name, inside)) if inside.len() == 1 && (name == "Ok" || name == "Some") => {
                let inside = self.part(&inside[0]);
                let inside = glue!(at span => __shape.inner(#inside));
                if name == "Ok" {
                    glue!(at span => __shape.ok(#inside))
                } else {
                    glue!(at span => __shape.deliver(__shape.whole(#runtime::Some(#inside))))
                }
            }
            _ => {
                let whole = self.part(value);
                glue!(at span => __shape.deliver(__shape.whole(#whole)))
            }
        };
        let Returned { setup, claims, lends, .. } = self;
        let runtime = Runtime::at(span);
        let lender = lends.then(
            || glue!(at span => let mut __lender = #runtime::Lends::into_lender(__receiver);),
        );
        (setup, glue!(#claims #lender #result))
    }

    fn part(&mut self, written: &Expr) -> TokenStream {
        let (expr, span) = (bare_expr(written), written.span());
        if is_constant(expr) {
            return glue!(#expr);
        }
        match (expr, vec_items(expr)) {
            (Expr::Reference(reference), _) => self.lend(reference),
            (Expr::Call(call), _) if converted_error(expr).is_some() => {
                // The error is converted at the call, since a boxed one is seldom `Send` or `Clone`.
                let (constructor, runtime) = (&call.func, Runtime::at(span));
                let kept = converted_error(expr).map(|source| match is_variable(source) {
                    true => self
                        .part(&Expr::Verbatim(glue!(at span => #runtime::Keep(#source).__keep()))),
                    false => self.part(source),
                });
                glue!(at span => #constructor(#kept.into()))
            }
            (Expr::Tuple(tuple), _) => {
                let items = self.each(&tuple.elems);
                glue!(at span => (#(#items,)*))
            }
            (Expr::Call(call), _)
                if as_call(expr).is_some_and(|(name, _)| REBUILT.contains(&name.as_str()))
                    || lends(expr) =>
            {
                let (constructor, items) = (&call.func, self.each(&call.args));
                glue!(at span => #constructor(#(#items),*))
            }
            (Expr::Struct(value), _) if lends(expr) => {
                let (path, members) =
                    (&value.path, value.fields.values().list_of(|field| &field.member));
                let items = self.each(value.fields.values().list_of(|field| &field.expr));
                glue!(at span => #path { #(#members: #items),* })
            }
            (Expr::Array(array), _) if lends(expr) => {
                let items = self.each(&array.elems);
                glue!(at span => [#(#items),*])
            }
            // Boxes are stored one by one, so that each can become a `Box<dyn Trait>`.
            (_, Some(items)) if lends(expr) || items.iter().any(is_pointer) => {
                let (runtime, items) = (self.answers.runtime, self.each(&items));
                glue!(at span => #runtime::std::vec![#(#items),*])
            }
            _ => {
                let (name, stored) = (self.name(written), self.answers.store(&glue!(#expr), span));
                self.setup.extend(glue!(let #name = #stored;));
                self.answers.fetch(&name, self.is_once, span)
            }
        }
    }

    fn each<'e>(&mut self, items: impl IntoIterator<Item = &'e Expr>) -> Vec<TokenStream> {
        items.into_iter().list_of(|item| self.part(item))
    }

    fn name(&mut self, written: &Expr) -> TokenStream {
        self.parts += 1;
        let mut name = local("kept", self.parts);
        name.set_span(name.span().located_at(written.span()));
        glue!(#name)
    }

    fn lend(&mut self, reference: &syn::ExprReference) -> TokenStream {
        let (expr, span) = (&reference.expr, reference.span());
        let (runtime, call, name) = (Runtime::at(span), self.answers.call, self.name(expr));
        let value = if is_variable(expr) {
            glue!(at span => #runtime::ToOwned::to_owned(#runtime::Peel(&#expr).__peel()))
        } else {
            glue!(#expr)
        };
        self.lends = true;
        if reference.mutability.is_none() {
            let keep = if call.is_local { glue!(keep_local) } else { glue!(keep) };
            self.setup.extend(glue!(at span => let #name = __line.#keep(#value);));
            return glue!(at span => __lender.lend(&#name));
        }
        let (new, method) =
            (if call.is_local { glue!(local) } else { glue!(new) }, call.method.to_string());
        self.setup.extend(glue!(at span => let #name = #runtime::LentMut::#new(#method, #value);));
        self.claims.extend(glue!(at span => #name.move_into(&mut __receiver);));
        glue!(at span => __lender.lend_mut(&#name))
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
            value.rest.is_none() && value.fields.values().any(|field| lends(&field.expr))
        }
        Expr::Tuple(tuple) => tuple.elems.iter().any(lends),
        Expr::Array(array) => array.elems.iter().any(lends),
        other => vec_items(other).is_some_and(|items| items.iter().any(lends)),
    }
}

fn is_pointer(expr: &Expr) -> bool {
    matches!(crate::syntax::words(expr).as_slice(), [owner, new, ..] if new == "new" && ["Box", "Rc", "Arc"].contains(&owner.as_str()))
}
