//! Spans, names, and searching or replacing words in tokens.

use proc_macro2::{Group, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident};
use syn::Path;

/// A span for generated code, whose errors are to point at `span`.
///
/// Unlike `span` itself, it keeps lints quiet, and resolves names as `quote!` does.
pub fn at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// The same tokens, resolving as before, which errors will point to `span` for.
pub fn relocated(tokens: &TokenStream, span: Span) -> TokenStream {
    let relocate = |mut token: TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    tokens.clone().into_iter().map(relocate).collect()
}

/// Gives the name another span. The span brings this crate's edition with it, so a name that has
/// become a keyword since an older edition is made raw.
pub fn respanned(name: &Ident, span: Span) -> Ident {
    const NEWER_KEYWORDS: [&str; 5] = ["async", "await", "dyn", "gen", "try"];
    let text = name.to_string();
    if NEWER_KEYWORDS.contains(&text.as_str()) {
        return Ident::new_raw(&text, span);
    }
    let mut name = name.clone();
    name.set_span(span);
    name
}

/// A name of generated code's own.
pub fn local(name: &str, index: usize) -> Ident {
    format_ident!("__{name}{index}")
}

/// The name of a generated item, which no lint takes for the user's.
pub fn derived_name(prefix: &str, name: &Ident, suffix: &str) -> Ident {
    format_ident!("{prefix}{}{suffix}", name, span = at(name.span()))
}

/// A method's name on a recorder. A std trait would claim these before an inherited method could.
pub fn recorder_name(method: &Ident) -> Ident {
    const CLAIMED: [&str; 8] =
        ["borrow", "borrow_mut", "clone", "deref", "into", "to_owned", "try_into", "type_id"];
    let name = method.to_string();
    match CLAIMED.contains(&name.as_str()) {
        true => Ident::new(&format!("__{name}"), method.span()),
        false => method.clone(),
    }
}

pub fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

pub fn last_name(path: &Path) -> String {
    path.segments.last().map_or_else(String::new, |segment| segment.ident.to_string())
}

/// The name before the last one, such as a function's type or a trait's module.
pub fn parent_name(path: &Path) -> Option<String> {
    path.segments.iter().rev().nth(1).map(|segment| segment.ident.to_string())
}

pub fn is_capitalized(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// Whether `name` is in capitals alone, as a constant's is.
pub fn is_name_of_constant(name: &str) -> bool {
    is_capitalized(name) && !name.contains(char::is_lowercase)
}

/// Whether any word, or any lifetime written with its quote, satisfies `is_wanted`.
pub fn mentions(tokens: impl ToTokens, is_wanted: impl Fn(&str) -> bool) -> bool {
    words(tokens).iter().any(|word| is_wanted(word))
}

/// All identifiers and lifetimes, in order.
pub fn words(tokens: impl ToTokens) -> Vec<String> {
    let mut found = Vec::new();
    add_words(tokens.into_token_stream(), &mut found);
    found
}

fn add_words(tokens: TokenStream, found: &mut Vec<String>) {
    let mut quote = "";
    for token in tokens {
        match &token {
            TokenTree::Group(group) => add_words(group.stream(), found),
            TokenTree::Ident(ident) => found.push(format!("{quote}{ident}")),
            _ => {}
        }
        quote = if is_punct(&token, '\'') { "'" } else { "" };
    }
}

/// Replaces words and lifetimes, except the later segments of a path.
pub fn replace_words(
    tokens: impl ToTokens,
    replace: impl Fn(&str) -> Option<TokenStream>,
) -> TokenStream {
    with_words_replaced(tokens.into_token_stream(), &replace)
}

pub fn replace_word(tokens: impl ToTokens, old: &str, new: impl ToTokens) -> TokenStream {
    replace_words(tokens, |word| (word == old).then(|| new.to_token_stream()))
}

fn with_words_replaced(
    tokens: TokenStream,
    replace: &dyn Fn(&str) -> Option<TokenStream>,
) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let replacement = match (&token, output.as_slice()) {
            (TokenTree::Group(group), _) => {
                let inside = with_words_replaced(group.stream(), replace);
                Some(with_stream(group, inside).into_token_stream())
            }
            (TokenTree::Ident(_), before) if ends_in_path_separator(before) => None,
            (TokenTree::Ident(name), [.., last]) if is_punct(last, '\'') => {
                replace(&format!("'{name}")).inspect(|_| drop(output.pop()))
            }
            (TokenTree::Ident(name), _) => replace(&name.to_string()),
            _ => None,
        };
        match replacement {
            Some(replacement) => output.extend(replacement),
            None => output.push(token),
        }
    }
    output.into_iter().collect()
}

/// Replaces the word `old` where a `::` follows it.
pub fn replace_path_start(tokens: TokenStream, old: &str, new: &TokenStream) -> TokenStream {
    let tokens = Vec::from_iter(tokens);
    let each = tokens.iter().enumerate().map(|(index, token)| match token {
        TokenTree::Group(group) => {
            with_stream(group, replace_path_start(group.stream(), old, new)).into_token_stream()
        }
        TokenTree::Ident(word)
            if word == old
                && tokens.get(index + 1..index + 3).is_some_and(ends_in_path_separator) =>
        {
            new.clone()
        }
        other => other.to_token_stream(),
    });
    each.collect()
}

/// Each `name` of an `owner::name`.
pub fn members_of(owner: &str, tokens: TokenStream) -> Vec<Ident> {
    let tokens = Vec::from_iter(tokens);
    let each =
        tokens.iter().enumerate().flat_map(|(index, token)| match (token, &tokens[..index]) {
            (TokenTree::Group(group), _) => members_of(owner, group.stream()),
            (TokenTree::Ident(name), before @ [.., TokenTree::Ident(first), _, _])
                if first == owner && ends_in_path_separator(before) =>
            {
                vec![name.clone()]
            }
            _ => Vec::new(),
        });
    each.collect()
}

/// The same brackets round other tokens.
pub fn with_stream(group: &Group, stream: TokenStream) -> Group {
    let mut changed = Group::new(group.delimiter(), stream);
    changed.set_span(group.span());
    changed
}

pub fn ends_in_path_separator(tokens: &[TokenTree]) -> bool {
    let [.., TokenTree::Punct(first), second] = tokens else { return false };
    first.as_char() == ':' && first.spacing() == Spacing::Joint && is_punct(second, ':')
}
