//! The texts that a test of one call may have.

use quote::ToTokens;
use syn::ext::IdentExt;

use super::Spelling;
use super::arguments::{Arguments, FORMATTER};
use super::assertion::Style;
use crate::source::words;
use crate::squeeze::isolation::Isolating;
use crate::squeeze::judge::Evidence;
use crate::squeeze::set_up::SetUp;
use crate::squeeze::trace::{Function, Outcome};

/// What the panic of a draft that is `ToBeSeen` starts with.
pub const SEEN: &str = "seen: ";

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
    /// For a result that no trace shows, as an iterator's items: the draft panics with its text.
    ToBeSeen,
    /// That text, as a literal.
    Seen(&'e str),
}

/// The parts that a draft takes over from the failing test.
pub struct Inherited<'s> {
    pub isolating: &'s Isolating,
    /// The attribute that runs the failing test, if that is an `async fn`.
    pub async_attribute: Option<String>,
    /// A test may be ignored because it does harm, so its draft must be ignored too.
    pub is_ignored: bool,
    /// `None` if the set-up cannot be copied, and so there can be no draft.
    pub set_up: Option<SetUp>,
    /// A draft that names this folder would be of no use once the squeeze has ended.
    pub scratch_folder: String,
}

impl Inherited<'_> {
    /// Whether `call` was made inside something that may have kept it harmless, and that its draft would
    /// not be inside: a statement of the set-up, or a caller that redirects its own calls.
    fn would_lose_set_up(&self, evidence: &Evidence, call: usize) -> bool {
        let Some(set_up) = &self.set_up else { return true };
        let functions = || evidence.trace.upwards(call).map(|call| evidence.function_of(call));
        let redirects = |caller: &Function| {
            let code = evidence.catalog.text_of(caller).parse().unwrap_or_default();
            self.isolating.redirects(&words(code))
        };
        functions().any(|function| set_up.names.contains(&function.name))
            || functions().skip(1).any(redirects)
    }
}

/// There are no drafts if the call's arguments or the test's set-up cannot be written.
pub fn drafts(
    evidence: &Evidence,
    call: usize,
    expected: &Expected<'_>,
    inherited: &Inherited<'_>,
) -> Vec<Draft> {
    if inherited.would_lose_set_up(evidence, call) {
        return Vec::new();
    }
    let mut drafts = Vec::new();
    for style in Style::ALL {
        for by_root in [false, true] {
            let writer = Writer {
                evidence,
                call,
                spelling: Spelling::beside(evidence, call, by_root),
                inherited,
            };
            let items = writer.items(expected, style);
            let items = items.filter(|items| !items.contains(&inherited.scratch_folder));
            let draft = items.map(|items| Draft { call, items });
            drafts.extend(draft.filter(|draft| !drafts.contains(draft)));
        }
    }
    drafts
}

struct Writer<'e> {
    evidence: &'e Evidence,
    call: usize,
    spelling: Spelling<'e>,
    inherited: &'e Inherited<'e>,
}

impl Writer<'_> {
    fn items(&self, expected: &Expected<'_>, style: Style) -> Option<String> {
        let function = self.evidence.function_of(self.call);
        let set_up = self.inherited.set_up.as_ref()?;
        let Arguments { mut lines, passed: arguments } =
            Arguments::of(self.evidence, self.call, &self.spelling)?;
        let mut made = self.spelling.call(function, &arguments)?;
        let attribute = self
            .inherited
            .async_attribute
            .as_ref()
            .filter(|_| function.signature.asyncness.is_some());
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
        let writes = arguments.iter().any(|own| own == FORMATTER);
        match expected {
            Expected::ToBeSeen | Expected::Seen(_) => {
                let text = text_of(function, &made, writes.then_some(&mut lines));
                lines.push(match expected {
                    Expected::Seen(right) => format!("assert_eq!({text}, {right});"),
                    _ => format!("panic!(\"{SEEN}{{:?}}\", {text});"),
                });
            }
            _ if writes => return None,
            _ => lines.extend(self.checks(&made, &arguments, expected, style)?),
        }

        let body = lines.iter().map(|line| format!("    {line}\n")).collect::<String>();
        let name = function.signature.ident.unraw().to_string().to_lowercase();
        let name = name.trim_matches('_');
        let (claim, should_panic) = match expected {
            Expected::As(Outcome::Panicked) => ("panics", "\n#[should_panic]"),
            _ if body.contains("assert") => ("is_right", ""),
            _ => ("does_not_panic", ""),
        };
        let ignore = if self.inherited.is_ignored { "\n#[ignore]" } else { "" };
        let opening = match attribute {
            Some(attribute) => format!("{attribute}{ignore}{should_panic}\nasync fn"),
            None => format!("#[test]{ignore}{should_panic}\nfn"),
        };
        let imports: String = set_up.imports.iter().map(|import| format!("{import}\n")).collect();
        let start: String = set_up.statements.iter().map(|code| format!("    {code}\n")).collect();
        let body = start + &body;
        Some(format!(
            "{}{}{imports}use super::*;\n\n{opening} {name}_{claim}() {{\n{body}}}\n",
            conditions(function),
            self.imports_of_std(function, &body)
        ))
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
            _ => Some(None),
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
            ("Vec<", "vec::Vec"),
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

/// The `cfg`s of a function, for its draft's module, so that a build without the function still works.
fn conditions(function: &Function) -> String {
    function.conditions.iter().map(|condition| format!("#![cfg({condition})]\n")).collect()
}

/// An expression for the text of what `made` gives. If that writes to a formatter, it has to stand
/// in an impl, which takes in the lines `before` it.
fn text_of(function: &Function, made: &str, before: Option<&mut Vec<String>>) -> String {
    if let Some(lines) = before {
        let signature =
            format!("fn fmt(&self, {FORMATTER}: &mut std::fmt::Formatter<'_>) -> std::fmt::Result");
        let body = format!("{signature} {{ {} {made} }}", lines.join(" "));
        *lines = vec![
            "struct Written;".to_owned(),
            format!("impl std::fmt::Display for Written {{ {body} }}"),
        ];
        "format!(\"{}\", Written)".to_owned()
    } else if words(function.signature.output.to_token_stream())
        .iter()
        .any(|own| own.contains("Iter"))
    {
        format!("format!(\"{{:?}}\", {made}.take(1000).collect::<Vec<_>>())")
    } else {
        format!("format!(\"{{:?}}\", {made})")
    }
}

impl Draft {
    pub fn as_module(&self, name: &str) -> String {
        format!("#[cfg(test)]\nmod {name} {{\n{}\n}}\n", crate::console::indented(&self.items))
    }
}
