//! Writes the clauses that answer a call, in the form that has been chosen for them.

use quote::ToTokens;
use syn::{Expr, Pat, PatIdent, ReturnType, TypeParamBound};

use super::expectation::Writer;
use crate::migrate::forms::{AnswerForm, Wrapper, answers_with_a_future, must_keep_answer};
use crate::migrate::model::AnswerKind;
use crate::source::{Edit, is_bound_by, place, reindented};

impl Writer<'_, '_> {
    pub fn answers(&mut self, form: &AnswerForm<'_>) -> Vec<String> {
        let clauses = &self.chain.clauses;
        let mut answers = Vec::from_iter(self.answer(form));
        // mockall's `return_once` panics at a second call, even if the count allows one.
        let is_once =
            clauses.answer.as_ref().is_some_and(|answer| answer.kind == AnswerKind::ReturnOnce);
        if is_once && !clauses.count.is_at_most(1) {
            answers.push(match answers_with_a_future(self.method) {
                // `.panics(..)` would wait until the future is polled.
                true => ".answers(|| panic!(\"answers only once\"))".to_owned(),
                false => ".panics(\"answers only once\")".to_owned(),
            });
        }
        answers.extend(
            must_keep_answer(clauses, self.method, form).then(|| ".keeps_answer()".to_owned()),
        );
        answers
    }

    fn answer(&mut self, form: &AnswerForm<'_>) -> Option<String> {
        let borrow = |is_mutable: bool| if is_mutable { "&mut " } else { "&" };
        Some(match form {
            AnswerForm::Missing => {
                let has_default = self.rewriter.circumstances.has_defaults;
                return has_default.then(|| ".answers(|| Default::default())".to_owned());
            }
            AnswerForm::Value(value) => format!(".returns({})", self.keep(place(value))),
            AnswerForm::Converted(value) => format!(".returns({}.into())", self.operand(value)),
            AnswerForm::ConvertedEachTime(value) => {
                let value = self.keep(place(value));
                let parameters = vec!["_"; self.method.arity()].join(", ");
                format!(
                    ".answers({{ let value = {value}; move |{parameters}| Clone::clone(&value).into() }})"
                )
            }
            AnswerForm::Lent { value, is_mutable } => {
                format!(".returns({}{})", borrow(*is_mutable), self.operand(value))
            }
            AnswerForm::MovedAndLent { value, is_mutable, as_type } => {
                let turbofish = as_type.map(|as_type| format!("::<{}>", as_type.to_token_stream()));
                let value = format!(
                    "std::convert::identity{}({})",
                    turbofish.unwrap_or_default(),
                    self.keep(place(value))
                );
                format!(".returns({}{value})", borrow(*is_mutable))
            }
            AnswerForm::Function(function) => format!(".answers({})", self.keep(place(function))),
            AnswerForm::MutableParameters(function) => {
                let edits = immutable_parameters(function)
                    .map(|name| Edit::insert(place(name).start, "mut "));
                format!(".answers({})", self.keep_with(function, edits))
            }
            AnswerForm::Unboxed { closure, outer, inner } => {
                let inner = self.rewriter.text(inner.clone());
                format!(
                    ".answers({})",
                    self.keep_with(closure, [Edit::replace(outer.clone(), inner)])
                )
            }
            AnswerForm::Wrapped(function, wrapper) => {
                format!(".answers({})", self.wrapped(function, *wrapper))
            }
        })
    }

    /// Keeps an expression, with the parentheses that it needs beside `&` or `.into()`.
    fn operand(&mut self, value: &Expr) -> String {
        let text = self.keep(place(value));
        match value {
            Expr::Binary(_)
            | Expr::Cast(_)
            | Expr::Closure(_)
            | Expr::Range(_)
            | Expr::Reference(_)
            | Expr::Unary(_) => {
                format!("({text})")
            }
            _ => text,
        }
    }

    /// Keeps a closure, with some more changes inside it.
    fn keep_with(&mut self, closure: &Expr, edits: impl IntoIterator<Item = Edit>) -> String {
        let source = self.rewriter.source;
        let whole = place(closure);
        let edits = edits.into_iter().chain(self.rewriter.edits_in(whole.clone()));
        self.kept.push(whole.clone());
        reindented(
            &source.part_edited(whole.clone(), edits),
            source.indent_at(whole.start),
            &self.indent,
        )
    }

    fn wrapped(&mut self, function: &Expr, wrapper: Wrapper<'_>) -> String {
        if let Expr::Closure(closure) = function {
            let body = place(&closure.body);
            let mut result = self.rewriter.text(body.clone());
            // The closure's type for its result becomes that of a variable inside it.
            let start = match &closure.output {
                ReturnType::Default => body.start,
                ReturnType::Type(arrow, written) => {
                    result = format!(
                        "{{ let result: {} = {result}; result }}",
                        self.rewriter.source.of(written)
                    );
                    place(arrow).start
                }
            };
            return self
                .keep_with(function, [Edit::replace(start..body.end, wrap(&result, wrapper))]);
        }
        let parameters =
            Vec::from_iter((1..=self.method.arity()).map(|number| format!("argument_{number}")))
                .join(", ");
        let function = self.keep(place(function));
        match function.chars().all(|c| c.is_alphanumeric() || "_:".contains(c)) {
            true => format!(
                "move |{parameters}| {}",
                wrap(&format!("{function}({parameters})"), wrapper)
            ),
            false => {
                let body = wrap(&format!("answer({parameters})"), wrapper);
                format!("{{ let mut answer = {function}; move |{parameters}| {body} }}")
            }
        }
    }
}

fn immutable_parameters(function: &Expr) -> impl Iterator<Item = &PatIdent> {
    let closure = if let Expr::Closure(closure) = function { Some(closure) } else { None };
    closure.into_iter().flat_map(|closure| &closure.inputs).filter_map(|input| match input {
        Pat::Ident(name) if name.mutability.is_none() => Some(name),
        _ => None,
    })
}

fn wrap(result: &str, wrapper: Wrapper<'_>) -> String {
    match wrapper {
        Wrapper::Await { .. } => {
            format!("{{ let future = {result}; async move {{ future.await }} }}")
        }
        Wrapper::AwaitBoxed { is_local } => {
            let send = if is_local { "" } else { " + Send" };
            let boxed = format!("std::pin::Pin<Box<dyn std::future::Future<Output = _>{send}>>");
            format!("{{ let future: {boxed} = {result}; async move {{ future.await }} }}")
        }
        Wrapper::Coerce(opaque) => {
            let is_stream = |bound: &TypeParamBound| is_bound_by(bound, "Stream");
            let traits =
                opaque.bounds.iter().filter(|bound| matches!(bound, TypeParamBound::Trait(_)));
            let traits =
                Vec::from_iter(traits.map(|bound| bound.to_token_stream().to_string())).join(" + ");
            match opaque.bounds.iter().any(is_stream) {
                true => {
                    format!("{{ let boxed: std::pin::Pin<Box<dyn {traits}>> = {result}; boxed }}")
                }
                false => format!("{{ let boxed: Box<dyn {traits}> = {result}; boxed }}"),
            }
        }
        Wrapper::Leak => format!("Box::leak(Box::new({result}))"),
    }
}
