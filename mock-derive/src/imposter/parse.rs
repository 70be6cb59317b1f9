//! Reading a trait, an `impl` block or a module into one form.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident};
use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{
    Attribute, Block, Error, ForeignItem, Generics, ImplItem, Item, Path, Result, Safety,
    Signature, TraitItem, TraitItemConst, TraitItemType, Type, Visibility, WherePredicate,
};

use super::options::{FixedType, Options};
use super::rewrite::Rewrite;
use super::types::{Bounds, name_of, path_of, ty};
use crate::lists::{Listing, Values};
use crate::syntax::{located_at, replace_words};

/// The mocked item.
pub struct Source {
    pub kind: Kind,
    pub name: Ident,
    pub mock: Ident,
    pub visibility: Visibility,
    /// The `cfg` and lint attributes, which generated items repeat.
    pub attributes: Vec<Attribute>,
    pub generics: Generics,
    pub supertraits: Bounds,
    pub types: Vec<TraitItemType>,
    pub fixed_types: Vec<FixedType>,
    pub consts: Vec<TraitItemConst>,
    pub functions: Vec<Function>,
    pub is_deprecated: bool,
    /// It is generated for a std supertrait, and so is no name of the user's.
    pub is_helper: bool,
    /// It is the only helper for its std trait, so its methods' names identify them.
    pub is_known_by_name: bool,
}

pub enum Kind {
    /// `path` has its generic arguments. A trait that is only implemented here has a `real` type.
    Trait {
        path: Path,
        is_unsafe: bool,
        is_remote: bool,
        real: Option<Type>,
    },
    Inherent {
        real: Type,
    },
    Module {
        imports: Vec<syn::ItemUse>,
    },
}

pub struct Function {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub signature: Signature,
    pub body: Option<Block>,
}

pub fn source(options: &Options, item: &Item) -> Result<Source> {
    let mut source = match item {
        Item::Trait(item) => of_trait(options, item)?,
        Item::Impl(item) => of_impl(item)?,
        Item::Mod(item) => of_module(item)?,
        Item::ForeignMod(item) => {
            return Err(Error::new_spanned(
                &item.abi,
                "put this block in a module, and `#[imposter]` on that module",
            ));
        }
        other => {
            let mut tokens = other.to_token_stream().into_iter().filter(
                |token| matches!(token, proc_macro2::TokenTree::Ident(word) if word != "pub"),
            );
            let span =
                tokens.next().map_or_else(proc_macro2::Span::call_site, |keyword| keyword.span());
            return Err(Error::new(
                span,
                "`#[imposter]` goes on a trait, an `impl` block, or a module of functions",
            ));
        }
    };
    if let (Some(remote), false) = (&options.remote, matches!(item, Item::Trait(_))) {
        return Err(Error::new_spanned(
            remote,
            "`remote` goes on a trait that restates the methods of the remote one",
        ));
    }
    source.mock = options.name.clone().unwrap_or(source.mock);
    let mut written = std::mem::replace(&mut source.fixed_types, options.types.clone());
    source.fixed_types.append(&mut written);
    source.is_deprecated |=
        source.functions.iter().any(|function| is_deprecated(&function.attributes));
    for function in &mut source.functions {
        function.attributes = repeated(&function.attributes);
        if let Some(variadic) = &function.signature.variadic {
            let message = "stable Rust cannot define a variadic function: declare it outside the mocked module, and mock a wrapper";
            return Err(Error::new_spanned(variadic, message));
        }
    }
    Ok(source)
}

fn is_deprecated(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("deprecated"))
}

