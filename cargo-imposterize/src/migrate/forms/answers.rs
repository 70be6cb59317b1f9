//! Chooses the forms of an answer by the signature of the mocked method.

use std::ops::Range;

use quote::ToTokens;
use syn::{Expr, ExprClosure, GenericArgument, ReturnType, Stmt, Type, TypeParamBound};

use super::constants::{self, Calls};
use crate::migrate::model::{Answer, AnswerKind, Clauses, Method};
use crate::source::{is_bound_by, last_name, place, words};

#[derive(Clone)]
pub enum AnswerForm<'c> {
    /// The expectation has no answer.
    Missing,
    /// `.returns(value)`
    Value(&'c Expr),
    /// `.returns(value.into())`, since `return_const` converts its value.
    Converted(&'c Expr),
    /// A closure that clones and converts the value for each call.
    ConvertedEachTime(&'c Expr),
    /// `.returns(&value)` or `.returns(&mut value)`
    Lent { value: &'c Expr, is_mutable: bool },
    /// Likewise, but a variable is moved rather than copied, and the value may be given its type.
    MovedAndLent { value: &'c Expr, is_mutable: bool, as_type: Option<&'c Type> },
    /// `.answers(function)`
    Function(&'c Expr),
    /// The closure, with `mut` on its parameters. Where `#[concretize]` gives it a `&mut dyn FnMut`,
    /// we give it a box.
    MutableParameters(&'c Expr),
    /// The closure, with only the `inner` part of the `outer` expression that boxes its future.
    Unboxed { closure: &'c Expr, outer: Range<usize>, inner: Range<usize> },
    /// A closure that passes the function's result through a wrapper.
    Wrapped(&'c Expr, Wrapper<'c>),
}

#[derive(Clone, Copy)]
pub enum Wrapper<'c> {
    /// The result is a future, which is awaited in an `async` block.
    Await { is_local: bool },
    /// Likewise, for a future whose type can only be inferred from a box of `dyn Future`.
    AwaitBoxed { is_local: bool },
    /// The result is a box that has to become one of these traits, as it does in mockall.
    Coerce(&'c syn::TypeImplTrait),
    /// The result is the referent of a `&mut`, which mockall keeps inside the mock.
    Leak,
}

impl AnswerForm<'_> {
    /// Whether it needs the clause `.local()`, because its future is not `Send`.
    pub fn is_local(&self) -> bool {
        matches!(
            self,
            AnswerForm::Wrapped(
                _,
                Wrapper::Await { is_local: true } | Wrapper::AwaitBoxed { is_local: true }
            )
        )
    }
}

/// Whether an expectation needs `.keeps_answer()`. mockall keeps what an answer owns until the mock
/// is dropped, and we would use it up in the only call that the count allows.
pub fn must_keep_answer(clauses: &Clauses, method: &Method, form: &AnswerForm<'_>) -> bool {
    let is_used_up = |answer: &Answer| match answer.kind {
        // A closure that only returns a variable has copied it.
        AnswerKind::Returning => !matches!(form, AnswerForm::Value(_)),
        AnswerKind::ReturnConst => !matches!(output_of(method), Output::Borrowed { .. }),
        AnswerKind::ReturnOnce | AnswerKind::ReturnVar => false,
    };
    clauses.count.is_at_most(1)
        && clauses
            .answer
            .as_ref()
            .is_some_and(|answer| answer.may_own_resource && is_used_up(answer))
}

/// Whether mockall's answers for the method are futures, rather than their outputs.
pub fn answers_with_a_future(method: &Method) -> bool {
    matches!(output_of(method), Output::Future)
}

/// The kinds of result for which mockall takes an answer of another type.
enum Output<'m> {
    Plain,
    Borrowed { referent: &'m Type, is_mutable: bool },
    Future,
    Opaque(&'m syn::TypeImplTrait),
}

pub(super) fn forms<'c>(clauses: &'c Clauses, method: &'c Method) -> Vec<AnswerForm<'c>> {
    let Some(answer) = &clauses.answer else { return vec![AnswerForm::Missing] };
    let given = &answer.given;
    let calls = match answer.kind == AnswerKind::ReturnOnce || clauses.count.is_at_most(1) {
        true => Calls::One,
        false => Calls::Many,
    };
    let is_value = matches!(answer.kind, AnswerKind::ReturnConst | AnswerKind::ReturnVar);
    match output_of(method) {
        Output::Borrowed { referent, is_mutable } if is_value => lent(given, referent, is_mutable),
        _ if is_value => {
            let mut forms = vec![AnswerForm::Value(given)];
            // The converted value need not be `Clone`, and would then serve only one call.
            forms.extend(
                (calls == Calls::One && !answer.may_own_resource)
                    .then_some(AnswerForm::Converted(given)),
            );
            forms.push(AnswerForm::ConvertedEachTime(given));
            forms
        }
        Output::Borrowed { referent, .. } if can_be_leaked(referent) => {
            vec![AnswerForm::Function(given), AnswerForm::Wrapped(given, Wrapper::Leak)]
        }
        Output::Borrowed { .. } => vec![AnswerForm::Function(given)],
        Output::Future => future(given, calls),
        Output::Opaque(bounds) => {
            vec![AnswerForm::Function(given), AnswerForm::Wrapped(given, Wrapper::Coerce(bounds))]
        }
        Output::Plain if method.is_concretized => {
            let mut forms = plain(given, calls);
            forms.push(AnswerForm::MutableParameters(given));
            forms
        }
        Output::Plain => plain(given, calls),
    }
}

fn plain(given: &Expr, calls: Calls) -> Vec<AnswerForm<'_>> {
    let constant =
        as_closure(given).and_then(|closure| constants::given_by(closure, &closure.body, calls));
    constant.map(AnswerForm::Value).into_iter().chain([AnswerForm::Function(given)]).collect()
}

fn output_of(method: &Method) -> Output<'_> {
    let is_future = |bound: &TypeParamBound| is_bound_by(bound, "Future");
    let result = match &method.signature.output {
        _ if method.is_rewritten_first => return Output::Future,
        ReturnType::Type(_, result) => &**result,
        ReturnType::Default => return Output::Plain,
    };
    match result {
        Type::Reference(reference)
            if reference.lifetime.as_ref().is_none_or(|lifetime| lifetime.ident != "static") =>
        {
            let is_mutable = reference.mutability.is_some();
            Output::Borrowed { referent: &reference.elem, is_mutable }
        }
        // The future that an `async fn` gives as its output is a value like any other.
        _ if method.signature.asyncness.is_some() => Output::Plain,
        Type::ImplTrait(opaque) if opaque.bounds.iter().any(is_future) => Output::Future,
        Type::ImplTrait(opaque) => Output::Opaque(opaque),
        Type::Path(path) if last_name(&path.path).ends_with("BoxFuture") => Output::Future,
        _ => match argument_of("Pin", result).and_then(|pinned| argument_of("Box", pinned)) {
            Some(Type::TraitObject(object)) if object.bounds.iter().any(is_future) => {
                Output::Future
            }
            _ => Output::Plain,
        },
    }
}

/// Whether no test can tell that a value of this type is never dropped.
fn can_be_leaked(referent: &Type) -> bool {
    const PLAIN: [&str; 9] =
        ["bool", "char", "str", "isize", "usize", "String", "Vec", "Option", "Result"];
    let is_number = |word: &str| {
        word.strip_prefix(['i', 'u', 'f']).is_some_and(|bits| bits.parse::<u8>().is_ok())
    };
    words(referent.to_token_stream())
        .iter()
        .all(|word| is_number(word) || PLAIN.contains(&word.as_str()))
}

/// The `T` of `name<T>`.
fn argument_of<'t>(name: &str, outer: &'t Type) -> Option<&'t Type> {
    let Type::Path(path) = outer else { return None };
    let last = path.path.segments.last().filter(|last| last.ident == name)?;
    let syn::PathArguments::AngleBracketed(list) = &last.arguments else { return None };
    if let GenericArgument::Type(inner) = list.args.first()? { Some(inner) } else { None }
}

/// mockall takes an owned value for a borrowed result, such as a `String` for a `&str`.
fn lent<'c>(value: &'c Expr, referent: &'c Type, is_mutable: bool) -> Vec<AnswerForm<'c>> {
    let mut forms = vec![AnswerForm::Lent { value, is_mutable }];
    if !is_mutable {
        // The type of a literal or of a `None` is inferred only if it is written behind a `&`.
        let is_typed = matches!(value, Expr::MethodCall(_) | Expr::Macro(_));
        forms.insert(usize::from(!is_typed), AnswerForm::Value(value));
    }
    for as_type in [None, Some(referent)] {
        forms.push(AnswerForm::MovedAndLent { value, is_mutable, as_type });
    }
    forms
}

/// mockall takes a boxed future, and we take an `async` block or the future's output.
fn future(given: &Expr, calls: Calls) -> Vec<AnswerForm<'_>> {
    let mut forms = Vec::new();
    if let Some(closure) =
        as_closure(given).filter(|closure| matches!(closure.output, ReturnType::Default))
    {
        let outer = tail_of(&closure.body);
        let future = unboxed(outer);
        let inner = match future {
            Some(Expr::Async(_)) => future,
            _ => future.and_then(|future| argument_to("ready", future)),
        };
        if let Some(inner) = inner {
            let is_whole_body = std::ptr::eq(outer, constants::sole_expression(&closure.body));
            let constant = constants::given_by(closure, inner, calls).filter(|_| is_whole_body);
            forms.extend(constant.map(AnswerForm::Value));
            forms.push(AnswerForm::Unboxed {
                closure: given,
                outer: place(outer),
                inner: place(inner),
            });
        }
    }
    for is_local in [false, true] {
        forms.push(AnswerForm::Wrapped(given, Wrapper::Await { is_local }));
        forms.push(AnswerForm::Wrapped(given, Wrapper::AwaitBoxed { is_local }));
    }
    forms
}

fn as_closure(expression: &Expr) -> Option<&ExprClosure> {
    if let Expr::Closure(closure) = expression { Some(closure) } else { None }
}

/// The expression that gives a block its value.
fn tail_of(mut expression: &Expr) -> &Expr {
    while let Expr::Block(block) = expression
        && let Some(Stmt::Expr(tail, None)) = block.block.stmts.last()
    {
        expression = tail;
    }
    expression
}

/// The `future` of `Box::pin(future)` or of `future.boxed()`.
fn unboxed(expression: &Expr) -> Option<&Expr> {
    match expression {
        Expr::MethodCall(call) if call.method == "boxed" => Some(&call.receiver),
        _ => argument_to("pin", expression),
    }
}

fn argument_to<'e>(function: &str, expression: &'e Expr) -> Option<&'e Expr> {
    let Expr::Call(call) = expression else { return None };
    let Expr::Path(called) = &*call.func else { return None };
    call.args.first().filter(|_| last_name(&called.path) == function)
}
