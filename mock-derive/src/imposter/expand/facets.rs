//! The recorder's methods for `one(m as Trait)` and `one(m as Trait<A>)`.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericArgument, GenericParam, Generics, Path};

use crate::facet;
use crate::imposter::model::{Mock, ResolvedPart};
use crate::source::source;
use crate::syntax::lifetimes::replace_lifetimes;
use crate::syntax::tokens::{derived_name, local};

/// A trait, as far as a line can name it.
struct Facet<'m> {
    name: &'m Ident,
    /// For each type or const argument: its value here, and its type if it is a const.
    arguments: Vec<(TokenStream, Option<TokenStream>)>,
    /// `None` for the mock's own trait.
    part: Option<&'m ResolvedPart>,
}

/// For the mock's own trait and for its parts.
pub fn of_struct(mock: &Mock) -> TokenStream {
    let all = all(mock);
    let firsts = firsts(&all);
    firsts.map(|(facet, has_twins)| methods(mock, facet, has_twins)).collect()
}

/// For the trait of a block that adds to a mock.
pub fn of_block(mock: &Mock) -> TokenStream {
    own_trait(mock).map(|facet| methods(mock, &facet, false)).unwrap_or_default()
}

/// What tells apart the parts that differ only in their arguments.
pub fn twins(mock: &Mock) -> TokenStream {
    let (runtime, params, all) = (mock.runtime(), mock.impl_params(), all(mock));
    let mut code = TokenStream::new();
    for (first, _) in firsts(&all).filter(|(_, has_twins)| *has_twins) {
        let (key, declared) = (first.key(), first.params(first.arguments.len()));
        let types = first.arguments.iter().enumerate().filter(|(_, (_, ty))| ty.is_none());
        let types = types.map(|(index, _)| local("Argument", index));
        code.extend(quote!(pub struct #key<#declared>(#runtime::PhantomData<fn(#(&#types),*)>);));
        for twin in all.iter().filter(|other| other.name == first.name) {
            let (part, arguments) = (twin.part.map(|part| &part.mock), twin.values(mock));
            code.extend(quote! {
                impl<#params __Recorder> #runtime::Facet<#key<#(#arguments),*>> for __ThisMock
                where
                    #part: #runtime::Recorded<(), Recorder = __Recorder>,
                {
                    type Recorder = __Recorder;

                    fn recorder() -> __Recorder {
                        <#part as #runtime::Recorded<()>>::recorder(())
                    }
                }
            });
        }
    }
    code
}

fn all(mock: &Mock) -> Vec<Facet<'_>> {
    let source = &mock.source;
    let mut all = vec![Facet::new(&source.name, None, &source.generics, None)];
    all.extend(own_trait(mock));
    for resolved in &mock.parts {
        let (part, generics) = (&resolved.part, &resolved.part.description.item.generics);
        let names = [&part.written, &part.path].map(last_ident);
        let mut names = Vec::from_iter(names.into_iter().flatten());
        names.dedup();
        all.extend(names.into_iter().map(|name| {
            let mut facet = Facet::new(name, Some(&part.path), generics, Some(resolved));
            let declared =
                generics.params.iter().filter(|param| !matches!(param, GenericParam::Lifetime(_)));
            for ((_, ty), param) in facet.arguments.iter_mut().zip(declared) {
                *ty = const_type(param);
            }
            facet
        }));
    }
    all
}

fn own_trait(mock: &Mock) -> Option<Facet<'_>> {
    let path = mock.source.trait_path()?;
    Some(Facet::new(last_ident(path)?, Some(path), &mock.source.generics, None))
}

/// The first facet of each name, and whether parts with other arguments have that name too.
fn firsts<'a, 'm>(all: &'a [Facet<'m>]) -> impl Iterator<Item = (&'a Facet<'m>, bool)> {
    all.iter().enumerate().filter_map(|(index, facet)| {
        let namesakes =
            |among: &'a [Facet<'m>]| among.iter().filter(|other| other.name == facet.name);
        let is_twin = |other: &Facet<'_>| other.arguments.len() == facet.arguments.len();
        let mut later = namesakes(&all[index + 1..]).peekable();
        let has_twins = facet.part.is_some()
            && !facet.arguments.is_empty()
            && later.peek().is_some()
            && later.all(is_twin);
        namesakes(&all[..index]).next().is_none().then_some((facet, has_twins))
    })
}

/// One for each number of arguments that a line may write.
fn methods(mock: &Mock, facet: &Facet<'_>, has_twins: bool) -> TokenStream {
    let runtime = mock.runtime();
    let each = (0..=facet.arguments.len()).map(|written| {
        let (name, params) = (facet::method(facet.name, written), facet.params(written));
        let Some(ResolvedPart { mock: part, .. }) = facet.part else {
            return quote!(pub fn #name<#params>(&self) -> &Self { self });
        };
        if !has_twins || written == 0 {
            return quote! {
                pub fn #name<#params>(&self) -> <#part as #runtime::Recorded<()>>::Recorder {
                    <#part as #runtime::Recorded<()>>::recorder(())
                }
            };
        }
        let (key, stated) = (facet.key(), (0..written).map(|index| local("Argument", index)));
        let defaults = facet.values(mock).skip(written);
        let chosen = quote!(#runtime::Facet<#key<#(#stated,)* #(#defaults),*>>);
        quote! {
            pub fn #name<#params>(&self) -> <__ThisMock as #chosen>::Recorder
            where
                __ThisMock: #chosen,
            {
                <__ThisMock as #chosen>::recorder()
            }
        }
    });
    each.collect()
}

impl<'m> Facet<'m> {
    /// Without a path, its arguments are the parameters of `generics`.
    fn new(
        name: &'m Ident,
        path: Option<&Path>,
        generics: &Generics,
        part: Option<&'m ResolvedPart>,
    ) -> Self {
        let (_, own, _) = generics.split_for_impl();
        let path = path.cloned().or_else(|| syn::parse2(quote!(#name #own)).ok());
        let arguments = path.iter().flat_map(facet::arguments).map(|argument| {
            let is_it = |param: &&syn::ConstParam| param.ident == source(argument);
            let declared =
                generics.const_params().find(is_it).map(|param| param.ty.to_token_stream());
            let is_literal = matches!(argument, GenericArgument::Const(_));
            (quote!(#argument), declared.or(is_literal.then(|| quote!(usize))))
        });
        Facet { name, arguments: arguments.collect(), part }
    }

    /// A struct that has a parameter for each argument.
    fn key(&self) -> Ident {
        derived_name("__", self.name, "With")
    }

    fn params(&self, count: usize) -> TokenStream {
        let each = self.arguments[..count].iter().enumerate().map(|(index, (_, ty))| {
            let name = local("Argument", index);
            match ty {
                Some(ty) => quote!(const #name: #ty,),
                None => quote!(#name: ?::core::marker::Sized,),
            }
        });
        each.collect()
    }

    fn values(&self, mock: &Mock) -> impl Iterator<Item = TokenStream> {
        let lifetimes = mock.lifetime_names();
        self.arguments.iter().map(move |(value, _)| replace_lifetimes(value, &lifetimes, "'static"))
    }
}

fn last_ident(path: &Path) -> Option<&Ident> {
    path.segments.last().map(|last| &last.ident)
}

fn const_type(param: &GenericParam) -> Option<TokenStream> {
    match param {
        GenericParam::Const(param) => Some(param.ty.to_token_stream()),
        _ => None,
    }
}
