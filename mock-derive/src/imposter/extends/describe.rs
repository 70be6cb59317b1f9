//! What a mocked trait tells the traits that extend it.
//!
//! The description is read where its types may not be in scope. So each type is replaced by a
//! projection through the mock, `<__Part as TypeOf<..>>::Type`, which is defined beside the trait.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident};
use syn::parse::{Parse, ParseStream};
use syn::visit_mut::VisitMut;
use syn::{ItemTrait, LitBool, LitInt, Result, Signature, Token, Type, Visibility, braced};

use crate::imposter::model::{Method, Model, Timing};
use crate::imposter::options::Options;
use crate::imposter::parse::{Kind, repeated};
use crate::imposter::rewrite::{Next, Rewrite, Rewriter};
use crate::imposter::types::{
    bare, declares, is_primitive, lifetime, lifetimes, name_elided, name_of, path_of,
    replace_lifetimes,
};
use crate::lists::{Listing, Values};
use crate::syntax::{mentions, replace_words, words};

#[derive(Clone)]
pub struct Description {
    /// `remote`, `extends`, and the types that are fixed.
    pub options: Options,
    /// The associated types that are parameters of the mock, in order.
    pub open: Vec<Ident>,
    /// The associated types that come from the traits which this one extends.
    pub inherited: Vec<Ident>,
    pub result_params: usize,
    pub records: bool,
    pub item: ItemTrait,
}

impl Parse for Description {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let (options, open, inherited);
        braced!(options in input);
        braced!(open in input);
        braced!(inherited in input);
        let names = |list: ParseStream<'_>| {
            list.parse_terminated(Ident::parse, Token![,])
                .map(|names| names.values().list_of(Ident::clone))
        };
        Ok(Description {
            options: options.parse()?,
            open: names(&open)?,
            inherited: names(&inherited)?,
            result_params: input.parse::<LitInt>()?.base10_parse()?,
            records: input.parse::<LitBool>()?.value,
            item: input.parse()?,
        })
    }
}

