//! Where and how a test has failed, so that two failures can be compared.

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
