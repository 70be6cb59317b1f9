//! Deals with code that is not plain Rust in a source file: the bodies of macros, and doc tests.
//!
//! A macro's body is read like any other code if it parses. What cannot be read cannot be rewritten,
//! so the mocks that it states expectations on have to stay.

use std::ops::Range;

use proc_macro2::{Group, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Block, Expr, Stmt, Token};

use super::walk::Walk;
use crate::source::{last_name, place, split_words};

/// The statements or expressions in a call of a macro, or in the rules of a `macro_rules!`.
pub(super) fn code_in(call: &syn::Macro) -> Option<Vec<Stmt>> {
    if last_name(&call.path) == "macro_rules" {
        // Each rule is a group with the pattern, and a group with the code.
        let groups = call.tokens.clone().into_iter().filter_map(|token| match token {
            TokenTree::Group(group) => Some(without_dollars(group.stream())),
            _ => None,
        });
        let rules = groups.skip(1).step_by(2).map(|code| Block::parse_within.parse2(code).ok());
        return Some(rules.collect::<Option<Vec<_>>>()?.concat());
    }
    call.parse_body_with(Block::parse_within).ok().or_else(|| {
        let list = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated).ok()?;
        Some(
            list.into_iter()
                .map(|item| Stmt::Expr(Expr::Paren(parenthesized(item)), None))
                .collect(),
        )
    })
}

/// Keeps the items of a list from being taken for neighbouring statements.
fn parenthesized(item: Expr) -> syn::ExprParen {
    syn::ExprParen { attrs: Vec::new(), paren_token: Default::default(), expr: Box::new(item) }
}

/// Makes each `$name` a plain name. A repetition keeps its `$`, and so does not parse.
fn without_dollars(tokens: TokenStream) -> TokenStream {
    let mut tokens = tokens.into_iter().peekable();
    let mut plain = TokenStream::new();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Punct(mark)
                if mark.as_char() == '$' && matches!(tokens.peek(), Some(TokenTree::Ident(_))) => {}
            TokenTree::Group(group) => {
                let mut new = Group::new(group.delimiter(), without_dollars(group.stream()));
                new.set_span(group.span());
                plain.extend([TokenTree::Group(new)]);
            }
            other => plain.extend([other]),
        }
    }
    plain
}

impl Walk<'_> {
    /// Objects to the mocks that some text, which cannot be rewritten, states expectations on.
    pub fn out_of_reach(&mut self, text: &str, place: Range<usize>, whereabouts: &str) {
        let words: Vec<_> =
            split_words(text).filter(|word| !word.is_empty()).map(str::to_owned).collect();
        let named = self.mocks_among(&words);
        let declares_mocks = words.iter().any(|word| word == "mockall" || word == "automock");
        for word in &words {
            let Some(method) = word.strip_prefix("expect_").or(word.strip_suffix("_context"))
            else {
                continue;
            };
            let all = self.names.mocks_with(method);
            let mut mocks = Vec::from_iter(named.iter().copied().filter(|mock| all.contains(mock)));
            if mocks.is_empty() && !declares_mocks && !self.names.functions.contains(word) {
                mocks = self.survey.nearest(all, self.scope.module);
            }
            for mock in mocks {
                self.object(mock, place.clone(), format!("an expectation stands in {whereabouts}"));
            }
        }
        if declares_mocks {
            self.leave_over(place, format!("mockall is used in {whereabouts}"));
        }
    }

    /// Reads the doc tests in a file's comments.
    pub fn add_doc_comments(&mut self) {
        let mut offset = 0;
        let lines = self.source.text.split_inclusive('\n').filter_map(|line| {
            offset += line.len();
            let comment = line.trim_start();
            let text = comment.strip_prefix("///").or(comment.strip_prefix("//!"))?;
            Some((offset - line.len(), text))
        });
        for (offset, example) in doc_tests(lines) {
            self.out_of_reach(&example, offset..offset, "a doc test");
        }
    }

    /// Reads the doc tests in `#[doc = include_str!("..")]`, or in a `/** .. */`.
    pub fn add_doc_attribute(&mut self, attribute: &Attribute) {
        let written = self.source.of(attribute);
        let text = match written.split_once("include_str!") {
            Some((before, rest)) if before.contains("doc") && written.starts_with('#') => {
                let path = &self.survey.files[self.file].path;
                let names =
                    rest.split('"').skip(1).step_by(2).map(|name| name.trim_start_matches('/'));
                // A path that `concat!` puts together starts at the package's folder.
                let paths = names
                    .flat_map(|name| path.ancestors().skip(1).map(move |from| from.join(name)));
                paths
                    .into_iter()
                    .find_map(|path| std::fs::read_to_string(path).ok())
                    .unwrap_or_default()
            }
            _ if written.starts_with("/*") => written.replace(" * ", " "),
            _ => return,
        };
        for (_, example) in doc_tests(text.split_inclusive('\n').map(|line| (0, line))) {
            self.out_of_reach(&example, place(attribute), "a doc test");
        }
    }
}

/// The examples in lines of Markdown that rustdoc compiles, each with the offset of its first line.
fn doc_tests<'t>(lines: impl Iterator<Item = (usize, &'t str)>) -> Vec<(usize, String)> {
    const TEST_TAGS: [&str; 6] =
        ["", "rust", "no_run", "should_panic", "test_harness", "compile_fail"];
    let mut examples = Vec::new();
    let mut open: Option<(usize, bool, String)> = None;
    for (offset, line) in lines {
        let fence = line.trim().strip_prefix("```").or(line.trim().strip_prefix("~~~"));
        match (fence, &mut open) {
            (Some(tags), None) => {
                let mut tags = tags.trim_start_matches('`').split([',', ' ']);
                let is_test =
                    tags.all(|tag| TEST_TAGS.contains(&tag) || tag.starts_with("edition"));
                open = Some((offset, is_test, String::new()));
            }
            (Some(_), Some(_)) => {
                let closed = open.take().filter(|(_, is_test, _)| *is_test);
                examples.extend(closed.map(|(start, _, code)| (start, code)));
            }
            (None, Some((_, _, code))) => code.push_str(line),
            (None, None) => {}
        }
    }
    examples
}

#[cfg(test)]
mod tests {
    use super::doc_tests;

    #[test]
    fn only_examples_that_are_compiled_count() {
        let text =
            "```\na\n```\nb\n```rust,ignore\nc\n```\n```toml\nd\n```\n ```rust, no_run\ne\n```\n";
        let examples = doc_tests(text.split_inclusive('\n').enumerate());
        assert_eq!(examples, [(0, "a\n".to_owned()), (10, "e\n".to_owned())]);
    }
}
