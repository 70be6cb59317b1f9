//! Tells whether a test depends on the words of one of mockall's panics, which our reports lack.

use std::collections::BTreeSet;

use syn::{Attribute, Expr, Lit, Meta};

use super::attributes;
use super::walk::Walk;
use crate::source::split_words;

/// The fixed parts of mockall's messages, with `0` for each number.
const MESSAGES: [&str; 8] = [
    "No matching expectation found",
    "Expectation(<anything>) called 0 time(s) which is fewer than expected 0",
    "Expectation(<function>) called 0 times",
    "called 0 times which is more than the expected 0",
    "should not have been called",
    "Method sequence violation",
    "Returning default values requires the \"nightly\" feature",
    "called twice, but it returns by move",
];
/// A text with one of these is mockall's, whatever else it holds.
const PHRASES: [&str; 10] = [
    "matching expectation",
    "Expectation(",
    "time(s)",
    "fewer than expected",
    "more than the expected",
    "sequence violation",
    "should not have been called",
    "default values",
    "returns by move",
    "exact call count",
];

impl Walk<'_> {
    /// Notes a function that expects a panic with mockall's words, or catches one and reads them.
    pub fn note_panic_test(&mut self, function: usize, attributes: &[Attribute]) {
        let text = &self.source.text[self.survey.functions[function].at.place.clone()];
        let catches = text.contains("catch_unwind") || text.contains(".join()");
        match expected(attributes).filter(|text| is_mockalls(text)) {
            Some(expected) => self.panic_tests.push((function, expected)),
            None if catches && holds_a_phrase(text) => {
                self.panic_tests.push((function, String::new()));
            }
            None => {}
        }
    }

    /// The panic may come from a mock that its text names, that the test uses, or that a helper makes.
    pub fn object_to_panic_tests(&mut self, first_function: usize) {
        let helpers =
            self.survey.functions[first_function..].iter().filter(|function| !function.is_test);
        let of_helpers: BTreeSet<_> =
            helpers.flat_map(|helper| helper.mocks.iter().copied()).collect();
        for (test, expected) in std::mem::take(&mut self.panic_tests) {
            let test = &self.survey.functions[test];
            let words = split_words(&expected);
            let names =
                Vec::from_iter(words.filter(|word| word.starts_with("Mock")).map(str::to_owned));
            let mut mocks = BTreeSet::from_iter(self.mocks_among(&names));
            if mocks.is_empty() {
                mocks = &test.mocks | &of_helpers;
            }
            let place = test.at.place.clone();
            for mock in mocks {
                self.object(mock, place.clone(), "a test expects mockall's own panic text");
            }
        }
    }
}

fn holds_a_phrase(text: &str) -> bool {
    PHRASES.iter().any(|phrase| text.contains(phrase))
}

/// Whether the `expected` of a `should_panic` could be a part of one of mockall's messages.
fn is_mockalls(expected: &str) -> bool {
    let mut words = expected.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
    // A predicate describes its argument as `var`.
    let is_theirs = |word: &str| {
        word == "var" || word.to_lowercase().starts_with("mock") && word.contains("::")
    };
    let mut pattern =
        Vec::from_iter(expected.chars().map(|c| if c.is_ascii_digit() { '0' } else { c }));
    pattern.dedup_by(|next, before| *next == '0' && *before == '0');
    let pattern = String::from_iter(pattern);
    holds_a_phrase(expected)
        || words.any(is_theirs)
        || pattern.contains(char::is_alphabetic)
            && MESSAGES.iter().any(|message| message.contains(&pattern))
}

/// The text that a `should_panic` among the attributes expects.
fn expected(attributes: &[Attribute]) -> Option<String> {
    let value = match attributes::find(attributes, "should_panic")?.meta {
        Meta::NameValue(pair) => pair.value,
        Meta::List(list) => list.parse_args::<syn::MetaNameValue>().ok()?.value,
        Meta::Path(_) => return None,
    };
    let Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) = value else { return None };
    Some(text.value())
}

#[cfg(test)]
mod tests {
    use super::is_mockalls;

    #[test]
    fn only_mockalls_words_are_taken_for_its_own() {
        for text in [
            "MockDoor::open(1): No matching",
            "called 0 time",
            "No matching",
            "expected 12",
            "var == 3",
        ] {
            assert!(is_mockalls(text), "{text}");
        }
        for text in
            ["called `Option::unwrap()` on a `None` value", "more than 3 retries", "Mocked", ""]
        {
            assert!(!is_mockalls(text), "{text}");
        }
    }
}
