//! Reads what the names in an argument suggest about it.
//!
//! A name is only a hint, since a user's own function may be called `ok` or `eq`. The hints choose
//! which code is written, and that code lets the types decide.

use syn::{Expr, ExprMethodCall, Macro};

use crate::syntax::expressions::{as_call, bare_expr, calls, is_string_literal, is_variable};
use crate::syntax::tokens::{last_name, parent_name};

/// The variants that have a matcher of the same name in lower case.
pub const WRAPPERS: [&str; 3] = ["Some", "Ok", "Err"];
const TEXT: [&str; 5] =
    ["contains", "starts_with", "ends_with", "eq_ignoring_case", "matches_regex"];
const BY_EQUALITY: [&str; 9] =
    ["eq", "ne", "not", "some", "ok", "err", "has_item", "has_key", "has_entry"];
const OF_ANY_TYPE: [&str; 7] =
    ["anything", "message", "displays_as", "debugs_as", "caused_by", "is_a", "satisfies"];
const OTHERS: [&str; 14] = [
    "lt",
    "le",
    "gt",
    "ge",
    "in_range",
    "close_to",
    "is_one_of",
    "same_instance",
    "each",
    "has_len",
    "is_empty",
    "none",
    "from_predicate",
    "from_googletest",
];
/// How the names of methods start that lend a part of their receiver.
const LENDING: [&str; 6] = ["as_str", "as_slice", "as_path", "as_bytes", "as_deref", "trim"];
const MODULES: [&str; 3] = ["imposterize", "matchers", "prelude"];
const LISTS: [&str; 5] =
    ["all_of", "any_of", "has_items", "elements_are", "unordered_elements_are"];

/// Whether `expr` is written like one of this crate's matchers, and not as `Type::none()` or `a.or(b)`.
pub fn looks_like_matcher(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::MethodCall(call) => looks_typed(expr) && looks_like_matcher(&call.receiver),
        Expr::Call(call) => {
            let Expr::Path(function) = bare_expr(&call.func) else { return false };
            let module = parent_name(&function.path);
            module.is_none_or(|module| MODULES.contains(&module.as_str()))
                && (looks_typed(expr) || calls(expr, &OTHERS))
        }
        other => looks_typed(other),
    }
}

/// Whether `expr` is written like a matcher that could apply both to an error and to its text. The
/// compiler could not choose between the two, so `assert_thrown!` applies it to the error.
pub fn looks_typed(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Macro(call) => is_list_of_matchers(&call.mac),
        Expr::MethodCall(call) => is_and_or(call),
        _ => [&TEXT[..], &BY_EQUALITY, &OF_ANY_TYPE].iter().any(|names| calls(expr, names)),
    }
}

pub fn looks_like_text_matcher(expr: &Expr) -> bool {
    calls(expr, &TEXT)
}

pub fn looks_like_captor(expr: &Expr) -> bool {
    matches!(bare_expr(expr), Expr::MethodCall(call) if call.method == "capture" && call.args.is_empty())
}

pub fn is_list_of_matchers(call: &Macro) -> bool {
    LISTS.contains(&last_name(&call.path).as_str())
}

pub fn is_and_or(call: &ExprMethodCall) -> bool {
    call.method == "and" || call.method == "or"
}

/// Whether `expr` is `&variable`, or the likes of `variable.as_str()`.
pub fn borrows_variable(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Reference(reference) => is_variable(&reference.expr),
        Expr::MethodCall(call) => {
            LENDING.iter().any(|start| call.method.to_string().starts_with(start))
        }
        _ => false,
    }
}

/// Whether `expr` looks like a text matcher, or like `eq("..")`.
pub fn looks_like_text(expr: &Expr) -> bool {
    let first_input = as_call(expr).and_then(|(_, inputs)| inputs.first());
    looks_like_text_matcher(expr)
        || calls(expr, &["eq"]) && first_input.is_some_and(is_string_literal)
}

/// Whether `expr` looks like a matcher that applies its inputs to the value that it gets itself.
pub fn is_combinator(expr: &Expr) -> bool {
    match expr {
        Expr::MethodCall(call) => is_and_or(call),
        Expr::Macro(call) => ["all_of", "any_of"].contains(&last_name(&call.mac.path).as_str()),
        _ => calls(expr, &["not"]),
    }
}
