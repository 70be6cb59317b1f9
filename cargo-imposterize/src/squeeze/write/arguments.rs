//! A call's arguments, as a test sets them up.

use quote::ToTokens;
use syn::Expr;
use syn::visit::{self, Visit};

use super::Spelling;
use crate::source::{last_name, place, words};
use crate::squeeze::judge::Evidence;
use crate::squeeze::trace::{Callee, Function};
use crate::squeeze::value::Kind;

/// What is passed for a `&mut Formatter`.
pub(super) const FORMATTER: &str = "formatter";

#[derive(Default)]
pub(super) struct Arguments {
    /// The `let`s of those that need a name.
    pub lines: Vec<String>,
    pub passed: Vec<String>,
}

impl Arguments {
    pub fn of(evidence: &Evidence, call: usize, spelling: &Spelling<'_>) -> Option<Self> {
        let (function, mut arguments) = (evidence.function_of(call), Arguments::default());
        let each = evidence.trace.calls[call].arguments.iter().zip(function.parameters());
        for (index, ((value, name), input)) in each.zip(&function.signature.inputs).enumerate() {
            let (prefix, inner) = match value.kind {
                Kind::Mut => ("&mut ", &value.parts[0]),
                Kind::Ref if value.parts[0].kind != Kind::Str => ("&", &value.parts[0]),
                _ => ("", value),
            };
            let is_formatter =
                words(input.to_token_stream()).iter().any(|word| word == "Formatter");
            let passed = match spelling.value(inner) {
                None if is_formatter && value.kind == Kind::Mut => FORMATTER.to_owned(),
                None => function_passed(evidence, call, index)?,
                Some(text)
                    if value.kind != Kind::Mut && !text.contains(['(', '!', '{', '['])
                        || text.starts_with('"')
                            && prefix.is_empty()
                            && inner.kind != Kind::Debug =>
                {
                    format!("{prefix}{text}")
                }
                Some(text) => format!(
                    "{prefix}{}",
                    arguments.bind(function, &name, &text, value.kind == Kind::Mut)
                ),
            };
            arguments.passed.push(passed);
        }
        Some(arguments)
    }

    /// Gives the variable's name.
    fn bind(
        &mut self,
        function: &Function,
        parameter: &str,
        text: &str,
        is_mutable: bool,
    ) -> String {
        let own_type = match &function.callee {
            Callee::Member(block) if parameter == "self" => words(block.self_ty.to_token_stream()),
            _ => Vec::new(),
        };
        let own_type = own_type.into_iter().find(|word| word.starts_with(char::is_uppercase));
        let mut name =
            own_type.as_deref().map_or(parameter.trim_start_matches('_').to_owned(), variable_for);
        let is_taken = name == function.name || self.passed.iter().any(|own| own.ends_with(&name));
        if is_taken || syn::parse_str::<syn::Ident>(&name).is_err() {
            name.insert_str(0, "the_");
        }
        let ty =
            own_type.filter(|_| text.ends_with(".parse().unwrap()")).map(|ty| format!(": {ty}"));
        let mutability = if is_mutable { "mut " } else { "" };
        self.lines.push(format!("let {mutability}{name}{} = {text};", ty.unwrap_or_default()));
        name
    }
}

/// `FlightPlan` gives `flight_plan`.
fn variable_for(ty: &str) -> String {
    let each = ty
        .chars()
        .map(|c| if c.is_uppercase() { format!("_{}", c.to_lowercase()) } else { c.into() });
    each.collect::<String>().trim_start_matches('_').to_owned()
}

/// A closure or a function, as the caller's source has it. One that captures will not compile.
fn function_passed(evidence: &Evidence, call: usize, index: usize) -> Option<String> {
    let caller = evidence.function_of(evidence.trace.calls[call].caller?);
    let source = &evidence.catalog.files[caller.file].source;
    let mut finder = Finder { callee: &evidence.function_of(call).name, index, found: Vec::new() };
    finder.visit_file(&source.syntax);
    finder.found.retain(|own| caller.body.contains(&place(own).start));
    let is_function =
        |path: &syn::Path| evidence.catalog.functions.iter().any(|own| own.name == last_name(path));
    match finder.found[..] {
        [only @ Expr::Closure(_)] => Some(source.of(only).to_owned()),
        [only @ Expr::Path(path)] if is_function(&path.path) => Some(source.of(only).to_owned()),
        _ => None,
    }
}

struct Finder<'s> {
    callee: &'s str,
    index: usize,
    found: Vec<&'s Expr>,
}

impl<'s> Visit<'s> for Finder<'s> {
    fn visit_expr(&mut self, expression: &'s Expr) {
        let is_callee =
            |own: &Expr| matches!(own, Expr::Path(own) if last_name(&own.path) == self.callee);
        self.found.extend(match expression {
            Expr::Call(call) if is_callee(&call.func) => call.args.get(self.index),
            Expr::MethodCall(call) if call.method == self.callee => {
                call.args.get(self.index.wrapping_sub(1))
            }
            _ => None,
        });
        visit::visit_expr(self, expression);
    }
}
