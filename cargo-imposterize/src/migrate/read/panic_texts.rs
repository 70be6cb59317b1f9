//! Tells whether a test depends on the words of one of mockall's panics, which our reports lack.

use syn::{Attribute, Expr, Lit, Meta};

use super::attributes;

/// The fixed parts of mockall's messages.
const MESSAGES: [&str; 8] = [
    "No matching expectation found",
    "Expectation(<anything>) called",
    "time(s) which is fewer than expected",
    "times which is more than the expected",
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

pub(super) fn holds_a_phrase(text: &str) -> bool {
    PHRASES.iter().any(|phrase| text.contains(phrase))
}

/// Whether the `expected` of a `should_panic` could be a part of one of mockall's messages.
pub(super) fn is_mockalls(expected: &str) -> bool {
    let mut words = expected.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
    let is_mocked_path =
        |word: &str| word.to_lowercase().starts_with("mock") && word.contains("::");
    let is_count =
        expected.strip_prefix("called ").is_some_and(|rest| rest.starts_with(char::is_numeric));
    holds_a_phrase(expected)
        || is_count
        || words.any(is_mocked_path)
        || !expected.is_empty() && MESSAGES.iter().any(|message| message.contains(expected))
}

/// The text that a `should_panic` among the attributes expects.
pub(super) fn expected(attributes: &[Attribute]) -> Option<String> {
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
        for text in ["MockDoor::open(1): No matching", "called 0 time", "No matching", "fewer than"]
        {
            assert!(is_mockalls(text), "{text}");
        }
        for text in
            ["called `Option::unwrap()` on a `None` value", "more than 3 retries", "Mocked", ""]
        {
            assert!(!is_mockalls(text), "{text}");
        }
    }
}
