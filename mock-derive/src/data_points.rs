//! `#[derive(DataPoints)]`.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Result};

use crate::lists::{Listing, Values};
use crate::runtime::Runtime;
use crate::syntax::{local, mentions};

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
        Data::Struct(data) => vec![(glue!(Self), &data.fields)],
        Data::Enum(data) => data
            .variants
            .values()
            .list_of(|syn::Variant { ident, fields, .. }| (glue!(Self::#ident), fields)),
        Data::Union(data) => {
            return Err(Error::new_spanned(
                data.union_token,
                "implement `DataPoints` by hand for a union",
            ));
        }
    };
    let is_recursive =
        |field: &&syn::Field| mentions(&field.ty, &|word| word == "Self" || item.ident == word);
    if let Some(field) = shapes.iter().find_map(|(_, fields)| fields.iter().find(is_recursive)) {
        return Err(Error::new_spanned(
            &field.ty,
            "a recursive type has no end of combinations: implement `DataPoints` by hand",
        ));
    }
    let each = shapes.iter().list_of(|(path, fields)| combinations(&runtime, path, fields));

    let root = &runtime.root;
    item.generics
        .type_params_mut()
        .for_each(|param| param.bounds.push(syn::parse_quote!(#root::DataPoints)));
    let (name, (params, arguments, clause)) = (&item.ident, item.generics.split_for_impl());
    Ok(glue! {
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
    let (mut points, mut pattern) = (glue!(#runtime::std::vec![()]), glue!(()));
    for (index, field) in fields.iter().enumerate().rev() {
        let (name, ty) = (local("field", index), &field.ty);
        let own = glue!(at ty.span() => <#ty as #root::DataPoints>::data_points);
        (points, pattern) =
            (glue!(at ty.span() => __pairs(#own, || #points)), glue!((#name, #pattern)));
    }
    let (members, names) = (fields.members(), (0..fields.len()).map(|index| local("field", index)));
    glue!(#runtime::converted_vec(#points, |#pattern| #path { #(#members: #names),* }))
}
