//! Naming a trait's types where they are not in scope, as its description must.
//!
//! Each type becomes a projection through the mock, `<__Part as TypeOf<..>>::Type`, which is
//! defined beside the trait.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{
    Attribute, FnArg, ParenthesizedGenericArguments, PathArguments, ReturnType, TraitBound,
    TraitItemConst, Type, parse_quote,
};

use super::closure_types::Mocked;
use super::signatures::with_plain_parameters;
use crate::imposter::model::{Method, Mock, THIS_MOCK};
use crate::syntax::attributes::repeated;
use crate::syntax::lifetimes::{
    lifetime, lifetimes, lifetimes_with_elided, replace_lifetimes, with_elided_named,
};
use crate::syntax::signatures::{declares, input_types, param_name};
use crate::syntax::tokens::mentions;
use crate::syntax::types::{ReplaceTypes, bare, is_primitive, name_of, path_of, replace_types};

pub struct Projector<'m> {
    mock: &'m Mock,
    type_of: TokenStream,
    /// The text of each type so far, by its number.
    projected: Vec<String>,
    pub impls: TokenStream,
    place: Place<'m>,
}

/// Where the types that are being visited stand.
#[derive(Clone, Default)]
struct Place<'m> {
    /// The `cfg`s of the item.
    attributes: Vec<Attribute>,
    method: Option<&'m Method>,
    is_input: bool,
    /// Whether a lifetime that a type hides can be `'_` here. If not, it is `'static`.
    may_elide: bool,
}

impl<'m> Projector<'m> {
    pub fn new(mock: &'m Mock, type_of: TokenStream) -> Self {
        let (projected, impls, place) = Default::default();
        Projector { mock, type_of, projected, impls, place }
    }

