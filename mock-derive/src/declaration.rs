//! `declare_mock!`: each part becomes an `impl` block under `#[imposter]`.
//!
//! The blocks get empty bodies, so that attributes such as `#[async_trait]` can rewrite them first.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Error, Generics, ImplItem, ItemImpl, Path, Result, Signature, Token, Type,
    Visibility, braced, parse_quote,
};

use crate::imposter::async_functions;
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::tokens::{last_name, mentions};
use crate::syntax::types::{arguments, name_of};

/// The traits that a mock can have by its name and identity, as it has the same supertraits.
const DERIVABLE: [&str; 8] =
    ["Debug", "Clone", "Default", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];

struct Declaration {
    visibility: Visibility,
    name: Ident,
    /// Those of an `#[imposter(..)]` above the name.
    options: Vec<TokenStream>,
    derives: Vec<Path>,
    inherent: ItemImpl,
    traits: Vec<ItemImpl>,
}

pub fn expand(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let Declaration { visibility, name, options, derives, inherent, traits } = syn::parse2(input)?;
    let root = &runtime.root;
    let restated = traits.iter().flat_map(restated_names);
    let attribute = |own: TokenStream| -> Attribute {
        parse_quote!(#[#root::imposter(crate = #root, #own, #(#options),*)])
    };
    let (derived, refusals): (Vec<_>, Vec<_>) = derives.iter().partition(|path| is_derivable(path));
    let derived = derived.into_iter().filter_map(|path| Some(&path.segments.last()?.ident));
    let refusals = refusals.into_iter().map(|path| refusal(path, &name).into_compile_error());
    let first = with_attribute(
        &inherent,
        attribute(quote!(double, __declared(#visibility; (#(#derived),*) (#(#restated),*)))),
    );
    let gates = inherent.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let gates = quote!(#(#gates)*);
    let further = traits.iter().map(|block| {
        check_block(block, &name)?;
        let written_async = async_functions(&syn::Item::Impl(block.clone()));
        let own = quote!(continued, __declared(; () ()), __async(#(#written_async),*));
        let block = with_attribute(block, attribute(own));
        Ok(quote!(#gates #block))
    });
    let further = further.map(|block: Result<_>| block.unwrap_or_else(Error::into_compile_error));
    Ok(quote!(#first #(#further)* #(#refusals)*))
}

fn is_derivable(path: &Path) -> bool {
    DERIVABLE.contains(&last_name(path).as_str())
}

fn refusal(derive: &Path, name: &Ident) -> Error {
    let derived = source(derive);
    let remedy = match last_name(derive).as_str() {
        "Copy" => "put `#[imposter]` on a trait that has `Copy` as a supertrait".to_owned(),
        _ => format!(
            "restate it in an `impl {derived} for {name}` here, or implement it for `Mock{name}`"
        ),
    };
    Error::new_spanned(derive, format!("a declared mock cannot derive `{derived}`: {remedy}"))
}

fn with_attribute(block: &ItemImpl, last: Attribute) -> ItemImpl {
    let mut block = block.clone();
    block.attrs.push(last);
    block
}

/// The trait and its functions, which the mock must not have by itself as well.
fn restated_names(block: &ItemImpl) -> Vec<&Ident> {
    let path = block.trait_.as_ref().map(|(path, _)| path);
    let own = path.filter(|path| arguments(path).next().is_none());
    let functions = block.items.iter().filter_map(|item| match item {
        ImplItem::Fn(function) => Some(&function.sig.ident),
        _ => None,
    });
    own.and_then(|path| path.segments.last())
        .map(|last| &last.ident)
        .into_iter()
        .chain(functions)
        .collect()
}

fn check_block(block: &ItemImpl, name: &Ident) -> Result<()> {
    if name != &name_of(&block.self_ty) {
        let message = format!("this `declare_mock!` declares `{name}`: write that name here");
        return Err(Error::new_spanned(&block.self_ty, message));
    }
    Ok(())
}

impl Parse for Declaration {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let attributes = input.call(Attribute::parse_outer)?;
        let visibility = input.parse()?;
        let name: Ident = input.parse().map_err(|error| {
            Error::new(error.span(), "expected the mock's name, as in `pub Socket { .. }`")
        })?;
        let mut generics: Generics = input.parse()?;
        generics.where_clause = input.parse()?;
        let members = members(input)?;

        let is = |attribute: &Attribute, name| last_name(attribute.path()) == name;
        let given = attributes.iter().filter(|attribute| is(attribute, "imposter"));
        let lists = given.filter_map(|attribute| attribute.meta.require_list().ok());
        let options = lists.map(|list| list.tokens.clone()).collect();
        let mut derives = Vec::new();
        for derive in attributes.iter().filter(|attribute| is(attribute, "derive")) {
            derives
                .extend(derive.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated)?);
        }
        // The mock's own functions may be async without `#[async_trait]`.
        let is_needless = |attribute| {
            ["imposter", "derive", "async_trait"].iter().any(|name| is(attribute, *name))
        };
        let others = attributes.iter().filter(|other| !is_needless(other));
        let (params, given, clause) = generics.split_for_impl();
        let inherent =
            syn::parse2(quote!(#(#others)* impl #params #name #given #clause { #members }))?;
        let mut traits = Vec::new();
        while !input.is_empty() {
            traits.push(trait_block(input, &name)?);
        }
        Ok(Declaration { visibility, name, options, derives, inherent, traits })
    }
}

fn trait_block(input: ParseStream<'_>, name: &Ident) -> Result<ItemImpl> {
    let mut attributes = input.call(Attribute::parse_outer)?;
    // mockall asks for `#[trait_variant::make(..)]` here, though that attribute takes only a trait.
    attributes.retain(|attribute| !mentions(attribute.path(), |word| word == "trait_variant"));
    let unsafety: Option<Token![unsafe]> = input.parse()?;
    let expected = |error: Error| {
        Error::new(error.span(), format!("expected `impl Trait for {name} {{ .. }}`"))
    };
    input.parse::<Token![impl]>().map_err(expected)?;
    let generics: Generics = input.parse()?;
    let path: Path = input.parse().map_err(expected)?;
    input.parse::<Token![for]>().map_err(expected)?;
    let mut mock: Type = input.parse()?;
    // mockall also takes the mock's own name here.
    if let Type::Path(written) = &mut mock {
        let last = written.path.segments.last_mut();
        if let Some(last) = last.filter(|last| last.ident == format!("Mock{name}")) {
            last.ident = Ident::new(&name.to_string(), last.ident.span());
        }
    }
    let clause: Option<syn::WhereClause> = input.parse()?;
    let members = members(input)?;
    syn::parse2(
        quote!(#(#attributes)* #unsafety impl #generics #path for #mock #clause { #members }),
    )
}

/// The items between a pair of braces, with a body for each function.
fn members(input: ParseStream<'_>) -> Result<TokenStream> {
    let inside;
    braced!(inside in input);
    let mut members = TokenStream::new();
    while !inside.is_empty() {
        let attributes = inside.call(Attribute::parse_outer)?;
        let visibility: Visibility = inside.parse()?;
        let member = if is_function(&inside) {
            let signature: Signature = inside.parse()?;
            inside.parse::<Token![;]>().map_err(|error| {
                Error::new(error.span(), "expected `;`: a declared function has no body")
            })?;
            quote!(#signature {})
        } else {
            let other: ImplItem = inside.parse()?;
            quote!(#other)
        };
        members.extend(quote!(#(#attributes)* #visibility #member));
    }
    Ok(members)
}

fn is_function(input: ParseStream<'_>) -> bool {
    let is_a_constant = input.peek(Token![const]) && input.peek3(Token![:]);
    !is_a_constant && !input.peek(Token![type]) && !input.peek2(Token![!])
}
