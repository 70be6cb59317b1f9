//! Reads an argument of `.with(..)` as one of our forms of argument.

use syn::Expr;

use crate::migrate::model::Predicate::{self, Always, Closure, Equal, Function, Matcher, Value};

/// Tells whether a name without a path is the user's own, and so not mockall's predicate.
pub(super) type IsUsers<'f> = &'f dyn Fn(&str) -> bool;

/// Gives `None` for a predicate that has no counterpart, or that is not written out in place.
pub(super) fn read(expression: &Expr, is_users: IsUsers<'_>) -> Option<Predicate> {
    match expression {
        Expr::Paren(inner) => read(&inner.expr, is_users),
        Expr::MethodCall(call) => {
            let first = read(&call.receiver, is_users)?;
            let second = || read(call.args.first()?, is_users);
            Some(match call.method.to_string().as_str() {
                "and" => Matcher("all_of!", vec![first, second()?]),
                "or" => Matcher("any_of!", vec![first, second()?]),
                "not" => Matcher("not", vec![first]),
                "name" | "fn_name" | "boxed" => first,
                _ => return None,
            })
        }
        Expr::Call(call) => {
            let Expr::Path(function) = &*call.func else { return None };
            let segments = function.path.segments.iter();
            let names: Vec<_> = segments.map(|segment| segment.ident.to_string()).collect();
            if matches!(&names[..], [name] if is_users(name)) {
                return None;
            }
            let is_prefix = |name: &String| {
                ["mockall", "predicates", "prelude", "predicate", "str"].contains(&name.as_str())
            };
            let name = Vec::from_iter(names.into_iter().skip_while(is_prefix)).join("::");
            named(&name, call.args.first().cloned())
        }
        _ => None,
    }
}

fn named(name: &str, argument: Option<Expr>) -> Option<Predicate> {
    const ALIKE: [&str; 8] = ["ne", "lt", "le", "gt", "ge", "contains", "starts_with", "ends_with"];
    Some(match (name, argument) {
        ("always", None) => Always,
        ("never", None) => Closure("|_| false"),
        ("is_empty", None) => Matcher("is_empty", Vec::new()),
        ("path::exists", None) => Closure("|path| path.exists()"),
        ("path::missing", None) => Closure("|path| !path.exists()"),
        ("path::is_file", None) => Closure("|path| path.is_file()"),
        ("path::is_dir", None) => Closure("|path| path.is_dir()"),
        ("eq", Some(value)) => Equal(value),
        ("function", Some(function)) => Function(function),
        ("in_iter" | "in_hash", Some(items)) => Matcher("is_one_of", vec![Value(items)]),
        (_, Some(value)) => {
            Matcher(ALIKE.into_iter().find(|alike| *alike == name)?, vec![Value(value)])
        }
        _ => return None,
    })
}
