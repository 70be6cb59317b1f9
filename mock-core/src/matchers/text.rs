//! Matchers for text, and for the text that a value prints as.

use std::fmt::{self, Debug, Display, Formatter};

use super::Matcher;
use super::accepts::{Inner, description, refused_part};
use crate::text::brief;

pub struct Text {
    part: String,
    words: &'static str,
    refusal: &'static str,
    holds: fn(&str, &str) -> bool,
}

impl<T: AsRef<str> + ?Sized> Matcher<T> for Text {
    fn matches(&self, actual: &T) -> bool {
        (self.holds)(actual.as_ref(), &self.part)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "text {} {}", self.words, brief(&self.part))
    }

    fn explain(&self, _: &T, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.refusal, brief(&self.part))
    }
}

/// A `&str`, a `String`, a `char`, or anything else that is `Into<String>`.
#[diagnostic::on_unimplemented(
    message = "`contains` looks for text in text, and a `{Self}` is not text",
    note = "for an item of a slice or another collection, write `has_item(..)`"
)]
pub trait IntoText: Into<String> {}

#[diagnostic::do_not_recommend]
impl<T: Into<String>> IntoText for T {}

/// Accepts text that contains `part`. For a collection, see [`has_item`](super::has_item).
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!("no such key", contains("such"));
/// ```
pub fn contains(part: impl IntoText) -> Text {
    let holds = |text: &str, part: &str| text.contains(part);
    Text { part: part.into(), words: "containing", refusal: "does not contain", holds }
}

/// Accepts text that starts with `prefix`.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!("user:7", starts_with("user:"));
/// ```
pub fn starts_with(prefix: impl Into<String>) -> Text {
    let holds = |text: &str, part: &str| text.starts_with(part);
    Text { part: prefix.into(), words: "starting with", refusal: "does not start with", holds }
}

/// Accepts text that ends with `suffix`.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!("notes.md", ends_with(".md"));
/// ```
pub fn ends_with(suffix: impl Into<String>) -> Text {
    let holds = |text: &str, part: &str| text.ends_with(part);
    Text { part: suffix.into(), words: "ending with", refusal: "does not end with", holds }
}

/// Accepts text that equals `text` in all but case, also beyond ASCII.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!("Straße", eq_ignoring_case("STRASSE"));
/// ```
pub fn eq_ignoring_case(text: impl Into<String>) -> Text {
    Text {
        part: text.into(),
        words: "equal, ignoring case, to",
        refusal: "differs in more than case from",
        holds: differ_only_in_case,
    }
}

fn differ_only_in_case(one: &str, other: &str) -> bool {
    // Each case has letters that only the other one folds together.
    let folded = |text: &str| -> Vec<(char, char)> {
        let fold = |written: char| {
            written.to_lowercase().flat_map(char::to_uppercase).map(move |to| (written, to))
        };
        text.chars().flat_map(fold).collect()
    };
    // `I` is the capital of two different letters, `i` and the dotless `ı`.
    let is_dotless_beside_dotted = |one: char, other: char| one == 'ı' && !"ıI".contains(other);
    let (one, other) = (folded(one), folded(other));
    one.len() == other.len()
        && one.iter().zip(&other).all(|(&(a, folded_a), &(b, folded_b))| {
            folded_a == folded_b
                && !is_dotless_beside_dotted(a, b)
                && !is_dotless_beside_dotted(b, a)
        })
}

/// Accepts a value whose `Display` text `matcher` accepts.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(std::net::Ipv4Addr::LOCALHOST, displays_as("127.0.0.1"));
/// ```
pub fn displays_as<M, How>(matcher: M) -> Displayed<M, How> {
    Displayed(Inner::new(matcher), "Display text")
}

/// A matcher of the `Display` text, and what reports call that text.
pub struct Displayed<M, How>(pub(super) Inner<M, How>, pub(super) &'static str);

impl<T: Display + ?Sized, M, How> Matcher<T> for Displayed<M, How>
where
    Inner<M, How>: Matcher<str>,
{
    fn matches(&self, actual: &T) -> bool {
        self.0.matches(&actual.to_string())
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "a value whose {} is {}", self.1, description(&self.0))
    }

    fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "has the {} {}", self.1, refused_part(&self.0, actual.to_string().as_str()))
    }
}

/// Accepts a value whose `Debug` text `matcher` accepts.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(Some(1), debugs_as("Some(1)"));
/// ```
pub fn debugs_as<M, How>(matcher: M) -> Debugged<M, How> {
    Debugged(Inner::new(matcher))
}

pub struct Debugged<M, How>(Inner<M, How>);

impl<T: Debug + ?Sized, M, How> Matcher<T> for Debugged<M, How>
where
    Inner<M, How>: Matcher<str>,
{
    fn matches(&self, actual: &T) -> bool {
        self.0.matches(&format!("{actual:?}"))
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "a value whose Debug text is {}", description(&self.0))
    }

    fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "has the Debug text {}", refused_part(&self.0, format!("{actual:?}").as_str()))
    }
}

combinable!(Text, Displayed<M, K>, Debugged<M, K>);
