//! Tells when a closure always gives the same value, so that `.returns(value)` can stand for it.

use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{Expr, ExprClosure, ReturnType, Stmt, Token};

use crate::source::{last_name, words};

/// How many calls an answer may have to serve.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Calls {
    One,
    Many,
}

/// Gives the value of `result`, a part of the closure, if it can as well be evaluated early and once.
pub(super) fn given_by<'e>(
    closure: &ExprClosure,
    result: &'e Expr,
    calls: Calls,
) -> Option<&'e Expr> {
    let value = sole_expression(result);
    let parameters = words(closure.inputs.to_token_stream());
    let uses_parameter =
        words(value.to_token_stream()).iter().any(|word| parameters.contains(word));
    // The types in a closure's signature may be all that says which instance of a method is meant.
    let is_typed = !matches!(closure.output, ReturnType::Default);
    (!uses_parameter && !is_typed && is_constant(value, calls)).then_some(value)
}

/// Looks inside the braces round a single expression, also those of an `async` block.
pub(super) fn sole_expression(expression: &Expr) -> &Expr {
    match expression {
        Expr::Block(syn::ExprBlock { block, .. }) | Expr::Async(syn::ExprAsync { block, .. }) => {
            if let [Stmt::Expr(only, None)] = &block.stmts[..] {
                only
            } else {
                expression
            }
        }
        _ => expression,
    }
}

/// A value that serves many calls must be one that `.returns` is sure to rebuild or to clone. It
/// would give any other to the first call, and fail the second.
fn is_constant(expression: &Expr, calls: Calls) -> bool {
    let are_constant =
        |mut items: syn::punctuated::Iter<'_, Expr>| items.all(|item| is_constant(item, calls));
    let is_once = calls == Calls::One;
    match expression {
        // A closure that can be called again returns a variable only if that is `Copy`.
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Unary(unary) => matches!(*unary.expr, Expr::Lit(_)),
        Expr::Tuple(tuple) => are_constant(tuple.elems.iter()),
        Expr::Array(array) => are_constant_items(&array.elems, calls),
        Expr::Macro(call) if call.mac.path.is_ident("vec") => {
            let items = call.mac.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
            items.is_ok_and(|items| are_constant_items(&items, calls))
        }
        Expr::Struct(value) => {
            is_once
                && value.rest.is_none()
                && value.fields.iter().all(|field| is_constant(&field.expr, calls))
        }
        Expr::Call(call) => {
            let Expr::Path(function) = &*call.func else { return false };
            let is_known = match words(function.to_token_stream()).join("::").as_str() {
                "Ok" | "Err" | "Some" | "String::from" | "String::new" => true,
                "Vec::new" => is_once,
                _ => is_once && last_name(&function.path).starts_with(char::is_uppercase),
            };
            is_known && are_constant(call.args.iter())
        }
        Expr::MethodCall(call) => {
            let is_known =
                ["to_string", "to_owned", "to_vec"].iter().any(|name| call.method == name);
            matches!(*call.receiver, Expr::Lit(_)) && (is_known || is_once && call.method == "into")
        }
        _ => false,
    }
}

/// A list is cloned as a whole, which is only sure to work if it holds literals.
fn are_constant_items(items: &Punctuated<Expr, Token![,]>, calls: Calls) -> bool {
    match calls {
        Calls::One => items.iter().all(|item| is_constant(item, calls)),
        Calls::Many => !items.is_empty() && items.iter().all(|item| matches!(item, Expr::Lit(_))),
    }
}

#[cfg(test)]
mod tests {
    use super::{Calls, given_by};

    fn is_constant(closure: &str, calls: Calls) -> bool {
        let closure: syn::ExprClosure = syn::parse_str(closure).unwrap();
        given_by(&closure, &closure.body, calls).is_some()
    }

    #[test]
    fn a_value_that_may_not_be_clone_is_constant_for_one_call_only() {
        for closure in
            ["|_| Err(Error::Gone(1))", "|| Ok(vec![])", "|| User { id: 1 }", "|| \"a\".into()"]
        {
            assert!(is_constant(closure, Calls::One), "{closure}");
            assert!(!is_constant(closure, Calls::Many), "{closure}");
        }
        for closure in
            ["|_| Err(Error::Gone)", "|| { Some((-1, \"a\".to_owned())) }", "move || count"]
        {
            assert!(is_constant(closure, Calls::Many), "{closure}");
        }
    }

    #[test]
    fn a_value_that_is_computed_is_never_constant() {
        for closure in ["|id| Ok(id)", "|| next_id()", "|| { log(); 1 }", "|| -> u8 { 1 }"] {
            assert!(!is_constant(closure, Calls::One), "{closure}");
        }
    }
}
