//! The code of one line.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

use super::model::{Call, Count, Line, Tense};
use super::{answer, check};
use crate::facet;
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::expressions::{bare_expr, is_variable};
use crate::syntax::tokens::{at, recorder_name};

pub fn line(runtime: &Runtime, tense: Tense, line: &Line) -> TokenStream {
    let Line { impostor, source: text, .. } = line;
    let count = match &line.count {
        Count::One => quote!(__Count::ONE),
        Count::Any => quote!(__Count::ANY),
        Count::Never => quote!(__Count::NEVER),
        Count::Numbered { name, numbers, .. } => quote!(__Count::#name(#(#numbers),*)),
    };
    let variable = variable_name(impostor);
    let (signature, expects, clauses) = match &line.call {
        Some(call) => (
            signature(line, call),
            quote!(__Some(__signature.0)),
            clauses(runtime, tense, line, call),
        ),
        None => (TokenStream::new(), quote!(__None), TokenStream::new()),
    };
    // Numbers are evaluated before the impostor, as they are written.
    let (counting, count) = match line.count {
        Count::Numbered { .. } => (quote!(let __count = #count;), quote!(__count)),
        _ => (TokenStream::new(), count),
    };
    let inputs = quote!(__target, #expects, #count, (#variable, #text), &__order);
    // The user's own span, not one located there, gives the line's place instead of the block's.
    let start = quote_spanned!(line.span=> line(#inputs));
    let slot = facet::wanted_slot(line.facet.as_ref());
    let open =
        quote_spanned!(at(impostor.span())=> __Named(&(#impostor)).__mock().__imposterize(#slot));
    quote! {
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
    let facet = line.facet.as_ref().and_then(|facet| {
        let arguments = facet::arguments(facet);
        let method = facet::method(&facet.segments.last()?.ident, arguments.len());
        Some(quote!(.#method::<#(#arguments),*>()))
    });
    let params = call.arguments.iter().map(|(_, span)| quote_spanned!(at(*span)=> __Param::ANY));
    let params = quote_spanned!(at(call.parentheses)=> (#(#params),*));
    let signature =
        quote_spanned!(at(method.span())=> (&__recorder #facet).#method #turbofish #params);
    quote!(let __signature = #signature;)
}

fn clauses(runtime: &Runtime, tense: Tense, line: &Line, call: &Call) -> TokenStream {
    let check = check::expand(runtime, tense, call);
    let local = call.is_local.then(|| quote!(__line.local();));
    let answers = (tense == Tense::Future).then(|| answer::expand(runtime, &line.count, call));
    let constraints = call.constraints.iter().map(|(clause, input)| {
        if clause == "in_sequence" {
            return quote!(__line.#clause(&(#input)););
        }
        quote_spanned! {at(input.span())=>
            __line.#clause(#runtime::ToOwned::to_owned(#runtime::Peel(&(#input)).__peel()));
        }
    });
    quote!(#check #local #answers #(#constraints)*)
}
