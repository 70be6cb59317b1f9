//! Reading one function.

use proc_macro2::TokenStream;
use syn::{Attribute, Block, FnArg, Signature, Visibility, parse_quote};

use crate::imposter::model::Function;
use crate::syntax::attributes::docs;

/// A parameter under `cfg` makes two functions, of which the compiler keeps one.
pub fn functions(
    attributes: &[Attribute],
    visibility: &Visibility,
    signature: &Signature,
    body: Option<&Block>,
) -> Vec<Function> {
    let mut signature = Signature { constness: None, ..signature.clone() };
    let Some((gated, condition)) = take_parameter_cfg(&mut signature) else {
        let (attributes, visibility) = (attributes.to_vec(), visibility.clone());
        let docs = docs(&attributes);
        return vec![Function { docs, attributes, visibility, signature, body: body.cloned() }];
    };
    let under = |gate: Attribute, signature: &Signature| {
        functions(&[attributes, &[gate]].concat(), visibility, signature, body)
    };
    let mut all = under(parse_quote!(#[cfg(#condition)]), &signature);
    let others = signature.inputs.into_iter().enumerate().filter(|(index, _)| *index != gated);
    signature.inputs = others.map(|(_, input)| input).collect();
    all.extend(under(parse_quote!(#[cfg(not(#condition))]), &signature));
    all
}

fn take_parameter_cfg(signature: &mut Signature) -> Option<(usize, TokenStream)> {
    signature.inputs.iter_mut().enumerate().find_map(|(index, input)| {
        let FnArg::Typed(syn::PatType { attrs, .. }) = input else { return None };
        let gate = attrs.iter().position(|attribute| attribute.path().is_ident("cfg"))?;
        Some((index, attrs.remove(gate).meta.require_list().ok()?.tokens.clone()))
    })
}
