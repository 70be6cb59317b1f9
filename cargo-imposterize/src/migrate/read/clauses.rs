//! Reads the calls after an `expect_*`. As in mockall, a later call overrides an earlier of its kind.

use syn::{Expr, ExprMethodCall, Lit, RangeLimits};

use super::predicate::{self, IsUsers};
use crate::migrate::model::{Answer, AnswerKind, Check, Clauses, Count, Number, Predicate};
use crate::source::{Source, place};

fn answer_kind(name: &str) -> Option<AnswerKind> {
    Some(match name.trim_end_matches("_st") {
        "returning" => AnswerKind::Returning,
        "return_once" => AnswerKind::ReturnOnce,
        "return_const" => AnswerKind::ReturnConst,
        "return_var" => AnswerKind::ReturnVar,
        _ => return None,
    })
}

pub(super) fn is_clause(name: &str) -> bool {
    answer_kind(name).is_some()
        || ["with", "withf", "withf_st", "times", "once", "never", "in_sequence"].contains(&name)
}

/// Fails with every reason why the calls cannot be translated.
pub(super) fn read(
    calls: &[&ExprMethodCall],
    source: &Source,
    has_loose_sequences: bool,
    is_users: IsUsers<'_>,
) -> Result<Clauses, Vec<String>> {
    let mut clauses = Clauses::default();
    let mut count = None;
    let mut reasons = Vec::new();
    // mockall gives a step of a sequence the minimum that it has at that moment.
    let mut is_count_fixed = false;
    for call in calls {
        let name = call.method.to_string();
        clauses.is_local |= name.ends_with("_st");
        let new_count = match (name.as_str(), call.args.first()) {
            ("once", None) => Count::Exactly(Number::Known(1)),
            ("never", None) => Count::Exactly(Number::Known(0)),
            ("times", Some(times)) => count_of(times, source),
            ("in_sequence", Some(sequence)) => {
                if !has_loose_sequences && !count.as_ref().is_some_and(Count::is_exact) {
                    reasons.push("mockall panics on a sequence without an exact count".to_owned());
                }
                if clauses.sequence.replace(sequence.clone()).is_some() {
                    reasons
                        .push("mockall obeys only the last of two `in_sequence` calls".to_owned());
                }
                is_count_fixed = count.is_some();
                continue;
            }
            _ => {
                reasons.extend(add_clause(&mut clauses, call, is_users).err());
                continue;
            }
        };
        if is_count_fixed {
            reasons.push("a count is given both before and after `in_sequence`".to_owned());
        }
        count = Some(new_count);
    }
    clauses.count = count.unwrap_or_default();
    if reasons.is_empty() { Ok(clauses) } else { Err(reasons) }
}

/// Adds a check or an answer.
fn add_clause(
    clauses: &mut Clauses,
    call: &ExprMethodCall,
    is_users: IsUsers<'_>,
) -> Result<(), String> {
    let name = call.method.to_string();
    match (name.as_str(), answer_kind(&name), call.args.first().cloned()) {
        ("with", ..) => {
            let each = call.args.iter().map(|argument| {
                (predicate::read(argument, is_users).unwrap_or(Predicate::Foreign), place(argument))
            });
            clauses.check = Check::Each(each.collect());
        }
        ("withf" | "withf_st", _, Some(closure)) => {
            clauses.check = Check::Together(Box::new(closure))
        }
        (_, Some(kind), Some(given)) => {
            clauses.answer = Some(Answer { kind, given, may_own_resource: false })
        }
        _ => return Err(format!("`.{name}(..)` has no translation")),
    }
    Ok(())
}

fn count_of(times: &Expr, source: &Source) -> Count {
    let number = |expression: &Expr| match expression {
        Expr::Lit(syn::ExprLit { lit: Lit::Int(int), .. })
            if int.base10_parse::<usize>().is_ok() =>
        {
            Number::Known(int.base10_parse().unwrap_or_default())
        }
        _ => Number::Written(source.text[source.with_its_dollar(place(expression))].to_owned()),
    };
    let Expr::Range(range) = times else { return Count::Exactly(number(times)) };
    let max = range.end.as_deref().map(|end| match (number(end), range.limits) {
        (max, RangeLimits::Closed(_)) => max,
        (Number::Known(end @ 1..), _) => Number::Known(end - 1),
        (Number::Known(end), _) => Number::Written(format!("{end} - 1")),
        (Number::Written(text), _) if matches!(end, Expr::Binary(_)) => {
            Number::Written(format!("({text}) - 1"))
        }
        (Number::Written(text), _) => Number::Written(format!("{text} - 1")),
    });
    Count::Between(range.start.as_deref().map(number).filter(|min| *min != Number::Known(0)), max)
}