    pub fn constant(&mut self, constant: &TraitItemConst) -> TokenStream {
        let (name, mut ty) = (&constant.ident, constant.ty.clone());
        self.place = Place { attributes: repeated(&constant.attrs), ..Place::default() };
        self.visit_type_mut(&mut ty);
        let attributes = &self.place.attributes;
        let is_given = self.mock.options.consts.iter().any(|given| given.name == *name);
        let has_value = (is_given || constant.default.is_some()).then(|| quote!(= _));
        quote!(#(#attributes)* const #name: #ty #has_value;)
    }

    pub fn method(&mut self, mocked: &Mocked<'m>) -> TokenStream {
        let (method, attributes) = (mocked.method, &mocked.method.attributes);
        let mut signature = with_plain_parameters(&method.written);
        self.place =
            Place { attributes: attributes.clone(), method: Some(method), ..Place::default() };
        self.visit_generics_mut(&mut signature.generics);

        // An opaque result would capture an extra lifetime, and `async fn` allows no hidden ones.
        let is_opaque =
            method.outcome.timing.is_lazy() || mentions(&signature.output, |word| word == "impl");
        let borrows_self = method.receiver.borrow().is_some();
        let may_lend_an_input = !borrows_self
            && mocked.has_lifetimes()
            && input_types(&signature).any(|input| matches!(bare(input), Type::Reference(_)));
        (self.place.is_input, self.place.may_elide) = (true, !is_opaque && !may_lend_an_input);
        for input in &mut signature.inputs {
            if let FnArg::Typed(typed) = input {
                self.visit_type_mut(&mut typed.ty);
            }
        }
        (self.place.is_input, self.place.may_elide) = (false, !is_opaque && borrows_self);
        self.visit_return_type_mut(&mut signature.output);
        let body = if method.body.is_some() { quote!({}) } else { quote!(;) };
        quote!(#(#attributes)* #signature #body)
    }

    /// The type in the mock's own terms, if a projection can stand for it.
    fn projectable(&self, written: &Type) -> Option<Type> {
        let is_whole = match bare(written) {
            Type::Reference(reference) => matches!(bare(&reference.elem), Type::TraitObject(_)),
            Type::Path(_) | Type::Macro(_) | Type::FnPtr(_) => !is_primitive(written),
            Type::Array(array) => !matches!(array.len, syn::Expr::Lit(_)),
            _ => false,
        };
        let first = path_of(written).and_then(|path| path.segments.first());
        let is_known_there = first.is_some_and(|first| {
            first.ident == "Self" || self.mock.params.iter().any(|param| param.name == first.ident)
        });
        if !is_whole || is_known_there {
            return None;
        }
        let resolved = replace_types(written, |inner| {
            self.mock.resolve(inner).filter(|_| name_of(inner) != "Self")
        });
        // With two lifetimes, a type may need one to outlive the other, which only a signature implies.
        let all = lifetimes_with_elided(&resolved);
        let has_one_lifetime =
            all.len() <= 1 || all.iter().all(|name| *name == all[0] && name != "'_");
        (has_one_lifetime && !mentions(&resolved, |word| self.is_unfit(word))).then_some(resolved)
    }

    /// Whether a type with this word in it must stay as it is written.
    fn is_unfit(&self, word: &str) -> bool {
        // A lifetime that only a projection mentions among the inputs could not be late-bound.
        let is_late_bound = |method: &Method| {
            self.place.is_input
                && word.starts_with('\'')
                && word != "'_"
                && lifetimes(&method.written.output).iter().any(|name| name == word)
        };
        matches!(word, "Self" | "impl" | THIS_MOCK | "TypeOf")
            || (self.place.method).is_some_and(|method| {
                declares(&method.written.generics, word) || is_late_bound(method)
            })
    }

    fn project(&mut self, resolved: &Type) -> Type {
        let free = self
            .place
            .method
            .map_or_else(|| self.mock.lifetime_names(), |method| method.lifetimes.clone());
        let named = with_elided_named(resolved, || lifetime("'_"));
        let own = lifetimes(&named).into_iter().find(|name| free.contains(name) || name == "'_");
        let number = self.number_of(&replace_lifetimes(&named, own.as_slice(), "'__only"));
        let hidden = if self.place.may_elide { "'_" } else { "'static" };
        let (type_of, passed) = (&self.type_of, lifetime(own.as_deref().unwrap_or(hidden)));
        Type::Verbatim(quote!(<__Part as #type_of<#passed, #number>>::Type))
    }

    /// Defines the projection for `ty`, unless that has been done.
    fn number_of(&mut self, ty: &TokenStream) -> Literal {
        let (stated, attributes) = (self.method_predicates(), &self.place.attributes);
        let key = quote!(#ty #stated #(#attributes)*).to_string();
        if let Some(index) = self.projected.iter().position(|known| *known == key) {
            return Literal::usize_unsuffixed(index);
        }
        let number = Literal::usize_unsuffixed(self.projected.len());
        self.projected.push(key);
        let runtime = self.mock.runtime();
        let mock = self.mock.mock_type();
        let (params, predicates) = (self.mock.impl_params(), self.mock.static_predicates());
        // Through a bound, since an associated type may not name a type that is more private.
        self.impls.extend(quote! {
            #(#attributes)*
            impl<'__only, #params __Type: ?::core::marker::Sized> #runtime::TypeOf<'__only, #number>
                for #mock
            where
                fn(&'__only ()) -> #runtime::Param<#ty>:
                    #runtime::Returns<Output = #runtime::Param<__Type>>,
                #predicates
                #stated
            {
                type Type = __Type;
            }
        });
        number
    }

    /// What the method requires of types other than its own parameters.
    fn method_predicates(&self) -> Option<TokenStream> {
        let method = self.place.method?;
        let is_key = |word: &str| method.keys.iter().filter_map(param_name).any(|key| key == word);
        let stated = method.key_predicates.iter().filter(|predicate| !mentions(predicate, is_key));
        Some(quote!(#(#stated,)*))
    }

    /// A bound may not hide a lifetime.
    fn in_a_bound(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::take(&mut self.place.may_elide);
        visit(self);
        self.place.may_elide = outer;
    }
}

impl VisitMut for Projector<'_> {
    fn visit_type_mut(&mut self, written: &mut Type) {
        if let Type::ImplTrait(opaque) = written {
            return self.in_a_bound(|projector| projector.visit_type_impl_trait_mut(opaque));
        }
        match self.projectable(written) {
            Some(resolved) => *written = self.project(&resolved),
            None => visit_mut::visit_type_mut(self, written),
        }
    }

    /// A projection has a lifetime of its own, beside which the result's could not be elided.
    fn visit_trait_bound_mut(&mut self, bound: &mut TraitBound) {
        let last = bound.path.segments.last_mut().map(|last| &mut last.arguments);
        if let (Some(PathArguments::Parenthesized(signature)), None) = (last, &bound.lifetimes) {
            let is_elided = |ty: &Type| lifetimes_with_elided(ty).iter().any(|name| name == "'_");
            let lender = signature.inputs.iter_mut().find(|input| is_elided(&input.ty));
            if let (Some(lender), ReturnType::Type(_, result)) = (lender, &mut signature.output) {
                if is_elided(result) {
                    lender.ty = with_elided_named(&lender.ty, || lifetime("'each"));
                    **result = with_elided_named(result, || lifetime("'each"));
                    bound.lifetimes = Some(parse_quote!(for<'each>));
                }
            }
        }
        visit_mut::visit_trait_bound_mut(self, bound);
    }

    /// Lifetimes there belong to the bound, so only what lies behind references is projected.
    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        signature: &mut ParenthesizedGenericArguments,
    ) {
        let borrows =
            |ty: &Type| !lifetimes(ty).is_empty() || ty.to_token_stream().to_string().contains('&');
        self.in_a_bound(|projector| {
            let mut project = |inner: &Type| {
                let resolved = projector.projectable(inner).filter(|_| !borrows(inner))?;
                Some(projector.project(&resolved))
            };
            ReplaceTypes(&mut project).visit_parenthesized_generic_arguments_mut(signature);
        });
    }

    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
}
