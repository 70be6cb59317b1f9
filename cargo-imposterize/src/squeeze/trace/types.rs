//! Giving the workspace's structs and enums a way to be shown, whatever traits they have.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, Data, DeriveInput, Fields, Visibility, parse_quote};

/// An expression for the `Value` of `*self`.
pub(super) fn structure(declaration: &DeriveInput) -> TokenStream {
    let DeriveInput { attrs, ident, data, .. } = declaration;
    let is_sealed = attrs.iter().any(|attribute| attribute.path().is_ident("non_exhaustive"));
    let arms = match data {
        Data::Struct(own) => {
            let all =
                |is_it: fn(&Visibility) -> bool| own.fields.iter().all(|field| is_it(&field.vis));
            let reach = match all(|vis| !matches!(vis, Visibility::Inherited)) {
                true if all(|vis| matches!(vis, Visibility::Public(_))) && !is_sealed => "anywhere",
                true => "crate",
                false => "module",
            };
            arm(quote!(Self), format!("{reach} {ident}"), &own.fields)
        }
        Data::Enum(own) => {
            let each = own.variants.iter().map(|variant| {
                let (gates, name) = (gates(&variant.attrs), &variant.ident);
                let arm =
                    arm(quote!(Self::#name), format!("anywhere {ident}::{name}"), &variant.fields);
                quote!(#gates #arm)
            });
            each.collect()
        }
        Data::Union(_) => return TokenStream::new(),
    };
    quote!({
        let mut __fields = __squeeze::Fields::none();
        match *self { #arms }
    })
}

pub(super) fn show_impl(declaration: &DeriveInput) -> TokenStream {
    let (DeriveInput { attrs, ident, generics, .. }, body) = (declaration, structure(declaration));
    let mut bounded = generics.clone();
    bounded.type_params_mut().for_each(|own| own.bounds.push(parse_quote!(__squeeze::Show)));
    let (gates, (parameters, arguments, bounds)) = (gates(attrs), bounded.split_for_impl());
    quote! {
        #gates
        impl #parameters __squeeze::Show for #ident #arguments #bounds {
            fn show(&self, __room: &mut __squeeze::Room) -> __squeeze::Value {
                #body
            }
        }
    }
}

fn arm(path: TokenStream, name: String, fields: &Fields) -> TokenStream {
    let name =
        if fields.is_empty() && !matches!(fields, Fields::Unit) { name + " {}" } else { name };
    let each = fields.iter().zip(fields.members()).enumerate().map(|(index, (field, member))| {
        let (gates, local) = (gates(&field.attrs), format_ident!("__field{index}"));
        let text = member.to_token_stream().to_string();
        let addition = quote!(#gates __fields.add(#text, __squeeze::show!(__room, *#local)););
        (quote!(#gates #member: ref #local,), addition)
    });
    let (patterns, additions): (TokenStream, TokenStream) = each.unzip();
    quote! {
        #path { #patterns .. } => {
            #additions
            __squeeze::own!(*self, #name, __fields)
        }
    }
}

fn gates(attributes: &[Attribute]) -> TokenStream {
    attributes
        .iter()
        .filter(|own| own.path().is_ident("cfg"))
        .map(ToTokens::to_token_stream)
        .collect()
}
