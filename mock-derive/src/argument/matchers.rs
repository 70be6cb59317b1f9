//! Adapting calls of this crate's own matchers where a function's signature cannot do it.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Item, Macro};

use crate::runtime::Runtime;
use crate::syntax::expressions::{
    as_call, bare_expr, is_string_literal, is_variable, macro_arguments,
};
use crate::syntax::tokens::{last_name, parent_name};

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

/// Whether `expr` is written as one of this crate's matchers, and not as `Type::none()` or `a.or(b)`.
pub(super) fn is_matcher_call(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::MethodCall(call) => is_known_matcher(expr) && is_matcher_call(&call.receiver),
        Expr::Call(call) => {
            let Expr::Path(function) = bare_expr(&call.func) else { return false };
            let module = parent_name(&function.path);
            module.is_none_or(|module| MODULES.contains(&module.as_str()))
                && (is_known_matcher(expr) || OTHERS.contains(&last_name(&function.path).as_str()))
        }
        other => is_known_matcher(other),
    }
}

/// Whether `expr` is known to apply to a thrown value itself, not to its text.
pub fn is_known_matcher(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Macro(call) => LISTS.contains(&last_name(&call.mac.path).as_str()),
        Expr::MethodCall(call) => call.method == "and" || call.method == "or",
        _ => as_call(expr).is_some_and(|(name, _)| {
            [&TEXT[..], &BY_EQUALITY, &OF_ANY_TYPE]
                .iter()
                .any(|known| known.contains(&name.as_str()))
        }),
    }
}

/// Whether `expr` is `&variable`, or the likes of `variable.as_str()`.
pub(super) fn borrows_variable(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Reference(reference) => is_variable(&reference.expr),
        Expr::MethodCall(call) => {
            LENDING.iter().any(|start| call.method.to_string().starts_with(start))
        }
        _ => false,
    }
}

pub(super) struct Adapter<'r> {
    pub runtime: &'r Runtime,
    /// Whether the matcher has to outlive the variables that it borrows.
    pub copies: bool,
}

impl Adapter<'_> {
    /// Copies what a matcher's input borrows. The items of an array must keep to one type.
    fn copy(&self, input: &mut Expr) {
        let is_borrowed = |expr: &Expr| is_variable(expr) || borrows_variable(expr);
        let copied = |expr: &Expr| {
            let kept = quote!(__Keep(#expr).__keep());
            Expr::Verbatim(quote!(__Keep(#kept).__keep_inside()))
        };
        match input {
            _ if !self.copies => {}
            Expr::Array(array) if array.elems.iter().any(is_borrowed) => {
                array.elems.iter_mut().for_each(|item| *item = copied(item));
            }
            _ if is_borrowed(input) => *input = copied(input),
            _ => {}
        }
    }
}

impl VisitMut for Adapter<'_> {
    fn visit_item_mut(&mut self, _: &mut Item) {}

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if matches!(expr, Expr::Closure(_)) {
            return;
        }
        let (is_matcher, runtime) = (is_matcher_call(expr), self.runtime);
        let name = as_call(expr).map(|(name, _)| name).unwrap_or_default();
        visit_mut::visit_expr_mut(self, expr);
        let inputs = match expr {
            Expr::Call(call) if is_matcher => &mut call.args,
            Expr::MethodCall(call) if is_matcher => &mut call.args,
            _ => return,
        };
        inputs.iter_mut().for_each(|input| match name.as_str() {
            "same_instance" => {
                *input = Expr::Verbatim(quote!(#runtime::PointerTo(#input).__pointer()));
            }
            "is_a" | "caused_by" => {
                self.copy(input);
                *input = Expr::Verbatim(quote!(#runtime::Inner::new(#input)));
            }
            // Text matchers copy for themselves, and `message` is often a helper of the user's.
            name if TEXT.contains(&name) || name == "message" => {}
            _ => self.copy(input),
        });
        if name == "from_predicate" {
            *expr = Expr::Verbatim(quote!(#runtime::Foreign(#expr).__settled()));
        }
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        for_each_listed(call, |item| {
            self.visit_expr_mut(item);
            self.copy(item);
        });
    }
}

fn for_each_listed(call: &mut Macro, change: impl FnMut(&mut Expr)) {
    if !LISTS.contains(&last_name(&call.path).as_str()) {
        return;
    }
    if let Some(mut items) = macro_arguments(call) {
        items.iter_mut().for_each(change);
        call.tokens = items.into_token_stream();
    }
}

/// Points the text matchers in `expr` at the `Display` text of what was thrown.
pub(super) fn apply_text_to_message(expr: &mut Expr, runtime: &Runtime) {
    let root = &runtime.root;
    let name = as_call(expr).map(|(name, _)| name).unwrap_or_default();
    let of_message = |text: TokenStream| Expr::Verbatim(quote!(#root::matchers::message(#text)));
    match expr {
        _ if is_string_literal(expr) => {
            *expr = of_message(quote!(#root::matchers::contains(#expr)))
        }
        Expr::Call(call) if TEXT.contains(&name.as_str()) => *expr = of_message(quote!(#call)),
        Expr::Call(call) if name == "eq" && call.args.first().is_some_and(is_string_literal) => {
            *expr = of_message(quote!(#call));
        }
        Expr::Call(call) if name == "not" => {
            call.args.iter_mut().for_each(|inner| apply_text_to_message(inner, runtime));
        }
        Expr::MethodCall(call) if call.method == "and" || call.method == "or" => {
            apply_text_to_message(&mut call.receiver, runtime);
            call.args.iter_mut().for_each(|side| apply_text_to_message(side, runtime));
        }
        Expr::Macro(call) if last_name(&call.mac.path).ends_with("_of") => {
            for_each_listed(&mut call.mac, |item| apply_text_to_message(item, runtime));
        }
        Expr::Group(syn::ExprGroup { expr, .. }) | Expr::Paren(syn::ExprParen { expr, .. }) => {
            apply_text_to_message(expr, runtime)
        }
        _ => {}
    }
}
