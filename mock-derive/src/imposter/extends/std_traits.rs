//! Supertraits from std, which need no `extends`.
//!
//! Those with behaviour of their own are restated here, and mocked as any remote trait is.

use proc_macro2::TokenStream;
use quote::format_ident;
use syn::{Item, Path, Result, Type};

use super::{Part, description};
use crate::imposter::options::Options;
use crate::imposter::parse::{self, Kind, Source, derived_name};
use crate::imposter::types::{Bounds, arguments, type_arguments};
use crate::imposter::{analysis, expand};
use crate::lists::Listing;
use crate::syntax::{last_name, mentions};

const BY_IDENTITY: [&str; 12] = [
    "Copy",
    "Debug",
    "Display",
    "Clone",
    "Default",
    "Error",
    "Any",
    "PartialEq",
    "Eq",
    "PartialOrd",
    "Ord",
    "Hash",
];

const BINARY: [&str; 10] =
    ["Add", "Sub", "Mul", "Div", "Rem", "BitAnd", "BitOr", "BitXor", "Shl", "Shr"];

pub fn comes_free(path: &Path) -> bool {
    BY_IDENTITY.contains(&last_name(path).as_str())
}

fn restatement(
    path: &Path,
    std: &TokenStream,
    is_concrete: &dyn Fn(&Type) -> bool,
) -> Option<(TokenStream, TokenStream)> {
    let module = path.segments.iter().rev().nth(1).map(|module| module.ident.to_string());
    let (io, task, pin) = (glue!(#std::io), glue!(#std::task), glue!(#std::pin::Pin));
    Some(match (module.as_deref(), last_name(path).as_str()) {
        (Some("fmt"), "Write") => (
            glue!(#std::fmt::Write),
            glue!(Write { fn write_str(&mut self, text: &str) -> #std::fmt::Result; }),
        ),
        (None | Some("io"), "Write") => (
            glue!(#io::Write),
            glue!(Write {
                fn write(&mut self, bytes: &[u8]) -> #io::Result<usize>;
                fn flush(&mut self) -> #io::Result<()>;
            }),
        ),
        (None | Some("io"), "Read") => (
            glue!(#io::Read),
            glue!(Read { fn read(&mut self, buffer: &mut [u8]) -> #io::Result<usize>; }),
        ),
        (None | Some("io"), "Seek") => (
            glue!(#io::Seek),
            glue!(Seek { fn seek(&mut self, to: #io::SeekFrom) -> #io::Result<u64>; }),
        ),
        (None | Some("io"), "BufRead") => (
            glue!(#io::BufRead),
            glue!(BufRead: #io::Read {
                fn fill_buf(&mut self) -> #io::Result<&[u8]>;
                fn consume(&mut self, amount: usize);
            }),
        ),
        (None | Some("iter"), "Iterator") => (
            glue!(#std::iter::Iterator),
            glue!(Iterator {
                type Item;
                fn next(&mut self) -> #std::option::Option<Self::Item>;
            }),
        ),
        (None | Some("future"), "Future") => (
            glue!(#std::future::Future),
            glue!(Future {
                type Output;
                fn poll(self: #pin<&mut Self>, context: &mut #task::Context<'_>) -> #task::Poll<Self::Output>;
            }),
        ),
        (None | Some("convert"), "AsRef") => {
            (glue!(#std::convert::AsRef), glue!(AsRef<T: ?Sized> { fn as_ref(&self) -> &T; }))
        }
        (None | Some("convert"), "AsMut") => (
            glue!(#std::convert::AsMut),
            glue!(AsMut<T: ?Sized> { fn as_mut(&mut self) -> &mut T; }),
        ),
        (None | Some("convert"), "From") => {
            (glue!(#std::convert::From), glue!(From<T> { fn from(value: T) -> Self; }))
        }
        (None | Some("ops"), "Deref") => (
            glue!(#std::ops::Deref),
            glue!(Deref { type Target: ?Sized; fn deref(&self) -> &Self::Target; }),
        ),
        (None | Some("ops"), "DerefMut") => (
            glue!(#std::ops::DerefMut),
            glue!(DerefMut: #std::ops::Deref {
                fn deref_mut(&mut self) -> &mut Self::Target;
            }),
        ),
        (None | Some("borrow"), "Borrow") => {
            (glue!(#std::borrow::Borrow), glue!(Borrow<T: ?Sized> { fn borrow(&self) -> &T; }))
        }
        (None | Some("cmp"), "PartialEq")
            if arguments(path).any(|other| crate::source::source(other) != "Self") =>
        {
            (
                glue!(#std::cmp::PartialEq),
                glue!(PartialEq<T: ?Sized> { fn eq(&self, other: &T) -> bool; }),
            )
        }
        (None | Some("ops"), name) if name == "Neg" || name == "Not" || BINARY.contains(&name) => {
            let (name, method) =
                (format_ident!("{name}"), format_ident!("{}", name.to_lowercase()));
            let is_binary = BINARY.iter().any(|binary| name == binary);
            let (param, other) = is_binary.then(|| (glue!(<T = Self>), glue!(other: T))).unzip();
            (
                glue!(#std::ops::#name),
                glue!(#name #param { type Output; fn #method(self, #other) -> Self::Output; }),
            )
        }
        (None | Some("ops"), name)
            if name.strip_suffix("Assign").is_some_and(|name| BINARY.contains(&name)) =>
        {
            let (name, method) = (
                format_ident!("{name}"),
                format_ident!("{}", name.replace("Assign", "_assign").to_lowercase()),
            );
            (glue!(#std::ops::#name), glue!(#name<T = Self> { fn #method(&mut self, other: T); }))
        }
        (None | Some("str"), "FromStr") => (
            glue!(#std::str::FromStr),
            glue!(FromStr { type Err; fn from_str(text: &str) -> #std::result::Result<Self, Self::Err>; }),
        ),
        // An impl for any `T` would overlap one of std's.
        (None | Some("convert"), "Into") => {
            let target = type_arguments(path).pop().filter(|target| is_concrete(target))?;
            (glue!(#std::convert::Into<#target>), glue!(Into { fn into(self) -> #target; }))
        }
        _ => return None,
    })
}

/// Adds a part for each std supertrait that `parts` lacks, and returns the mocks behind them.
pub fn add(options: &Options, source: &Source, parts: &mut Vec<Part>) -> Result<TokenStream> {
    let Kind::Trait { path: own, .. } = &source.kind else { return Ok(TokenStream::new()) };
    let runtime = &options.runtime;
    let std = glue!(#runtime::std);
    let mut wanted: Vec<Path> = source.supertraits.traits().list_of(|bound| bound.path.clone());
    for part in parts.iter() {
        let inherited = Bounds::of(&part.description.item.supertraits);
        for bound in inherited.traits() {
            if let Ok(path) = syn::parse2(part.in_context(&bound.path, &TokenStream::new())) {
                wanted.push(path);
            }
        }
    }
    for (extending, base) in [("BufRead", glue!(Read)), ("DerefMut", glue!(Deref))] {
        if wanted.iter().any(|path| last_name(path) == extending) {
            wanted.push(syn::parse2(base)?);
        }
    }

    let is_concrete = |written: &Type| {
        !mentions(written, &|word| {
            word == "Self"
                || word.starts_with('\'') && word != "'static"
                || source.generics.type_params().any(|param| param.ident == word)
        })
    };

    let mut mocks = TokenStream::new();
    for path in &wanted {
        let name = last_name(path);
        let same_trait = parts.iter().filter(|part| last_name(&part.path) == name).list();
        // `From<u8>` does not cover `From<u16>`.
        let given = |path: &Path| {
            type_arguments(path).into_iter().list_of(|given| crate::source::source(given))
        };
        let is_covered = name == last_name(own)
            || same_trait
                .iter()
                .any(|part| given(path).is_empty() || given(&part.written) == given(path));
        let suffix = format!("{name}{}", same_trait.len());
        let Some((remote, restated)) =
            restatement(path, &std, &is_concrete).filter(|_| !is_covered)
        else {
            continue;
        };
        let (visibility, attributes, mock) =
            (&source.visibility, &source.attributes, derived_name("__", &source.mock, &suffix));
        let helper = Options {
            runtime: runtime.clone(),
            name: Some(mock.clone()),
            remote: Some(syn::parse2(remote)?),
            record: options.record.clone(),
            tape: options.tape,
            ..Options::default()
        };
        let item: Item = syn::parse2(glue!(#(#attributes)* #visibility trait #restated))?;
        let is_known_by_name =
            wanted.iter().all(|other| last_name(other) != name || given(other) == given(path));
        let mut restated =
            Source { is_helper: true, is_known_by_name, ..parse::source(&helper, &item)? };
        // The helper for `BufRead` needs a `Read` of its own, beside that of the whole mock.
        let mut own_parts = Vec::new();
        mocks.extend(add(&helper, &restated, &mut own_parts)?);
        restated.supertraits = Bounds::default();
        let model = analysis::model(&helper, restated, own_parts)?;
        mocks.extend(expand::mock(&model));
        let description = syn::parse2(description(&model, &glue!(#runtime::TypeOf)).0)?;
        parts.push(Part::new(path, mock.into(), description)?.of_std(true));
    }
    Ok(mocks)
}
