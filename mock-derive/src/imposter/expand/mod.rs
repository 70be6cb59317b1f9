//! Writing the mock. It is glue: what happens to a call is decided in the runtime crate.

mod bodies;
mod forwarding;
mod implementation;
mod method;
mod recorder;
mod recording;
mod selves;
mod spy;
mod structure;
mod supertraits;
mod thrown;

use proc_macro2::{Ident, Literal, TokenStream};
use syn::{FnArg, GenericParam, Safety, Signature};

use super::extends;
use super::model::{Method, Model, Timing, output_type};
use super::parse::Kind;
use super::types::{replace_lifetimes, ty};
use crate::lists::{Listing, Values};
use crate::runtime::Runtime;
use crate::syntax::{local, mentions, replace_words};

pub fn mock(model: &Model<'_>) -> TokenStream {
    let (runtime, source) = (&model.options.runtime, &model.source);
    let is_extendable = matches!(source.kind, Kind::Trait { .. });
    let (description, projections) =
        extends::description(model, &glue!($($root)*::__private::TypeOf));
    let export = (is_extendable && !source.is_helper).then(|| extends::export(model, &description));
    let (declaration, impls) = structure::expand(model);
    let (spy, spy_impls) = spy::expand(model);
    let hidden = [
        method_table(model),
        impls,
        recorder::expand(model),
        bodies::expand(model),
        implementation::expand(model),
        forwarding::expand(model),
        supertraits::expand(model),
        projections,
    ];
    let hidden = model.with_mock_type(glue!(use #runtime::fallbacks::*; #(#hidden)*));
    let (attributes, thrown) = (model.attributes(), thrown::expand(model));

    if let Kind::Module { imports } = &source.kind {
        let (visibility, mock) = (&source.visibility, &source.mock);
        let doc = format!("Impostors of the functions of `{}`.", source.name);
        return glue! {
            #[doc = #doc] #attributes
            #visibility mod #mock { #(#[allow(unused_imports)] #imports)* #declaration #hidden }
        };
    }
    glue! {
        #declaration #spy #thrown #export
        #attributes
        const _: () = { #hidden #spy_impls };
    }
}

fn method_table(model: &Model<'_>) -> TokenStream {
    let runtime = &model.runtime;
    let each = model.methods.iter().list_of(|method| {
        let name = syn::ext::IdentExt::unraw(method.name()).to_string();
        let params = method.params.iter().list_of(|param| &param.name);
        let flags = [
            (!method.has_receiver()).then(|| glue!(NO_RECEIVER)),
            method.body.is_some().then(|| glue!(HAS_BODY)),
            matches!(method.outcome.timing, Timing::Eager { .. }).then(|| glue!(EAGER_FUTURE)),
            model.records().then(|| glue!(RECORDED)),
            model.source.is_known_by_name.then(|| glue!(RESTATED)),
        ];
        let flags = flags.iter().filter(|flag| flag.is_some());
        glue!(#runtime::Method { name: #name, params: &[#(#params),*], flags: 0 #(| #runtime::Method::#flags)* })
    });
    let count = Literal::usize_unsuffixed(model.methods.len());
    glue!(static __METHODS: [#runtime::Method; #count] = [#(#each),*];)
}

pub fn argument(index: usize) -> Ident {
    local("argument", index)
}

/// The signature with a plain name for each parameter, whatever pattern it had.
pub fn with_plain_parameters(written: &Signature) -> Signature {
    let mut signature = written.clone();
    let mut index = 0..;
    signature.inputs.change_each(|input| match input {
        FnArg::Receiver(receiver) => receiver.mutability = None,
        FnArg::Typed(typed) => {
            let name = argument(index.next().unwrap_or_default());
            (*typed.pat, typed.attrs) = (syn::Pat::Verbatim(glue!(#name)), Vec::new());
        }
    });
    signature
}

/// Turns an `async fn` into a plain one, since only that can learn its caller's place.
fn desugared(written: &Signature, runtime: &Runtime) -> Signature {
    let mut signature = written.clone();
    if signature.asyncness.take().is_some() {
        let output = match output_type(written) {
            syn::Type::Never(_) => glue!(#runtime::Never),
            other => glue!(#other),
        };
        signature.output = syn::ReturnType::Type(
            Default::default(),
            Box::new(ty(glue!(impl ::core::future::Future<Output = #output>))),
        );
    }
    // The keyword's edition decides what an opaque result captures, and this crate's captures all.
    if let syn::ReturnType::Type(_, output) = &mut signature.output {
        if mentions(output, &|word| word == "impl") {
            **output = ty(replace_words(output, &|word| (word == "impl").then(|| glue!(impl))));
        }
    }
    signature
}

/// `::<T, N>`, with `_` for the parameters that `is_inferred` holds for.
fn turbofish(signature: &Signature, is_inferred: &dyn Fn(&Ident) -> bool) -> TokenStream {
    let each = signature.generics.params.iter().filter_map(|param| match param {
        GenericParam::Lifetime(_) => None,
        GenericParam::Type(syn::TypeParam { ident, .. }) if is_inferred(ident) => Some(glue!(_)),
        GenericParam::Type(syn::TypeParam { ident, .. })
        | GenericParam::Const(syn::ConstParam { ident, .. }) => Some(glue!(#ident)),
    });
    let each = each.list();
    if each.is_empty() { TokenStream::new() } else { glue!(::<#(#each),*>) }
}

/// A call of a function with this signature, in an `unsafe` block if it needs one.
fn guarded(signature: &Signature, call: TokenStream) -> TokenStream {
    if matches!(signature.safety, Safety::Unsafe(_)) { glue!((unsafe { #call })) } else { call }
}

impl Model<'_> {
    /// The parameters of an impl for the mock, each followed by a comma.
    pub fn impl_params(&self) -> TokenStream {
        let each = self.params.iter().list_of(|param| param.bounded());
        glue!(#(#each)*)
    }

    /// The predicates for an impl that does not declare the trait's lifetimes.
    pub fn static_predicates(&self) -> TokenStream {
        let (names, predicates) = (self.lifetime_names(), &self.predicates);
        replace_lifetimes(&glue!(#(#predicates,)*), &names, "'static")
    }

    /// The attributes of each generated item.
    fn attributes(&self) -> TokenStream {
        let (attributes, deprecated) = (
            &self.source.attributes,
            self.source.is_deprecated.then(|| glue!(#[allow(deprecated)])),
        );
        glue!(#(#attributes)* #deprecated)
    }

    /// Settles what `__ThisMock` is. An alias spares most traits a walk over all of their code.
    fn with_mock_type(&self, code: TokenStream) -> TokenStream {
        let mock = self.mock_type();
        if self.params.is_empty() {
            return glue!(type __ThisMock = #mock; #code);
        }
        replace_words(&code, &|word| (word == "__ThisMock").then(|| mock.clone()))
    }
}

impl super::model::MockParam {
    fn bounded(&self) -> TokenStream {
        match &self.declaration {
            GenericParam::Const(syn::ConstParam { ident, ty, .. }) => glue!(const #ident: #ty,),
            _ => {
                let (name, maybe) =
                    (&self.name, (!self.is_sized).then(|| glue!(+ ?::core::marker::Sized)));
                glue!(#name: 'static #maybe,)
            }
        }
    }
}

impl Method {
    /// `dyn Fn(..) -> bool`, over references to the arguments or over what `wrap` makes of those.
    fn check_type(
        &self,
        model: &Model<'_>,
        wrap: &dyn Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (runtime, binder) = (&model.runtime, &self.closures.binder);
        let each = self.closures.checked.iter().list_of(|checked| wrap(reference_to(checked)));
        glue!(dyn #binder __Fn(&mut #runtime::Inquiry, (#(#each,)*)) -> __bool)
    }

    fn shared_check_type(&self, model: &Model<'_>) -> TokenStream {
        let check = self.check_type(model, &|reference| reference);
        glue!(#check + __Send + __Sync)
    }

    fn past_check_type(&self, model: &Model<'_>) -> TokenStream {
        self.check_type(model, &|reference| glue!(::core::option::Option<#reference>))
    }

    fn once_answer_type(&self) -> TokenStream {
        let (binder, answer) = (&self.closures.binder, &self.closures.answer);
        glue!(dyn #binder __FnOnce #answer)
    }

    fn changing_answer_type(&self) -> TokenStream {
        let (binder, answer) = (&self.closures.binder, &self.closures.answer);
        glue!(dyn #binder __FnMut #answer)
    }

    fn stored_answer_type(&self) -> TokenStream {
        let (binder, answer) = (&self.closures.binder, &self.closures.answer);
        glue!(dyn __Send + __Sync + #binder __Fn #answer)
    }

    /// An expression for the `Turbofish` that keys this method's lines, if any does.
    fn key(&self, model: &Model<'_>) -> Option<TokenStream> {
        let each = self.keys.iter().list_of(|key| match key {
            GenericParam::Const(syn::ConstParam { ident, .. }) => glue!(.with_const(#ident)),
            GenericParam::Type(syn::TypeParam { ident, .. }) => glue!(.with_type::<#ident>()),
            GenericParam::Lifetime(_) => TokenStream::new(),
        });
        let runtime = &model.runtime;
        (!self.keys.is_empty()).then(|| glue!(#runtime::Turbofish::new() #(#each)*))
    }

    /// A type as the method's body can write it, with its lifetimes left to inference.
    fn inferred(&self, ty: &dyn quote::ToTokens) -> TokenStream {
        let mut names = self.lifetimes.clone();
        names.push("'__view".to_owned());
        replace_lifetimes(ty, &names, "'_")
    }
}

fn reference_to(ty: &TokenStream) -> TokenStream {
    let is_object = ty.clone().into_iter().next().is_some_and(|first| first.to_string() == "dyn");
    if is_object { glue!(&(#ty)) } else { glue!(&#ty) }
}
