//! `double` and `continued`: an `impl` block whose methods go on a struct that is made apart from it.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Error, Expr, GenericArgument, GenericParam, Generics, Lit, Path, Result, parse_quote};

use super::model::{Addition, Further, Kind, Options, Outline, Role, SelfUse, Source};
use crate::source::source as text;
use crate::syntax::lifetimes::lifetime;
use crate::syntax::signatures::{declares, input_types, param_name};
use crate::syntax::tokens::last_name;
use crate::syntax::types::{arguments, path_of, ty};

pub fn check_continued(options: &Options, word: &Ident) -> Result<()> {
    if options.extends.is_empty() {
        return Ok(());
    }
    Err(Error::new_spanned(word, "`extends` goes on the type's first block, not on a further one"))
}

/// The path of the recorder, and of the macro that tells the outline.
pub fn recorder_path(block: &Source) -> Path {
    beside_real(block, &block.recorder())
}

/// `name`, in the module that the block's header finds its type in.
fn beside_real(block: &Source, name: &Ident) -> Path {
    let mut path = real_path(block).cloned().unwrap_or_else(|| name.clone().into());
    path.segments.pop();
    path.segments.push(name.clone().into());
    path
}

fn real_path(block: &Source) -> Option<&Path> {
    path_of(block.real()?)
}

fn real_arguments(block: &Source) -> Vec<GenericArgument> {
    real_path(block).into_iter().flat_map(arguments).cloned().collect()
}

