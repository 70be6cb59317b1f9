//! What a variable or an expression stands for, as far as source alone tells.

use quote::ToTokens;
use syn::Expr;

use super::uses::Walk;
use crate::migrate::model::{Argument, Given, Mocks, Origin, Place, Step, Variable};
use crate::source::{last_name, place, words};

/// Calls that only lead to what they are called on, and so may be made twice.
const ACCESSORS: [&str; 9] = [
    "lock",
    "unwrap",
    "borrow_mut",
    "as_mut",
    "get_mut",
    "write",
    "last_mut",
    "first_mut",
    "deref_mut",
];

impl Walk<'_> {
    pub fn declare(&mut self, name: String, mut type_words: Vec<String>) -> usize {
        if type_words.iter().any(|word| word == "Self") {
            type_words.extend(self.own_type.clone());
        }
        let mocks = self.mocks_among(&type_words);
        self.scope.push(self.survey.variables.len());
        self.survey.variables.push(Variable { name, mocks, type_words, origin: Origin::Other });
        self.survey.variables.len() - 1
    }

    /// For a `value` that has just been walked.
    pub fn declare_as(&mut self, name: String, mut type_words: Vec<String>, value: &Expr) -> usize {
        let called = match self.steps.last() {
            Some(Step::Call { name, at, .. }) if place(value).contains(at) => Some(name.clone()),
            _ => None,
        };
        let is_new =
            words(value.to_token_stream()).iter().all(|word| self.variable_named(word).is_none());
        let given = match (self.argument(value), &called) {
            (Argument::Other, Some(_)) => Given::Result { is_new },
            (Argument::Other, None) if is_new => Given::New,
            (argument, _) => Given::Like(argument),
        };
        if type_words.is_empty() {
            type_words = self.type_words_of(value, called.as_deref());
        }
        let variable = self.declare(name, type_words);
        self.steps.push(Step::Declare { variable, value: given });
        variable
    }

    fn type_words_of(&self, value: &Expr, function: Option<&str>) -> Vec<String> {
        let mut found: Vec<_> = words(value.to_token_stream())
            .into_iter()
            .filter(|word| word.starts_with("Mock"))
            .collect();
        match value {
            Expr::Call(call) if path_of(&call.func).is_some_and(|path| path.segments.len() > 1) => {
                found.extend(words(call.func.to_token_stream()))
            }
            Expr::Struct(literal) => found.push(last_name(&literal.path)),
            _ => found.extend(
                function
                    .and_then(|name| self.names.results.get(name))
                    .into_iter()
                    .flatten()
                    .cloned(),
            ),
        }
        found.extend(
            self.place_of(value)
                .into_iter()
                .flat_map(|own| self.survey.variables[own.variable].type_words.clone()),
        );
        found
    }

    /// The mocks that a call of `MockFoo::new` or `MockFoo::default` may make.
    pub fn made_by(&self, expression: &Expr) -> Option<Mocks> {
        let (mut mocks, name, _) = self.associated_call(expression)?;
        mocks.retain(|&mock| !self.survey.mocks[mock].methods.contains_key(&name));
        (!mocks.is_empty() && (name == "new" || name == "default")).then_some(mocks)
    }

    /// With the name of the function, and the text of the mock's type.
    pub fn context_made_by(&self, expression: &Expr) -> Option<(Mocks, String, String)> {
        let (mocks, name, ty) = self.associated_call(expression)?;
        let method = name.strip_suffix("_context")?;
        let mocks = &mocks & &self.mocks_with(method);
        (!mocks.is_empty()).then(|| (mocks, method.to_owned(), ty))
    }

    /// For `Mock::function()`: the mocks, the function's name, and the text before that.
    pub fn associated_call(&self, expression: &Expr) -> Option<(Mocks, String, String)> {
        let Expr::Call(call) = expression else { return None };
        let path = path_of(&call.func).filter(|_| call.args.is_empty())?;
        let owner = path.segments.iter().nth_back(1)?;
        let text = &self.source.text[place(path).start..place(owner).end];
        let name = owner.ident.to_string();
        let is_swapped = name.to_lowercase().starts_with("mock")
            || self.source.text.contains("double")
            || self.source.text.contains(&format!(" as {name}"));
        is_swapped.then(|| {
            (self.survey.mocks_named(&name, self.module), last_name(path), text.to_owned())
        })
    }

    fn variable_named(&self, name: &str) -> Option<usize> {
        self.scope
            .iter()
            .rev()
            .copied()
            .find(|&variable| self.survey.variables[variable].name == name)
    }

    /// `None` unless evaluating it again is harmless.
    pub fn place_of(&self, expression: &Expr) -> Option<Place> {
        let with = |base: &Expr, part: String| {
            self.place_of(base).map(|own| Place { part: own.part + &part, ..own })
        };
        match expression {
            Expr::Path(path) => Some(Place {
                variable: self.variable_named(&path.path.get_ident()?.to_string())?,
                part: String::new(),
            }),
            Expr::Field(field) => with(&field.base, format!(".{}", field.member.to_token_stream())),
            Expr::Index(index) if matches!(&*index.index, Expr::Lit(_)) => {
                with(&index.expr, format!("[{}]", self.source.of(&index.index)))
            }
            Expr::Index(index) if matches!(&*index.index, Expr::Path(_)) => {
                with(&index.expr, "[?]".to_owned())
            }
            Expr::Reference(syn::ExprReference { expr, .. })
            | Expr::Paren(syn::ExprParen { expr, .. })
            | Expr::Unary(syn::ExprUnary { expr, .. }) => self.place_of(expr),
            Expr::MethodCall(call)
                if call.args.is_empty() && ACCESSORS.contains(&&*call.method.to_string()) =>
            {
                self.place_of(&call.receiver)
            }
            Expr::Call(call)
                if path_of(&call.func).is_some_and(|path| last_name(path) == "get_mut") =>
            {
                self.place_of(call.args.first()?)
            }
            _ => None,
        }
    }

    /// As far as any type is written.
    pub fn mocks_at(&self, place: &Place) -> Mocks {
        let variable = &self.survey.variables[place.variable];
        let Some((_, field)) = place.part.rsplit_once('.') else { return variable.mocks.clone() };
        let all =
            self.names.fields.get(field.split('[').next().unwrap_or(field)).into_iter().flatten();
        let (own, others): (Vec<_>, Vec<_>) =
            all.partition(|(owner, _)| variable.type_words.contains(owner));
        if own.is_empty() { others } else { own }
            .into_iter()
            .flat_map(|(_, ty)| self.mocks_among(ty))
            .collect()
    }

    pub fn argument(&self, expression: &Expr) -> Argument {
        match expression {
            Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(int), .. }) => {
                Argument::Literal(int.base10_digits().to_owned())
            }
            Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => {
                Argument::Literal(text.value())
            }
            Expr::Lit(syn::ExprLit { lit: syn::Lit::Bool(flag), .. }) => {
                Argument::Literal(flag.value.to_string())
            }
            Expr::MethodCall(call) if call.method == "to_string" || call.method == "to_owned" => {
                self.argument(&call.receiver)
            }
            other => self.place_of(other).map_or(Argument::Other, Argument::Place),
        }
    }
}

pub(super) fn path_of(expression: &Expr) -> Option<&syn::Path> {
    if let Expr::Path(path) = expression { Some(&path.path) } else { None }
}
