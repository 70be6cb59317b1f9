//! Finds the types of a generic method, which mockall infers from the closures that it is given.

use quote::ToTokens;
use syn::{Expr, FnArg, Lit, Pat, Type};

use crate::migrate::model::{Chain, Check, Method, Predicate};
use crate::source::Source;

/// The turbofish that an expectation needs, if the source shows every type in it.
pub fn inferred_turbofish(chain: &Chain, method: &Method, source: &Source) -> Option<String> {
    let parameters = method.signature.inputs.iter().filter_map(|input| match input {
        FnArg::Typed(parameter) => Some(referent(&parameter.ty)),
        FnArg::Receiver(_) => None,
    });
    let names = Vec::from_iter(
        parameters.map(|(name, is_borrowed)| (name.to_token_stream().to_string(), is_borrowed)),
    );
    let type_of = |generic: &syn::TypeParam| {
        let mut positions = names.iter().enumerate().filter(|(_, (name, _))| generic.ident == name);
        positions
            .find_map(|(position, (_, is_borrowed))| type_at(position, *is_borrowed, chain, source))
    };
    let types: Vec<_> =
        method.signature.generics.type_params().map(type_of).collect::<Option<_>>()?;
    (!types.is_empty() && !method.is_concretized).then(|| format!("::<{}>", types.join(", ")))
}

/// The type that the clauses show for the parameter at `position`, without its `&`.
fn type_at(position: usize, is_borrowed: bool, chain: &Chain, source: &Source) -> Option<String> {
    let in_closure = |closure: &Expr, position: usize, is_borrowed: bool| {
        let Expr::Closure(closure) = closure else { return None };
        let Pat::Type(input) = closure.inputs.get(position)? else { return None };
        Some(source.of(if is_borrowed { referent(&input.ty).0 } else { &input.ty }).to_owned())
    };
    let answer = chain.clauses.answer.as_ref();
    let in_answer = answer.and_then(|answer| in_closure(&answer.given, position, is_borrowed));
    // A check gets every argument by reference.
    in_answer.or_else(|| match &chain.clauses.check {
        Check::Anything => None,
        Check::Together(closure) => in_closure(closure, position, true),
        Check::Each(each) => match &each.get(position)?.0 {
            Predicate::Function(closure) => in_closure(closure, 0, true),
            Predicate::Equal(Expr::Lit(literal)) => type_of_literal(&literal.lit),
            _ => None,
        },
    })
}

fn type_of_literal(literal: &Lit) -> Option<String> {
    let suffix = Some(literal.suffix()).filter(|suffix| !suffix.is_empty());
    suffix.map(str::to_owned)
}

/// The type behind a reference, and whether there was one.
fn referent(written: &Type) -> (&Type, bool) {
    if let Type::Reference(reference) = written {
        (&reference.elem, true)
    } else {
        (written, false)
    }
}
