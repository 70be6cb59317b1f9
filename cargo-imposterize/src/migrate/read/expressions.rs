//! Chains, checkpoints, calls, loops and branches.

use syn::ext::IdentExt;
use syn::visit::{self, Visit};
use syn::{Expr, ExprMethodCall, Stmt};

use super::chain::{Clauses, clauses, is_clause};
use super::uses::Walk;
use super::variables::path_of;
use crate::migrate::model::{
    Argument, Chain, Check, Mocks, Origin, Place, Predicate, SiteKind, Step, Variable,
};
use crate::source::{last_name, place};

/// The start of a chain.
pub(super) struct Opening<'e> {
    call: &'e ExprMethodCall,
    method: String,
    mocks: Mocks,
}

impl Walk<'_> {
    fn opening<'e>(&self, call: &'e ExprMethodCall) -> Option<Opening<'e>> {
        let (name, place) = (call.method.unraw().to_string(), self.place_of(&call.receiver));
        let variable = place.as_ref().map(|own| &self.survey.variables[own.variable]);
        if let Some(Variable { origin: Origin::Context { method, .. }, mocks, .. }) =
            variable.filter(|_| name == "expect")
        {
            return Some(Opening { call, method: method.clone(), mocks: mocks.clone() });
        }
        let method = name.strip_prefix("expect_").filter(|_| call.args.is_empty())?.to_owned();
        let (all, typed) =
            (self.mocks_with(&method), place.map(|own| self.mocks_at(&own)).unwrap_or_default());
        let mocks = match &all & &typed {
            // It is a builder's own method.
            none if none.is_empty() && self.names.results.contains_key(&name) => return None,
            none if none.is_empty() => all,
            some => some,
        };
        (!mocks.is_empty()).then_some(Opening { call, method, mocks })
    }

    /// `calls` gets those that follow it.
    pub fn opening_below<'e>(
        &self,
        expression: &'e Expr,
        calls: &mut Vec<&'e ExprMethodCall>,
    ) -> Option<Opening<'e>> {
        let Expr::MethodCall(call) = expression else { return None };
        self.opening(call)
            .or_else(|| self.opening_below(&call.receiver, calls).inspect(|_| calls.push(call)))
    }

    pub fn add_chain(
        &mut self,
        statement: &Stmt,
        opening: &Opening<'_>,
        calls: &[&ExprMethodCall],
    ) -> Option<usize> {
        let Opening { call, method, mocks } = opening;
        self.involve(mocks);
        let place_of_mock = self.place_of(&call.receiver);
        let read = clauses(calls, self.source, self.has_loose_sequences).and_then(|read| {
            match &place_of_mock {
                _ if self.source.of(statement).starts_with('#') => {
                    Err("an expectation has an attribute".to_owned())
                }
                None => {
                    Err(format!("`{}` would be evaluated twice", self.source.of(&call.receiver)))
                }
                Some(_) => Ok(read),
            }
        });
        let read = read.inspect_err(|why| self.object(mocks, place(statement), why)).ok()?;
        let signature = &self.survey.mocks[*mocks.first()?].methods[method].signature;
        let written = call.turbofish.as_ref().map(|own| self.source.of(own).to_owned());
        let turbofish = written.or_else(|| read.inferred_turbofish(signature, self.source));
        let Clauses { count, check, answer, sequences } = read;
        let equal = |own: &Predicate| {
            if let Predicate::Equal(value) = own { self.argument(value) } else { Argument::Other }
        };
        let equals = if let Check::Each(each) = &check {
            each.iter().map(equal).collect()
        } else {
            Vec::new()
        };
        let index = self.survey.chains.len();
        self.steps.push(Step::Chain(index));
        self.survey.chains.push(Chain {
            at: self.spot(place(statement)),
            function: self.function?,
            mocks: mocks.clone(),
            method: method.clone(),
            turbofish,
            receiver: Expr::clone(&call.receiver),
            place: place_of_mock?,
            sequences: sequences
                .into_iter()
                .map(|own| {
                    let place = self.place_of(&own);
                    (own, place)
                })
                .collect(),
            answer: answer.clone(),
            count,
            check,
            equals,
        });
        answer.iter().flat_map(|own| &own.args).for_each(|argument| self.visit_expr(argument));
        Some(index)
    }

    pub fn walk_expression(&mut self, expression: &Expr) {
        let whole = place(expression);
        match expression {
            Expr::ForLoop(own) => {
                self.visit_expr(&own.expr);
                self.add_loop(|walk| {
                    walk.visit_pat(&own.pat);
                    walk.visit_block(&own.body);
                });
            }
            Expr::While(_) | Expr::Loop(_) | Expr::Closure(_) => {
                let (variables, chains) = (self.survey.variables.len(), self.survey.chains.len());
                self.add_loop(|walk| visit::visit_expr(walk, expression));
                // Whoever hands it a mock may have stated something on that before.
                let is_on_its_own = |own: &Chain| own.place.variable >= variables;
                if matches!(expression, Expr::Closure(_))
                    && self.survey.chains[chains..].iter().any(is_on_its_own)
                {
                    self.closures.extend(self.steps.last().cloned());
                }
            }
            Expr::If(own) => {
                let first = self.steps_of(|walk| {
                    walk.visit_expr(&own.cond);
                    walk.visit_block(&own.then_branch);
                });
                let second = self.steps_of(|walk| {
                    own.else_branch.iter().for_each(|(_, rest)| walk.visit_expr(rest))
                });
                self.steps.push(Step::Either(vec![first, second]));
            }
            Expr::Match(own) => {
                self.visit_expr(&own.expr);
                let arms =
                    own.arms.iter().map(|arm| self.steps_of(|walk| walk.visit_arm(arm))).collect();
                self.steps.push(Step::Either(arms));
            }
            Expr::MethodCall(call) => {
                visit::visit_expr(self, expression);
                self.method_call(call);
            }
            Expr::Call(call) => {
                visit::visit_expr(self, expression);
                if let Some(mocks) = self.made_by(expression) {
                    self.add_site(whole, mocks, SiteKind::Constructor);
                } else if let Some((mocks, ..)) = self.context_made_by(expression) {
                    self.object(&mocks, whole, "a context is not kept in a variable");
                } else if let Some((mocks, _, target)) = self
                    .associated_call(expression)
                    .filter(|(own, name, _)| !own.is_empty() && name == "checkpoint")
                {
                    self.add_site(whole, mocks, SiteKind::Checkpoint { target, is_static: true });
                } else if let Some(path) = path_of(&call.func) {
                    let arguments = call.args.iter().map(|own| self.argument(own)).collect();
                    self.add_traits_new(path);
                    let owner = path.segments.iter().nth_back(1).map(|own| own.ident.to_string());
                    self.steps.push(Step::Call {
                        name: last_name(path),
                        owner: owner
                            .filter(|own| own.starts_with(char::is_uppercase) && own != "Self"),
                        arguments,
                        at: whole.start,
                    });
                }
            }
            _ => visit::visit_expr(self, expression),
        }
    }

    fn add_traits_new(&mut self, path: &syn::Path) {
        let Some(owner) = path.segments.iter().nth_back(1).filter(|_| last_name(path) == "new")
        else {
            return;
        };
        let mocks = &self.mocks_among(&[owner.ident.to_string()]) & &self.mocks_with("new");
        if let Some(name) =
            mocks.first().and_then(|&mock| self.survey.mocks[mock].trait_name.clone())
        {
            self.add_site(place(path).start..place(owner).end, mocks, SiteKind::TraitsNew(name));
        }
    }

    fn method_call(&mut self, call: &ExprMethodCall) {
        let (name, whole, target) =
            (call.method.to_string(), place(call), self.place_of(&call.receiver));
        let mocks = target.as_ref().map(|own| self.mocks_at(own)).unwrap_or_default();
        let is_foreign_opening = |inner: &ExprMethodCall| {
            let name = inner.method.to_string();
            name.starts_with("expect_")
                && inner.args.is_empty()
                && !self.names.results.contains_key(&name)
                && self.opening(inner).is_none()
        };
        if let Some(opening) = self.opening(call) {
            self.object(&opening.mocks, whole, "an expectation is not a statement of its own");
        } else if is_clause(&name)
            && matches!(&*call.receiver, Expr::MethodCall(inner) if is_foreign_opening(inner))
        {
            self.leave_over(whole, "this mock is declared outside the workspace, or by a macro");
        } else if let Some(target) = target.filter(|_| name == "checkpoint" && !mocks.is_empty()) {
            self.add_checkpoint(call, target, mocks);
        } else {
            let arguments = [&*call.receiver]
                .into_iter()
                .chain(&call.args)
                .map(|own| self.argument(own))
                .collect();
            self.steps.push(Step::Call { name, owner: None, arguments, at: whole.start });
        }
    }

    fn add_checkpoint(&mut self, call: &ExprMethodCall, target: Place, mocks: Mocks) {
        let contexts = self
            .survey
            .sites
            .iter()
            .filter(|site| site.function == self.function && site.mocks == mocks);
        let contexts: Vec<_> = contexts
            .filter_map(|site| match &site.kind {
                SiteKind::Context { variable, mock } => Some((*variable, mock.clone())),
                _ => None,
            })
            .collect();
        let kind = match contexts.iter().find(|(variable, _)| *variable == target.variable) {
            None => SiteKind::Checkpoint {
                target: self.source.of(&call.receiver).to_owned(),
                is_static: false,
            },
            Some((_, mock)) if contexts.len() == 1 => {
                SiteKind::Checkpoint { target: mock.clone(), is_static: true }
            }
            Some(_) => {
                return self.object(
                    &mocks,
                    place(call),
                    "a checkpoint clears one context of several",
                );
            }
        };
        self.add_site(place(call), mocks, kind);
        self.steps.push(Step::Checkpoint(target));
    }
}
