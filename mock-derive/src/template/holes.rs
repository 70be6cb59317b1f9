//! The values for a template's holes.

use proc_macro2::TokenStream;
use quote::ToTokens;

/// A list from the last hole back, which costs `glue!` no call and no destructor.
pub enum Holes<'a> {
    None,
    One(&'a Holes<'a>, &'a dyn ToTokens),
    Repeated(&'a Holes<'a>, &'a dyn Items),
}

/// What a hole inside `#(..)*` stands for.
pub trait Items {
    /// `None` if there is the same item in every round.
    fn count(&self) -> Option<usize>;
    fn write(&self, round: usize, tokens: &mut TokenStream);
}

impl<T: ToTokens> Items for &[T] {
    fn count(&self) -> Option<usize> {
        Some(self.len())
    }

    fn write(&self, round: usize, tokens: &mut TokenStream) {
        self[round].to_tokens(tokens);
    }
}

impl Items for Vec<TokenStream> {
    fn count(&self) -> Option<usize> {
        Some(self.len())
    }

    fn write(&self, round: usize, tokens: &mut TokenStream) {
        self[round].to_tokens(tokens);
    }
}

impl Items for &dyn ToTokens {
    fn count(&self) -> Option<usize> {
        None
    }

    fn write(&self, _: usize, tokens: &mut TokenStream) {
        self.to_tokens(tokens);
    }
}

/// Method lookup picks among these by the type of the hole's variable.
pub mod repeatable {
    use super::{ToTokens, TokenStream};

    pub trait Iterated: Iterator<Item: ToTokens> + Sized {
        fn items(self) -> Vec<TokenStream> {
            let mut each = Vec::new();
            for item in self {
                each.push(item.to_token_stream());
            }
            each
        }
    }

    impl<I: Iterator<Item: ToTokens>> Iterated for I {}

    pub trait Listed {
        fn items(&self) -> &Self {
            self
        }
    }

    impl<T> Listed for [T] {}

    pub trait Single: ToTokens + Sized {
        fn items(&self) -> &dyn ToTokens {
            self
        }
    }

    impl<T: ToTokens> Single for T {}
}
