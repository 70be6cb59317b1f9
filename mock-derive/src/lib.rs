//! The procedural macros of `imposterize`. Depend on that crate, which re-exports them.

#![forbid(unsafe_code)]

/// Like `quote!`, with local names that no user code can see or shadow.
macro_rules! glue {
    (at $span:expr => $($tokens:tt)*) => {
        quote::quote_spanned!($crate::syntax::located_at($span)=> $($tokens)*)
    };
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

mod argument;
mod assertion;
mod block;
mod imposter;
mod runtime;
mod source;
mod spelling;
mod syntax;

use proc_macro::TokenStream;

/// Generates an impostor for a trait, an `impl` block or a module, and leaves that item as it is.
///
/// `trait Account` gets `MockAccount`, and `AccountThrown` for `assert_thrown!`.
///
/// | Option | Effect |
/// |---|---|
/// | `name = Fake` | Names the mock. |
/// | `type Item = u8` | Fixes an associated type, which otherwise becomes a parameter of the mock. |
/// | `const N: usize = 4` | Gives an associated const its value. |
/// | `extends(Load, Save)` | Implements these `#[imposter]` supertraits too. |
/// | `remote = std::io::Read` | Mocks that trait, of which this one restates the wanted methods. |
/// | `record` | Records calls for `verify!`, and adds `SpyAccount`. |
/// | `tape` | Like `record`, and adds `SpyAccount::taped` (cargo feature `tape`). |
/// | `crate = path` | Where `imposterize` is, if the dependency is renamed. |
///
/// ```
/// use imposterize::prelude::*;
///
/// #[imposter(name = FakeQueue, type Item = u8)]
/// trait Queue {
///     type Item;
///     fn pop(&mut self) -> Option<Self::Item>;
/// }
///
/// let mut queue = FakeQueue::new();
/// expectations! { one(queue).pop().returns(Some(7)); }
/// assert_eq!(queue.pop(), Some(7));
/// ```
#[proc_macro_attribute]
pub fn imposter(options: TokenStream, item: TokenStream) -> TokenStream {
    imposter::attribute(options.into(), item.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn resume_extends(input: TokenStream) -> TokenStream {
    imposter::resume(input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn expectations(input: TokenStream) -> TokenStream {
    runtime::called(input.into(), |runtime, body| Ok(block::expectations(runtime, body))).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn failure_of(input: TokenStream) -> TokenStream {
    runtime::called(input.into(), assertion::failure_of).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn assert_thrown(input: TokenStream) -> TokenStream {
    runtime::called(input.into(), assertion::assert_thrown).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn has(input: TokenStream) -> TokenStream {
    runtime::called(input.into(), assertion::has).into()
}
