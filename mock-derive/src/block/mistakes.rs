//! The errors for what was meant as an expectation, but is misspelt or is in mockall's words.

use syn::{Error, Expr, ExprMethodCall};

use super::chain::{CLAUSES, COUNTS, Chain};
use super::model::Call;
use crate::argument::is_only_a_pattern;
use crate::source::source;
use crate::spelling::{nearest, suggestion};

/// People bring these counts along from other libraries.
const FOREIGN_COUNTS: [&str; 7] = ["once", "one_of", "oneOf", "allow", "ignore", "expect", "times"];

/// The clauses of mockall, each group with what to write instead.
const MOCKALL_CLAUSES: [(&[&str], &str); 9] = [
    (&["return_const", "return_var"], "write `.returns(value)`"),
    (&["return_const_st"], "write `.returns(value).local()`"),
    (
        &["returning", "return_once"],
        "write `.answers(|..| ..)`, or `.returns(value)` if the result is always the same",
    ),
    (&["returning_st", "return_once_st"], "write `.answers(|..| ..).local()`"),
    (&["withf"], "write `.with(|a, b| ..)`, or a predicate in the place of one argument"),
    (&["withf_st"], "write `.with(|a, b| ..).local()`"),
    (
        &["times"],
        "the count comes first, as in `exactly(2).of(m).method()` or `between(1, 3).of(m).method()`",
    ),
    (&["once"], "the count comes first, as in `one(m).method()`"),
    (&["never"], "the count comes first, as in `never(m).method()`"),
];

pub fn combined(errors: impl IntoIterator<Item = Error>) -> Option<Error> {
    errors.into_iter().reduce(|mut all, next| {
        all.combine(next);
        all
    })
}

fn mockall_remedy(clause: &ExprMethodCall) -> Option<&'static str> {
    let known =
        MOCKALL_CLAUSES.iter().find(|(names, _)| names.iter().any(|name| clause.method == name));
    known.map(|(_, remedy)| *remedy)
}

pub fn bad_clause(clause: &ExprMethodCall) -> Error {
    let name = clause.method.to_string();
    let message = match mockall_remedy(clause) {
        Some(remedy) => format!("`{name}` is mockall's word; {remedy}"),
        None if !CLAUSES.contains(&name.as_str()) => {
            format!("`{name}` is not a clause; {}", suggestion(&name, &CLAUSES))
        }
        None if clause.args.len() == 1 => format!("`.{name}()` takes no argument"),
        None => format!("`.{name}(..)` takes one argument"),
    };
    Error::new(clause.method.span(), message)
}

/// The error for mockall's `.with(eq(7), always())`. A single matcher is told by its type.
pub fn matcher_in_with(call: &Call, clause: &ExprMethodCall) -> Error {
    let message = format!(
        "`.with(..)` takes one closure over all arguments; a matcher goes in the call, as in `.{}({})`",
        call.method,
        source(&clause.args),
    );
    Error::new_spanned(&clause.args, message)
}

/// The error for `expect_get().returning(..)`. Without such a clause, it may be a method's own name.
pub fn mockall_call(call: &ExprMethodCall, clauses: &[&ExprMethodCall]) -> Option<Error> {
    let written = call.method.to_string();
    let method = written.strip_prefix("expect_")?;
    clauses.iter().find_map(|clause| mockall_remedy(clause))?;
    let message = format!(
        "`{written}` is mockall's word; write the count, the call and the answer, \
         as in `one(m).{method}(..).returns(value)`"
    );
    Some(Error::new(call.method.span(), message))
}

pub fn missing_count(mock: &Expr) -> Error {
    let name = source(mock);
    Error::new_spanned(
        mock,
        format!("a line starts with a count, as in `one({name})` or `allowing({name})`"),
    )
}

/// A statement that is no expectation, but that resembles one.
///
/// The statement may be ordinary code, as `zone(1).len()` is, so only a further sign gets it refused.
pub struct Suspect {
    pub error: Error,
    /// Whether its own clauses or arguments show that it was meant as an expectation.
    pub is_evident: bool,
    /// The argument of what may be a misspelt count.
    mock: Option<String>,
}

impl Suspect {
    /// `is_discarded` says that a `;` follows, so that the statement is not there for its value.
    pub fn of(chain: &Chain<'_>, is_discarded: bool) -> Option<Self> {
        let (call, clauses) = chain.links.split_first()?;
        let has_answer =
            clauses.iter().any(|clause| CLAUSES[..8].iter().any(|answer| clause.method == answer));
        let has_pattern = chain.links.iter().any(|link| link.args.iter().any(is_only_a_pattern));
        let is_evident = has_answer && is_discarded || has_pattern;
        if let Some(error) = mockall_call(call, clauses) {
            return Some(Suspect { error, is_evident: true, mock: None });
        }
        let Some((name, inputs)) = chain.function() else {
            let error = missing_count(chain.root);
            return (has_answer || has_pattern).then_some(Suspect {
                error,
                is_evident,
                mock: None,
            });
        };
        let word = name.to_string();
        let is_near = nearest(&word, &COUNTS).is_some() || FOREIGN_COUNTS.contains(&word.as_str());
        let message = format!("`{word}` is not a count; {}", suggestion(&word, &COUNTS));
        let error = Error::new(name.span(), message);
        let mock = inputs.first().map(source);
        (is_near || has_answer || has_pattern).then_some(Suspect { error, is_evident, mock })
    }

    /// Whether the block's other expectations, which are on the `mocks`, give it away. So does their
    /// absence, since nobody writes a block to have none.
    pub fn is_confirmed(&self, mocks: &[String]) -> bool {
        mocks.is_empty() || self.mock.as_ref().is_some_and(|mock| mocks.contains(mock))
    }
}
