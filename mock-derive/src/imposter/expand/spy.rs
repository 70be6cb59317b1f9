//! The spy: a mock that passes calls on to a real implementor.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};
use syn::{Signature, TraitItem};

use super::implementation::{associated_const, associated_type};
use super::method::{Host, MethodWriter};
use super::selves::{SelfUse, unsupported, wrapped};
use super::{argument, forwarding, guarded, structure, turbofish};
use crate::imposter::analysis::split_future;
use crate::imposter::extends::with_bindings;
use crate::imposter::model::{Model, Receiver, Timing, input_types};
use crate::imposter::parse::{Kind, derived_name};
use crate::imposter::types::{lifetime, name_elided, name_of, referent, replace_lifetimes};
use crate::lists::Listing;
use crate::syntax::{local, mentions, replace_words};

/// The declaration, and the impls.
pub fn expand(model: &Model<'_>) -> (TokenStream, TokenStream) {
    if !model.records() || matches!(model.source.kind, Kind::Module { .. }) {
        return Default::default();
    }
    let part_methods = model.with_settled_mock(&part_methods(model));
    if model.source.is_helper {
        return (TokenStream::new(), part_methods);
    }
    let spy = Spy::new(model);
    let impls = spy.in_terms_of_real(&spy.impls());
    (spy.in_terms_of_real(&spy.declaration()), glue!(#part_methods #impls))
}

impl Model<'_> {
    pub(super) fn with_settled_mock(&self, code: &TokenStream) -> TokenStream {
        replace_words(code, &|word| (word == "__ThisMock").then(|| self.mock_type()))
    }

    /// The pointer that a spy holds the real object in, so that it can serve such a receiver.
    fn holder(&self) -> &'static str {
        let takes = |pointer: &&str| {
            self.methods.iter().any(|method| matches!(&method.receiver, Receiver::Pointer(ty) if name_of(referent(ty).0) == *pointer))
        };
        ["Arc", "Rc"].into_iter().find(takes).unwrap_or("Box")
    }

    /// What the real object must be for the spy's methods to be valid.
    fn real_bound(
        &self,
        is_equated: &dyn Fn(&crate::imposter::model::Associated) -> bool,
    ) -> TokenStream {
        let Kind::Trait { path, .. } = &self.source.kind else {
            return glue!(::core::marker::Sized);
        };
        let bindings = self.associated.iter().filter(|known| is_equated(known)).list_of(|known| {
            let (name, value, (_, arguments, _)) =
                (&known.name, &known.value, known.generics.split_for_impl());
            glue!(#name #arguments = #value)
        });
        let bound = with_bindings(path, &bindings);
        let mut binder = Vec::new();
        for known in &self.associated {
            binder.append(&mut known.generics.lifetimes().list_of(|param| &param.lifetime));
        }

        let sends = |is_mutable| {
            self.methods.iter().any(|method| {
                let is_send = matches!(method.outcome.timing, Timing::Lazy { is_send: true, .. });
                is_send
                    && method.has_receiver()
                    && method.receiver.borrow().is_none_or(|(_, mutable)| mutable) == is_mutable
            })
        };
        let is_pinned =
            self.methods.iter().any(|method| matches!(method.receiver, Receiver::Pinned { .. }));
        let markers = [(sends(true), "Send"), (sends(false), "Sync"), (is_pinned, "Unpin")];
        let markers = markers
            .into_iter()
            .filter(|(is_needed, _)| *is_needed)
            .list_of(|(_, name)| format_ident!("{name}"));
        glue!(for<#(#binder),*> #bound #(+ ::core::marker::#markers)*)
    }
}

/// Whether the spy of an extending trait can forward this method through a hidden one of the mock.
fn has_part_method(signature: &Signature) -> bool {
    matches!(Receiver::of(signature), Receiver::Ref { .. }) && SelfUse::is_absent(signature)
}

fn part_method_name(signature: &Signature) -> proc_macro2::Ident {
    derived_name("__spy_", &signature.ident, "")
}

fn part_methods(model: &Model<'_>) -> TokenStream {
    let Kind::Trait { .. } = model.source.kind else { return TokenStream::new() };
    let (runtime, params, predicates) =
        (&model.options.runtime, model.impl_params(), &model.predicates);
    let (lifetimes, bound) = (&model.lifetimes, model.real_bound(&|_| true));
    let forwarded =
        model.methods.iter().enumerate().filter(|(_, method)| has_part_method(&method.written));
    let methods = forwarded.list_of(|(index, method)| {
        let writer = MethodWriter::new(model, index, Host::SpyPart);
        let mut signature = Signature {
            ident: part_method_name(&method.written),
            abi: None,
            ..super::desugared(&super::with_plain_parameters(&method.resolved), runtime)
        };
        let (named, is_mutable) = method.receiver.borrow().unwrap_or_default();
        let (borrow, mutable) =
            (named.cloned().unwrap_or_else(|| lifetime("'__spy")), is_mutable.then(|| glue!(mut)));
        if named.is_none() {
            signature.generics.params.insert(0, syn::parse_quote!(#borrow));
        }
        if let syn::ReturnType::Type(_, output) = &mut signature.output {
            name_elided(output, &mut || borrow.clone());
        }
        signature.generics.params.extend::<[syn::GenericParam; 2]>([
            syn::parse_quote!(__Real: #bound + #borrow),
            syn::parse_quote!(__Holder: #runtime::Holder<Target = __Real>),
        ]);
        let this = method.written.receiver().map(|receiver| receiver.self_token);
        signature.inputs[0] = syn::parse_quote!(&#borrow #mutable #this);
        let spied = glue!(__spied);
        signature
            .inputs
            .push(syn::parse_quote!(#spied: &#borrow #mutable #runtime::Spied<__Holder>));
        if matches!(method.outcome.timing, Timing::Lazy { is_send: true, .. }) {
            let marker = if is_mutable { glue!(Send) } else { glue!(Sync) };
            signature
                .generics
                .make_where_clause()
                .predicates
                .push(syn::parse_quote!(__Holder: ::core::marker::#marker));
        }
        let (attributes, body) = (&method.attributes, writer.body());
        glue!(#(#attributes)* #[track_caller] pub #signature { #body })
    });
    glue!(#[doc(hidden)] impl<#(#lifetimes,)* #params> __ThisMock where #(#predicates),* { #(#methods)* })
}

struct Spy<'m> {
    model: &'m Model<'m>,
    name: proc_macro2::Ident,
    /// Its parameters with their bounds, each followed by a comma.
    params: TokenStream,
    /// Its type.
    this: TokenStream,
    predicates: TokenStream,
}

impl<'m> Spy<'m> {
    fn new(model: &'m Model<'m>) -> Self {
        let name = derived_name("Spy", &model.source.name, "");
        // The real object decides the associated types, so those are no parameters of the spy.
        let own = || model.params.iter().filter(|param| param.associated.is_none());
        let (params, names) =
            (own().list_of(|param| param.bounded()), own().list_of(|param| &param.name));
        let real = matches!(model.source.kind, Kind::Trait { .. }).then(|| glue!(__Real,));

        let is_own = |predicate: &&TokenStream| {
            !mentions(*predicate, &|word| {
                model.params.iter().any(|param| param.associated.is_some() && param.name == word)
            })
        };
        let (stated, bound) =
            (model.predicates.iter().filter(is_own), model.real_bound(&|known| known.is_fixed));
        let open = model
            .params
            .iter()
            .filter(|param| param.associated.is_some())
            .list_of(|param| &param.name);
        let predicates = glue!(__Real: #bound, #(#open: 'static,)* #(#stated,)*);
        Spy {
            model,
            params: glue!(#real #(#params)*),
            this: glue!(#name<#real #(#names),*>),
            predicates,
            name,
        }
    }

    fn in_terms_of_real(&self, code: &TokenStream) -> TokenStream {
        let code = self.model.with_settled_mock(code);
        replace_words(&code, &|word| match &self.model.source.kind {
            Kind::Inherent { real } if word == "__Real" => Some(real.to_token_stream()),
            _ => {
                let associated = self
                    .model
                    .params
                    .iter()
                    .find(|param| param.name == word)?
                    .associated
                    .as_ref()?;
                Some(glue!(__Real::#associated))
            }
        })
    }

    fn clause(&self) -> TokenStream {
        replace_lifetimes(&self.predicates, &self.model.lifetime_names(), "'static")
    }

    fn declaration(&self) -> TokenStream {
        let (model, runtime, Spy { name, params, .. }) =
            (self.model, &self.model.options.runtime, self);
        let (visibility, attributes, holder) =
            (&model.source.visibility, model.attributes(), format_ident!("{}", model.holder()));
        let doc = format!(
            "Passes calls on to a real `{}`, and records them. Lines apply to it.",
            model.source.name
        );
        let clause =
            model.params.iter().any(|param| param.associated.is_some()).then(|| self.clause());
        glue! {
            #[doc = #doc] #attributes
            #visibility struct #name<#params> where #clause {
                // First, so that a tape is finished while the mock can still tell of failures.
                __spied: #runtime::Spied<#runtime::#holder<__Real>>,
                __mock: __ThisMock,
            }
        }
    }

    fn impls(&self) -> TokenStream {
        let (model, runtime, Spy { params, this, predicates, .. }) =
            (self.model, &self.model.options.runtime, self);
        let (root, clause, lifetimes) = (&runtime.root, self.clause(), &model.lifetimes);
        let is_free = |name: &str| {
            matches!(model.source.kind, Kind::Trait { .. })
                || model.methods.iter().all(|method| method.name() != name)
        };
        let new = if is_free("new") { glue!(new) } else { glue!(spying_on) };
        let spy_name = self.name.to_string();
        let mock = glue!(<__ThisMock as #root::Mock>::__from_handle(#runtime::Handle::of_spy::<__ThisMock>(#spy_name)));
        let taped = model.options.tape.then(|| {
            let subject = model.source.name.to_string();
            glue! {
                /// Replays the tape if it exists. If not, records the calls to what `connect` returns.
                #[track_caller]
                pub fn taped(tape: impl ::core::convert::Into<#root::Tape>, connect: impl ::core::ops::FnOnce() -> __Real) -> Self {
                    let __mock = #mock;
                    Self { __spied: #runtime::taped(tape.into(), #subject, &__METHODS, &__mock.__handle, connect), __mock }
                }
            }
        });
        let items = super::implementation::items(model, Host::Spy);
        let implementation = match &model.source.kind {
            Kind::Trait { path, is_unsafe, .. } => {
                let unsafety = is_unsafe.then(|| glue!(unsafe));
                glue!(#unsafety impl<#(#lifetimes,)* #params> #path for #this where #predicates { #items })
            }
            _ => glue!(impl<#(#lifetimes,)* #params> #this where #predicates { #items }),
        };
        let (parts, std_traits) = (
            self.parts(),
            structure::std_traits(model, &glue!(<#params>), this, &glue!(where #clause)),
        );
        glue! {
            impl<#params> #this where #clause {
                /// A spy that passes calls on to `real`.
                pub fn #new(real: __Real) -> Self { Self { __spied: #runtime::Spied::new(real), __mock: #mock } }

                #taped

                /// A handle for lines and `verify!`, which stays with the test when the spy moves.
                pub fn mock(spy: &Self) -> __ThisMock { ::core::clone::Clone::clone(&spy.__mock) }

                /// Gives the real object back.
                #[track_caller]
                pub fn into_inner(mut spy: Self) -> __Real { spy.__spied.take() }

                #[doc(hidden)]
                pub fn __imposterize(&self) -> (#runtime::Target, <__ThisMock as #runtime::Recorded<()>>::Recorder) { self.__mock.__imposterize() }
            }

            impl<#params> #runtime::HasHandle for #this where #clause {
                fn handle(&self) -> &#runtime::Handle { &self.__mock.__handle }
            }

            impl<#params> ::core::clone::Clone for #this where #clause for<'__any> __Real: ::core::clone::Clone {
                fn clone(&self) -> Self { Self { __spied: self.__spied.duplicate(::core::clone::Clone::clone), __mock: ::core::clone::Clone::clone(&self.__mock) } }
            }

            impl<#params> ::core::default::Default for #this where #clause for<'__any> __Real: ::core::default::Default {
                fn default() -> Self { Self::#new(::core::default::Default::default()) }
            }

            #std_traits #implementation #parts
        }
    }

    fn parts(&self) -> TokenStream {
        let (model, Spy { params, this, predicates, .. }) = (self.model, self);
        let each = model.parts.iter().enumerate().list_of(|(index, part)| {
            let (path, unsafety, lifetimes) = (&part.part.path, part.part.description.item.unsafety, &model.lifetimes);
            let real = glue!(<__Real as #path>::);
            let items = forwarding::items(part).into_iter().list_of(|item| match item {
                TraitItem::Type(declared) => {
                    let (name, (_, arguments, _)) = (&declared.ident, declared.generics.split_for_impl());
                    associated_type(&declared, &glue!(#real #name #arguments))
                }
                TraitItem::Const(constant) => associated_const(&constant, &real),
                TraitItem::Fn(method) => self.part_method(index, &method),
                _ => TokenStream::new(),
            });
            glue!(#unsafety impl<#(#lifetimes,)* #params> #path for #this where #predicates { #(#items)* })
        });
        glue!(#(#each)*)
    }

    fn part_method(&self, part: usize, method: &syn::TraitItemFn) -> TokenStream {
        let (attributes, written) = (&method.attrs, super::with_plain_parameters(&method.sig));
        let signature = super::desugared(&written, &self.model.options.runtime);
        if !has_part_method(&written) {
            return unsupported(method.default.is_some(), attributes, &written);
        }
        let (this, field, name) = (
            written.receiver().map(|receiver| receiver.self_token),
            local("part", part),
            part_method_name(&written),
        );
        let borrow = if Receiver::of(&written).borrow().is_some_and(|(_, is_mutable)| is_mutable) {
            glue!(&mut)
        } else {
            glue!(&)
        };
        let mut generic = written.clone();
        generic.generics.params.extend::<[syn::GenericParam; 2]>([
            syn::parse_quote!(__Real),
            syn::parse_quote!(__Holder),
        ]);
        let (turbofish, arguments) = (
            turbofish(&generic, &|param| param == "__Holder"),
            (0..input_types(&written).count()).list_of(argument),
        );
        let call = guarded(
            &written,
            glue!(#this.__mock.#field.#name #turbofish(#(#arguments,)* #borrow #this.__spied)),
        );
        glue!(#(#attributes)* #[track_caller] #signature { #call })
    }
}

impl MethodWriter<'_> {
    fn spied(&self) -> TokenStream {
        if self.host == Host::SpyPart { glue!((*__spied)) } else { glue!(__this.__spied) }
    }

    fn real_receiver(&self) -> Option<TokenStream> {
        let (runtime, spied) = (self.runtime, self.spied());
        let borrowed = |is_mutable: bool| {
            if is_mutable { glue!(#spied.unique()) } else { glue!(#spied.shared()) }
        };
        Some(match &self.method.receiver {
            Receiver::None => return None,
            Receiver::Value => glue!(#spied.take()),
            Receiver::Ref { is_mutable, .. } => borrowed(*is_mutable),
            Receiver::Pinned { is_mutable, .. } => {
                let borrowed = borrowed(*is_mutable);
                glue!(::core::pin::Pin::new(#borrowed))
            }
            Receiver::Pointer(pointer) => {
                match (name_of(referent(pointer).0).as_str(), referent(pointer).1) {
                    ("Box", 0) => glue!(#runtime::Box::new(#spied.take())),
                    ("Pin", 0) => glue!(#runtime::Box::pin(#spied.take())),
                    (name, 0) if name == self.model.holder() => {
                        glue!(::core::clone::Clone::clone(#spied.holder()))
                    }
                    (_, 0) => {
                        glue!(::core::convert::From::from(#runtime::Holder::unshared(&mut __this).__spied.take()))
                    }
                    _ => glue!(#spied.holder()),
                }
            }
        })
    }

    /// Returns what the real object gives. `checked` is there once the call has been matched.
    pub fn forward(&self, checked: Option<&[TokenStream]>) -> TokenStream {
        let (runtime, method) = (self.runtime, self.method);
        let name = method.name();
        let path = match &self.model.source.kind {
            Kind::Trait { path, .. } => glue!(<__Real as #path>::#name),
            _ => glue!(<__Real>::#name),
        };
        let inputs = input_types(&method.written).list_of(SelfUse::of);
        let call = |reborrowed: &[usize]| {
            self.pass_on(&path, self.real_receiver(), checked.is_some(), &|index, value| {
                match inputs[index] {
                    SelfUse::Owned => glue!({ #value }.__spied.take()),
                    SelfUse::Shared => glue!(#value.__spied.shared()),
                    SelfUse::Unique => glue!(#value.__spied.unique()),
                    _ if reborrowed.contains(&index) => {
                        let place = self.place(index);
                        glue!(&mut *#place)
                    }
                    _ => value,
                }
            })
        };
        // Without the feature, the constant keeps the code for tapes out of the build.
        let mut refusal = TokenStream::new();
        if cfg!(feature = "tape") && self.model.options.tape && method.has_receiver() {
            match self.taped(&self.spied(), checked, &call) {
                Ok(taped) => return taped,
                Err(refused) => refusal = refused,
            }
        }

        let (timing, result) = split_future(&method.written);
        let mock = if method.has_receiver() {
            glue!(::core::clone::Clone::clone(&__this.__mock))
        } else {
            glue!(::core::default::Default::default())
        };
        let (call, as_spy) = (
            call(&[]),
            glue!(Self { __spied: #runtime::Spied::new(__value), __mock: ::core::clone::Clone::clone(&__mock) }),
        );
        let leave = match (SelfUse::of(&result), wrapped(&result, &as_spy)) {
            (SelfUse::Shared | SelfUse::Unique, _) => glue!(let _ = #call; return __this;),
            (_, Some(conversion)) => {
                let wait = matches!(timing, Timing::Lazy { .. }).then(|| glue!(.await));
                glue!(let __mock: __ThisMock = #mock; let __value = #call #wait; return #conversion;)
            }
            _ => self.leave_with(call, checked.is_some()),
        };
        glue!(#refusal #leave)
    }

    /// A line's answer gives a mock where the spy's method must return a spy.
    pub fn answered_as_spy(&self, answer: TokenStream) -> TokenStream {
        let (runtime, result) = (self.runtime, split_future(&self.method.written).1);
        let spied = match (&self.method.receiver, SelfUse::of(&result)) {
            (_, SelfUse::Shared | SelfUse::Unique) => return glue!({ let _ = #answer; __this }),
            (Receiver::Value, SelfUse::Owned) => glue!(__this.__spied),
            _ => glue!(#runtime::Spied::absent()),
        };
        match wrapped(&result, &glue!(Self { __spied: #spied, __mock: __value })) {
            Some(conversion) => glue!({ let __value = #answer; #conversion }),
            None => answer,
        }
    }
}