/// An `expect` becomes an `allow`, since its lint need not fire again in generated code.
pub fn repeated(attributes: &[Attribute]) -> Vec<Attribute> {
    attributes
        .iter()
        .filter_map(|attribute| repeated_meta(&attribute.meta))
        .list_of(|meta| syn::parse_quote!(#[#meta]))
}

fn repeated_meta(meta: &syn::Meta) -> Option<TokenStream> {
    let syn::Meta::List(list) = meta else { return None };
    let tokens = &list.tokens;
    match list.path.get_ident()?.to_string().as_str() {
        "cfg" => Some(list.to_token_stream()),
        "allow" | "expect" => Some(glue!(allow(#tokens))),
        "cfg_attr" => {
            let items = list
                .parse_args_with(
                    syn::punctuated::Punctuated::<syn::Meta, syn::Token![,]>::parse_terminated,
                )
                .ok()?;
            let mut items = items.values();
            let (condition, kept) = (items.next()?, items.filter_map(repeated_meta).list());
            (!kept.is_empty()).then(|| glue!(cfg_attr(#condition, #(#kept),*)))
        }
        _ => None,
    }
}

/// `prefix` and `name` as a generated item's name, which no lint takes for the user's.
pub fn derived_name(prefix: &str, name: &Ident, suffix: &str) -> Ident {
    format_ident!("{prefix}{}{suffix}", name.unraw(), span = located_at(name.span()))
}

impl Source {
    fn new(
        kind: Kind,
        name: &Ident,
        visibility: &Visibility,
        attributes: &[Attribute],
        generics: &Generics,
    ) -> Self {
        Source {
            mock: derived_name(
                if matches!(kind, Kind::Module { .. }) { "mock_" } else { "Mock" },
                name,
                "",
            ),
            kind,
            name: name.clone(),
            visibility: visibility.clone(),
            attributes: repeated(attributes),
            generics: generics.clone(),
            supertraits: Bounds::default(),
            types: Vec::new(),
            fixed_types: Vec::new(),
            consts: Vec::new(),
            functions: Vec::new(),
            is_deprecated: is_deprecated(attributes),
            is_helper: false,
            is_known_by_name: false,
        }
    }

    fn add(
        &mut self,
        attributes: &[Attribute],
        visibility: &Visibility,
        signature: &Signature,
        body: Option<&Block>,
    ) {
        let mut signature = Signature { constness: None, ..signature.clone() };
        // A parameter under `cfg` makes two functions, of which the compiler keeps one.
        if let Some((index, condition)) = take_parameter_cfg(&mut signature) {
            let with = |condition: TokenStream| {
                let mut gated = attributes.to_vec();
                gated.push(syn::parse_quote!(#[cfg(#condition)]));
                gated
            };
            self.add(&with(condition.clone()), visibility, &signature, body);
            for (at, input) in std::mem::take(&mut signature.inputs).iter().enumerate() {
                if at != index {
                    signature.inputs.push(input.clone());
                }
            }
            return self.add(&with(glue!(not(#condition))), visibility, &signature, body);
        }
        self.functions.push(Function {
            attributes: attributes.to_vec(),
            visibility: visibility.clone(),
            signature,
            body: body.cloned(),
        });
    }
}

fn take_parameter_cfg(signature: &mut Signature) -> Option<(usize, TokenStream)> {
    (0..signature.inputs.len()).find_map(|index| {
        let syn::FnArg::Typed(syn::PatType { attrs, .. }) = &mut signature.inputs[index] else {
            return None;
        };
        let gate =
            attrs.remove(attrs.iter().position(|attribute| attribute.path().is_ident("cfg"))?);
        Some((index, gate.meta.require_list().ok()?.tokens.clone()))
    })
}

fn unreadable(item: &dyn ToTokens) -> Error {
    Error::new_spanned(
        item,
        "`#[imposter]` cannot see what this expands to: write the items out, or put the attribute inside the macro",
    )
}

fn of_trait(options: &Options, item: &syn::ItemTrait) -> Result<Source> {
    let mut path = options.remote.clone().unwrap_or_else(|| item.ident.clone().into());
    if let Some(last) = path
        .segments
        .last_mut()
        .filter(|last| last.arguments.is_none() && !item.generics.params.is_empty())
    {
        let (_, arguments, _) = item.generics.split_for_impl();
        last.arguments =
            syn::PathArguments::AngleBracketed(syn::parse2(arguments.into_token_stream())?);
    }
    let kind = Kind::Trait {
        path,
        is_unsafe: item.unsafety.is_some(),
        is_remote: options.remote.is_some(),
        real: None,
    };
    let mut source = Source::new(kind, &item.ident, &item.vis, &item.attrs, &item.generics);
    source.supertraits = Bounds::of(&item.supertraits);
    if let Some(clause) = &mut source.generics.where_clause {
        for predicate in std::mem::take(&mut clause.predicates).values() {
            match predicate {
                WherePredicate::Type(on) if name_of(&on.bounded_ty) == "Self" => {
                    source.supertraits.0.append(&mut Bounds::of(&on.bounds).0)
                }
                other => clause.predicates.push(other.clone()),
            }
        }
    }
    for member in &item.items {
        match member {
            TraitItem::Fn(method) => source.add(
                &method.attrs,
                &Visibility::Inherited,
                &method.sig,
                method.default.as_ref(),
            ),
            TraitItem::Type(associated) => source.types.push(associated.clone()),
            TraitItem::Const(constant) => source.consts.push(constant.clone()),
            // It may add only provided methods. If not, the compiler names the missing ones.
            TraitItem::Macro(_) => {}
            other => return Err(unreadable(other)),
        }
    }
    Ok(source)
}

fn of_impl(item: &syn::ItemImpl) -> Result<Source> {
    let real = (*item.self_ty).clone();
    let Some(name) =
        path_of(&real).and_then(|path| path.segments.last()).map(|last| last.ident.clone())
    else {
        return Err(Error::new_spanned(
            &real,
            "`#[imposter]` needs an `impl` block for a named type; put it on the trait instead",
        ));
    };
    let kind = match &item.trait_ {
        Some((path, _)) => Kind::Trait {
            path: path.clone(),
            is_unsafe: item.unsafety.is_some(),
            is_remote: true,
            real: Some(real.clone()),
        },
        None => Kind::Inherent { real: real.clone() },
    };
    let mut source = Source::new(kind, &name, &syn::parse_quote!(pub), &item.attrs, &item.generics);
    let real_text = real.to_token_stream().to_string();
    let mut as_self = |written: &Type| {
        (written.to_token_stream().to_string() == real_text).then(|| ty(glue!(Self)))
    };
    for member in &item.items {
        match member {
            ImplItem::Fn(method) => {
                let mut signature = method.sig.clone();
                Rewrite(&mut as_self).visit_signature_mut(&mut signature);
                source.add(&method.attrs, &method.vis, &signature, None);
            }
            ImplItem::Type(syn::ImplItemType { attrs, ident, generics, ty: value, .. }) => {
                let clause = &generics.where_clause;
                source.types.push(syn::parse2(glue!(#(#attrs)* type #ident #generics #clause;))?);
                source.fixed_types.push(FixedType {
                    name: ident.clone(),
                    generics: generics.clone(),
                    value: value.clone(),
                });
            }
            ImplItem::Const(syn::ImplItemConst { attrs, ident, ty: written, .. }) => {
                let written = replace_words(written, &|word| {
                    (word == "Self").then(|| real.to_token_stream())
                });
                let owner = item
                    .trait_
                    .as_ref()
                    .map_or_else(|| glue!(<#real>), |(path, _)| glue!(<#real as #path>));
                source
                    .consts
                    .push(syn::parse2(glue!(#(#attrs)* const #ident: #written = #owner::#ident;))?);
            }
            other => return Err(unreadable(other)),
        }
    }
    Ok(source)
}

fn of_module(item: &syn::ItemMod) -> Result<Source> {
    let Some((_, members)) = &item.content else {
        return Err(Error::new_spanned(
            &item.ident,
            "`#[imposter]` needs the module's items in braces, not in another file",
        ));
    };
    let imports = members.iter().filter_map(|member| {
        if let Item::Use(import) = member { Some(import.clone()) } else { None }
    });
    let (name, declares_more) = (
        &item.ident,
        members
            .iter()
            .any(|member| !matches!(member, Item::Use(_) | Item::Fn(_) | Item::ForeignMod(_))),
    );
    let mut imports = imports.list();
    if declares_more {
        imports.push(syn::parse_quote!(pub use super::#name::*;));
    }
    let mut source = Source::new(
        Kind::Module { imports },
        &item.ident,
        &item.vis,
        &item.attrs,
        &Generics::default(),
    );
    for member in members {
        match member {
            Item::Fn(function) => source.add(&function.attrs, &function.vis, &function.sig, None),
            Item::ForeignMod(block) => {
                for foreign in &block.items {
                    let ForeignItem::Fn(function) = foreign else { continue };
                    let safety = match function.sig.safety {
                        Safety::Safe(_) => Safety::Default,
                        _ => Safety::Unsafe(syn::Token![unsafe](located_at(
                            function.sig.fn_token.span,
                        ))),
                    };
                    let mut attributes = block.attrs.clone();
                    attributes.append(&mut function.attrs.clone());
                    source.add(
                        &attributes,
                        &function.vis,
                        &Signature { safety, ..function.sig.clone() },
                        None,
                    );
                }
            }
            _ => {}
        }
    }
    source.functions.retain(|function| !matches!(function.visibility, Visibility::Inherited));
    Ok(source)
}
