//! Supertraits from std, which need no `extends`.
//!
//! Those with behaviour of their own are restated here, and mocked as any remote trait is.

use proc_macro2::TokenStream;
use syn::{Item, Path, Result};

use super::{Part, description};
use crate::imposter::options::Options;
use crate::imposter::parse::{self, Kind, Source, derived_name};
use crate::imposter::types::Bounds;
use crate::imposter::{analysis, expand};
use crate::syntax::last_name;

const BY_IDENTITY: [&str; 11] = [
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

pub fn comes_free(path: &Path) -> bool {
    BY_IDENTITY.contains(&last_name(path).as_str())
}

fn restatement(path: &Path, std: &TokenStream) -> Option<(TokenStream, TokenStream)> {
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
        _ => return None,
    })
}

/// Adds a part for each std supertrait that `parts` lacks, and returns the mocks behind them.
pub fn add(options: &Options, source: &Source, parts: &mut Vec<Part>) -> Result<TokenStream> {
    let Kind::Trait { path: own, .. } = &source.kind else { return Ok(TokenStream::new()) };
    let runtime = &options.runtime;
    let std = glue!(#runtime::std);
    let mut wanted: Vec<Path> =
        source.supertraits.traits().map(|bound| bound.path.clone()).collect();
    for part in parts.iter() {
        let inherited = Bounds::of(&part.description.item.supertraits);
        wanted.extend(inherited.traits().filter_map(|bound| {
            syn::parse2(part.in_context(&bound.path, &TokenStream::new())).ok()
        }));
    }
    if wanted.iter().any(|path| last_name(path) == "BufRead") {
        wanted.push(syn::parse_quote!(Read));
    }

    let mut mocks = TokenStream::new();
    for path in wanted {
        let name = last_name(&path);
        let is_covered =
            name == last_name(own) || parts.iter().any(|part| last_name(&part.path) == name);
        let Some((remote, restated)) = restatement(&path, &std).filter(|_| !is_covered) else {
            continue;
        };
        let (visibility, attributes, mock) =
            (&source.visibility, &source.attributes, derived_name("__", &source.mock, &name));
        let helper = Options {
            runtime: runtime.clone(),
            name: Some(mock.clone()),
            remote: Some(syn::parse2(remote)?),
            record: options.record.clone(),
            tape: options.tape,
            ..Options::default()
        };
        let item: Item = syn::parse2(glue!(#(#attributes)* #visibility trait #restated))?;
        let mut restated = Source { is_helper: true, ..parse::source(&helper, &item)? };
        // `Read` is a part of the whole mock. The helper for `BufRead` needs one of its own.
        let mut own_parts = Vec::new();
        mocks.extend(add(&helper, &restated, &mut own_parts)?);
        restated.supertraits = Bounds::default();
        let model = analysis::model(&helper, restated, own_parts)?;
        mocks.extend(expand::mock(&model));
        parts.push(Part::new(
            &path,
            mock.into(),
            syn::parse2(description(&model, &glue!(#runtime::TypeOf)).0)?,
        )?);
    }
    Ok(mocks)
}
