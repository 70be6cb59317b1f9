//! Reading one line, and saying what is wrong with one that cannot be read.

use proc_macro2::Ident;
use quote::quote;
use syn::spanned::Spanned;
use syn::{Error, Expr, ExprMethodCall, Path, Result, Type};

use super::chain::{CLAUSES, Chain};
use super::mistakes::{self, bad_clause, matcher_in_with, missing_count};
use super::model::{Answer, Call, Count, Line, Tense};
use crate::argument::Argument;
use crate::source::source;
use crate::syntax::expressions::bare_expr;
use crate::syntax::types::path_of;

pub fn line(chain: &Chain<'_>, tense: Tense) -> Result<Line> {
    let Some((name, inputs)) = chain.function() else { return Err(missing_count(chain.root)) };
    let (count, impostor, links) =
        match (name.to_string().as_str(), inputs.as_slice(), chain.links.as_slice()) {
            ("one", [impostor], links) => (Count::One, *impostor, links),
            ("allowing" | "ignoring", [impostor], links) => (Count::Any, *impostor, links),
            ("never", [impostor], links) => (Count::Never, *impostor, links),
            (word @ ("one" | "allowing" | "ignoring" | "never"), ..) => {
                return Err(Error::new_spanned(
                    chain.root,
                    format!("`{word}` takes one impostor, as in `{word}(account)`"),
                ));
            }
            (_, numbers, [of, links @ ..]) if of.method == "of" && of.args.len() == 1 => {
                (numbered(name, numbers)?, &of.args[0], links)
            }
            (_, _, links) => {
                let span = links.first().map_or(name.span(), |link| link.method.span());
                return Err(Error::new(
                    span,
                    format!("expected `.of(impostor)` after `{}`", source(chain.root)),
                ));
            }
        };
    let (impostor, facet) = match bare_expr(impostor) {
        Expr::Cast(cast) => ((*cast.expr).clone(), Some(facet(&cast.ty)?)),
        other => (other.clone(), None),
    };
    let (call, head) = match links {
        [] if (name == "ignoring" || name == "never") && facet.is_none() => {
            (None, source(chain.root))
        }
        [] => {
            let message = format!(
                "`{name}` needs a call, as in `.deposit(_)`; \
                 only `ignoring(m);` and `never(m);` stand alone"
            );
            return Err(Error::new(name.span(), message));
        }
        [call, clauses @ ..] => {
            (Some(self::call(call, clauses, &count, tense)?), unattributed(call))
        }
    };
    Ok(Line { count, impostor, facet, call, source: head, span: name.span() })
}

fn unattributed(call: &ExprMethodCall) -> String {
    source(ExprMethodCall { attrs: Vec::new(), ..call.clone() })
}

fn facet(written: &Type) -> Result<Path> {
    path_of(written).cloned().ok_or_else(|| {
        Error::new_spanned(written, "expected the name of a trait, as in `one(m as Door)`")
    })
}

fn numbered(name: &Ident, numbers: &[&Expr]) -> Result<Count> {
    let wanted = if name == "between" { 2 } else { 1 };
    if numbers.len() != wanted {
        let example = if wanted == 2 {
            "two numbers, as in `between(1, 3)`".to_owned()
        } else {
            format!("one number, as in `{name}(2)`")
        };
        return Err(Error::new(name.span(), format!("`{name}` takes {example}")));
    }
    let literal = |expr: &Expr| match bare_expr(expr) {
        Expr::Lit(syn::ExprLit { lit: syn::Lit::Int(number), .. }) => {
            number.base10_parse::<usize>().ok()
        }
        _ => None,
    };
    let (first, last) = (literal(numbers[0]), literal(numbers[wanted - 1]));
    if let (Some(min), Some(max)) = (first, last) {
        if min > max {
            let message =
                format!("`between({min}, {max})` can never be met: the smaller number comes first");
            return Err(Error::new_spanned(numbers[0], message));
        }
    }
    let max = last.filter(|_| name != "at_least");
    Ok(Count::Numbered {
        name: name.clone(),
        numbers: numbers.iter().copied().cloned().collect(),
        max,
    })
}

