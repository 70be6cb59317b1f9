//! Writes one of mockall's chains of calls as one of our expectations.

use std::ops::Range;

use quote::ToTokens;
use syn::Expr;

use super::Rewriter;
use super::marks::{self, Mark};
use crate::migrate::forms::{AnswerForm, ArgumentForm, Forms, inferred_turbofish};
use crate::migrate::model::{Chain, Check, Count, Method, Number, Predicate, Use};
use crate::migrate::plan::Choice;
use crate::source::{place, words};

/// An expectation that would be wider than this gets a line for each clause.
const WIDTH: usize = 100;

/// Writes the parts of one expectation, and notes which of the old text they keep.
pub(super) struct Writer<'w, 'r> {
    pub rewriter: &'w mut Rewriter<'r>,
    pub chain: &'r Chain,
    pub method: &'r Method,
    index: usize,
    usage: &'r Use,
    /// The indentation of the line on which a clause starts.
    pub indent: String,
    pub kept: Vec<Range<usize>>,
    /// The `let` statements that have to come before the expectation.
    variables: Vec<String>,
}

impl<'r> Rewriter<'r> {
    pub fn expectation(&mut self, index: usize, chain: &'r Chain, choice: &Choice) -> String {
        let usage = &self.survey.uses[index];
        let mock = choice.mock.expect("a use is translated only if its mock is known");
        let method = &self.survey.mocks[mock].methods[&chain.method];
        let forms = Forms::of(chain, method);
        let arguments = forms.arguments[choice.arguments];
        let answer = &forms.answers[choice.answer];
        let indent = self.source.indent_at(usage.at.place.start);
        let inner = format!("{indent}{}", self.step_at(usage.at.place.start));

        let mut writer = Writer {
            rewriter: self,
            chain,
            method,
            index,
            usage,
            indent: indent.to_owned(),
            kept: Vec::new(),
            variables: Vec::new(),
        };
        let parts = writer.parts(arguments, answer);
        let lines_before = [
            writer.rewriter.source.comments_in(&usage.at.place, &writer.kept),
            writer.variables.clone(),
        ]
        .concat();
        let mut text = parts.concat();
        let first_line = marks::without(text.lines().next().unwrap_or_default());
        let breaks_early = parts[..parts.len() - 1].iter().any(|part| part.contains('\n'));
        if breaks_early || inner.len() + first_line.chars().count() >= WIDTH {
            writer.indent = inner.clone();
            writer.variables.clear();
            text = writer.parts(arguments, answer).join(&format!("\n{inner}"));
        }
        let before = String::from_iter(lines_before.iter().map(|line| format!("{line}\n{indent}")));
        format!("{before}{text};")
    }
}

impl Writer<'_, '_> {
    pub fn keep(&mut self, place: Range<usize>) -> String {
        self.kept.push(place.clone());
        self.rewriter.moved(place, &self.indent)
    }

    fn name(&mut self, name: &'static str) -> String {
        self.rewriter.names.of(name, self.usage.scope)
    }

    /// Writes the count, the call, and each clause.
    fn parts(&mut self, form: ArgumentForm, answer: &AnswerForm<'_>) -> Vec<String> {
        let clauses = &self.chain.clauses;
        // `never` takes no answer. One that names a variable stays, or that variable would be unused.
        let is_never = clauses.count.is_at_most(0)
            && match answer {
                AnswerForm::Missing => true,
                AnswerForm::Value(value) => !names_a_variable(value),
                _ => false,
            };
        let mut parts = vec![self.count(is_never), self.call(form)];
        if let Check::Together(closure) = &clauses.check {
            let mut check = self.keep(place(closure));
            // `.with(..)` would evaluate any other expression anew for each call.
            if !matches!(**closure, Expr::Closure(_) | Expr::Path(_)) {
                self.variables.push(format!("let check_of_arguments = {check};"));
                check = "check_of_arguments".to_owned();
            }
            parts.push(format!(".with({check})"));
        }
        parts.extend(clauses.sequence.as_ref().map(|sequence| match sequence {
            Expr::Reference(borrowed) => {
                format!(".in_sequence(&{})", self.keep(place(&borrowed.expr)))
            }
            _ => format!(".in_sequence({})", self.keep(place(sequence))),
        }));
        let mark = Mark::Answer(self.index);
        if !is_never {
            parts.extend(self.answers(answer).iter().map(|clause| mark.round(clause)));
        }
        parts.extend((clauses.is_local || answer.is_local()).then(|| ".local()".to_owned()));
        parts
    }

