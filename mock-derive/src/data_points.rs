//! `#[derive(DataPoints)]`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Result};

use crate::runtime::Runtime;
use crate::syntax::tokens::{at, local, mentions};

pub fn derive(item: TokenStream) -> Result<TokenStream> {
    let mut item: DeriveInput = syn::parse2(item)?;
    let mut runtime = Runtime::default();
    for attribute in item.attrs.iter().filter(|attribute| attribute.path().is_ident("data_points"))
    {
        attribute.parse_nested_meta(|option| {
            if !option.path.is_ident("crate") {
                return Err(option.error("unknown option; expected `crate = path`"));
            }
            runtime = Runtime::new(option.value()?.parse::<syn::Path>()?.into_token_stream());
            Ok(())
        })?;
    }
    let shapes: Vec<(TokenStream, &Fields)> = match &item.data {
        Data::Struct(data) => vec![(quote!(Self), &data.fields)],
        Data::Enum(data) => data
            .variants
            .iter()
            .map(|syn::Variant { ident, fields, .. }| (quote!(Self::#ident), fields))
            .collect(),
        Data::Union(data) => {
            return Err(Error::new_spanned(
                data.union_token,
                "implement `DataPoints` by hand for a union",
            ));
        }
    };
    let is_recursive =
        |field: &&syn::Field| mentions(&field.ty, |word| word == "Self" || item.ident == word);
    if let Some(field) = shapes.iter().find_map(|(_, fields)| fields.iter().find(is_recursive)) {
        return Err(Error::new_spanned(
            &field.ty,
            "a recursive type has no end of combinations: implement `DataPoints` by hand",
        ));
    }
    let each: Vec<_> =
        shapes.iter().map(|(path, fields)| combinations(&runtime, path, fields)).collect();

    let root = &runtime.root;
    item.generics
        .type_params_mut()
        .for_each(|param| param.bounds.push(syn::parse_quote!(#root::DataPoints)));
    let name = &item.ident;
    let (params, arguments, clause) = item.generics.split_for_impl();
    Ok(quote! {
        #[automatically_derived]
        impl #params #root::DataPoints for #name #arguments #clause {
            fn data_points() -> #runtime::std::vec::Vec<Self> {
                use #runtime::pairs as __pairs;
                let mut __points = #runtime::std::vec::Vec::new();
                #(__points.append(&mut #each);)*
                __points
            }
        }
    })
}

/// The fields are combined as nested pairs: `(a, (b, ()))`.
fn combinations(runtime: &Runtime, path: &TokenStream, fields: &Fields) -> TokenStream {
    let root = &runtime.root;
    let (mut points, mut pattern) = (quote!(#runtime::std::vec![()]), quote!(()));
    for (index, field) in fields.iter().enumerate().rev() {
        let (name, ty) = (local("field", index), &field.ty);
        let own = quote_spanned!(at(ty.span())=> <#ty as #root::DataPoints>::data_points);
        points = quote_spanned!(at(ty.span())=> __pairs(#own, || #points));
        pattern = quote!((#name, #pattern));
    }
    let members = fields.members();
    let names = (0..fields.len()).map(|index| local("field", index));
    quote!(#runtime::converted_vec(#points, |#pattern| #path { #(#members: #names),* }))
}
