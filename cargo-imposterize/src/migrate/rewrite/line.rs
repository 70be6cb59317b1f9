//! One chain as one line.

use std::ops::Range;

use quote::ToTokens;
use syn::Expr;

use super::Rewriter;
use super::marks::{self, Mark};
use crate::migrate::model::{Chain, Check, Count, Number, Predicate, SiteKind};
use crate::source::{Edit, place};

pub(super) const WIDTH: usize = 100;

/// Writes the parts of one line, and notes which of the old text they keep.
pub(super) struct Line<'l, 'r> {
    pub rewriter: &'l mut Rewriter<'r>,
    pub chain: &'r Chain,
    /// It is to stay close to what mockall was given.
    pub is_literal: bool,
    indent: String,
    kept: Vec<Range<usize>>,
}

impl Rewriter<'_> {
    pub fn line(&mut self, index: usize) -> Edit {
        let chain = &self.survey.chains[index];
        let (start, is_literal) = (chain.at.place.start, self.literal.contains(&index));
        let (indent, step) = (self.source.indent_at(start), self.step_at(start));
        let is_overtaken = self.plan.overtaken.contains(&index);
        let mut parts_at = |indent: String| {
            let mut line = Line { rewriter: self, chain, is_literal, indent, kept: Vec::new() };
            (line.parts(is_overtaken), line.lost_comments())
        };
        let (parts, comments) = parts_at(indent.to_owned());
        let mut text = parts.concat();
        let first_line = marks::without(text.lines().next().unwrap_or_default());
        let breaks_early = parts[..parts.len() - 1].iter().any(|part| part.contains('\n'));
        if breaks_early || indent.len() + step.len() + first_line.chars().count() >= WIDTH {
            let inner = format!("{indent}{step}");
            text = parts_at(inner.clone()).0.join(&format!("\n{inner}"));
        }
        let comments: String =
            comments.iter().map(|comment| format!("{comment}\n{indent}")).collect();
        Edit::replace(
            chain.at.place.clone(),
            format!("{comments}{}{text};{}", Mark::Chain(index).opening(), marks::CLOSING),
        )
    }
}

impl Line<'_, '_> {
    pub fn keep(&mut self, place: Range<usize>) -> String {
        self.kept.push(place.clone());
        self.rewriter.moved(place, &self.indent)
    }

    fn name(&mut self, name: &'static str) -> String {
        let function = self.chain.function;
        self.rewriter.names.of(
            name,
            self.rewriter.survey.functions[function].module,
            Some(function),
        )
    }

    /// The count, the call, and each clause.
    fn parts(&mut self, is_overtaken: bool) -> Vec<String> {
        let chain = self.chain;
        let method = self.rewriter.survey.method_of(chain);
        let arguments = match &chain.check {
            Check::Each(each) => each.iter().map(|own| self.argument(own, false)).collect(),
            _ => vec!["_".to_owned(); method.arity()],
        };
        let turbofish = chain.turbofish.as_deref();
        let call = format!(
            ".{}{}({})",
            method.signature.ident,
            turbofish.unwrap_or_default(),
            arguments.join(", ")
        );
        let mut parts = vec![self.count(is_overtaken), call];
        let mut is_local =
            chain.answer.as_ref().is_some_and(|own| own.method.to_string().ends_with("_st"));
        if let Check::Together { closure, is_local: is_its_own } = &chain.check {
            parts.push(format!(".with({})", self.closure(closure)));
            is_local |= is_its_own;
        }
        for (sequence, _) in &chain.sequences {
            parts.push(match sequence {
                Expr::Reference(borrowed) => {
                    format!(".in_sequence(&{})", self.keep(place(&borrowed.expr)))
                }
                other => format!(".in_sequence({})", self.keep(place(other))),
            });
        }
        parts.extend(self.answer());
        parts.extend(is_local.then(|| ".local()".to_owned()));
        parts
    }

