//! Guesses from the source which mock an expression is.
//!
//! A wrong guess costs one more check and never a verdict, since the compiler then names the mock.

use quote::ToTokens;
use syn::{Expr, Pat, Type};

use super::contexts::Context;
use super::walk::Walk;
use crate::source::words;

pub(super) struct Variable {
    pub name: String,
    /// The mocks that its type or its value mentions.
    pub mocks: Vec<usize>,
    /// The variable's type is written out, as a mock or a reference to one.
    pub is_certain: bool,
    pub context: Option<Context>,
    pub is_mutable: bool,
    /// The variable's value is made of literals, so nothing can tell when it is dropped.
    pub is_plain_data: bool,
    /// The number of blocks round it.
    pub depth: usize,
}

pub(super) struct Guess {
    pub mock: usize,
    pub is_certain: bool,
    /// More than the method's name speaks for it.
    pub has_evidence: bool,
}

impl Walk<'_> {
    /// Brings the names of a pattern into scope.
    pub fn declare(&mut self, pattern: &Pat, written: Option<&Type>, value: Option<&Expr>) {
        match (pattern, value) {
            (Pat::Type(typed), _) => self.declare(&typed.pat, Some(&typed.ty), value),
            (Pat::Tuple(names), Some(Expr::Tuple(values)))
                if names.elems.len() == values.elems.len() =>
            {
                for (name, value) in names.elems.iter().zip(&values.elems) {
                    self.declare(name, None, Some(value));
                }
            }
            _ => {
                let stated = written.and_then(|written| self.mock_of_type(written));
                let made = value.and_then(|value| self.mock_made_by(value));
                let certain = stated.or(made).filter(|_| matches!(pattern, Pat::Ident(_)));
                let mocks = match certain {
                    Some(mock) => vec![mock],
                    None => {
                        let mut mocks = self.mocks_among(&words(written.to_token_stream()));
                        mocks.extend(value.into_iter().flat_map(|value| self.hints(value)));
                        mocks
                    }
                };
                let names = words(pattern.to_token_stream());
                let is_mutable =
                    names.iter().chain(&words(written.to_token_stream())).any(|word| word == "mut");
                for name in names.into_iter().filter(|name| name != "mut" && name != "ref") {
                    self.variables.push(Variable {
                        name,
                        mocks: mocks.clone(),
                        is_certain: certain.is_some(),
                        context: value.and_then(|value| self.context_held_by(pattern, value)),
                        is_mutable,
                        is_plain_data: value.is_some_and(is_plain_data),
                        depth: self.depth,
                    });
                }
            }
        }
    }

    pub fn variable_named(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().rev().find(|variable| variable.name == name)
    }

    pub fn variable(&self, expression: &Expr) -> Option<&Variable> {
        let Expr::Path(path) = expression else { return None };
        self.variable_named(&path.path.get_ident()?.to_string())
    }

    /// The mocks that a name can mean here, also if it is an alias.
    pub fn mocks_named(&self, name: &str) -> Vec<usize> {
        self.survey.mocks_named(self.imported.original(name), self.scope.module)
    }

    pub fn mocks_among(&self, words: &[String]) -> Vec<usize> {
        words.iter().flat_map(|word| self.mocks_named(word)).collect()
    }

    /// The mock that a name surely means. The name of a real type may mean that type itself.
    pub fn sole_mock(&self, name: &syn::Ident) -> Option<usize> {
        let name = name.to_string();
        let [mock] = self.mocks_named(&name)[..] else { return None };
        let has_own_name = self.survey.mocks[mock].name == self.imported.original(&name);
        let is_near = self.survey.package_of(&self.survey.mocks[mock].at) == self.package;
        (has_own_name && is_near).then_some(mock)
    }

    fn mock_of_type(&self, written: &Type) -> Option<usize> {
        match written {
            Type::Reference(reference) => self.mock_of_type(&reference.elem),
            Type::Path(path) => self.sole_mock(&path.path.segments.last()?.ident),
            _ => None,
        }
    }

    fn mock_made_by(&self, value: &Expr) -> Option<usize> {
        let (owner, function) = associated_call(value)?;
        (function.ident == "new" || function.ident == "default")
            .then(|| self.sole_mock(&owner.ident))?
    }

    /// The mocks that the parts of an expression suggest, the likeliest first.
    fn hints(&self, expression: &Expr) -> Vec<usize> {
        let of_word = |word: &String| {
            let mut mocks = self
                .variable_named(word)
                .map(|variable| variable.mocks.clone())
                .unwrap_or_default();
            mocks.extend(self.mocks_named(word));
            let types = self.names.type_words.get(word).into_iter().flatten();
            mocks.extend(types.take(MOST_HINTS).flat_map(|name| self.mocks_named(name)));
            mocks
        };
        let words = words(expression.to_token_stream());
        words.iter().rev().flat_map(of_word).take(MOST_HINTS).collect()
    }

    /// Guesses the mock on which `receiver` has `method` expected. `None` stands for any method.
    pub fn guess(&self, receiver: &Expr, method: Option<&str>) -> Option<Guess> {
        let has_method = |mock: &usize| {
            method.is_none_or(|method| self.survey.mocks[*mock].methods.contains_key(method))
        };
        if let Some(variable) = self.variable(receiver).filter(|variable| variable.is_certain) {
            let mock = variable.mocks.iter().copied().find(has_method)?;
            return Some(Guess { mock, is_certain: true, has_evidence: true });
        }
        let all = method.map_or(&[][..], |method| self.names.mocks_with(method));
        let hinted = self.hints(receiver).into_iter().find(has_method);
        let mock =
            hinted.or_else(|| self.survey.nearest(all, self.scope.module).first().copied())?;
        let is_certain = all.len() == 1 && hinted.is_some();
        Some(Guess { mock, is_certain, has_evidence: hinted.is_some() })
    }
}

fn is_plain_data(value: &Expr) -> bool {
    const HARMLESS: [&str; 13] = [
        "true",
        "false",
        "vec",
        "format",
        "to_string",
        "to_owned",
        "to_vec",
        "String",
        "from",
        "new",
        "Some",
        "None",
        "Ok",
    ];
    words(value.to_token_stream()).iter().all(|word| HARMLESS.contains(&word.as_str()))
}

/// More hints than this tell nothing, and would make the work grow with the square of the source.
const MOST_HINTS: usize = 32;

/// The last two segments of the path in `Owner::function()`.
pub(super) fn associated_call(expression: &Expr) -> Option<(&syn::PathSegment, &syn::PathSegment)> {
    let Expr::Call(call) = expression else { return None };
    let Expr::Path(function) = &*call.func else { return None };
    let mut segments = function.path.segments.iter().rev().filter(|_| call.args.is_empty());
    let last = segments.next()?;
    Some((segments.next()?, last))
}
