//! Reading a module of functions.

use syn::{Error, ForeignItem, Item, Result, Safety, Signature, Visibility, parse_quote};

use super::functions::functions;
use super::items::empty;
use crate::imposter::model::{Function, Kind, Source};
use crate::syntax::attributes::repeated;
use crate::syntax::tokens::at;

pub fn of_module(item: &syn::ItemMod) -> Result<Source> {
    let (name, Some((_, members))) = (&item.ident, &item.content) else {
        let message = "`#[imposter]` needs the module's items in braces, not in another file";
        return Err(Error::new_spanned(&item.ident, message));
    };
    let (mut imports, mut all, mut declares_more) = (Vec::new(), Vec::new(), false);
    for member in members {
        match member {
            Item::Use(import) => imports.push(import.clone()),
            Item::Fn(syn::ItemFn { attrs, vis, sig, .. }) => {
                all.extend(functions(attrs, vis, sig, None));
            }
            Item::ForeignMod(block) => all.extend(foreign_functions(block)),
            _ => declares_more = true,
        }
    }
    if declares_more {
        imports.push(parse_quote!(
            pub use super::#name::*;
        ));
    }
    all.retain(|function| !matches!(function.visibility, Visibility::Inherited));
    // Stable Rust cannot define a variadic function, so the real one stands in the mock module.
    let (variadic, all): (Vec<_>, _) =
        all.into_iter().partition(|function| function.signature.variadic.is_some());
    for Function { attributes, visibility, signature, .. } in variadic {
        let (attributes, function) = (repeated(&attributes), signature.ident);
        imports.push(parse_quote!(#(#attributes)* #visibility use super::#name::#function;));
    }
    let restated = all.iter().map(|function| function.signature.ident.to_string()).collect();
    let source = empty(Kind::Module { imports }, item.mod_token.span, name, &item.attrs);
    Ok(Source { visibility: item.vis.clone(), functions: all, restated, ..source })
}

fn foreign_functions(block: &syn::ItemForeignMod) -> impl Iterator<Item = Function> {
    block.items.iter().flat_map(|foreign| {
        let ForeignItem::Fn(function) = foreign else { return Vec::new() };
        let safety = match function.sig.safety {
            Safety::Safe(_) => Safety::Default,
            _ => Safety::Unsafe(syn::Token![unsafe](at(function.sig.fn_token.span))),
        };
        let attributes = [&block.attrs[..], &function.attrs].concat();
        functions(&attributes, &function.vis, &Signature { safety, ..function.sig.clone() }, None)
    })
}
