//! How a line finds the method of one of a mock's traits, as both sides must spell it.
//!
//! `one(m as Table<User>)` calls a method of the recorder that is named after the trait.
//!
//! A further block knows nothing of the others, yet two of them may have methods of one name. So
//! each puts its recorder methods on a *slot*: four integer types that its trait hashes to.
//! A line passes untyped integers, which fit any slot, and fall back to `i32` if none is needed.

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericArgument, LitInt, Path, Type};

use crate::source::source;
use crate::syntax::tokens::{derived_name, last_name};
use crate::syntax::types::{self, without_arguments};

const INTEGERS: [&str; 12] =
    ["i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize"];

/// The recorder's method for the trait `name`, written with this many arguments.
pub fn method(name: &Ident, arguments: usize) -> Ident {
    let suffix = if arguments == 0 { String::new() } else { format!("_{arguments}") };
    derived_name("__as_", name, &suffix)
}

/// A trait's type and const arguments, up to the first `_`.
pub fn arguments(written: &Path) -> Vec<&GenericArgument> {
    types::arguments(written)
        .filter(|argument| matches!(argument, GenericArgument::Type(_) | GenericArgument::Const(_)))
        .take_while(|argument| !matches!(argument, GenericArgument::Type(Type::Infer(_))))
        .collect()
}

/// The slot of a block that implements the trait `written`, as a type.
///
/// If the trait's arguments are generic, a line may write any, and `open` stands for their half.
pub fn slot(written: &Path, open: Option<&Ident>) -> TokenStream {
    let types = |names: [&str; 2]| {
        let names = names.map(|name| Ident::new(name, Span::call_site()));
        quote!((#(::core::primitive::#names),*))
    };
    let of_arguments = open.map_or_else(|| types(by_arguments(written)), ToTokens::to_token_stream);
    let of_path = types(by_path(written));
    quote!((#of_arguments, #of_path))
}

/// What a line passes to get a recorder. It narrows the slots down by what it says of the trait.
pub fn wanted_slot(facet: Option<&Path>) -> TokenStream {
    let zeros = |suffixes: Option<[&str; 2]>| {
        let each = suffixes
            .unwrap_or_default()
            .map(|ty| LitInt::new(&format!("0{ty}"), Span::call_site()));
        quote!((#(#each),*))
    };
    let of_arguments = zeros(facet.filter(|path| !arguments(path).is_empty()).map(by_arguments));
    let of_path = zeros(facet.filter(|path| path.segments.len() > 1).map(by_path));
    quote!((#of_arguments, #of_path))
}

fn by_arguments(written: &Path) -> [&'static str; 2] {
    integers((last_name(written), Vec::from_iter(arguments(written).into_iter().map(source))))
}

fn by_path(written: &Path) -> [&'static str; 2] {
    integers(source(without_arguments(written)))
}

fn integers(key: impl Hash) -> [&'static str; 2] {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    let [first, second, ..] = hasher.finish().to_le_bytes();
    [first, second].map(|byte| INTEGERS[usize::from(byte) % INTEGERS.len()])
}
