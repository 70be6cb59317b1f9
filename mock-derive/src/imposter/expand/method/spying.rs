//! What a spy's method does that a mock's does not: call the real object, and return spies.

use proc_macro2::TokenStream;
use quote::quote;

use super::passing_on::Stage;
use super::writer::{Host, MethodWriter};
use crate::imposter::expand::self_types::wrapped;
use crate::imposter::expand::signatures::repeated_name;
use crate::imposter::model::{Receiver, SelfUse, Timing};
use crate::syntax::signatures::input_types;
use crate::syntax::types::{name_of, referent};

impl MethodWriter<'_> {
    /// Returns what the real object gives.
    pub(super) fn forward(&self, stage: Stage<'_>) -> TokenStream {
        if !self.mock.options.tape || !self.method.has_receiver() {
            return self.forward_untaped(stage);
        }
        let (runtime, spied, entry) = (self.runtime, self.spied(), &self.mocked.entry);
        if let (Some(changing), Stage::Checked(checked)) = (self.changing_arguments(), stage) {
            return self.taped(&spied, checked, &changing, &self.real_call(stage, &changing));
        }
        let forward = self.forward_untaped(stage);
        quote!(#runtime::refuse_if_taped(&#spied, #entry); #forward)
    }

    fn forward_untaped(&self, stage: Stage<'_>) -> TokenStream {
        let (runtime, call) = (self.runtime, self.real_call(stage, &[]));
        let (timing, result) = Timing::of(&self.method.written);
        if SelfUse::of(&result).is_borrow() {
            return quote!(let _ = #call; return __this;);
        }
        let as_spy = quote! {
            Self {
                impostor_real: #runtime::Spied::new(__value),
                impostor_mock: ::core::clone::Clone::clone(&__mock)
            }
        };
        let Some(with_spies) = wrapped(&result, &as_spy) else { return self.return_from(call) };
        let mock = match self.method.has_receiver() {
            true => quote!(::core::clone::Clone::clone(&__this.impostor_mock)),
            false => {
                let root = &runtime.root;
                quote!(<__ThisMock as #root::Mock>::new())
            }
        };
        let wait = timing.is_lazy().then(|| quote!(.await));
        quote! {
            let __mock = #mock;
            let __value = #call #wait;
            return #with_spies;
        }
    }

    /// The arguments that are `reborrowed` can still be used afterwards.
    fn real_call(&self, stage: Stage<'_>, reborrowed: &[usize]) -> TokenStream {
        let name = repeated_name(&self.method.written);
        let path = match self.mock.source.trait_path() {
            Some(path) => quote!(<__Real as #path>::#name),
            None => quote!(<__Real>::#name),
        };
        let inputs: Vec<_> = input_types(&self.method.written).map(SelfUse::of).collect();
        self.call_of(&path, self.real_receiver(), stage, |index, value| match inputs[index] {
            SelfUse::Owned => quote!({ #value }.impostor_real.take()),
            SelfUse::Shared => quote!(#value.impostor_real.shared()),
            SelfUse::Unique => quote!(#value.impostor_real.unique()),
            _ if reborrowed.contains(&index) => {
                let place = self.place(index);
                quote!(&mut *#place)
            }
            _ => value,
        })
    }

    fn spied(&self) -> TokenStream {
        if self.host == Host::SpyPart { quote!((*__spied)) } else { quote!(__this.impostor_real) }
    }

    fn real_receiver(&self) -> Option<TokenStream> {
        let (runtime, spied) = (self.runtime, self.spied());
        let borrowed =
            |is_mutable| if is_mutable { quote!(#spied.unique()) } else { quote!(#spied.shared()) };
        Some(match &self.method.receiver {
            Receiver::None => return None,
            Receiver::Value => quote!(#spied.take()),
            Receiver::Ref(borrow) => borrowed(borrow.is_mutable),
            Receiver::Pinned(borrow) => {
                let borrowed = borrowed(borrow.is_mutable);
                quote!(::core::pin::Pin::new(#borrowed))
            }
            Receiver::Pointer(pointer) if referent(pointer).1 > 0 => quote!(#spied.holder()),
            Receiver::Pointer(pointer) => match name_of(pointer).as_str() {
                "Box" => quote!(#runtime::Box::new(#spied.take())),
                "Pin" => quote!(#runtime::Box::pin(#spied.take())),
                name if name == self.mock.real_holder() => {
                    quote!(::core::clone::Clone::clone(#spied.holder()))
                }
                _ => quote! {
                    ::core::convert::From::from(#runtime::Holder::unshared(&mut __this).impostor_real.take())
                },
            },
        })
    }

    /// A line's answer gives a mock where the spy's method must return a spy.
    pub(super) fn answered_as_spy(&self, answer: TokenStream) -> TokenStream {
        let (runtime, (_, result)) = (self.runtime, Timing::of(&self.method.written));
        let spied = match (&self.method.receiver, SelfUse::of(&result)) {
            (_, SelfUse::Shared | SelfUse::Unique) => return quote!({ let _ = #answer; __this }),
            (Receiver::Value, SelfUse::Owned) => quote!(__this.impostor_real),
            _ => quote!(#runtime::Spied::absent()),
        };
        match wrapped(&result, &quote!(Self { impostor_real: #spied, impostor_mock: __value })) {
            Some(with_spies) => quote!({ let __value = #answer; #with_spies }),
            None => answer,
        }
    }
}
