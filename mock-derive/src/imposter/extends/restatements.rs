//! The required methods of the std traits that have behaviour of their own.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Path, Type};

use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::tokens::{last_name, parent_name};
use crate::syntax::types::{arguments, type_arguments};

const BINARY: [&str; 10] =
    ["Add", "Sub", "Mul", "Div", "Rem", "BitAnd", "BitOr", "BitXor", "Shl", "Shr"];

pub struct Restatement {
    pub remote: TokenStream,
    /// What follows the keyword `trait`.
    pub declaration: TokenStream,
}

/// The std trait that `path` names, if it is one of those known here.
pub fn restatement(
    path: &Path,
    runtime: &Runtime,
    is_concrete: impl Fn(&Type) -> bool,
) -> Option<Restatement> {
    let (std, name, stated_module) = (quote!(#runtime::std), last_name(path), parent_name(path));
    let mut given = None;
    let (module, rest) = match name.as_str() {
        "Write" if stated_module.as_deref() == Some("fmt") => {
            ("fmt", quote!({ fn write_str(&mut self, text: &str) -> #std::fmt::Result; }))
        }
        "PartialEq" if arguments(path).any(|other| source(other) != "Self") => {
            ("cmp", quote!(<T: ?Sized> { fn eq(&self, other: &T) -> bool; }))
        }
        // An impl for any `T` would overlap one of std's.
        "Into" => {
            let target = type_arguments(path).pop().filter(|target| is_concrete(target))?;
            given = Some(quote!(<#target>));
            ("convert", quote!({ fn into(self) -> #target; }))
        }
        name => (io(name, &std).map(|rest| ("io", rest)))
            .or_else(|| Some(("ops", operator(name, &std)?)))
            .or_else(|| other(name, &std))?,
    };
    if stated_module.is_some_and(|stated| stated != module) {
        return None;
    }
    let (module, name) = (format_ident!("{module}"), format_ident!("{name}"));
    Some(Restatement {
        remote: quote!(#std::#module::#name #given),
        declaration: quote!(#name #rest),
    })
}

fn io(name: &str, std: &TokenStream) -> Option<TokenStream> {
    Some(match name {
        "Write" => quote!({
            fn write(&mut self, bytes: &[u8]) -> #std::io::Result<usize>;
            fn flush(&mut self) -> #std::io::Result<()>;
        }),
        "Read" => quote!({ fn read(&mut self, buffer: &mut [u8]) -> #std::io::Result<usize>; }),
        "Seek" => quote!({ fn seek(&mut self, to: #std::io::SeekFrom) -> #std::io::Result<u64>; }),
        "BufRead" => quote!(: #std::io::Read {
            fn fill_buf(&mut self) -> #std::io::Result<&[u8]>;
            fn consume(&mut self, amount: usize);
        }),
        _ => return None,
    })
}

fn operator(name: &str, std: &TokenStream) -> Option<TokenStream> {
    let method = || format_ident!("{}", name.replace("Assign", "_assign").to_lowercase());
    Some(match name {
        "Deref" => quote!({
            type Target: ?Sized;
            fn deref(&self) -> &Self::Target;
        }),
        "DerefMut" => quote!(: #std::ops::Deref { fn deref_mut(&mut self) -> &mut Self::Target; }),
        "Neg" | "Not" => {
            let method = method();
            quote!({
                type Output;
                fn #method(self) -> Self::Output;
            })
        }
        _ if BINARY.contains(&name) => {
            let method = method();
            quote!(<T = Self> {
                type Output;
                fn #method(self, other: T) -> Self::Output;
            })
        }
        _ if BINARY.contains(&name.strip_suffix("Assign")?) => {
            let method = method();
            quote!(<T = Self> { fn #method(&mut self, other: T); })
        }
        _ => return None,
    })
}

/// With the trait's module.
fn other(name: &str, std: &TokenStream) -> Option<(&'static str, TokenStream)> {
    Some(match name {
        "AsRef" => ("convert", quote!(<T: ?Sized> { fn as_ref(&self) -> &T; })),
        "AsMut" => ("convert", quote!(<T: ?Sized> { fn as_mut(&mut self) -> &mut T; })),
        "From" => ("convert", quote!(<T> { fn from(value: T) -> Self; })),
        "Borrow" => ("borrow", quote!(<T: ?Sized> { fn borrow(&self) -> &T; })),
        "Iterator" => (
            "iter",
            quote!({
                type Item;
                fn next(&mut self) -> #std::option::Option<Self::Item>;
            }),
        ),
        "Future" => (
            "future",
            quote!({
                type Output;
                fn poll(
                    self: #std::pin::Pin<&mut Self>,
                    context: &mut #std::task::Context<'_>,
                ) -> #std::task::Poll<Self::Output>;
            }),
        ),
        "FromStr" => (
            "str",
            quote!({
                type Err;
                fn from_str(text: &str) -> #std::result::Result<Self, Self::Err>;
            }),
        ),
        _ => return None,
    })
}
