//! Handles a plain value that is spelt out with its constructor, such as `Error::NotFound(7)`.
//!
//! Two things are added to it. The runtime's `ByFields` gets a function that compares it field by
//! field, in case its type has no `PartialEq`. And each field is adapted to the type that it needs.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ExprPath};

use super::hints::{WRAPPERS, is_and_or};
use crate::dead_branch::{on_field, on_wanted};
use crate::runtime::Runtime;
use crate::syntax::expressions::{bare_expr, calls, is_string_literal, vec_items};
use crate::syntax::tokens::{at, is_capitalized, is_name_of_constant, last_name, local, words};

/// Applies `adapt` to each field of a struct or a variant, or else to the whole `value`.
pub fn adapt_value(value: &mut Expr, mut adapt: impl FnMut(&mut Expr)) {
    if has_own_constructor(value) {
        adapt_fields(value, &mut adapt);
    } else {
        adapt(value);
    }
}

/// Writes a `ByFields` round `held`, if what was `written` is a struct or a variant.
///
/// `constructor` is the name of the `ByFields` function that takes `held`.
pub fn by_fields(
    runtime: &Runtime,
    written: &Expr,
    constructor: &str,
    held: impl ToTokens,
) -> Option<TokenStream> {
    if !has_own_constructor(written) {
        return None;
    }
    let span = at(written.span());
    let constructor = Ident::new(constructor, span);
    let comparison = comparison(runtime, written);
    let runtime = Runtime::at(span);
    Some(quote_spanned! {span=>
        #runtime::ByFields::#constructor(#held, |__expected, __actual| {
            #runtime::Pair(__expected, __actual).__compare(#comparison)
        })
    })
}

/// Whether `value` is a struct or a variant of the user's, perhaps inside `Some`, `Ok` or `Err`.
///
/// A mere `Some(&name)` has to stay as it is, since the function that takes it may coerce the inside.
fn has_own_constructor(value: &Expr) -> bool {
    match calls(value, &WRAPPERS) {
        true => fields(value).iter().any(has_own_constructor),
        false => is_constructed(value),
    }
}

/// Whether `expr` names a struct or a variant. Only Rust's naming conventions can tell a macro that.
pub fn is_constructed(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Struct(value) => {
            value.qself.is_none() && value.fields.iter().all(|field| field.attrs.is_empty())
        }
        Expr::Call(call) => {
            matches!(bare_expr(&call.func), Expr::Path(path) if capitalized_name(path).is_some())
        }
        Expr::Path(path) => capitalized_name(path).is_some_and(|name| !is_name_of_constant(&name)),
        _ => false,
    }
}

fn capitalized_name(path: &ExprPath) -> Option<String> {
    Some(last_name(&path.path)).filter(|name| path.qself.is_none() && is_capitalized(name))
}

/// The fields of a struct or a variant, or the items of a tuple or a list.
fn fields(value: &Expr) -> Vec<Expr> {
    match bare_expr(value) {
        Expr::Struct(value) => value.fields.iter().map(|field| field.expr.clone()).collect(),
        Expr::Call(call) if is_constructed(value) => call.args.iter().cloned().collect(),
        Expr::Tuple(syn::ExprTuple { elems, .. }) | Expr::Array(syn::ExprArray { elems, .. }) => {
            elems.iter().cloned().collect()
        }
        other => vec_items(other).into_iter().flatten().collect(),
    }
}

/// Writes a pattern that binds each field of `value` to a name that starts with `side`.
///
/// There is none if `value` does not spell out all of its fields.
fn pattern(value: &Expr, side: &str) -> Option<TokenStream> {
    let names = (0..fields(value).len()).map(|index| local(side, index));
    let is_constructed = is_constructed(value);
    match bare_expr(value) {
        Expr::Struct(value) if is_constructed && value.dot2_token.is_none() => {
            let path = &value.path;
            let members = value.fields.iter().map(|field| &field.member);
            Some(quote!(#path { #(#members: #names),* }))
        }
        Expr::Call(syn::ExprCall { func, .. }) if is_constructed => {
            Some(quote!(#func(#(#names),*)))
        }
        Expr::Path(path) if is_constructed => Some(path.to_token_stream()),
        Expr::Tuple(_) => Some(quote!((#(#names,)*))),
        Expr::Array(_) => Some(quote!([#(#names),*])),
        other => vec_items(other).map(|_| quote!([#(#names),*])),
    }
}

/// Writes the closure that compares two values of the shape of `value`, field by field.
fn comparison(runtime: &Runtime, value: &Expr) -> TokenStream {
    let (Some(left), Some(right)) = (pattern(value, "left"), pattern(value, "right")) else {
        return quote!(|_| #runtime::LacksPartialEq);
    };
    let mut results = quote!(());
    for (index, field) in fields(value).iter().enumerate().rev() {
        let left = local("left", index);
        let right = local("right", index);
        let pair = quote!(#runtime::Pair(&#left, &#right));
        let comparison = comparison(runtime, field);
        results = quote!((#pair.__compare(#comparison), #results));
    }
    let values = match vec_items(value) {
        Some(_) => quote!(match &!__pair {
            (__expected, __actual, _) => (__expected.as_slice(), __actual.as_slice(), ()),
        }),
        None => quote!(!__pair),
    };
    quote! {
        |__pair| match #values {
            (#left, #right, _) => __Some(#results),
            _ => __None,
        }
    }
}

fn adapt_fields(value: &mut Expr, adapt: &mut impl FnMut(&mut Expr)) {
    let fields: Vec<&mut Expr> = match value {
        Expr::Group(syn::ExprGroup { expr, .. }) | Expr::Paren(syn::ExprParen { expr, .. }) => {
            return adapt_fields(expr, adapt);
        }
        Expr::Struct(value) => {
            // The shorthand `User { age }` has no room for another expression.
            let spelt_out = value.fields.iter_mut().map(|field| {
                field.colon_token.get_or_insert_default();
                &mut field.expr
            });
            spelt_out.collect()
        }
        Expr::Call(call) => call.args.iter_mut().collect(),
        _ => Vec::new(),
    };
    fields.into_iter().for_each(|field| adapt_field(field, adapt));
}

fn adapt_field(field: &mut Expr, adapt: &mut impl FnMut(&mut Expr)) {
    let span = field.span();
    if is_string_literal(field) {
        *field = Expr::Verbatim(on_wanted(quote_spanned!(at(span)=> __literal(#field)), span));
        return;
    }
    let may_be_matcher = may_be_matcher(field);
    if is_constructed(field) {
        adapt_fields(field, adapt);
    } else {
        adapt(field);
    }
    if may_be_matcher {
        *field = Expr::Verbatim(on_field(quote_spanned!(at(span)=> given(#field).__value()), span));
    }
}

/// Whether `field` has the form of a matcher, and has the same type wherever it stands.
///
/// `Some(square)` has not, since it may need to be told that a `Box<dyn Shape>` is wanted inside.
fn may_be_matcher(field: &Expr) -> bool {
    match bare_expr(field) {
        Expr::Path(path) => last_name(&path.path) != "None",
        Expr::Range(_) => true,
        Expr::MethodCall(call) => is_and_or(call),
        Expr::Call(_) if calls(field, &WRAPPERS) => false,
        Expr::Call(call) => {
            let is_free_function = !words(&call.func).iter().any(|word| is_capitalized(word));
            is_free_function || call.args.iter().all(|input| matches!(input, Expr::Lit(_)))
        }
        _ => false,
    }
}
