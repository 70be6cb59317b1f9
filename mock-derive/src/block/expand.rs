//! The code of one line.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

use super::answer::Answers;
use super::model::{Call, Count, Line, Tense};
use crate::argument::{Argument, Checks, Holding};
use crate::lists::{Listing, Values};
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::{bare_expr, is_variable, local, recorder_name};

pub fn line(runtime: &Runtime, tense: Tense, line: &Line) -> TokenStream {
    let Line { impostor, source: text, .. } = line;
    let count = match &line.count {
        Count::One => glue!(#runtime::Count::ONE),
        Count::Any => glue!(#runtime::Count::ANY),
        Count::Never => glue!(#runtime::Count::NEVER),
        Count::Numbered { name, numbers, .. } => glue!(#runtime::Count::#name(#(#numbers),*)),
    };
    let variable = variable_name(impostor);
    let (signature, expects, clauses) = match &line.call {
        Some(call) => (
            signature(line, call),
            glue!(#runtime::Some(__signature.0)),
            clauses(runtime, tense, line, call),
        ),
        None => (glue!(), glue!(#runtime::None), glue!()),
    };
    // Numbers are evaluated before the impostor, as they are written.
    let (counting, count) = match line.count {
        Count::Numbered { .. } => (glue!(let __count = #count;), glue!(__count)),
        _ => (glue!(), count),
    };
    let inputs = glue!(__target, #expects, #count, (#variable, #text), &__order);
    // The user's own span, not one located there, gives the line's place instead of the block's.
    let start = quote_spanned!(line.span=> line(#inputs));
    let open = glue!(at impostor.span() => (#impostor).__imposterize());
    glue! {
        #counting
        let (__target, __recorder) = #open;
        #signature
        let mut __line = __block.#start;
        #clauses
        __line.finish();
    }
}

/// What reports call the impostor, unless it was given a name.
fn variable_name(impostor: &Expr) -> String {
    match bare_expr(impostor) {
        Expr::Reference(reference) => variable_name(&reference.expr),
        Expr::Unary(unary) => variable_name(&unary.expr),
        // A loop would give all the impostors of a list the same name.
        Expr::Index(index) if !matches!(*index.index, Expr::Lit(_)) => String::new(),
        other if is_variable(other) => source(other),
        _ => String::new(),
    }
}

/// The call of the recorder.
fn signature(line: &Line, call: &Call) -> TokenStream {
    let (method, turbofish) = (recorder_name(&call.method), &call.turbofish);
    let facet = line.facet.as_ref().map(|facet| {
        let method = format_ident!("__as_{facet}", span = facet.span());
        glue!(.#method())
    });
    let params = call.arguments.iter().list_of(|(_, span)| {
        let runtime = Runtime::at(*span);
        glue!(at *span => #runtime::Param::ANY)
    });
    let params = glue!(at call.parentheses => (#(#params),*));
    let recorder = glue!(at method.span() => (&__recorder #facet));
    let signature = glue!(at method.span() => #recorder.#method #turbofish #params);
    glue!(let __signature = #signature;)
}

fn clauses(runtime: &Runtime, tense: Tense, line: &Line, call: &Call) -> TokenStream {
    let check = check(runtime, tense, call);
    let local = call.is_local.then(|| glue!(__line.local();));
    let answers = (tense == Tense::Future).then(|| Answers { runtime, line, call }.expand());
    let constraints = call.constraints.iter().list_of(|(clause, input)| match clause.to_string().as_str() {
        "in_sequence" => glue!(__line.#clause(&(#input));),
        _ => glue!(at input.span() => __line.#clause(#runtime::std::borrow::ToOwned::to_owned(#runtime::Peel(&(#input)).__peel()));),
    });
    glue!(#check #local #answers #(#constraints)*)
}

fn check(runtime: &Runtime, tense: Tense, call: &Call) -> TokenStream {
    let written = || {
        call.arguments
            .iter()
            .enumerate()
            .filter(|(_, (argument, _))| !matches!(argument, Argument::Any))
    };
    if written().next().is_none() && call.predicates.is_empty() {
        return TokenStream::new();
    }
    let is_literal =
        call.predicates.is_empty() && written().all(|(_, (argument, _))| argument.is_literal());
    let is_shared = tense == Tense::Future && (is_literal || !call.is_local);
    let mut checks =
        Checks::new(runtime, if is_shared { Holding::Sharing } else { Holding::Copying });

    let bind = |index: usize, span| {
        let (name, field) = (local("actual", index), Literal::usize_unsuffixed(index));
        let field = relocated_literal(field, span);
        match tense {
            Tense::Future => glue!(at span => let #name = __arguments.#field;),
            Tense::Past => {
                glue!(at span => let #runtime::Some(#name) = __arguments.#field else { return __inquiry.lacks_copy(#index) };)
            }
        }
    };
    let is_needed =
        |argument: &Argument| !call.predicates.is_empty() || !matches!(argument, Argument::Any);
    let needed = call.arguments.iter().enumerate().filter(|(_, (argument, _))| is_needed(argument));
    let bindings = needed.list_of(|(index, (_, span))| bind(index, *span));
    let mut conditions = written().list_of(|(index, (argument, _))| {
        let actual = local("actual", index);
        checks.check(argument, index, &glue!(#actual))
    });
    conditions.extend(
        call.predicates.iter().list_of(|predicate| together(predicate, call.arguments.len())),
    );

    let closure = glue!(at call.parentheses => move |__inquiry, __arguments| { #(#bindings)* #(#conditions)&&* });
    let install = match tense {
        Tense::Past => {
            let runtime = Runtime::at(call.method.span());
            glue!(at call.method.span() => #runtime::past_check(&mut __line, __signature.5, #runtime::Box::new(#closure));)
        }
        Tense::Future if is_shared => {
            let runtime = Runtime::at(call.parentheses);
            glue!(at call.parentheses => __line.check(__signature.1, #runtime::Box::new(#closure));)
        }
        Tense::Future => glue! {
            let mut __typed = #runtime::Typed::EMPTY;
            #runtime::types(__signature.1, __typed.put(#closure));
            let __check = #runtime::Confined::new(__typed.into_inner());
            __line.check(__signature.1, #runtime::Box::new(move |__inquiry, __arguments| (*__check)(__inquiry, __arguments)));
            __line.local_check();
        },
    };
    let Checks { setup, variables, .. } = checks;
    let notes = variables
        .iter()
        .list_of(|(source, name)| glue!(__line.value(#source, #runtime::Peek(&#name).shown());));
    glue!(#setup #(#notes)* #install)
}

fn relocated_literal(mut literal: Literal, span: proc_macro2::Span) -> Literal {
    literal.set_span(crate::syntax::located_at(span));
    literal
}

/// `.with(..)`. A closure is unrolled, since only then are its parameters' types known in time.
fn together(predicate: &Expr, arity: usize) -> TokenStream {
    let actuals = (0..arity).list_of(|index| local("actual", index));
    let holds = match predicate {
        Expr::Closure(closure) => {
            let (params, body) = (closure.inputs.values(), &closure.body);
            glue!({ #(let #params = #actuals;)* (|| -> bool { #body })() })
        }
        function => glue!((#function)(#(#actuals),*)),
    };
    let wanted = format!("`{}`", source(predicate));
    glue!((!__inquiry.judges_together() || #holds || __inquiry.refuse_together(#wanted)))
}
