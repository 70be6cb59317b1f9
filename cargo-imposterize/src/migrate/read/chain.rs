//! The calls after an `expect_*`.

use quote::ToTokens;
use syn::{Expr, ExprMethodCall, FnArg, Pat, RangeLimits, Signature};

use super::predicate;
use crate::migrate::model::{Check, Count, Number};
use crate::source::Source;

pub(super) struct Clauses {
    pub count: Count,
    pub check: Check,
    pub answer: Option<ExprMethodCall>,
    pub sequences: Vec<Expr>,
}

const ANSWERS: [&str; 7] = [
    "returning",
    "returning_st",
    "return_const",
    "return_const_st",
    "return_once",
    "return_once_st",
    "return_var",
];

pub(super) fn is_clause(name: &str) -> bool {
    ANSWERS.contains(&name)
        || ["with", "withf", "withf_st", "times", "once", "never", "in_sequence"].contains(&name)
}

/// Fails with the reason why it cannot be translated.
pub(super) fn clauses(
    calls: &[&ExprMethodCall],
    source: &Source,
    has_loose_sequences: bool,
) -> Result<Clauses, String> {
    let (mut count, mut check, mut answer, mut sequences) = (None, None, None, Vec::new());
    for &call in calls {
        let (name, first) = (call.method.to_string(), call.args.first());
        let is_repeated = match (&*name, first) {
            ("once", None) => count.replace(Count::Exactly(Number::Known(1))).is_some(),
            ("never", None) => count.replace(Count::Exactly(Number::Known(0))).is_some(),
            ("times", Some(times)) => count.replace(count_of(times, source)).is_some(),
            ("with", _) => {
                let each = call.args.iter().map(|own| {
                    predicate::read(own).ok_or_else(|| {
                        format!("the predicate `{}` has no translation", source.of(own))
                    })
                });
                check.replace(Check::Each(each.collect::<Result<_, _>>()?)).is_some()
            }
            ("withf" | "withf_st", Some(closure)) => {
                let (closure, is_local) = (Box::new(closure.clone()), name == "withf_st");
                check.replace(Check::Together { closure, is_local }).is_some()
            }
            ("in_sequence", Some(_))
                if !has_loose_sequences && !count.as_ref().is_some_and(Count::is_exact) =>
            {
                return Err("mockall panics on a sequence without an exact count".to_owned());
            }
            ("in_sequence", Some(sequence)) => {
                sequences.push(sequence.clone());
                false
            }
            (name, Some(_)) if ANSWERS.contains(&name) => answer.replace(call.clone()).is_some(),
            _ => return Err(format!("`.{name}(..)` has no translation")),
        };
        if is_repeated {
            return Err(format!("`.{name}(..)` overrides an earlier call of the same chain"));
        }
    }
    let count = count.unwrap_or(Count::Between(None, None));
    Ok(Clauses { count, check: check.unwrap_or(Check::Anything), answer, sequences })
}

fn count_of(times: &Expr, source: &Source) -> Count {
    let number = |expression: &Expr| {
        let written = source.of(expression);
        written.parse().map_or_else(|_| Number::Written(written.to_owned()), Number::Known)
    };
    let Expr::Range(range) = times else { return Count::Exactly(number(times)) };
    let max = range.end.as_deref().map(|end| match (number(end), range.limits) {
        (max, RangeLimits::Closed(_)) => max,
        (Number::Known(end @ 1..), _) => Number::Known(end - 1),
        _ => Number::Written(format!("{} - 1", source.of(end))),
    });
    Count::Between(range.start.as_deref().map(number).filter(|min| *min != Number::Known(0)), max)
}

impl Clauses {
    /// mockall infers a generic method's types from its closures, and a line has to name them.
    pub fn inferred_turbofish(&self, signature: &Signature, source: &Source) -> Option<String> {
        let together =
            if let Check::Together { closure, .. } = &self.check { Some(&**closure) } else { None };
        let closures = self
            .answer
            .iter()
            .flat_map(|own| &own.args)
            .map(|own| (own, ""))
            .chain(together.map(|own| (own, "&")));
        let declared = || {
            signature
                .inputs
                .iter()
                .filter_map(|own| if let FnArg::Typed(own) = own { Some(&own.ty) } else { None })
        };
        let mut known = Vec::new();
        for (closure, borrow) in closures {
            let Expr::Closure(closure) = closure else { continue };
            for (declared, input) in declared().zip(&closure.inputs) {
                if let Pat::Type(typed) = input {
                    let (declared, written) =
                        (declared.to_token_stream().to_string(), source.of(&typed.ty));
                    let borrow = if declared.starts_with('&') { "&" } else { borrow };
                    known.push((
                        declared.trim_start_matches("& ").to_owned(),
                        written.strip_prefix(borrow)?,
                    ));
                }
            }
        }
        let each = signature
            .generics
            .type_params()
            .map(|own| Some(known.iter().find(|(name, _)| own.ident == name)?.1));
        let types = each.collect::<Option<Vec<_>>>().filter(|types| !types.is_empty())?;
        Some(format!("::<{}>", types.join(", ")))
    }
}
