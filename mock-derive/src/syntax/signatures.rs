//! The parts of a function's signature.

use proc_macro2::Ident;
use syn::{FnArg, GenericParam, Generics, PatType, ReturnType, Signature, Type, WherePredicate};

/// The parameters, without the receiver.
pub fn inputs(signature: &Signature) -> impl Iterator<Item = &PatType> {
    signature.inputs.iter().filter_map(|input| match input {
        FnArg::Typed(typed) => Some(typed),
        FnArg::Receiver(_) => None,
    })
}

pub fn input_types(signature: &Signature) -> impl Iterator<Item = &Type> {
    inputs(signature).map(|input| &*input.ty)
}

pub fn output_type(signature: &Signature) -> Type {
    match &signature.output {
        ReturnType::Type(_, ty) => (**ty).clone(),
        ReturnType::Default => syn::parse_quote!(()),
    }
}

pub fn predicates(generics: &Generics) -> impl Iterator<Item = &WherePredicate> {
    generics.where_clause.iter().flat_map(|clause| &clause.predicates)
}

pub fn type_predicates(generics: &Generics) -> impl Iterator<Item = &syn::PredicateType> {
    predicates(generics).filter_map(|predicate| match predicate {
        WherePredicate::Type(on) => Some(on),
        _ => None,
    })
}

/// `None` for a lifetime.
pub fn param_name(param: &GenericParam) -> Option<&Ident> {
    match param {
        GenericParam::Type(param) => Some(&param.ident),
        GenericParam::Const(param) => Some(&param.ident),
        GenericParam::Lifetime(_) => None,
    }
}

/// Whether `name` is one of the type or const parameters.
pub fn declares(generics: &Generics, name: &str) -> bool {
    generics.params.iter().filter_map(param_name).any(|param| param == name)
}
