//! Writes the call that checks a value or a matcher against the actual value.
//!
//! The three forms do the same at run time. They differ in the compiler's error for a misfit.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::Expr;

use super::hints::{looks_like_captor, looks_like_text_matcher};
use super::model::Part;
use crate::runtime::Runtime;
use crate::syntax::expressions::calls;
use crate::syntax::tokens::{at, relocated};

pub fn compared(
    expected: &TokenStream,
    part: &Part,
    actual: &TokenStream,
    span: Span,
) -> TokenStream {
    let Part { index, path } = part;
    let actual = relocated(actual, span);
    quote_spanned! {at(span)=>
        __Compared(#expected, #actual).__expect(__matching, #index, #path)
    }
}

/// Whether `expr` looks like a matcher for which the runtime's `Explained` has an error of its own.
pub fn has_own_error(expr: &Expr) -> bool {
    looks_like_captor(expr) || looks_like_text_matcher(expr) || calls(expr, &["same_instance"])
}

pub fn explained(
    expected: &TokenStream,
    part: &Part,
    actual: &TokenStream,
    span: Span,
) -> TokenStream {
    let Part { index, path } = part;
    let runtime = Runtime::at(span);
    let actual = relocated(actual, span);
    quote_spanned! {at(span)=>
        #runtime::Explained(#expected, __Peek(#expected).shown()).__expect(
            __matching,
            #runtime::Part(#index, #path),
            (#actual, __Peek(#actual).shown()),
        )
    }
}

pub fn thrown(expected: &TokenStream, actual: &TokenStream, span: Span) -> TokenStream {
    let runtime = Runtime::at(span);
    let actual = relocated(actual, span);
    quote_spanned! {at(span)=>
        #runtime::expect_thrown(
            __matching,
            (#expected, __Peek(#expected).shown()),
            (#actual, __Peek(#actual).shown()),
        )
    }
}
