//! What a mocked trait tells the traits that extend it, and the macro that tells it.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Mutex, PoisonError};

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{Path, TraitItemType, Visibility};

use super::closure_types::Mocked;
use super::projection::Projector;
use crate::imposter::model::{Kind, Mock, Options, THIS_MOCK};
use crate::syntax::attributes::repeated;
use crate::syntax::tokens::{replace_words, words};

#[derive(Default)]
pub struct Described {
    pub description: TokenStream,
    /// The `TypeOf` impls that it relies on.
    pub projections: TokenStream,
}

impl Described {
    /// This form goes into the macro that [`export`] writes. Its reader puts a path for `__TypeOf`.
    pub fn for_export(mock: &Mock, methods: &[Mocked<'_>]) -> Self {
        Self::new(mock, methods, quote!(__TypeOf))
    }

    pub fn for_here(mock: &Mock, methods: &[Mocked<'_>]) -> Self {
        let runtime = &mock.options.runtime;
        Self::new(mock, methods, quote!(#runtime::TypeOf))
    }

    /// `type_of` is the path of `TypeOf` where the description will be read.
    fn new(mock: &Mock, methods: &[Mocked<'_>], type_of: TokenStream) -> Self {
        let source = &mock.source;
        let Kind::Trait { path, is_unsafe, is_remote, .. } = &source.kind else {
            return Described::default();
        };
        let mut projector = Projector::new(mock, type_of);
        let mut options = Vec::from_iter(is_remote.then(|| quote!(remote = #path)));
        options.extend(extended(mock, &mut projector));
        options.extend(fixed_types(mock, &mut projector));
        let types = source.types.iter().map(declared_type);
        let consts: Vec<_> =
            source.consts.iter().map(|constant| projector.constant(constant)).collect();
        let methods: Vec<_> = methods.iter().map(|mocked| projector.method(mocked)).collect();

        let open = mock.params.iter().filter_map(|param| param.associated.as_ref());
        let associated = mock.associated.iter().map(|known| &known.name);
        let inherited = associated.filter(|name| !source.declares_type(name));
        let results =
            Literal::usize_unsuffixed(mock.params.iter().filter(|param| param.is_result).count());
        let (records, unsafety) = (mock.records(), is_unsafe.then(|| quote!(unsafe)));
        let (name, generics, supertraits) =
            (&source.name, &source.generics, source.supertraits.substantial());
        let description = quote! {
            { #(#options),* } { #(#open),* } { #(#inherited),* } #results #records
            #unsafety trait #name #generics: #(#supertraits)+* {
                #(#types)*
                #(#consts)*
                #(#methods)*
            }
        };
        // Where it is read, the extending trait's mock is the one that `Self` means.
        let replacement = |word: &str| match word {
            THIS_MOCK => Some(quote!(Self)),
            "crate" if source.helper.is_none() => Some(quote!($crate)),
            _ => None,
        };
        // Looking at its text takes far less time than a walk over its tokens.
        let text = description.to_string();
        let has_any = text.contains(THIS_MOCK) || text.contains("crate");
        let description =
            if has_any { replace_words(description, replacement) } else { description };
        Described { description, projections: projector.impls }
    }
}

fn extended<'m>(mock: &'m Mock, projector: &mut Projector<'m>) -> Vec<TokenStream> {
    let listed = mock.parts.iter().map(|part| &part.part).filter(|part| part.is_listed);
    let each = listed.map(|part| {
        let mut path = part.written.clone();
        // The compiler cannot tell that two projections differ, and would find impls that overlap.
        if mock.parts.iter().filter(|other| other.part.is_written_as(&path)).count() == 1 {
            projector.visit_path_mut(&mut path);
        }
        let stated = mock.options.extends.iter().find(|stated| part.is_written_as(&stated.path));
        let renamed = stated.and_then(|stated| stated.mock.as_ref()).map(|mock| quote!(= #mock));
        quote!(extends(#path #renamed))
    });
    each.collect()
}

/// The inherited types that this trait has fixed. What an extended one has, its description tells.
fn fixed_types<'m>(mock: &'m Mock, projector: &mut Projector<'m>) -> Vec<TokenStream> {
    let fixed_here = mock.associated.iter().filter(|known| {
        known.is_fixed
            && known.generics.params.is_empty()
            && !mock.source.declares_type(&known.name)
            && !mock.parts.iter().any(|part| part.part.fixes(&known.name))
    });
    let each = fixed_here.map(|fixed| {
        let (name, mut value) = (&fixed.name, fixed.value.clone());
        projector.visit_type_mut(&mut value);
        quote!(type #name = #value)
    });
    each.collect()
}

/// Without its bounds, which may not be in scope where it is read.
fn declared_type(
    TraitItemType { attrs, ident, generics, bounds, .. }: &TraitItemType,
) -> TokenStream {
    let (attributes, clause) = (repeated(attrs), &generics.where_clause);
    let relaxation = bounds.iter().filter(|bound| words(bound) == ["Sized"]);
    quote!(#(#attributes)* type #ident #generics: #(#relaxation)+* #clause;)
}

/// The macro that hands `description` to a trait that extends this one.
pub fn export(mock: &Mock, description: &TokenStream) -> Option<TokenStream> {
    let source = &mock.source;
    source.trait_path().filter(|_| source.helper.is_none())?;
    let name = source.generated_name("", &source.mock, "");
    let visibility = &source.visibility;
    let gates = mock.gates();
    let is_public = matches!(visibility, Visibility::Public(_));
    let unique = if is_public { exported_name(mock) } else { macro_name(mock) };
    // The lint is for a `pub` trait inside a function, which a macro cannot tell from any other.
    let exported = is_public.then(|| quote!(#[macro_export] #[allow(non_local_definitions)]));
    Some(quote! {
        #gates
        #[doc(hidden)]
        #exported
        macro_rules! #unique {
            ([$($root:tt)*] $($state:tt)*) => {
                $($root)*::__private::resume_extends! { $($state)* { #description } }
            };
        }

        #gates
        #[doc(hidden)]
        #visibility use #unique as #name;
    })
}

/// A call of that macro, for the mock of an extended trait.
pub fn question(options: &Options, mock: &Path, state: &TokenStream) -> TokenStream {
    let root = &options.runtime.root;
    quote!(#mock! { [#root] #state })
}

/// Exported macros share the crate's root, where two traits may well be the same in every token.
///
/// Such traits are numbered by their places. An editor expands one attribute many times over, and
/// has to get the same name each time, or it would analyse the whole crate anew.
fn exported_name(mock: &Mock) -> Ident {
    static PLACES: Mutex<BTreeMap<String, Vec<String>>> = Mutex::new(BTreeMap::new());
    let name = macro_name(mock);
    let here = format!("{:?}", Span::call_site());
    let mut places = PLACES.lock().unwrap_or_else(PoisonError::into_inner);
    let places = places.entry(name.to_string()).or_default();
    let number = places.iter().position(|place| *place == here).unwrap_or(places.len());
    if number == places.len() {
        places.push(here);
    }
    format_ident!("{name}_{number}")
}

/// The name of a macro that tells other expansions about this mock.
pub fn macro_name(mock: &Mock) -> Ident {
    Ident::new(
        &format!("__{}_{:x}", mock.source.mock.unraw(), fingerprint(mock)),
        Span::call_site(),
    )
}

/// Tells apart items of one name.
pub fn fingerprint(mock: &Mock) -> u64 {
    let mut hasher = DefaultHasher::new();
    let (real, path) = (mock.source.real(), mock.source.trait_path());
    quote!(#real #path).to_string().hash(&mut hasher);
    for method in &mock.methods {
        method.name().to_string().hash(&mut hasher);
    }
    hasher.finish()
}