/// The description's tokens, and the `TypeOf` impls that they rely on.
pub fn description(model: &Model<'_>, type_of: &TokenStream) -> (TokenStream, TokenStream) {
    let source = &model.source;
    let Kind::Trait { path, is_unsafe, is_remote, .. } = &source.kind else {
        return Default::default();
    };
    let mut projector = Projector {
        model,
        type_of,
        projected: Vec::new(),
        impls: TokenStream::new(),
        attributes: TokenStream::new(),
        hidden: "'static",
        method: None,
        is_input: false,
    };

    let mut options = if *is_remote { vec![glue!(remote = #path)] } else { Vec::new() };
    for extended in &model.options.extends {
        let part = model.parts.iter().find(|part| {
            part.part.written.segments.last().map(|last| &last.ident)
                == extended.path.segments.last().map(|last| &last.ident)
        });
        let (mut path, mock) = (
            part.map_or(&extended.path, |part| &part.part.written).clone(),
            extended.mock.as_ref().map(|mock| glue!(= #mock)),
        );
        Rewrite(&mut projector).visit_path_mut(&mut path);
        options.push(glue!(extends(#path #mock)));
    }
    for fixed in
        model.associated.iter().filter(|known| known.is_fixed && known.generics.params.is_empty())
    {
        let (name, mut value) = (&fixed.name, fixed.value.clone());
        // What an extended trait has fixed, its own description tells.
        if source.types.iter().all(|own| own.ident != *name)
            && !model.parts.iter().any(|part| part.part.fixes(name))
        {
            Rewrite(&mut projector).visit_type_mut(&mut value);
            options.push(glue!(type #name = #value));
        }
    }

    let generics = &source.generics;
    let types = source.types.iter().list_of(|declared| {
        let (attributes, name, own) =
            (repeated(&declared.attrs), &declared.ident, &declared.generics);
        let (clause, bounds) =
            (&own.where_clause, declared.bounds.iter().filter(|bound| words(bound) == ["Sized"]));
        glue!(#(#attributes)* type #name #own: #(#bounds)+* #clause;)
    });

    let consts = source.consts.iter().list_of(|constant| {
        let (attributes, name, mut ty) =
            (repeated(&constant.attrs), &constant.ident, constant.ty.clone());
        projector.attributes = glue!(#(#attributes)*);
        Rewrite(&mut projector).visit_type_mut(&mut ty);
        glue!(#(#attributes)* const #name: #ty;)
    });
    let methods = model.methods.iter().list_of(|method| projector.method(method));

    let open = model.params.iter().filter_map(|param| param.associated.as_ref());
    let inherited = model
        .associated
        .iter()
        .map(|known| &known.name)
        .filter(|name| source.types.iter().all(|own| own.ident != **name));
    let result_params =
        Literal::usize_unsuffixed(model.params.iter().filter(|param| param.is_result).count());
    let (records, name, supertraits) =
        (model.records(), &source.name, source.supertraits.substantial());
    let unsafety = is_unsafe.then(|| glue!(unsafe));
    let tokens = glue! {
        { #(#options),* } { #(#open),* } { #(#inherited),* } #result_params #records
        #unsafety trait #name #generics: #(#supertraits)+* { #(#types)* #(#consts)* #(#methods)* }
    };
    // Where it is read, the extending trait's mock is the one that `Self` means.
    let read_elsewhere = |word: &str| match word {
        "__ThisMock" => Some(glue!(Self)),
        "crate" if !source.is_helper => Some(glue!($crate)),
        _ => None,
    };
    (replace_words(&tokens, &read_elsewhere), projector.impls)
}

/// The macro that hands `description` to a trait that extends this one.
pub fn export(model: &Model<'_>, description: &TokenStream) -> TokenStream {
    // Exported macros share the crate's root, where two traits may well have the same name.
    static EXPORTED: AtomicUsize = AtomicUsize::new(0);
    let (source, mut hasher) = (&model.source, DefaultHasher::new());
    model.methods.iter().for_each(|method| method.name().to_string().hash(&mut hasher));
    let unique =
        format_ident!("__{}_{:x}_{}", source.mock, hasher.finish(), EXPORTED.fetch_add(1, Relaxed));
    let (mock, visibility, attributes) = (&source.mock, &source.visibility, &source.attributes);
    let gates = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let gates = glue!(#(#gates)*);
    let exported = matches!(visibility, Visibility::Public(_))
        .then(|| glue!(#[macro_export] #[allow(non_local_definitions)]));

    glue! {
        #gates #[doc(hidden)] #exported
        macro_rules! #unique {
            ([$($root:tt)*] $($state:tt)*) => { $($root)*::__private::resume_extends! { $($state)* { #description } } };
        }
        #gates #[doc(hidden)] #[allow(unused_imports)]
        #visibility use #unique as #mock;
    }
}

struct Projector<'m> {
    model: &'m Model<'m>,
    /// The path of `TypeOf` where the description will be read.
    type_of: &'m TokenStream,
    projected: Vec<String>,
    impls: TokenStream,
    /// The `cfg` of the item that is being described.
    attributes: TokenStream,
    /// What to pass for lifetimes that a type hides.
    hidden: &'static str,
    method: Option<&'m Method>,
    is_input: bool,
}

impl<'m> Projector<'m> {
    fn method(&mut self, method: &'m Method) -> TokenStream {
        let attributes = &method.attributes;
        let mut signature: Signature =
            crate::imposter::expand::with_plain_parameters(&method.written);
        (self.method, self.attributes, self.hidden) =
            (Some(method), glue!(#(#attributes)*), "'static");
        Rewrite(self).visit_generics_mut(&mut signature.generics);

        // An opaque result would capture an extra lifetime, and `async fn` allows no hidden ones.
        let is_opaque = matches!(method.outcome.timing, Timing::Lazy { .. })
            || mentions(&signature.output, &|word| word == "impl");
        let borrows = method.receiver.borrow().is_some();
        let result_borrows = !borrows
            && !lifetimes(&method.closures.answer).is_empty()
            && crate::imposter::model::input_types(&signature)
                .any(|input| matches!(bare(input), Type::Reference(_)));
        (self.hidden, self.is_input) =
            (if is_opaque || result_borrows { "'static" } else { "'_" }, true);
        signature.inputs.change_each(|input| {
            if let syn::FnArg::Typed(typed) = input {
                Rewrite(self).visit_type_mut(&mut typed.ty);
            }
        });
        (self.hidden, self.is_input) =
            (if borrows && !is_opaque { "'_" } else { "'static" }, false);
        Rewrite(self).visit_return_type_mut(&mut signature.output);
        let body = if method.body.is_some() { glue!({}) } else { glue!(;) };
        glue!(#(#attributes)* #signature #body)
    }

    /// The type in the mock's own terms, if a projection can stand for it.
    fn projectable(&self, written: &Type) -> Option<Type> {
        let is_whole = match bare(written) {
            Type::Reference(reference) => matches!(bare(&reference.elem), Type::TraitObject(_)),
            Type::Path(_) | Type::Macro(_) | Type::FnPtr(_) => !is_primitive(written),
            Type::Array(array) => !matches!(array.len, syn::Expr::Lit(_)),
            _ => false,
        };
        let is_param = |name: &str| self.model.params.iter().any(|param| param.name == name);
        let first = path_of(written)
            .and_then(|path| path.segments.first())
            .map(|first| first.ident.to_string());
        if !is_whole || first.is_some_and(|first| first == "Self" || is_param(&first)) {
            return None;
        }
        let mut resolved = written.clone();
        Rewrite(&mut |inner: &Type| self.model.resolve(inner).filter(|_| name_of(inner) != "Self"))
            .visit_type_mut(&mut resolved);
        let generics = self.method.map(|method| &method.written.generics);
        let is_generic = |word: &str| generics.is_some_and(|own| declares(own, word));
        // A lifetime that only a projection mentions among the inputs could not be late-bound.
        let in_output = self
            .method
            .filter(|_| self.is_input)
            .map(|method| lifetimes(&method.written.output))
            .unwrap_or_default();
        let is_unfit = |word: &str| {
            matches!(word, "Self" | "impl" | "__ThisMock" | "TypeOf")
                || is_generic(word)
                || in_output.iter().any(|name| name == word && name != "'_")
        };
        // With two lifetimes, a type may need one to outlive the other, which only a signature implies.
        let mut named = resolved.clone();
        name_elided(&mut named, &mut || lifetime("'_"));
        let all = lifetimes(&named);
        let has_one_lifetime =
            all.len() <= 1 || all.iter().all(|name| *name == all[0] && name != "'_");
        (has_one_lifetime && !mentions(&resolved, &is_unfit)).then_some(resolved)
    }

    fn project(&mut self, mut resolved: Type) -> Type {
        let (model, runtime) = (self.model, &self.model.options.runtime);
        let mut free = model.lifetime_names();
        if let Some(method) = self.method {
            free.append(&mut method.lifetimes.clone());
        }
        name_elided(&mut resolved, &mut || lifetime("'_"));
        let own = lifetimes(&resolved).into_iter().find(|name| free.contains(name) || name == "'_");
        let resolved = replace_lifetimes(&resolved, own.as_slice(), "'__only");
        let passed = lifetime(own.as_deref().unwrap_or(self.hidden));
        let is_key = |word: &str| {
            self.method.is_some_and(|method| {
                method
                    .keys
                    .iter()
                    .any(|key| words(key).iter().any(|name| name == word && name != "const"))
            })
        };
        let stated = self
            .method
            .map_or(&[][..], |method| &method.key_predicates)
            .iter()
            .filter(|predicate| !mentions(*predicate, &is_key));
        let stated = glue!(#(#stated,)*);

        let key = glue!(#resolved #stated).to_string() + &self.attributes.to_string();
        let index =
            self.projected.iter().position(|known| *known == key).unwrap_or(self.projected.len());
        let number = Literal::usize_unsuffixed(index);
        if index == self.projected.len() {
            self.projected.push(key);
            let (attributes, params, mock) =
                (&self.attributes, model.impl_params(), model.mock_type());
            let predicates = model.static_predicates();
            // Through a bound, since an associated type may not name a type that is more private.
            self.impls.extend(glue! {
                #attributes
                impl<'__only, #params __Type: ?::core::marker::Sized> #runtime::TypeOf<'__only, #number> for #mock
                where
                    fn(&'__only ()) -> #runtime::Param<#resolved>: #runtime::Returns<Output = #runtime::Param<__Type>>,
                    #predicates #stated
                {
                    type Type = __Type;
                }
            });
        }
        let type_of = self.type_of;
        Type::Verbatim(glue!(<__Part as #type_of<#passed, #number>>::Type))
    }
}

impl Rewriter for Projector<'_> {
    fn ty(&mut self, written: &mut Type) -> Next {
        if let Type::ImplTrait(opaque) = written {
            // A bound may not hide a lifetime.
            let outer = std::mem::replace(&mut self.hidden, "'static");
            Rewrite(self).visit_type_impl_trait_mut(opaque);
            self.hidden = outer;
            return Next::Skip;
        }
        let Some(resolved) = self.projectable(written) else { return Next::Enter };
        *written = self.project(resolved);
        Next::Skip
    }

    /// Lifetimes there belong to the bound, so only what lies behind references is projected.
    fn signature(&mut self, signature: &mut syn::ParenthesizedGenericArguments) -> Next {
        let outer = std::mem::replace(&mut self.hidden, "'static");
        Rewrite(&mut |inner: &Type| {
            let resolved = self.projectable(inner).filter(|_| {
                lifetimes(inner).is_empty() && !inner.to_token_stream().to_string().contains('&')
            })?;
            Some(self.project(resolved))
        })
        .visit_parenthesized_generic_arguments_mut(signature);
        self.hidden = outer;
        Next::Skip
    }
}
