//! Expanding a block that is still being typed, so that an editor can complete inside it.
//!
//! rust-analyzer expands the block twice: as it stands, and with a marker at the cursor. It
//! completes only if the two expansions are the same up to that marker.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt, quote};
use syn::{Expr, ExprField};

use super::parse::{COUNTS, Chain};
use crate::facet;
use crate::runtime::Runtime;
use crate::source::MISSING_NAME;
use crate::syntax::tokens::{is_punct, with_stream};

const INFIX_WORDS: [&str; 3] = ["as", "else", "in"];
const STATEMENT_WORDS: [&str; 7] =
    ["for", "if", "in_any_order", "in_order", "let", "match", "while"];

/// Adds the name that is missing after a dot, and the `;` that is missing after such a name.
pub fn mend(body: TokenStream) -> TokenStream {
    let tokens: Vec<_> = body.into_iter().collect();
    let mut mended = TokenStream::new();
    for (at, token) in tokens.iter().enumerate() {
        mended.append(mend_inside(token));
        let (before, rest) = (&tokens[..at], &tokens[at + 1..]);
        if ends_in_dot(&tokens[..=at]) {
            let name = proc_macro2::Ident::new(MISSING_NAME, token.span());
            match rest.first() {
                _ if starts_statement(rest) => mended.extend(quote!(#name;)),
                Some(next) if is_punct(next, '.') => {}
                None | Some(TokenTree::Punct(_)) => mended.extend(quote!(#name)),
                _ => {}
            }
        } else if let (true, Some(TokenTree::Ident(next))) = (ends_in_dot(before), rest.first()) {
            if !starts_statement(&tokens[at..]) && !INFIX_WORDS.iter().any(|word| next == word) {
                mended.extend(quote!(;));
            }
        }
    }
    mended
}

fn mend_inside(token: &TokenTree) -> TokenTree {
    let TokenTree::Group(group) = token else { return token.clone() };
    with_stream(group, mend(group.stream())).into()
}

fn ends_in_dot(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [.., before, last] if is_punct(last, '.') && !is_punct(before, '.'))
}

fn starts_statement(tokens: &[TokenTree]) -> bool {
    match tokens {
        [TokenTree::Ident(word), TokenTree::Group(inputs), ..]
            if inputs.delimiter() == Delimiter::Parenthesis =>
        {
            COUNTS.iter().any(|count| word == count)
        }
        [TokenTree::Ident(word), ..] => STATEMENT_WORDS.iter().any(|start| word == start),
        _ => false,
    }
}

/// The impostor of a line that has got no further than its count.
pub fn lone_impostor(line: &Expr) -> Option<&Expr> {
    let chain = Chain::of(line);
    match (chain.root, chain.links.as_slice()) {
        (Expr::Call(count), []) => count.args.first(),
        (_, [of]) if of.method == "of" => of.args.first(),
        _ => None,
    }
}

/// For a line that ends in `.name`: that name on a value whose methods are what may come next.
pub fn next_name(runtime: &Runtime, field: &ExprField) -> Expr {
    let ExprField { base, dot_token, member, .. } = field;
    let offered = match lone_impostor(base) {
        Some(impostor) => {
            let slot = facet::wanted_slot(None);
            quote!((#impostor).__imposterize(#slot).1)
        }
        None => quote!(#runtime::Clauses),
    };
    for_editors(quote!(#offered #dot_token #member))
}

/// The compiler does not see `code`, since it would only report the mistake again.
pub fn for_editors(code: impl ToTokens) -> Expr {
    Expr::Verbatim(quote!({
        #[allow(unexpected_cfgs)]
        {
            #[cfg(rust_analyzer)]
            let _ = #code;
        }
    }))
}

#[cfg(test)]
mod tests {
    use super::mend;

    fn assert_mended(typed: &str, mended: &str) {
        let words = |tokens: proc_macro2::TokenStream| tokens.to_string().replace(' ', "");
        let mended = mended.replace('?', crate::source::MISSING_NAME);
        assert_eq!(words(mend(typed.parse().unwrap())), words(mended.parse().unwrap()));
    }

    #[test]
    fn adds_what_is_missing() {
        assert_mended("one(m).", "one(m).?");
        assert_mended("in_order! { one(m).; }", "in_order! { one(m).?; }");
        assert_mended("one(m). never(m).f();", "one(m).?; never(m).f();");
        assert_mended("one(m). let a = 1;", "one(m).?; let a = 1;");
        assert_mended("one(m).dep never(m).f();", "one(m).dep; never(m).f();");
        assert_mended("one(m).f(user., 1..);", "one(m).f(user.?, 1..);");
    }

    #[test]
    fn the_cursor_changes_nothing_before_it() {
        let expanded = |typed: String| {
            crate::block::expectations(&super::Runtime::default(), typed.parse().unwrap())
                .to_string()
        };
        for typed in [
            "one(m).$",
            "one(m).dep$ never(m).f();",
            "for m in all { exactly(2).of(m).$ }",
            "one(m).f().$;",
            "one(m).f(user.$).returns(1);",
            "one(m).f(_).answers(|user| user.na$);",
            "one(acc$)",
        ] {
            let marked = expanded(typed.replace('$', "raCompletionMarker"));
            let (before, _) = marked.split_once("raCompletionMarker").expect(typed);
            assert!(expanded(typed.replace('$', "")).starts_with(before), "{typed}");
        }
    }

    #[test]
    fn leaves_whole_code_alone() {
        let code = "for n in 0..=a.0 { one(m).f(User { .. }, a.b as u8, &c[..], 1.., 2.); }";
        assert_mended(code, code);
    }
}
