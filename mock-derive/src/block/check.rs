//! The code of a line's check: its arguments and its `.with(..)` clauses.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Index};

use super::model::{Call, Tense};
use crate::argument::{Argument, Checks, Holding, Part, Variable, looks_like_matcher};
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::tokens::{at, local};

/// Nothing, if the line takes any arguments.
pub fn expand(runtime: &Runtime, tense: Tense, call: &Call) -> TokenStream {
    let has_predicates = !call.predicates.is_empty();
    let is_literal = !has_predicates && call.arguments.iter().all(|(each, _)| each.is_literal());
    let is_shared = tense == Tense::Future && (is_literal || !call.is_local);
    let holding = if is_shared { Holding::Sharing } else { Holding::Copying };
    let mut checks = match tense {
        Tense::Future => Checks::new(runtime, holding),
        Tense::Past => Checks::new(runtime, holding).of_recording(),
    };

    let (mut bindings, mut conditions) = (Vec::new(), Vec::new());
    for (index, (argument, span)) in call.arguments.iter().enumerate() {
        let is_written = !matches!(argument, Argument::Any);
        if is_written || has_predicates {
            bindings.push(binding(tense, index, *span));
        }
        if is_written {
            let actual = local("actual", index);
            conditions.push(checks.check(argument, &Part::argument(index), &quote!(#actual)));
        }
    }
    conditions.extend(call.predicates.iter().map(|each| together(each, call.arguments.len())));
    if conditions.is_empty() {
        return TokenStream::new();
    }

    let closure = quote_spanned! {at(call.parentheses)=>
        move |__matching, __arguments| {
            #(#bindings)*
            #(#conditions)&&*
        }
    };
    let install = match tense {
        Tense::Past => install_past(&closure, call.method.span()),
        Tense::Future if is_shared => install_shared(&closure, call.parentheses),
        Tense::Future => install_local(runtime, &closure),
    };
    let setup = checks.setup();
    let shown = checks
        .variables()
        .iter()
        .map(|Variable { source, name }| quote!(__line.value(#source, __Peek(&#name).shown());));
    quote! {
        #setup
        #(#shown)*
        #install
    }
}

fn binding(tense: Tense, index: usize, span: Span) -> TokenStream {
    let name = local("actual", index);
    let field = Index { span: at(span), ..Index::from(index) };
    match tense {
        Tense::Future => quote_spanned!(at(span)=> let #name = __arguments.#field;),
        Tense::Past => quote_spanned! {at(span)=>
            let __Some(#name) = __arguments.#field else {
                return __matching.lacks_copy(#index)
            };
        },
    }
}

/// `.with(..)`. A closure is unrolled, since only then are its parameters' types known in time.
fn together(predicate: &Expr, arity: usize) -> TokenStream {
    let actuals = (0..arity).map(|index| local("actual", index));
    let holds = match predicate {
        Expr::Closure(closure) => {
            let (params, body) = (closure.inputs.iter(), &closure.body);
            quote!({
                #(let #params = #actuals;)*
                (|| -> bool { #body })()
            })
        }
        function if looks_like_matcher(function) => {
            let span = at(function.span());
            let runtime = Runtime::at(span);
            quote_spanned!(span=> (#runtime::GivenToWith(#function).__predicate())(#(#actuals),*))
        }
        function => quote!((#function)(#(#actuals),*)),
    };
    let wanted = format!("`{}`", source(predicate));
    quote!((!__matching.judges_together() || #holds || __matching.refuse_together(#wanted)))
}

fn install_past(closure: &TokenStream, span: Span) -> TokenStream {
    let runtime = Runtime::at(span);
    quote_spanned! {at(span)=>
        #runtime::past_check(&mut __line, __signature.5, __Box::new(#closure));
    }
}

fn install_shared(closure: &TokenStream, span: Span) -> TokenStream {
    quote_spanned!(at(span)=> __line.check(__signature.1, __Box::new(#closure));)
}

fn install_local(runtime: &Runtime, closure: &TokenStream) -> TokenStream {
    quote! {
        let mut __typed = #runtime::Typed::EMPTY;
        #runtime::types(__signature.1, __typed.put(#closure));
        let __check = #runtime::Confined::new(__typed.into_inner());
        __line.check(
            __signature.1,
            __Box::new(move |__matching, __arguments| (*__check)(__matching, __arguments)),
        );
        __line.local_check();
    }
}