    fn count(&mut self, is_overtaken: bool) -> String {
        let (chain, survey) = (self.chain, self.rewriter.survey);
        let context = survey.sites.iter().find_map(|site| match &site.kind {
            SiteKind::Context { variable, mock } if *variable == chain.place.variable => Some(mock),
            _ => None,
        });
        let mock = match context {
            Some(mock) => self.rewriter.statics(mock),
            None => self.keep(place(&chain.receiver)),
        };
        let text = |number: &Number| match number {
            Number::Known(known) => known.to_string(),
            Number::Written(written) => written.clone(),
        };
        match &chain.count {
            // `never` would keep its calls from the later line.
            Count::Exactly(Number::Known(0)) if !is_overtaken => format!("never({mock})"),
            Count::Exactly(Number::Known(1)) => format!("one({mock})"),
            Count::Between(None, _) if chain.answers_once_only() => {
                format!("at_most(1).of({mock})")
            }
            Count::Between(Some(Number::Known(1)), _) if chain.answers_once_only() => {
                format!("one({mock})")
            }
            Count::Exactly(number) => format!("exactly({}).of({mock})", text(number)),
            Count::Between(None, None) => format!("allowing({mock})"),
            Count::Between(Some(min), None) => format!("at_least({}).of({mock})", text(min)),
            Count::Between(None, Some(max)) => format!("at_most({}).of({mock})", text(max)),
            Count::Between(Some(min), Some(max)) => {
                format!("between({}, {}).of({mock})", text(min), text(max))
            }
        }
    }

    /// Inside another matcher, each has to be a matcher itself.
    fn argument(&mut self, predicate: &Predicate, is_nested: bool) -> String {
        let closure = match predicate {
            Predicate::Always if is_nested => return format!("{}()", self.name("anything")),
            Predicate::Always => return "_".to_owned(),
            Predicate::Equal(value) if is_nested || self.is_literal || is_taken_apart(value) => {
                return format!("{}({})", self.name("eq"), self.keep(place(value)));
            }
            Predicate::Equal(value) | Predicate::Value(value) => return self.keep(place(value)),
            Predicate::Matcher(name, inner) => {
                let inner: Vec<_> = inner.iter().map(|own| self.argument(own, true)).collect();
                return format!("{}({})", self.name(name), inner.join(", "));
            }
            Predicate::Function(function) => self.keep(place(function)),
            Predicate::Closure(text) => (*text).to_owned(),
        };
        if is_nested {
            format!("{}(\"as the function wants\", {closure})", self.name("satisfies"))
        } else {
            closure
        }
    }

    /// Under `#[concretize]` it had a `&dyn AsRef`, and now has what that gave.
    pub fn closure(&mut self, closure: &Expr) -> String {
        let mut text = self.keep(place(closure));
        if let (Expr::Closure(own), true) =
            (closure, self.rewriter.survey.method_of(self.chain).is_concretized)
        {
            for input in &own.inputs {
                let name = input.to_token_stream().to_string();
                text = text.replace(&format!("{name}.as_ref()"), &name);
            }
        }
        text
    }

    /// Those that stood between the parts that are kept.
    fn lost_comments(&self) -> Vec<String> {
        let cuts = self.kept.iter().map(|own| Edit::replace(own.clone(), " "));
        let gaps = self.rewriter.source.part_edited(self.chain.at.place.clone(), cuts);
        let (mut comments, mut rest) = (Vec::new(), &*gaps);
        while let Some(start) = ["//", "/*"].iter().filter_map(|opening| rest.find(opening)).min() {
            let own = &rest[start..];
            let length = if own.starts_with("//") {
                own.find(['\r', '\n'])
            } else {
                own.find("*/").map(|end| end + 2)
            };
            let (comment, after) = own.split_at(length.unwrap_or(own.len()));
            comments.push(comment.to_owned());
            rest = after;
        }
        comments
    }
}

/// A line compares a struct that holds a borrow field by field, and not by its `PartialEq`.
fn is_taken_apart(value: &Expr) -> bool {
    matches!(value, Expr::Struct(_) | Expr::Call(_))
        && value.to_token_stream().to_string().contains('&')
}
