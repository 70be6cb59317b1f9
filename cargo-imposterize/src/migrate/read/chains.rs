//! Reads expectations and checkpoints, wherever they stand.

use std::ops::Range;

use quote::ToTokens;
use syn::ext::IdentExt;
use syn::visit::Visit;
use syn::{Expr, ExprMethodCall, Pat, Stmt};

use super::attributes::has_cfg;
use super::clauses::{self, is_clause};
use super::variables::Guess;
use super::walk::Walk;
use crate::migrate::model::{Chain, Position, Scope, Use, UseKind};
use crate::source::{place, words};

/// An `expect_*` and the calls that follow it, as they are written.
struct Written<'e> {
    opening: &'e ExprMethodCall,
    clauses: Vec<&'e ExprMethodCall>,
    method: String,
    statics_of: Option<String>,
    guess: Guess,
}

/// The calls of `root.a().b()` from left to right, and their root.
fn calls_of(mut expression: &Expr) -> (&Expr, Vec<&ExprMethodCall>) {
    let mut calls = Vec::new();
    while let Expr::MethodCall(call) = expression {
        calls.push(call);
        expression = &call.receiver;
    }
    calls.reverse();
    (expression, calls)
}

fn are_clauses(calls: &[&ExprMethodCall]) -> bool {
    calls.iter().all(|call| is_clause(&call.method.to_string()))
}

