//! The texts that a test of one call may have.

use quote::ToTokens;
use syn::ext::IdentExt;

use super::Spelling;
use super::assertion::Style;
use crate::source::words;
use crate::squeeze::judge::Evidence;
use crate::squeeze::trace::{Callee, Function, Outcome};
use crate::squeeze::value::Kind;

#[derive(Clone, PartialEq)]
pub struct Draft {
    pub call: usize,
    /// What goes in a module of its own, beside the function.
    pub items: String,
}

/// What the call should do.
pub enum Expected<'e> {
    As(&'e Outcome),
    /// What the user has typed for its result and each `&mut` argument, where that is wrong.
    Typed(Vec<Option<String>>),
    NoPanic,
}

/// Empty if its arguments cannot be written. `async_test` is the failing test's attribute.
pub fn drafts(
    evidence: &Evidence,
    call: usize,
    expected: &Expected<'_>,
    async_test: Option<&str>,
) -> Vec<Draft> {
    let mut drafts = Vec::new();
    for style in Style::ALL {
        for by_root in [false, true] {
            let writer = Writer {
                evidence,
                call,
                spelling: Spelling::beside(evidence, call, by_root),
                async_test,
            };
            let draft = writer.items(expected, style).map(|items| Draft { call, items });
            drafts.extend(draft.filter(|draft| !drafts.contains(draft)));
        }
    }
    drafts
}

struct Writer<'e> {
    evidence: &'e Evidence,
    call: usize,
    spelling: Spelling<'e>,
    async_test: Option<&'e str>,
}

