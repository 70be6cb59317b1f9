//! A function's statements.

use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Attribute, Block, Expr, FnArg, Local, Pat, Signature, Stmt, Type};

use super::uses::Walk;
use crate::migrate::model::{
    Function, Given, List, Mocks, Origin, Role, SiteKind, Statement, Step,
};
use crate::source::{is_for_tests, place, words};

impl Walk<'_> {
    pub fn walk_function(
        &mut self,
        attributes: &[Attribute],
        signature: &Signature,
        body: &Block,
    ) -> usize {
        let index = self.survey.functions.len();
        let is_gated = attributes.iter().any(|own| own.path().is_ident("cfg"));
        let tail = body.stmts.last().filter(|last| matches!(last, Stmt::Expr(_, None)));
        self.survey.functions.push(Function {
            name: signature.ident.to_string(),
            at: self.spot(place(signature).start..place(body).end),
            module: self.module,
            is_test: attributes
                .iter()
                .any(|own| !own.path().is_ident("cfg") && is_for_tests(std::slice::from_ref(own))),
            is_gated,
            owner: self.own_type.clone(),
            parameters: Vec::new(),
            steps: Vec::new(),
            returns: None,
            in_tail: words(tail.to_token_stream()),
            mocks: Mocks::new(),
        });
        let outer = (
            self.function.replace(index),
            std::mem::take(&mut self.scope),
            std::mem::take(&mut self.closures),
        );
        self.visit_signature(signature);
        self.scope.clear();
        for input in &signature.inputs {
            let (name, ty) = match input {
                FnArg::Receiver(_) => ("self".to_owned(), self.own_type.clone()),
                FnArg::Typed(typed) => {
                    (name_of(&typed.pat).unwrap_or_default(), words(typed.ty.to_token_stream()))
                }
            };
            self.declare(name, ty);
        }
        self.survey.functions[index].parameters = self.scope.clone();
        let mut steps = self.steps_of(|walk| {
            // A test's parameter is what the fixture of its name gives.
            for &variable in walk.scope.iter().filter(|_| walk.survey.functions[index].is_test) {
                let (name, at) =
                    (walk.survey.variables[variable].name.clone(), place(signature).start);
                let call = Step::Call { name, owner: None, arguments: Vec::new(), at };
                walk.steps.extend([
                    call,
                    Step::Declare { variable, value: Given::Result { is_new: true } },
                ]);
            }
            walk.walk_block(body, true);
        });
        steps.append(&mut self.closures);
        self.survey.functions[index].steps = steps;
        (self.function, self.scope, self.closures) = outer;
        index
    }

    pub fn steps_of(&mut self, walk: impl FnOnce(&mut Self)) -> Vec<Step> {
        let (outer, depth) = (std::mem::take(&mut self.steps), self.scope.len());
        walk(self);
        self.scope.truncate(depth);
        std::mem::replace(&mut self.steps, outer)
    }

    pub fn add_loop(&mut self, walk: impl FnOnce(&mut Self)) {
        self.loops += 1;
        let steps = self.steps_of(walk);
        self.loops -= 1;
        self.steps.push(Step::Loop(steps));
    }

    pub fn walk_block(&mut self, block: &Block, is_body: bool) {
        let Some(function) = self.function else {
            return visit::visit_block(self, block);
        };
        let (list, depth) = (self.survey.lists.len(), self.scope.len());
        self.survey.lists.push(List {
            file: self.file,
            function,
            is_body,
            loops: self.loops,
            statements: Vec::new(),
        });
        for statement in &block.stmts {
            let role = self.walk_statement(statement, list);
            self.survey.lists[list].statements.push(Statement { place: place(statement), role });
        }
        if let (true, Some(Stmt::Expr(tail, None))) = (is_body, block.stmts.last()) {
            self.survey.functions[function].returns = self.place_of(tail).map(|own| own.variable);
        }
        self.scope.truncate(depth);
    }

    fn walk_statement(&mut self, statement: &Stmt, list: usize) -> Role {
        let discarded = match statement {
            Stmt::Expr(expression, Some(_)) => Some(expression),
            Stmt::Local(local) if self.is_unused(&local.pat) => {
                local.init.as_ref().map(|init| &*init.expr)
            }
            _ => None,
        };
        let mut calls = Vec::new();
        if let Some(opening) = discarded.and_then(|own| self.opening_below(own, &mut calls)) {
            let chain = self.add_chain(statement, &opening, &calls);
            return chain.map_or(Role::Other, |chain| Role::Chains(vec![chain]));
        } else if let Stmt::Local(local) = statement {
            return self.walk_let(local, list);
        }
        let (lists, chains) = (self.survey.lists.len(), self.survey.chains.len());
        self.visit_stmt(statement);
        let is_compound =
            matches!(statement, Stmt::Expr(Expr::ForLoop(_) | Expr::If(_) | Expr::Match(_), _));
        let chains: Vec<_> = (chains..self.survey.chains.len()).collect();
        let is_plain = |own: &Statement| matches!(own.role, Role::Chains(_) | Role::Let);
        let is_in_closure = |own: &List| {
            own.statements.first().is_none_or(|first| {
                chains.iter().any(|&chain| {
                    let whole = &self.survey.chains[chain].at.place;
                    whole.start < first.place.start && whole.contains(&first.place.start)
                })
            })
        };
        let mut inner = self.survey.lists[lists..].iter().filter(|own| !is_in_closure(own));
        let declared = self.scope.last().copied();
        let is_on_outer =
            |chain: &usize| Some(self.survey.chains[*chain].place.variable) <= declared;
        if is_compound
            && !chains.is_empty()
            && inner.all(|own| own.statements.iter().all(is_plain))
            && chains.iter().all(is_on_outer)
        {
            Role::Chains(chains)
        } else {
            Role::Other
        }
    }

    fn is_unused(&self, pattern: &Pat) -> bool {
        let end = self.function.map_or(0, |own| self.survey.functions[own].at.place.end);
        let mut later = self.source.text[place(pattern).end..end]
            .split(|c: char| !c.is_alphanumeric() && c != '_');
        name_of(pattern)
            .map_or(matches!(pattern, Pat::Wild(_)), |name| later.all(|word| word != name))
    }

    fn walk_let(&mut self, local: &Local, list: usize) -> Role {
        let (value, annotation) = (
            local.init.as_ref().map(|init| &*init.expr),
            match &local.pat {
                Pat::Type(typed) => Some(&*typed.ty),
                _ => None,
            },
        );
        annotation.into_iter().for_each(|ty| self.visit_type(ty));
        match (name_of(&local.pat).zip(value), &local.pat, value) {
            (Some((name, value)), ..) => return self.walk_binding(name, annotation, value, list),
            (None, Pat::Tuple(names), Some(Expr::Tuple(values)))
                if names.elems.len() == values.elems.len() =>
            {
                for (pattern, value) in names.elems.iter().zip(&values.elems) {
                    self.visit_expr(value);
                    match name_of(pattern) {
                        Some(name) => _ = self.declare_as(name, Vec::new(), value),
                        None => self.visit_pat(pattern),
                    }
                }
            }
            (None, pattern, _) => {
                local.init.iter().for_each(|init| self.visit_local_init(init));
                self.visit_pat(if let Pat::Type(typed) = pattern { &typed.pat } else { pattern });
            }
        }
        Role::Let
    }

    fn walk_binding(
        &mut self,
        name: String,
        annotation: Option<&Type>,
        value: &Expr,
        list: usize,
    ) -> Role {
        let type_words = words(annotation.to_token_stream());
        let annotated = self.mocks_among(&type_words[..type_words.len().min(1)]);
        let is_default = words(value.to_token_stream()) == ["Default", "default"];
        let made =
            self.made_by(value).or((is_default && !annotated.is_empty()).then_some(annotated));
        let context = self.context_made_by(value);
        if made.is_none() && context.is_none() {
            self.visit_expr(value);
        }
        if let (Expr::Closure(_), Some(steps)) = (value, self.steps.last()) {
            self.closures.push(steps.clone());
        }
        let variable = self.declare_as(name, type_words, value);
        let (mocks, origin) = match (made, context) {
            (Some(mocks), _) => (mocks, Origin::Made { list }),
            (None, Some((mocks, method, mock))) => {
                self.add_site(place(value), mocks.clone(), SiteKind::Context { variable, mock });
                (mocks, Origin::Context { method, list })
            }
            (None, None) => return Role::Let,
        };
        self.involve(&mocks);
        let own = &mut self.survey.variables[variable];
        (own.mocks, own.origin) = (mocks, origin);
        Role::Makes(variable)
    }
}

fn name_of(pattern: &Pat) -> Option<String> {
    match pattern {
        Pat::Ident(name) => Some(name.ident.to_string()),
        Pat::Type(typed) => name_of(&typed.pat),
        _ => None,
    }
}
