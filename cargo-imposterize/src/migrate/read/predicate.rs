//! mockall's predicates, as our forms of argument.

use syn::Expr;

use crate::migrate::model::Predicate::{self, Always, Closure, Equal, Function, Matcher, Value};

/// `None` for one that has no counterpart, or that is not written out in place.
pub(super) fn read(expression: &Expr) -> Option<Predicate> {
    match expression {
        Expr::Paren(inner) => read(&inner.expr),
        Expr::MethodCall(call) => {
            let (own, other) = (read(&call.receiver)?, call.args.first());
            Some(match &*call.method.to_string() {
                "and" => Matcher("all_of!", vec![own, read(other?)?]),
                "or" => Matcher("any_of!", vec![own, read(other?)?]),
                "not" => Matcher("not", vec![own]),
                "name" | "fn_name" | "boxed" => own,
                _ => return None,
            })
        }
        Expr::Call(call) => {
            let Expr::Path(function) = &*call.func else { return None };
            let names = function.path.segments.iter().map(|segment| segment.ident.to_string());
            let is_prefix = |name: &String| {
                ["mockall", "predicates", "prelude", "predicate"].contains(&&**name)
            };
            let name = names.skip_while(is_prefix).collect::<Vec<_>>().join("::");
            named(name.strip_prefix("str::").unwrap_or(&name), call.args.first().cloned())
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
            Matcher(ALIKE.into_iter().find(|own| *own == name)?, vec![Value(value)])
        }
        _ => return None,
    })
}
