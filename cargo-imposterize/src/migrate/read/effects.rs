//! Looks for side effects in an expectation's clauses, which its translation has to preserve.

use quote::ToTokens;
use syn::{Expr, ExprMethodCall};

use super::walk::Walk;
use crate::migrate::model::{Answer, AnswerKind};
use crate::source::{place, words};

impl Walk<'_> {
    /// Whether an answer may own a value whose drop a test could notice.
    pub fn may_own_resource(&self, answer: &Answer) -> bool {
        let is_resource = |word: &String| {
            self.variable_named(word).is_some_and(|variable| !variable.is_plain_data)
        };
        // A macro's argument may be anything.
        let names_one = self.source.text[self.source.with_its_dollar(place(&answer.given))]
            .contains('$')
            || words(answer.given.to_token_stream()).iter().any(is_resource);
        match &answer.given {
            Expr::Closure(closure) => closure.capture.is_some() && names_one,
            Expr::Call(_) | Expr::MethodCall(_) if answer.kind == AnswerKind::Returning => true,
            _ => names_one,
        }
    }

    /// Gives a reason to stay, if two clauses use one mutable variable and would change places.
    pub fn reordering_in(&self, clauses: &[&ExprMethodCall]) -> Option<String> {
        let uses = Vec::from_iter(clauses.iter().filter_map(|clause| {
            let arguments =
                clause.args.iter().filter(|argument| !matches!(argument, Expr::Closure(_)));
            let mut variables =
                Vec::from_iter(arguments.flat_map(|argument| words(argument.to_token_stream())));
            variables.retain(|word| {
                self.variable_named(word).is_some_and(|variable| variable.is_mutable)
            });
            Some((rank_of(clause)?, variables))
        }));
        let shared = uses.iter().enumerate().find_map(|(position, (rank, variables))| {
            let overtaking = uses[position..].iter().filter(|(later_rank, _)| later_rank < rank);
            overtaking.flat_map(|(_, later)| later).find(|variable| variables.contains(variable))
        })?;
        Some(format!(
            "two clauses use the mutable `{shared}`, and would be evaluated in another order; write \
             the count first, then `with`, then the answer"
        ))
    }
}

/// The position of a clause in the order in which we evaluate the parts of an expectation.
fn rank_of(clause: &ExprMethodCall) -> Option<usize> {
    let name = clause.method.to_string();
    ["times", "with", "return"].iter().position(|start| name.starts_with(start))
}