fn call(
    written: &ExprMethodCall,
    clauses: &[&ExprMethodCall],
    count: &Count,
    tense: Tense,
) -> Result<Call> {
    if let Some(error) = mistakes::mockall_call(written, clauses) {
        return Err(error);
    }
    let unknown = clauses.iter().filter(|clause| !CLAUSES.iter().any(|name| clause.method == name));
    if let Some(errors) = mistakes::combined(unknown.map(|clause| bad_clause(clause))) {
        return Err(errors);
    }
    let arguments = written
        .args
        .iter()
        .map(|argument| Ok((Argument::parse(argument)?, argument.span())))
        .collect::<Result<_>>()?;
    let mut call = Call {
        method: written.method.clone(),
        turbofish: written.turbofish.clone(),
        parentheses: written.paren_token.span.join(),
        arguments,
        answers: Vec::new(),
        predicates: Vec::new(),
        constraints: Vec::new(),
        is_local: false,
        keeps_answer: false,
    };
    for clause in clauses {
        let name = &clause.method;
        if tense == Tense::Past && name != "with" && CLAUSES.iter().any(|known| name == known) {
            return Err(Error::new(
                name.span(),
                format!(
                    "`verify!` checks calls that were already made, so `.{name}` has no place in it"
                ),
            ));
        }
        add_clause(&mut call, clause)?;
        let allowed =
            count.max().map(|max| if matches!(count, Count::Never) { 0 } else { max.max(1) });
        match allowed.filter(|&allowed| call.answers.len() > allowed) {
            Some(0) => {
                return Err(Error::new(
                    name.span(),
                    "a `never` line takes no call, so it cannot have an answer",
                ));
            }
            Some(allowed) => {
                let message = format!(
                    "this answer would never be given: the count allows only {allowed}; \
                     raise it with `exactly(n).of(..)`"
                );
                return Err(Error::new(name.span(), message));
            }
            None => {}
        }
    }
    Ok(call)
}

fn add_clause(call: &mut Call, clause: &ExprMethodCall) -> Result<()> {
    let name = clause.method.to_string();
    let inputs: Vec<_> = clause.args.iter().collect();
    match (name.as_str(), inputs.first().map(|input| bare_expr(input))) {
        ("answers", Some(Expr::Closure(closure))) if closure.inputs.is_empty() => {}
        ("with", _) if inputs.len() > 1 => {
            return Err(matcher_in_with(call, clause));
        }
        ("answers" | "with", Some(input)) if inputs.len() == 1 => check_arity(call, input)?,
        _ => {}
    }
    let answer = match (name.as_str(), inputs.as_slice()) {
        ("returns", [value]) => Answer::Returns((*value).clone()),
        ("answers", [answer]) => match bare_expr(answer) {
            Expr::Closure(closure) => Answer::Closure(closure.clone()),
            function => Answer::Function(function.clone()),
        },
        ("panics", [payload]) => Answer::Panics((*payload).clone()),
        ("pending", []) => Answer::Pending,
        ("returns_self", []) => Answer::ReturnsSelf,
        ("calls_default", []) => Answer::CallsDefault,
        ("returns_any", []) => Answer::ReturnsAny,
        ("returns_any_of", [choices]) => Answer::ReturnsAnyOf(bare_expr(choices).clone()),
        ("with", [predicate]) => {
            call.predicates.push(bare_expr(predicate).clone());
            return Ok(());
        }
        ("local", []) => {
            call.is_local = true;
            return Ok(());
        }
        ("keeps_answer", []) => {
            call.keeps_answer = true;
            return Ok(());
        }
        ("in_sequence" | "when" | "then", [input]) => {
            call.constraints.push((clause.method.clone(), (*input).clone()));
            return Ok(());
        }
        _ => return Err(bad_clause(clause)),
    };
    call.answers.push((answer, clause.method.span()));
    Ok(())
}

fn check_arity(call: &Call, input: &Expr) -> Result<()> {
    match input {
        Expr::Closure(closure) if closure.inputs.len() != call.arguments.len() => {
            let holes = vec!["_"; call.arguments.len()].join(", ");
            let message = format!(
                "this closure needs a parameter for each argument of `{}`, as in `|{holes}|`",
                call.method
            );
            let (begin, inputs, end) = (closure.inputs_begin, &closure.inputs, closure.inputs_end);
            Err(Error::new_spanned(quote!(#begin #inputs #end), message))
        }
        _ => Ok(()),
    }
}
