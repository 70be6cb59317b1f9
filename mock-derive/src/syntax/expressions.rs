//! Taking expressions apart.

use syn::punctuated::Punctuated;
use syn::{Expr, Macro, Token};

use super::tokens::{is_capitalized, last_name, words};

pub type Arguments = Punctuated<Expr, Token![,]>;

/// Looks through parentheses, and through the invisible ones around a `$value:expr`.
pub fn bare_expr(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(group) => bare_expr(&group.expr),
        Expr::Paren(paren) => bare_expr(&paren.expr),
        _ => expr,
    }
}

/// The last name of the function that `expr` calls, and the arguments.
pub fn as_call(expr: &Expr) -> Option<(String, &Arguments)> {
    let Expr::Call(call) = bare_expr(expr) else { return None };
    let Expr::Path(function) = bare_expr(&call.func) else { return None };
    Some((last_name(&function.path), &call.args))
}

/// Whether `expr` calls a function that has one of the `names`.
pub fn calls(expr: &Expr, names: &[&str]) -> bool {
    as_call(expr).is_some_and(|(name, _)| names.contains(&name.as_str()))
}

/// Whether `expr` names a variable or a part of one, as opposed to making a value.
pub fn is_variable(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Path(path) => {
            path.path.get_ident().is_some_and(|name| !is_capitalized(&name.to_string()))
        }
        Expr::Field(_) | Expr::Index(_) => true,
        Expr::Unary(unary) => matches!(unary.op, syn::UnOp::Deref(_)),
        _ => false,
    }
}

pub fn is_string_literal(expr: &Expr) -> bool {
    matches!(expr, Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(_), .. }))
}

/// Whether it is the likes of `Box::new(..)`.
pub fn is_new_pointer(expr: &Expr) -> bool {
    match words(expr).as_slice() {
        [owner, function, ..] => {
            function == "new" && ["Box", "Rc", "Arc"].contains(&owner.as_str())
        }
        _ => false,
    }
}

pub fn macro_arguments(call: &Macro) -> Option<Arguments> {
    call.parse_body_with(Punctuated::parse_terminated).ok()
}

/// The items of `vec![a, b]`.
pub fn vec_items(expr: &Expr) -> Option<Arguments> {
    match bare_expr(expr) {
        Expr::Macro(call) if last_name(&call.mac.path) == "vec" => macro_arguments(&call.mac),
        _ => None,
    }
}
