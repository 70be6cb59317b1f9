//! Writes the call of a mocked method as an editor can resolve it.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Expr, Path};

use super::variable;
use crate::runtime::Runtime;
use crate::syntax::expressions::bare_expr;
use crate::syntax::tokens::last_name;

/// Says what the method of an expectation is looked up in.
pub(super) enum Callee<'e> {
    /// The mock, which is in the variable `mock`.
    Mock,
    /// The `Clock::` of `one(Clock::statics())`.
    Statics(TokenStream),
    /// The `Door` of `one(m as Door)`.
    Trait(&'e Path),
}

impl<'e> Callee<'e> {
    pub fn of(mock: &Expr, facet: Option<&'e Path>) -> Self {
        statics_owner(mock)
            .map(Callee::Statics)
            .or(facet.map(Callee::Trait))
            .unwrap_or(Callee::Mock)
    }

    /// Writes a name that is still being typed, so that the methods are offered for it.
    pub fn unfinished(&self, dot: impl ToTokens, name: impl ToTokens) -> TokenStream {
        let mock = variable("mock");
        match self {
            Callee::Mock => quote!(#mock #dot #name),
            Callee::Statics(owner) => quote!(#owner #name),
            Callee::Trait(path) => quote!(<_ as #path>::#name),
        }
    }

    pub fn call(
        &self,
        runtime: &Runtime,
        method: &Ident,
        parentheses: Span,
        arguments: &TokenStream,
    ) -> TokenStream {
        let function = self.unfinished(quote!(.), method);
        let receiver = matches!(self, Callee::Trait(_)).then(|| quote!(#runtime::any(),));
        let arguments = parenthesized(parentheses, quote!(#receiver #arguments));
        quote!(#function #arguments)
    }
}

/// An editor finds the signature to show by the place of the user's own parentheses.
pub(super) fn parenthesized(place: Span, inside: TokenStream) -> Group {
    let mut group = Group::new(Delimiter::Parenthesis, inside);
    group.set_span(place);
    group
}

fn statics_owner(mock: &Expr) -> Option<TokenStream> {
    let Expr::Call(call) = bare_expr(mock) else { return None };
    let Expr::Path(function) = &*call.func else { return None };
    let is_statics =
        last_name(&function.path).starts_with("statics") && function.path.segments.len() > 1;
    let mut tokens = Vec::from_iter(function.to_token_stream());
    tokens.pop();
    is_statics.then(|| tokens.into_iter().collect())
}
