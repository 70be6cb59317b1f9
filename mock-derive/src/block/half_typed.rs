//! Mends a block that is still being typed, so that it parses and an editor can complete inside it.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{TokenStreamExt, quote};

use super::chain::COUNTS;
use crate::source::MISSING_NAME;
use crate::syntax::tokens::{ends_in_path_separator, is_punct, with_stream};

const INFIX_WORDS: [&str; 3] = ["as", "else", "in"];
const STATEMENT_WORDS: [&str; 7] =
    ["for", "if", "in_any_order", "in_order", "let", "match", "while"];

/// Adds the name that is missing after a dot or a `::`, and the `;` that is missing after such a name.
pub fn mend(body: TokenStream) -> TokenStream {
    let tokens: Vec<_> = body.into_iter().collect();
    let mut mended = TokenStream::new();
    for (at, token) in tokens.iter().enumerate() {
        mended.append(mend_inside(token));
        let (before, rest) = (&tokens[..at], &tokens[at + 1..]);
        let ends_path = rest.first().is_none_or(|next| is_punct(next, ',') || is_punct(next, ';'));
        if ends_path && ends_in_path_separator(&tokens[..=at]) {
            mended.append(proc_macro2::Ident::new(MISSING_NAME, token.span()));
        } else if ends_in_dot(&tokens[..=at]) {
            let name = proc_macro2::Ident::new(MISSING_NAME, token.span());
            match rest.first() {
                _ if starts_statement(rest) => mended.extend(quote!(#name;)),
                Some(next) if is_punct(next, '.') => {}
                None | Some(TokenTree::Punct(_)) => mended.extend(quote!(#name)),
                _ => {}
            }
        } else if let [TokenTree::Ident(_), TokenTree::Ident(next), ..] = &tokens[at..] {
            if ends_in_dot(before)
                && !starts_statement(&tokens[at..])
                && !INFIX_WORDS.iter().any(|word| next == word)
            {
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
        assert_mended("one(m).f(Event::, a::b);", "one(m).f(Event::?, a::b);");
        assert_mended("one(m).f(user., _);", "one(m).f(user.?, _);");
        assert_mended("one(m).f(user., 1..);", "one(m).f(user.?, 1..);");
    }

    #[test]
    fn leaves_whole_code_alone() {
        let code = "for n in 0..=a.0 { one(m).f(User { .. }, a.b as u8, &c[..], 1.., 2.); }";
        assert_mended(code, code);
    }
}