/// The struct of a double, and its first block as an addition to that.
pub fn split_double(mut block: Source) -> Result<(Source, Source)> {
    let given = real_arguments(&block);
    let mut generics = Generics::default();
    for (index, argument) in given.iter().enumerate() {
        generics.params.push(param_for(argument, index, &block.generics, &generics)?);
    }
    let (name, mock) = (&block.name, &block.mock);
    let inputs = block.functions.iter().flat_map(|function| input_types(&function.signature));
    // A line can then compare an argument of the mock's own type.
    let compares = inputs.map(SelfUse::of).any(|used| used != SelfUse::None);
    let mut supertraits = std::mem::take(&mut block.supertraits);
    supertraits.0.extend(compares.then(|| parse_quote!(PartialEq)));
    let shell = Source {
        kind: Kind::Inherent { real: ty(quote!(#name)) },
        name: name.clone(),
        mock: mock.clone(),
        keyword: block.keyword,
        visibility: block.visibility.clone(),
        attributes: block.attributes.clone(),
        generics,
        supertraits,
        types: Vec::new(),
        fixed_types: Vec::new(),
        consts: Vec::new(),
        functions: Vec::new(),
        is_deprecated: block.is_deprecated,
        helper: None,
        role: Role::Shell,
        restated: block.restated.clone(),
    };
    block.role = Role::Addition(Box::new(Addition {
        mock: ty(quote!(#mock<#(#given),*>)),
        recorder: block.recorder().into(),
        slot: block.trait_path().cloned(),
        further: None,
    }));
    Ok((shell, block))
}

/// The struct's parameter for which a block gives `argument`. It keeps the block's name for that.
fn param_for(
    argument: &GenericArgument,
    index: usize,
    declared: &Generics,
    earlier: &Generics,
) -> Result<GenericParam> {
    let (written, fresh) = (text(argument), format_ident!("__Param{index}"));
    let own =
        declared.params.iter().find(|param| param_name(param).is_some_and(|name| *name == written));
    let name = own.and_then(param_name).filter(|_| !declares(earlier, &written)).unwrap_or(&fresh);
    Ok(match (argument, own) {
        (GenericArgument::Lifetime(_), _) => {
            GenericParam::Lifetime(syn::LifetimeParam::new(lifetime(&format!("'__{index}"))))
        }
        (_, Some(GenericParam::Const(syn::ConstParam { ty, .. }))) => {
            parse_quote!(const #name: #ty)
        }
        (GenericArgument::Const(value), _) => {
            let ty = type_of_constant(value)?;
            parse_quote!(const #name: #ty)
        }
        _ => parse_quote!(#name: ?::core::marker::Sized),
    })
}

fn type_of_constant(value: &Expr) -> Result<TokenStream> {
    let Expr::Lit(literal) = value else {
        let message = "`double` cannot tell the type of this constant: write it as a literal";
        return Err(Error::new_spanned(value, message));
    };
    let name = match &literal.lit {
        Lit::Int(number) if !number.suffix().is_empty() => number.suffix(),
        Lit::Bool(_) => "bool",
        Lit::Char(_) => "char",
        _ => "usize",
    };
    Ok(format_ident!("{name}").into_token_stream())
}

/// Makes a further block an addition to the mock of the first one.
pub fn continuing(mut block: Source, first: &Outline) -> Result<Source> {
    check_against_first(&block, first)?;
    let own = real_arguments(&block);
    let (given, untold) = first_arguments(&block, first, &own);
    // The spy of a double has the first block's parameters, and the mock does not.
    let has_spy =
        first.options.record.is_some() && (first.options.double.is_none() || untold.is_empty());
    if first.options.double.is_none() {
        block.generics.params.extend(untold);
    }
    let mock = beside_real(&block, &block.mock);
    let mock = match first.options.double {
        Some(_) => ty(quote!(#mock<#(#own),*>)),
        None => {
            let given =
                given.iter().filter(|(is_lifetime, _)| !is_lifetime).map(|(_, given)| given);
            ty(quote!(#mock<#(#given),*>))
        }
    };
    let spy = has_spy.then(|| {
        let name = beside_real(&block, &block.generated_name("Spy", &block.name, ""));
        let real = block.real().filter(|_| !first.is_inherent).into_iter();
        let given = given.iter().filter(|(is_lifetime, _)| first.is_inherent || !is_lifetime);
        let given = given.map(|(_, given)| given);
        ty(quote!(#name<#(#real,)* #(#given),*>))
    });
    let slot = match block.trait_path() {
        Some(path) => Some(path.clone()),
        None if first.is_inherent || first.options.double.is_some() => None,
        None => Some(block.name.clone().into()),
    };
    let (recorder, further) = (recorder_path(&block), Some(Further { spy }));
    block.role = Role::Addition(Box::new(Addition { mock, recorder, slot, further }));
    Ok(block)
}

/// What each parameter of the first block is in this one, and whether it is a lifetime.
///
/// Those that the type does not tell stand for themselves, and are returned too.
fn first_arguments(
    block: &Source,
    first: &Outline,
    own: &[GenericArgument],
) -> (Vec<(bool, TokenStream)>, Vec<GenericParam>) {
    let mut untold = Vec::new();
    let written: Vec<_> = path_of(&first.real).into_iter().flat_map(arguments).map(text).collect();
    let each = first.generics.params.iter().map(|param| {
        let name = match param {
            GenericParam::Lifetime(param) => param.lifetime.to_token_stream(),
            other => param_name(other).to_token_stream(),
        };
        let is_lifetime = param_name(param).is_none();
        let given = written.iter().zip(own).find(|(written, _)| **written == text(&name));
        if given.is_none() && !is_lifetime && !declares(&block.generics, &text(&name)) {
            untold.push(param.clone());
        }
        (is_lifetime, given.map_or(name, |(_, given)| given.to_token_stream()))
    });
    (each.collect(), untold)
}

/// The first block has had to give the mock these without knowing of this one.
fn check_against_first(block: &Source, first: &Outline) -> Result<()> {
    let mock = &block.mock;
    if let Some(path) = block.trait_path() {
        let name = last_name(path);
        if !first.built_in.iter().any(|own| *own == name) {
            return Ok(());
        }
        let message = format!(
            "`{mock}` has `{name}` already: take the attribute off this block, or restate the trait \
             in a `declare_mock!` to give it lines"
        );
        return Err(Error::new_spanned(path, message));
    }
    let mut names = block.functions.iter().map(|function| &function.signature.ident);
    match names.find(|name| first.built_in.contains(name)) {
        Some(name) => {
            let message =
                format!("`{mock}` has a `{name}` already: move this one to the first block");
            Err(Error::new_spanned(name, message))
        }
        None => Ok(()),
    }
}
