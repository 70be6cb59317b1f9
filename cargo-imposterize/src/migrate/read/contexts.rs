//! Reads the contexts through which mockall's tests state expectations on functions without a receiver.
//!
//! A context becomes a `Mockery`, which also ends its expectations when it is dropped.

use std::collections::BTreeSet;

use syn::{Expr, ExprMethodCall, Pat};

use super::variables::associated_call;
use super::walk::Walk;
use crate::migrate::model::SiteKind;
use crate::source::place;

#[derive(Clone)]
pub(super) struct Context {
    pub mock: usize,
    pub function: String,
    /// The text of the mock's type or module.
    pub owner: String,
    /// The offset of its variable's name, if no `mut` stands before that.
    pub lacks_mut: Option<usize>,
}

impl Walk<'_> {
    /// Reads `MockClock::now_context()`.
    fn context_made_by(&self, expression: &Expr) -> Option<Context> {
        let (owner, called) = associated_call(expression)?;
        let called = called.ident.to_string();
        let function = called.strip_suffix("_context")?;
        let has_it = |mock: &usize| {
            let methods = &self.survey.mocks[*mock].methods;
            let method = methods.get(function).filter(|_| !methods.contains_key(&called));
            method.is_some_and(|method| method.signature.receiver().is_none())
        };
        let mut mocks = self.mocks_named(&owner.ident.to_string());
        if mocks.is_empty() && !self.names.functions.contains(&called) {
            mocks = self.survey.nearest(self.names.mocks_with(function), self.scope.module);
        }
        let path = self.source.with_its_dollar(place(expression).start..place(owner).end);
        Some(Context {
            mock: mocks.into_iter().find(has_it)?,
            function: function.to_owned(),
            owner: self.source.text[path].to_owned(),
            lacks_mut: None,
        })
    }

    pub fn context_held_by(&self, pattern: &Pat, value: &Expr) -> Option<Context> {
        let Pat::Ident(name) = pattern else { return None };
        let lacks_mut = name.mutability.is_none().then(|| place(&name.ident).start);
        Some(Context { lacks_mut, ..self.context_made_by(value)? })
    }

    /// Notes a call that makes a context, or that is the checkpoint of a mocked module.
    pub fn add_static_call(&mut self, call: &Expr) {
        if let Some(context) = self.context_made_by(call) {
            // mockall's contexts for one function share their expectations, and ours do not.
            let mut outer = self.variables.iter().filter(|variable| variable.depth < self.depth);
            let is_second = outer.any(|variable| {
                (variable.context.as_ref()).is_some_and(|first| {
                    first.mock == context.mock && first.function == context.function
                })
            });
            if is_second {
                let text = "the end of this context also clears an outer one for the same function";
                self.object(context.mock, place(call), text);
            }
            self.involve(context.mock);
            self.add_site(
                self.source.with_its_dollar(place(call)),
                SiteKind::Context(context.mock),
            );
        } else if let Some((owner, function)) = associated_call(call)
            && function.ident == "checkpoint"
            && let Some(&mock) = self.mocks_named(&owner.ident.to_string()).first()
            && !self.survey.mocks[mock].methods.contains_key("checkpoint")
        {
            let module = self.source.text[place(call).start..place(owner).end].to_owned();
            self.add_site(place(call), SiteKind::ModuleCheckpoint { mock, module });
        }
    }

    /// Notes `context.checkpoint()`, and says whether the call is that.
    pub fn add_context_checkpoint(&mut self, call: &ExprMethodCall) -> bool {
        let Some(variable) = self.variable(&call.receiver) else { return false };
        let Some(Context { mock, lacks_mut, .. }) = variable.context else { return false };
        let variable = variable.name.clone();
        self.add_site(place(call), SiteKind::ContextCheckpoint { mock, variable, lacks_mut });
        true
    }

    /// Notes an `.expect()` whose receiver is not the variable of a context.
    pub fn add_unknown_context(&mut self, opening: &ExprMethodCall) {
        match self.context_made_by(&opening.receiver) {
            Some(context) => {
                self.object(context.mock, place(opening), "this context is not kept in a variable")
            }
            None => self.unknown_contexts.push(place(opening)),
        }
    }

    /// Keeps back the mocks of this file's contexts, if a context is used where it cannot be traced.
    pub fn object_to_unknown_contexts(&mut self, first_site: usize) {
        let sites = self.survey.sites[first_site..].iter().filter_map(|site| match site.kind {
            SiteKind::Context(mock) | SiteKind::ContextType(mock) => Some(mock),
            _ => None,
        });
        let mocks = BTreeSet::from_iter(sites);
        for place in std::mem::take(&mut self.unknown_contexts) {
            for &mock in &mocks {
                self.object(
                    mock,
                    place.clone(),
                    "a context is used apart from the `let` that makes it",
                );
            }
        }
    }

    /// Notes a path such as `__mock_MockClock::__now::Context` or `mock_clock::__now::Context`.
    pub fn add_context_type(&mut self, path: &syn::Path, module: &str) {
        let mut names = module
            .split('_')
            .chain([module])
            .filter(|name| name.to_lowercase().starts_with("mock"));
        if let Some(mock) = names.find_map(|name| self.mocks_named(name).first().copied()) {
            self.add_site(place(path), SiteKind::ContextType(mock));
        }
    }
}
