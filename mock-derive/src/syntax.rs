//! Small questions about tokens and syntax trees, which all the macros ask.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt};
use syn::punctuated::Punctuated;
use syn::{Expr, Macro, Path, Token};

use crate::lists::Listing;

pub fn located_at(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

/// The same tokens, resolving as before, which errors will point to `span` for.
pub fn relocated(tokens: &TokenStream, span: Span) -> TokenStream {
    let relocate = |mut token: TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    stream(&tokens.clone().into_iter().list_of(relocate))
}

pub fn stream(trees: &[TokenTree]) -> TokenStream {
    let mut stream = TokenStream::new();
    stream.append_all(trees);
    stream
}

/// A name of generated code's own.
pub fn local(name: &str, index: usize) -> Ident {
    Ident::new(&format!("__{name}{index}"), Span::mixed_site())
}

pub fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

pub fn last_name(path: &Path) -> String {
    path.segments.last().map_or_else(String::new, |segment| segment.ident.to_string())
}

pub fn is_capitalized(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// Looks through parentheses, and through the invisible ones around a `$value:expr`.
pub fn bare_expr(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(group) => bare_expr(&group.expr),
        Expr::Paren(paren) => bare_expr(&paren.expr),
        _ => expr,
    }
}

/// The last name of the function that `expr` calls, and the arguments.
pub fn as_call(expr: &Expr) -> Option<(String, &Punctuated<Expr, Token![,]>)> {
    let Expr::Call(call) = bare_expr(expr) else { return None };
    let Expr::Path(function) = bare_expr(&call.func) else { return None };
    Some((last_name(&function.path), &call.args))
}

/// A method's name on a recorder. A std trait would claim these before an inherited method could.
pub fn recorder_name(method: &Ident) -> Ident {
    const CLAIMED: [&str; 8] =
        ["borrow", "borrow_mut", "clone", "deref", "into", "to_owned", "try_into", "type_id"];
    match CLAIMED.iter().find(|name| method == name) {
        Some(name) => Ident::new(&format!("__{name}"), method.span()),
        None => method.clone(),
    }
}

/// Whether `expr` names a variable or a part of one, as opposed to making a value.
pub fn is_variable(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Path(path) => {
            path.path.get_ident().is_some_and(|name| !is_capitalized(&name.to_string()))
        }
        Expr::Field(_) | Expr::Index(_) => true,
        Expr::Unary(unary) => matches!(unary.op, syn::UnOp::Deref(_)),
        _ => false,
    }
}

pub fn macro_arguments(call: &Macro) -> Option<Punctuated<Expr, Token![,]>> {
    call.parse_body_with(Punctuated::parse_terminated).ok()
}

/// The items of `vec![a, b]`.
pub fn vec_items(expr: &Expr) -> Option<Punctuated<Expr, Token![,]>> {
    match bare_expr(expr) {
        Expr::Macro(call) if last_name(&call.mac.path) == "vec" => macro_arguments(&call.mac),
        _ => None,
    }
}

/// Whether any word, or any lifetime written with its quote, satisfies `is_wanted`.
pub fn mentions(tokens: &dyn ToTokens, is_wanted: &dyn Fn(&str) -> bool) -> bool {
    words(tokens).iter().any(|word| is_wanted(word))
}

/// All identifiers and lifetimes, in order.
pub fn words(tokens: &dyn ToTokens) -> Vec<String> {
    let mut found = Vec::new();
    let mut quote = "";
    for token in tokens.to_token_stream() {
        match &token {
            TokenTree::Group(group) => found.append(&mut words(&group.stream())),
            TokenTree::Ident(ident) => found.push(format!("{quote}{ident}")),
            _ => {}
        }
        quote = if is_punct(&token, '\'') { "'" } else { "" };
    }
    found
}

/// Replaces words and lifetimes, except the later segments of a path.
pub fn replace_words(
    tokens: &dyn ToTokens,
    replace: &dyn Fn(&str) -> Option<TokenStream>,
) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    for token in tokens.to_token_stream() {
        let replacement = match (&token, output.as_slice()) {
            (TokenTree::Group(group), _) => {
                let mut replaced =
                    Group::new(group.delimiter(), replace_words(&group.stream(), replace));
                replaced.set_span(group.span());
                Some(replaced.into_token_stream())
            }
            (TokenTree::Ident(_), [.., TokenTree::Punct(first), second])
                if first.as_char() == ':'
                    && first.spacing() == proc_macro2::Spacing::Joint
                    && is_punct(second, ':') =>
            {
                None
            }
            (TokenTree::Ident(name), [.., last]) if is_punct(last, '\'') => {
                replace(&format!("'{name}")).inspect(|_| drop(output.pop()))
            }
            (TokenTree::Ident(name), _) => replace(&name.to_string()),
            _ => None,
        };
        match replacement {
            Some(replacement) => output.append(&mut replacement.into_iter().list()),
            None => output.push(token),
        }
    }
    stream(&output)
}
