//! The values for a template's holes.

use proc_macro2::TokenStream;
use quote::ToTokens;

/// A list from the last hole back, which costs `glue!` no call and no destructor.
pub enum Holes<'a> {
    None,
    One(&'a Holes<'a>, &'a dyn ToTokens),
    Repeated(&'a Holes<'a>, &'a Items),
}

/// What a hole inside `#(..)*` stands for.
pub enum Items {
    Each(Vec<TokenStream>),
    Always(TokenStream),
}

/// Method lookup picks among these by the type of the hole's variable.
pub mod repeatable {
    use super::{Items, ToTokens};

    pub trait Iterated: Iterator<Item: ToTokens> + Sized {
        fn items(self) -> Items {
            let mut each = Vec::new();
            for item in self {
                each.push(item.to_token_stream());
            }
            Items::Each(each)
        }
    }

    impl<I: Iterator<Item: ToTokens>> Iterated for I {}

    pub trait Listed {
        fn items(&self) -> Items;
    }

    impl<T: ToTokens> Listed for [T] {
        fn items(&self) -> Items {
            self.iter().items()
        }
    }

    pub trait Single: ToTokens {
        fn items(&self) -> Items {
            Items::Always(self.to_token_stream())
        }
    }

    impl<T: ToTokens + ?Sized> Single for T {}
}