impl Walk<'_> {
    /// Reads an expression that ends in an expectation.
    fn written<'e>(&self, expression: &'e Expr) -> Option<Written<'e>> {
        let (_, mut calls) = calls_of(expression);
        let first_clause = calls.iter().rposition(|call| !are_clauses(&[call]))? + 1;
        let clauses = calls.split_off(first_clause);
        let opening = calls.pop().filter(|call| call.args.is_empty())?;
        let name = opening.method.unraw().to_string();
        if name == "expect" {
            let context = self.variable(&opening.receiver)?.context.clone()?;
            let guess = Guess { mock: context.mock, is_certain: true, has_evidence: true };
            let statics_of = Some(context.owner);
            return Some(Written { opening, clauses, method: context.function, statics_of, guess });
        }
        let method = name.strip_prefix("expect_")?.to_owned();
        let mut guess = self.guess(&opening.receiver, Some(&method))?;
        // A builder of the user's may have a method of the same name.
        if self.names.functions.contains(&name) {
            guess.is_certain &=
                self.variable(&opening.receiver).is_some_and(|variable| variable.is_certain);
            if clauses.is_empty() && !guess.is_certain {
                return None;
            }
        }
        (guess.has_evidence || !clauses.is_empty()).then_some(Written {
            opening,
            clauses,
            method,
            statics_of: None,
            guess,
        })
    }

    /// Reads the expectation that `statements` start with, and says how many of them it takes up.
    /// `follows` is the expectation that the statement before them states.
    pub fn add_statement_chain(
        &mut self,
        statements: &[Stmt],
        follows: Option<usize>,
    ) -> Option<usize> {
        let first = statements.first()?;
        let (expression, start, attributes) = match first {
            Stmt::Expr(expression @ Expr::MethodCall(call), _) => {
                (expression, place(calls_of(expression).0).start, &call.attrs)
            }
            Stmt::Local(local) => {
                (&*local.init.as_ref()?.expr, place(&local.let_token).start, &local.attrs)
            }
            _ => return None,
        };
        let mut written = self.written(expression)?;
        let mut length = 1;
        let mut reasons = Vec::new();
        if let Stmt::Local(local) = first
            && !matches!(local.pat, Pat::Wild(_))
        {
            // The statements right after `let e = m.expect_get();` may add their clauses to `e`.
            let name = words(local.pat.to_token_stream()).into_iter().find(|word| word != "mut")?;
            while let Some(Stmt::Expr(next @ Expr::MethodCall(last), Some(_))) =
                statements.get(length)
                && let (root, calls) = calls_of(next)
                && self.source.of(root) == name
                && are_clauses(&calls)
                && last.attrs.is_empty()
            {
                written.clauses.extend(calls);
                length += 1;
            }
            if statements[length..].iter().find_map(|later| is_used_in(later, &name)) == Some(true)
            {
                reasons.push(format!("an expectation is kept in `{name}`, and is changed later"));
            }
        }
        let whole = self.source.with_its_dollar(start..place(&statements[length - 1]).end);
        let position = Position::Statement { start: place(first).start.min(whole.start), follows };
        let scope = Scope { is_gated: self.scope.is_gated || has_cfg(attributes), ..self.scope };
        self.add_chain(written, whole, position, scope, reasons);
        Some(length)
    }

    /// Reads an expectation that is not a statement, and says whether the expression is one.
    pub fn add_expression_chain(&mut self, expression: &Expr, is_body: bool) -> bool {
        let Some(written) = self.written(expression) else { return false };
        let reasons =
            Vec::from_iter((!is_body).then(|| "an expectation is used as a value".to_owned()));
        let whole = self.source.with_its_dollar(place(expression));
        self.add_chain(written, whole, Position::Expression, self.scope, reasons);
        true
    }

    fn add_chain(
        &mut self,
        written: Written<'_>,
        whole: Range<usize>,
        position: Position,
        scope: Scope,
        mut reasons: Vec<String>,
    ) {
        let Written { opening, clauses, method, statics_of, guess } = written;
        self.visit_expr(&opening.receiver);
        clauses
            .iter()
            .flat_map(|clause| &clause.args)
            .for_each(|argument| self.visit_expr(argument));
        reasons.extend(self.reordering_in(&clauses));
        let is_users = |name: &str| self.is_users_predicate(name);
        let kind = match clauses::read(&clauses, self.source, self.has_loose_sequences, &is_users) {
            Ok(mut clauses) if reasons.is_empty() => {
                if let Some(answer) = &mut clauses.answer {
                    answer.may_own_resource = self.may_own_resource(answer);
                }
                UseKind::Expectation(Box::new(Chain {
                    method,
                    turbofish: opening.turbofish.as_ref().map(place),
                    receiver: place(&opening.receiver),
                    statics_of,
                    position,
                    clauses,
                }))
            }
            read => {
                reasons.extend(read.err().into_iter().flatten());
                UseKind::Untranslatable(reasons)
            }
        };
        self.involve(guess.mock);
        let at = self.spot(whole);
        self.survey.uses.push(Use {
            at,
            scope,
            mock: Some(guess.mock),
            is_certain: guess.is_certain,
            kind,
        });
    }

    fn is_users_predicate(&self, name: &str) -> bool {
        let files = self.names.predicates.get(name);
        self.variable_named(name).is_some()
            || files.is_some_and(|files| files.contains(&self.file))
            || self.imported.is_mockalls(name).map_or(files.is_some(), |is_mockalls| !is_mockalls)
    }

    /// Notes a checkpoint, or an expectation whose mock is not known.
    pub fn add_other_call(&mut self, call: &ExprMethodCall) {
        if call.method == "checkpoint" && call.args.is_empty() && !self.add_context_checkpoint(call)
        {
            let guess = self.guess(&call.receiver, None);
            let has_own =
                |guess: &Guess| self.survey.mocks[guess.mock].methods.contains_key("checkpoint");
            let is_certain = guess.as_ref().is_some_and(|guess| guess.is_certain);
            let may_be_users = !is_certain && self.names.functions.contains("checkpoint");
            self.survey.uses.push(Use {
                at: self.spot(self.source.with_its_dollar(place(call))),
                scope: self.scope,
                mock: guess
                    .filter(|guess| !has_own(guess) && !may_be_users)
                    .map(|guess| guess.mock),
                is_certain: is_certain && !self.names.functions.contains("checkpoint"),
                kind: UseKind::Checkpoint(place(&call.receiver)),
            });
        } else if let Expr::MethodCall(opening) = &*call.receiver
            && opening.args.is_empty()
            && is_clause(&call.method.to_string())
            && !self.names.functions.contains(&opening.method.to_string())
        {
            if opening.method == "expect" {
                self.add_unknown_context(opening);
            } else if opening.method.to_string().starts_with("expect_") {
                self.leave_over(
                    place(call),
                    "this mock is declared outside the workspace, or by a macro",
                );
            }
        }
    }
}

/// Whether a statement uses a variable. It is `None` if a later statement still could.
fn is_used_in(statement: &Stmt, name: &str) -> Option<bool> {
    let mentions = |tokens| words(tokens).iter().any(|word| word == name);
    match statement {
        Stmt::Local(local) if mentions(local.pat.to_token_stream()) => {
            Some(local.init.as_ref().is_some_and(|init| mentions(init.expr.to_token_stream())))
        }
        _ => mentions(statement.to_token_stream()).then_some(true),
    }
}