    fn count(&mut self, is_never: bool) -> String {
        let mock = match &self.chain.statics_of {
            Some(mock) => self.rewriter.statics(mock),
            None => self.keep(self.chain.receiver.clone()),
        };
        let text = |number: &Number| match number {
            Number::Known(known) => known.to_string(),
            Number::Written(written) => written.clone(),
        };
        match &self.chain.clauses.count {
            _ if is_never => format!("never({mock})"),
            Count::Exactly(Number::Known(1)) => format!("one({mock})"),
            Count::Exactly(number) => format!("exactly({}).of({mock})", text(number)),
            Count::Between(None, None) => format!("allowing({mock})"),
            Count::Between(Some(min), None) => format!("at_least({}).of({mock})", text(min)),
            Count::Between(None, Some(max)) => format!("at_most({}).of({mock})", text(max)),
            Count::Between(Some(min), Some(max)) => {
                format!("between({}, {}).of({mock})", text(min), text(max))
            }
        }
    }

    fn call(&mut self, form: ArgumentForm) -> String {
        let turbofish = match &self.chain.turbofish {
            Some(written) => Some(self.keep(written.clone())),
            None => inferred_turbofish(self.chain, self.method, self.rewriter.source),
        };
        let arguments = match &self.chain.clauses.check {
            Check::Each(each) => {
                Vec::from_iter(each.iter().map(|(predicate, whole)| match form.keeps(predicate) {
                    true => {
                        format!("{}({})", self.name("from_predicate"), self.keep(whole.clone()))
                    }
                    false => self.argument(predicate, form),
                }))
            }
            _ => vec!["_".to_owned(); self.method.arity()],
        };
        format!(
            ".{}{}({})",
            self.method.signature.ident,
            turbofish.unwrap_or_default(),
            arguments.join(", ")
        )
    }

    fn argument(&mut self, predicate: &Predicate, form: ArgumentForm) -> String {
        match predicate {
            Predicate::Always => "_".to_owned(),
            Predicate::Equal(value) if form == ArgumentForm::Short && !is_taken_apart(value) => {
                self.keep(place(value))
            }
            Predicate::Equal(value) if form == ArgumentForm::Closures => {
                let name = format!("expected_argument_{}", self.variables.len() + 1);
                let value = self.keep(place(value));
                self.variables.push(format!("let {name} = {value};"));
                format!("|actual| <_ as PartialEq>::eq(actual, &{name})")
            }
            Predicate::Function(function) => self.keep(place(function)),
            Predicate::Closure(text) => (*text).to_owned(),
            _ => self.matcher(predicate),
        }
    }

    /// Writes a predicate as a matcher, which is the only form that can stand inside another.
    fn matcher(&mut self, predicate: &Predicate) -> String {
        let (name, arguments) = match predicate {
            Predicate::Value(value) => return self.keep(place(value)),
            Predicate::Always => ("anything", String::new()),
            Predicate::Equal(value) => ("eq", self.keep(place(value))),
            Predicate::Matcher(name, inner) => (
                *name,
                Vec::from_iter(inner.iter().map(|predicate| self.matcher(predicate))).join(", "),
            ),
            Predicate::Function(_) | Predicate::Closure(_) => {
                let function = self.argument(predicate, ArgumentForm::Short);
                ("satisfies", format!("\"as the function wants\", {function}"))
            }
            Predicate::Foreign => unreachable!("only a whole argument is foreign, and it is kept"),
        };
        format!("{}({arguments})", self.name(name))
    }
}

fn names_a_variable(value: &Expr) -> bool {
    let is_variable =
        |word: &String| !word.starts_with(char::is_uppercase) && word != "true" && word != "false";
    words(value.to_token_stream()).iter().any(is_variable)
}

/// An expectation compares a struct that holds a borrow field by field, and not by its `PartialEq`.
fn is_taken_apart(value: &Expr) -> bool {
    matches!(value, Expr::Struct(_) | Expr::Call(_))
        && value.to_token_stream().to_string().contains('&')
}
