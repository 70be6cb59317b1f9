//! Where and how a test has failed, so that two failures can be compared.

use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

use super::steady::steady;
use crate::process::Ending;

#[derive(Clone, PartialEq)]
pub struct Failure {
    /// The file and line of its last panic.
    pub place: Option<(String, usize)>,
    /// Its first paragraph, since the rest of a mock's report lists what pruning takes away.
    pub message: String,
    /// Of the first panic, if the last is only that of a thread's `join`.
    cause: Option<Box<Failure>>,
}

impl Failure {
    /// `None` if it has passed.
    pub fn of(ending: Ending, output: &str) -> Option<Self> {
        let other = |message: &str| Failure { place: None, message: steady(message), cause: None };
        let status = match ending {
            Ending::Exited(status) if status.success() => return None,
            Ending::Exited(status) => status,
            Ending::TimedOut => return Some(other("it does not end")),
        };
        let mut panics = output.split(" panicked at ").skip(1).filter_map(Failure::of_panic);
        let (first, last) = (panics.next(), panics.last());
        let returned = output.lines().rfind(|line| line.starts_with("Error: ")).map(other);
        let panic = match last {
            Some(last) if last.message.contains("Any { .. }") => {
                Some(Failure { cause: first.map(Box::new), ..last })
            }
            last => last.or(first),
        };
        let did_not_panic = output.contains("did not panic").then(|| other("it does not panic"));
        panic.or(returned).or(did_not_panic).or_else(|| Some(other(&status.to_string())))
    }

    fn of_panic(text: &str) -> Option<Self> {
        let mut lines = text.lines();
        let mut place = lines.next()?.trim_end_matches(':').rsplitn(3, ':').skip(1);
        let (line, file) = (place.next()?.parse().ok()?, place.next()?.to_owned());
        let is_its = |line: &&str| {
            !line.is_empty()
                && !["note: ", "test ", "FAILED", "stack backtrace"]
                    .iter()
                    .any(|s| line.starts_with(s))
        };
        let message = steady(&lines.take_while(is_its).collect::<Vec<_>>().join("\n"));
        Some(Failure { place: Some((file, line)), message, cause: None })
    }

    /// The positions of the words in which two failures differ, as they do by a fresh id. `None` if
    /// they differ in more than that: in their place, or in their number of words.
    pub fn differing_words(&self, other: &Failure) -> Option<BTreeSet<usize>> {
        let words = self.words();
        let other_words = other.words();
        let are_alike = self.place == other.place
            && self.origin().place == other.origin().place
            && words.len() == other_words.len()
            // Without a place, only the message tells one way of failing from another.
            && (self.place.is_some() || self.message.starts_with("Error: ") || self == other);
        let differing = (0..words.len()).filter(|&index| words[index] != other_words[index]);
        are_alike.then(|| differing.collect())
    }

    fn words(&self) -> Vec<&str> {
        let messages = [Some(self), self.cause.as_deref()].into_iter().flatten();
        let is_gap =
            |character: char| character.is_whitespace() || "\"'(),[]{}".contains(character);
        let words = messages.flat_map(|failure| failure.message.split(is_gap));
        words.filter(|word| !word.is_empty()).collect()
    }

    /// The panic that it all began with.
    pub fn origin(&self) -> &Failure {
        self.cause.as_deref().unwrap_or(self)
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.origin() {
            Failure { place: Some((file, line)), message, .. } => {
                write!(f, "{file}:{line}: {message}")
            }
            Failure { message, .. } => f.write_str(message),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn panic_at(line: usize, message: &str) -> Failure {
        Failure::of_panic(&format!("src/lib.rs:{line}:1:\n{message}")).unwrap()
    }

    #[test]
    fn an_id_is_one_word_and_another_place_or_length_is_another_failure() {
        let first = panic_at(1, r#"Order { id: "1f-a2", total: 8 }"#);
        let again = panic_at(1, r#"Order { id: "1f-c3", total: 8 }"#);
        assert_eq!(first.differing_words(&again), Some([2].into()));
        assert_eq!(first.differing_words(&panic_at(2, &first.message)), None);
        assert_eq!(first.differing_words(&panic_at(1, "no order")), None);
    }
}
