//! Turning the closure of `.answers(..)` into one with the parameters of an answer.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ExprAsync, ExprClosure, ReturnType, Stmt};

use super::model::Call;
use crate::runtime::Runtime;
use crate::syntax::tokens::at;

/// It captures just as the user's was written to.
pub fn adapted(closure: &ExprClosure, runtime: &Runtime, call: &Call) -> TokenStream {
    let ExprClosure { capture, inputs, output, body, .. } = closure;
    let (span, mut body) = (closure.span(), (**body).clone());
    let (arguments, patterns) = (call.argument_names(), inputs.iter());
    let bind = quote_spanned! {at(span)=>
        let (#(#arguments,)*) = __arguments;
        #(let #patterns = #arguments;)*
    };

    let mut wanted = Some(quote!(let __wanted = __receiver.__wanted();));
    let statements = if closure.asyncness.is_some() {
        let result = match output {
            ReturnType::Type(_, output) => quote!({
                let __result: #output = #body;
                __result
            }),
            ReturnType::Default => quote!(#body),
        };
        let result = awaited(quote!(#result), span);
        let future = quote_spanned! {at(span)=>
            async #capture {
                let (__output, __wanted, __shape, __arguments) = __moved.into_inner();
                #bind
                #result
            }
        };
        let moved =
            quote!(let __moved = #runtime::Moved((__output, __wanted, __shape, __arguments)););
        later(&moved, &future, runtime, call, span)
    } else if let Some(future) = final_async_block(&mut body) {
        // Only a `move` block can take the answer's own variables along.
        if future.capture.is_some() {
            let result = awaited(future.block.to_token_stream(), span);
            future.block.stmts = vec![Stmt::Expr(Expr::Verbatim(result), None)];
        } else {
            wanted = None;
        }
        later(&bind, &quote!(#body), runtime, call, span)
    } else {
        let result = match output {
            ReturnType::Default => computed(quote!(run(|| #body)), span),
            ReturnType::Type(..) => computed(quote!(offer(#runtime::run(|| #output #body))), span),
        };
        quote_spanned! {at(span)=>
            #bind
            __shape.deliver(__shape.whole(#result))
        }
    };
    quote_spanned! {at(span)=>
        #capture |__receiver, __shape, __arguments| {
            #wanted
            #statements
        }
    }
}

/// The result that `call`, a method call on `__wanted`, makes of what an answer computes.
pub fn computed(call: TokenStream, span: Span) -> TokenStream {
    quote_spanned!(at(span)=> if false { __wanted.any() } else { __wanted.#call.give() })
}

/// The end of an `async` block that computes `result`.
fn awaited(result: TokenStream, span: Span) -> TokenStream {
    let result = computed(quote!(offer(#result)), span);
    quote_spanned! {at(span)=>
        if false {
            return __output.any();
        }
        __shape.whole(#result)
    }
}

/// Answers with what `future` gives.
fn later(
    setup: &TokenStream,
    future: &TokenStream,
    runtime: &Runtime,
    call: &Call,
    span: Span,
) -> TokenStream {
    let later = Ident::new(if call.is_local { "later_local" } else { "later" }, at(span));
    quote_spanned! {at(span)=>
        let __output = #runtime::Output::UNKNOWN;
        if false {
            return __output.pending();
        }
        #setup
        __output.#later(#future)
    }
}

fn final_async_block(expr: &mut Expr) -> Option<&mut ExprAsync> {
    match expr {
        Expr::Async(future) => Some(future),
        Expr::Group(syn::ExprGroup { expr, .. }) | Expr::Paren(syn::ExprParen { expr, .. }) => {
            final_async_block(expr)
        }
        Expr::Block(block) => match block.block.stmts.last_mut()? {
            Stmt::Expr(last, None) => final_async_block(last),
            _ => None,
        },
        _ => None,
    }
}
