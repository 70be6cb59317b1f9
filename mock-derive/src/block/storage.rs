//! How an answer keeps a value between its block and its calls.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};

use crate::runtime::Runtime;
use crate::syntax::tokens::at;

#[derive(Clone, Copy)]
pub struct Storage {
    /// The line is `.local()`, so the value need not be `Send`.
    pub is_local: bool,
    /// The answer is given once at most, so the value need not be `Clone`.
    pub is_once: bool,
}

impl Storage {
    /// Makes a value fit for a line, which is `Send`.
    pub fn store(self, value: impl ToTokens, span: Span) -> TokenStream {
        let runtime = Runtime::at(span);
        if self.is_local {
            quote_spanned!(at(span)=> #runtime::Stored::local(#value))
        } else {
            quote_spanned!(at(span)=> #runtime::Stored::new(#value))
        }
    }

    /// Stores the value of `.returns(..)`. A `migrated` mock takes one that is not `Clone` too.
    pub fn store_result(self, value: impl ToTokens, span: Span) -> TokenStream {
        let stored = self.store(value, span);
        if self.is_once {
            return stored;
        }
        quote_spanned!(at(span)=> __Repeated(__signature.6, #stored).__for_calls(&mut __line))
    }

    /// What gives a stored value, and can be offered for a borrowed result.
    pub fn source(self, stored: impl ToTokens, span: Span) -> TokenStream {
        let runtime = Runtime::at(span);
        if self.is_once {
            quote_spanned!(at(span)=> #runtime::Given(#stored.take()))
        } else {
            quote_spanned!(at(span)=> &#stored)
        }
    }

    /// Gets at a stored value: moves it out, or clones it.
    pub fn fetch(self, stored: impl ToTokens, span: Span) -> TokenStream {
        if self.is_once {
            quote_spanned!(at(span)=> #stored.take())
        } else {
            quote_spanned!(at(span)=> #stored.give())
        }
    }
}