impl Writer<'_> {
    fn items(&self, expected: &Expected<'_>, style: Style) -> Option<String> {
        let function = self.evidence.function_of(self.call);
        let (mut lines, arguments) = self.arguments(function)?;
        let mut made = self.spelling.call(function, &arguments)?;
        let attribute = self.async_test.filter(|_| function.signature.asyncness.is_some());
        if attribute.is_some() {
            made += ".await";
        } else if function.signature.asyncness.is_some() {
            lines.push(format!("let future = std::pin::pin!({made});"));
            lines.push(
                "let context = &mut std::task::Context::from_waker(std::task::Waker::noop());"
                    .to_owned(),
            );
            let polled = "std::future::Future::poll(future, context)";
            lines.push(format!(
                "let std::task::Poll::Ready(result) = {polled} else {{ unreachable!() }};"
            ));
            made = "result".to_owned();
        }
        lines.extend(self.checks(&made, &arguments, expected, style)?);

        let body = lines.iter().map(|line| format!("    {line}\n")).collect::<String>();
        let name = function.signature.ident.unraw().to_string().to_lowercase();
        let name = name.trim_matches('_');
        let (claim, should_panic) = match expected {
            Expected::As(Outcome::Panicked) => ("panics", "\n#[should_panic]"),
            _ if body.contains("assert") => ("is_right", ""),
            _ => ("does_not_panic", ""),
        };
        let opening = attribute.map_or(format!("#[test]{should_panic}\nfn"), |own| {
            format!("{own}{should_panic}\nasync fn")
        });
        Some(format!(
            "{}use super::*;\n\n{opening} {name}_{claim}() {{\n{body}}}\n",
            self.imports_of_std(function, &body)
        ))
    }

    /// The `let`s for those that need a name, and each as it is passed.
    fn arguments(&self, function: &Function) -> Option<(Vec<String>, Vec<String>)> {
        let (mut lines, mut passed) = (Vec::new(), Vec::new());
        for (value, name) in
            self.evidence.trace.calls[self.call].arguments.iter().zip(function.parameters())
        {
            let (prefix, inner) = match value.kind {
                Kind::Mut => ("&mut ", &value.parts[0]),
                Kind::Ref if value.parts[0].kind != Kind::Str => ("&", &value.parts[0]),
                _ => ("", value),
            };
            let text = self.spelling.value(inner)?;
            if value.kind != Kind::Mut
                && (inner.parts.is_empty() || text.starts_with('"'))
                && !text.contains(['(', '!'])
            {
                passed.push(format!("{prefix}{text}"));
                continue;
            }
            let (name, ty) = match (&function.callee, &*name) {
                (Callee::Member(block), "self") => {
                    let ty = words(block.self_ty.to_token_stream())
                        .into_iter()
                        .find(|word| word.starts_with(char::is_uppercase));
                    let is_inferred = text.ends_with(".parse().unwrap()");
                    (
                        ty.as_deref().map_or("subject".to_owned(), variable_for),
                        ty.filter(|_| is_inferred),
                    )
                }
                _ => (name.trim_start_matches('_').to_owned(), None),
            };
            let is_taken =
                name == function.name || passed.iter().any(|own: &String| own.ends_with(&name));
            let name = if is_taken || syn::parse_str::<syn::Ident>(&name).is_err() {
                format!("the_{name}")
            } else {
                name
            };
            let (mutability, ty) = (prefix.trim_start_matches('&'), ty.map(|ty| format!(": {ty}")));
            lines.push(format!("let {mutability}{name}{} = {text};", ty.unwrap_or_default()));
            passed.push(format!("{prefix}{name}"));
        }
        Some((lines, passed))
    }

    /// The call itself, and the assertions on what it has got wrong.
    fn checks(
        &self,
        made: &str,
        arguments: &[String],
        expected: &Expected<'_>,
        style: Style,
    ) -> Option<Vec<String>> {
        let call = &self.evidence.trace.calls[self.call];
        let changed = call.mutable().map(|index| arguments[index].trim_start_matches("&mut "));
        let actuals = [made].into_iter().chain(changed).enumerate();
        let own = |slot: usize| {
            if let Outcome::Returned(seen) = &call.outcome { seen.get(slot) } else { None }
        };
        let each = actuals.map(|(slot, actual)| match expected {
            Expected::As(Outcome::Returned(right)) => match right.get(slot) {
                Some(right)
                    if own(slot).is_none()
                        && (slot > 0
                            || right.value.is_unit()
                            || matches!(style, Style::Pattern)) =>
                {
                    Some(None)
                }
                Some(right) if own(slot) != Some(right) => {
                    style.of_seen(actual, right, own(slot), &self.spelling).map(Some)
                }
                _ => Some(None),
            },
            Expected::Typed(typed) => match typed.get(slot) {
                Some(Some(right)) => style.of_typed(actual, right).map(Some),
                _ => Some(None),
            },
            Expected::As(_) | Expected::NoPanic => Some(None),
        });
        let mut checks: Vec<Option<String>> = each.collect::<Option<_>>()?;
        let has_result = !matches!(
            self.evidence.function_of(self.call).signature.output,
            syn::ReturnType::Default
        );
        checks[0].get_or_insert_with(|| {
            format!("{}{made};", if has_result || made == "result" { "let _ = " } else { "" })
        });
        Some(checks.into_iter().flatten().collect())
    }

    /// What `body` needs in a `no_std` crate.
    fn imports_of_std(&self, function: &Function, body: &str) -> String {
        let root = &self.evidence.catalog.files[function.file].unit.target.src_path;
        let needs = [
            ("String::", "string::String"),
            ("Box::", "boxed::Box"),
            ("vec!", "vec"),
            ("format!", "format"),
        ];
        let needs = needs.iter().filter(|(word, _)| body.contains(word));
        let imports: String = needs.map(|(_, path)| format!("use self::std::{path};\n")).collect();
        let is_bare = std::fs::read_to_string(root)
            .is_ok_and(|text| text.contains("no_std]") || text.contains("no_std)]"));
        if is_bare && (!imports.is_empty() || body.contains("std::")) {
            format!("extern crate std;\n{imports}")
        } else {
            String::new()
        }
    }
}

/// `FlightPlan` gives `flight_plan`.
fn variable_for(ty: &str) -> String {
    let each = ty
        .chars()
        .map(|c| if c.is_uppercase() { format!("_{}", c.to_lowercase()) } else { c.into() });
    each.collect::<String>().trim_start_matches('_').to_owned()
}

impl Draft {
    pub fn as_module(&self, name: &str) -> String {
        format!("#[cfg(test)]\nmod {name} {{\n{}\n}}\n", crate::console::indented(&self.items))
    }
}
