//! Taking types apart, and rewriting their lifetimes.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::visit_mut::VisitMut;
use syn::{
    GenericArgument, Generics, Lifetime, Path, PathArguments, Token, Type, TypeParamBound,
    WherePredicate,
};

use super::rewrite::{Next, Rewrite, Rewriter};
use crate::lists::{Listing, Values};
use crate::syntax::{last_name, replace_words, words};

const PRIMITIVES: [&str; 17] = [
    "bool", "char", "str", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16",
    "u32", "u64", "u128", "usize",
];
/// Known to have no lifetime parameter, and not to be a `Result`.
const FAMILIAR: [&str; 12] = [
    "String", "Vec", "Option", "Box", "Rc", "Arc", "Pin", "Poll", "PathBuf", "Duration", "HashMap",
    "Self",
];

/// A type from tokens that this crate has put together.
pub fn ty(tokens: TokenStream) -> Type {
    syn::parse2(tokens.clone()).unwrap_or(Type::Verbatim(tokens))
}

pub fn lifetime(name: &str) -> Lifetime {
    Lifetime::new(name, Span::mixed_site())
}

/// Looks through parentheses, and through the invisible ones around a `$t:ty`.
pub fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(paren) => bare(&paren.elem),
        _ => ty,
    }
}

/// What lies behind a type's outer references, and how many of them there are.
pub fn referent(ty: &Type) -> (&Type, usize) {
    match bare(ty) {
        Type::Reference(reference) => {
            let (inner, depth) = referent(&reference.elem);
            (inner, depth + 1)
        }
        other => (other, 0),
    }
}

pub fn is_mutable_reference(ty: &Type) -> bool {
    matches!(bare(ty), Type::Reference(reference) if reference.mutability.is_some())
}

pub fn path_of(ty: &Type) -> Option<&Path> {
    match bare(ty) {
        Type::Path(path) if path.qself.is_none() => Some(&path.path),
        _ => None,
    }
}

/// The last name of a type's path, or nothing.
pub fn name_of(ty: &Type) -> String {
    path_of(ty).map(last_name).unwrap_or_default()
}

pub fn is_primitive(ty: &Type) -> bool {
    path_of(ty)
        .and_then(Path::get_ident)
        .is_some_and(|name| PRIMITIVES.contains(&name.to_string().as_str()))
}

pub fn is_familiar(name: &str) -> bool {
    PRIMITIVES.contains(&name) || FAMILIAR.contains(&name)
}

pub fn arguments(path: &Path) -> impl Iterator<Item = &GenericArgument> {
    let list = path.segments.last().and_then(|segment| match &segment.arguments {
        PathArguments::AngleBracketed(list) => Some(&list.args),
        _ => None,
    });
    list.map_or_else(Vec::new, |list| list.values().list()).into_iter()
}

pub fn type_arguments(path: &Path) -> Vec<&Type> {
    arguments(path)
        .filter_map(
            |argument| if let GenericArgument::Type(ty) = argument { Some(ty) } else { None },
        )
        .list()
}

/// The `T` of `Trait<name = T>`.
pub fn binding<'p>(path: &'p Path, name: &str) -> Option<&'p Type> {
    arguments(path).find_map(|argument| match argument {
        GenericArgument::AssocType(binding) if binding.ident == name => Some(&binding.ty),
        _ => None,
    })
}

/// The same type with other type arguments.
pub fn with_type_arguments(ty: &Type, replacements: &[Type]) -> Type {
    let mut changed = bare(ty).clone();
    if let Type::Path(path) = &mut changed {
        if let Some(PathArguments::AngleBracketed(list)) =
            path.path.segments.last_mut().map(|last| &mut last.arguments)
        {
            let mut replacements = replacements.iter();
            list.args.change_each(|argument| {
                let GenericArgument::Type(slot) = argument else { return };
                if let Some(replacement) = replacements.next() {
                    *slot = replacement.clone();
                }
            });
        }
    }
    changed
}

/// A list of bounds.
#[derive(Clone, Default)]
pub struct Bounds(pub Vec<TypeParamBound>);

impl Bounds {
    pub const MARKERS: [&str; 6] =
        ["Send", "Sync", "Sized", "Unpin", "UnwindSafe", "RefUnwindSafe"];

    pub fn of(bounds: &Punctuated<TypeParamBound, Token![+]>) -> Self {
        Bounds(bounds.iter().list_of(Clone::clone))
    }

    pub fn traits(&self) -> impl Iterator<Item = &syn::TraitBound> {
        self.0.iter().filter_map(|bound| match bound {
            TypeParamBound::Trait(bound) if bound.maybe.is_none() => Some(bound),
            _ => None,
        })
    }

    /// The traits that are more than markers.
    pub fn substantial(&self) -> Vec<&syn::TraitBound> {
        self.traits()
            .filter(|bound| !Self::MARKERS.contains(&last_name(&bound.path).as_str()))
            .list()
    }

