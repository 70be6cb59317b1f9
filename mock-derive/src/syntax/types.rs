//! Taking types apart, and putting them together.

use proc_macro2::{Ident, TokenStream};
use syn::visit_mut::{self, VisitMut};
use syn::{GenericArgument, Path, PathArguments, Type};

use super::tokens::{last_name, words};

const PRIMITIVES: [&str; 17] = [
    "bool", "char", "str", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16",
    "u32", "u64", "u128", "usize",
];
/// Known to have no lifetime parameter, and not to be a `Result`.
const FAMILIAR: [&str; 12] = [
    "String", "Vec", "Option", "Box", "Rc", "Arc", "Pin", "Poll", "PathBuf", "Duration", "HashMap",
    "Self",
];

/// Like `parse_quote!`, but where that would panic, this leaves the error to the compiler.
pub fn ty(tokens: TokenStream) -> Type {
    syn::parse2(tokens.clone()).unwrap_or(Type::Verbatim(tokens))
}

pub fn named_type(name: &Ident) -> Type {
    Type::Path(syn::TypePath { attrs: Vec::new(), qself: None, path: name.clone().into() })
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
    let name = path_of(ty).and_then(Path::get_ident);
    name.is_some_and(|name| PRIMITIVES.contains(&name.to_string().as_str()))
}

pub fn is_familiar(name: &str) -> bool {
    PRIMITIVES.contains(&name) || FAMILIAR.contains(&name)
}

/// Whether it is `str`, `Path`, `OsStr` or `[u8]`, which are known to have an owned form.
pub fn is_text_or_bytes(ty: &Type) -> bool {
    matches!(name_of(ty).as_str(), "str" | "Path" | "OsStr") || words(ty) == ["u8"]
}

/// What an `Option` holds, or the `Ok` of a `Result` or of an alias that is named like one.
pub fn success_type(ty: &Type) -> Option<&Type> {
    let name = name_of(ty);
    let held = type_arguments(path_of(ty)?);
    held.first().copied().filter(|_| name == "Option" || name.ends_with("Result"))
}

/// Those of the path's last segment.
pub fn arguments(path: &Path) -> impl Iterator<Item = &GenericArgument> {
    let list = path.segments.last().and_then(|segment| match &segment.arguments {
        PathArguments::AngleBracketed(list) => Some(&list.args),
        _ => None,
    });
    list.into_iter().flatten()
}

pub fn type_arguments(path: &Path) -> Vec<&Type> {
    let types = arguments(path).filter_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    });
    types.collect()
}

/// The `T` of `Trait<name = T>`.
pub fn binding<'p>(path: &'p Path, name: &str) -> Option<&'p Type> {
    arguments(path).find_map(|argument| match argument {
        GenericArgument::AssocType(binding) if binding.ident == name => Some(&binding.ty),
        _ => None,
    })
}

pub fn without_arguments(path: &Path) -> Path {
    let mut bare = path.clone();
    if let Some(last) = bare.segments.last_mut() {
        last.arguments = PathArguments::None;
    }
    bare
}

/// The same type with its first type arguments replaced.
pub fn with_type_arguments(ty: &Type, replacements: &[Type]) -> Type {
    let mut changed = bare(ty).clone();
    let last = match &mut changed {
        Type::Path(path) => path.path.segments.last_mut().map(|last| &mut last.arguments),
        _ => None,
    };
    if let Some(PathArguments::AngleBracketed(list)) = last {
        let slots = list.args.iter_mut().filter(|slot| matches!(slot, GenericArgument::Type(_)));
        for (slot, replacement) in slots.zip(replacements) {
            *slot = GenericArgument::Type(replacement.clone());
        }
    }
    changed
}

/// Offers each type, outermost first, to a closure, which gives its replacement or `None` to enter.
pub struct ReplaceTypes<'r>(pub &'r mut dyn FnMut(&Type) -> Option<Type>);

impl VisitMut for ReplaceTypes<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match (self.0)(ty) {
            Some(replacement) => *ty = replacement,
            None => visit_mut::visit_type_mut(self, ty),
        }
    }

    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
}

pub fn replace_types(ty: &Type, mut replace: impl FnMut(&Type) -> Option<Type>) -> Type {
    let mut changed = ty.clone();
    ReplaceTypes(&mut replace).visit_type_mut(&mut changed);
    changed
}

/// Shows `ty` and each type inside it to `look`.
pub fn for_each_type(ty: &Type, mut look: impl FnMut(&Type)) {
    replace_types(ty, |inner| {
        look(inner);
        None
    });
}