    /// The first of `names` that is among the bounds.
    pub fn find(&self, names: &[&str]) -> Option<&syn::TraitBound> {
        names.iter().find_map(|name| self.traits().find(|bound| last_name(&bound.path) == *name))
    }

    pub fn has(&self, name: &str) -> bool {
        self.find(&[name]).is_some()
    }

    /// `+ Send + Sync`, as far as promised.
    pub fn auto_traits(&self) -> TokenStream {
        let promised = ["Send", "Sync"].into_iter().filter_map(|name| self.find(&[name]));
        glue!(#(+ #promised)*)
    }

    /// The stated lifetime, or the one that `use<..>` leaves.
    pub fn lifetime(&self) -> Option<Lifetime> {
        let stated = self.0.iter().find_map(|bound| {
            if let TypeParamBound::Lifetime(stated) = bound { Some(stated.clone()) } else { None }
        });
        stated.or_else(|| {
            let captures =
                self.0.iter().find(|bound| matches!(bound, TypeParamBound::PreciseCapture(_)))?;
            Some(lifetime(lifetimes(captures).first().map_or("'static", String::as_str)))
        })
    }

    pub fn is_static(&self) -> bool {
        self.0.iter().any(
            |bound| matches!(bound, TypeParamBound::Lifetime(stated) if stated.ident == "static"),
        )
    }
}

/// The lifetimes that are written in `tokens`, but for `'static`.
pub fn lifetimes(tokens: &dyn ToTokens) -> Vec<String> {
    words(tokens).into_iter().filter(|word| word.starts_with('\'') && word != "'static").list()
}

/// Each of the [`lifetimes`] once.
pub fn distinct_lifetimes(tokens: &dyn ToTokens) -> Vec<String> {
    let mut distinct = Vec::new();
    for name in lifetimes(tokens) {
        if !distinct.contains(&name) {
            distinct.push(name);
        }
    }
    distinct
}

pub fn predicates(generics: &Generics) -> impl Iterator<Item = &WherePredicate> {
    generics
        .where_clause
        .as_ref()
        .map_or_else(Vec::new, |clause| clause.predicates.values().list())
        .into_iter()
}

/// Whether `name` is one of the type or const parameters.
pub fn declares(generics: &Generics, name: &str) -> bool {
    generics.type_params().any(|param| param.ident == name)
        || generics.const_params().any(|param| param.ident == name)
}

/// Writes `replacement` for each of the lifetimes `names`.
pub fn replace_lifetimes(
    tokens: &dyn ToTokens,
    names: &[String],
    replacement: &str,
) -> TokenStream {
    if names.is_empty() {
        return tokens.to_token_stream();
    }
    replace_words(tokens, &|word| {
        names.iter().any(|name| name == word).then(|| lifetime(replacement).into_token_stream())
    })
}

/// Names each elided lifetime, except in `fn` types and `Fn` bounds, which have their own.
pub fn name_elided(ty: &mut Type, name: &mut dyn FnMut() -> Lifetime) {
    struct Namer<'n>(&'n mut dyn FnMut() -> Lifetime);

    impl Rewriter for Namer<'_> {
        fn ty(&mut self, ty: &mut Type) -> Next {
            if let Type::Reference(reference @ syn::TypeReference { lifetime: None, .. }) = ty {
                reference.lifetime = Some(lifetime("'_"));
            }
            if matches!(ty, Type::FnPtr(_)) { Next::Skip } else { Next::Enter }
        }

        fn signature(&mut self, _: &mut syn::ParenthesizedGenericArguments) -> Next {
            Next::Skip
        }

        fn lifetime(&mut self, written: &mut Lifetime) {
            if written.ident == "_" {
                *written = (self.0)();
            }
        }
    }

    Rewrite(&mut Namer(name)).visit_type_mut(ty);
}

/// Whether `ty` has a part such as `Cow<str>`, whose lifetime parameter may have been left out.
pub fn may_hide_lifetime(ty: &Type) -> bool {
    let mut may_hide = false;
    for_each_type(ty, &mut |ty| {
        let name = name_of(ty);
        let states_lifetime = path_of(ty).is_some_and(|path| {
            arguments(path).any(|argument| matches!(argument, GenericArgument::Lifetime(_)))
        });
        let is_known = name.is_empty()
            || name == "Result"
            || name.starts_with("__")
            || is_familiar(&name)
            || states_lifetime;
        may_hide |= !is_known || matches!(ty, Type::Macro(_));
    });
    may_hide
}

/// Shows `ty` and each type inside it to `look`.
pub fn for_each_type(ty: &Type, look: &mut dyn FnMut(&Type)) {
    Rewrite(&mut |inner: &Type| {
        look(inner);
        None
    })
    .visit_type_mut(&mut ty.clone());
}
