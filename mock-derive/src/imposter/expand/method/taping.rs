//! What `tape` adds to a spy's method: the way to the real object goes by the tape.

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{GenericArgument, Lifetime, PathArguments, Type};

use super::writer::MethodWriter;
use crate::imposter::model::{Timing, View};
use crate::source::source;
use crate::syntax::lifetimes::lifetimes;
use crate::syntax::signatures::input_types;
use crate::syntax::tokens::{local, mentions};
use crate::syntax::types::{for_each_type, is_mutable_reference};

impl MethodWriter<'_> {
    /// The `&mut` arguments whose changes a tape keeps, or `None` if this method cannot be taped.
    pub(super) fn changing_arguments(&self) -> Option<Vec<usize>> {
        let (method, outcome) = (self.method, &self.method.outcome);
        let in_result = lifetimes(&outcome.seen);
        let stays_borrowed = |input: &Type| {
            outcome.timing.is_eager()
                || lifetimes(input).iter().any(|name| in_result.contains(name))
                || method.receiver.borrow().is_none()
        };
        let inputs = method.params.iter().zip(input_types(&method.written)).enumerate();
        let changing = inputs
            .filter(|(_, (param, input))| {
                matches!(param.view, View::Plain { .. }) && is_mutable_reference(input)
            })
            .map(|(index, (_, input))| (!stays_borrowed(input)).then_some(index));
        (outcome.is_direct() && !outcome.mentions_self).then(|| changing.collect())?
    }

    /// `call` is that of the real object, and only reborrows the `changing` arguments.
    pub(super) fn taped(
        &self,
        spied: &TokenStream,
        checked: &[TokenStream],
        changing: &[usize],
        call: &TokenStream,
    ) -> TokenStream {
        let (runtime, entry, key) = (self.runtime, &self.mocked.entry, self.borrowed_key());
        let (codec, signature) = (self.codec(), self.signature_text());
        let witness = self.witness(&self.method.outcome.seen);
        let start = quote! {
            let (__codec, __witness) = (#codec, #witness);
            let mut __taping = #runtime::Taping::start(
                &#spied,
                (#entry, #signature),
                #key,
                __place,
                &|| #runtime::std::vec![#(#runtime::encoder(#checked).__encode()),*]
            );
        };
        let restorers: Vec<_> = changing.iter().map(|&index| self.restorer(index)).collect();
        let befores: Vec<_> = changing.iter().map(|&index| local("before", index)).collect();
        let witnesses: Vec<_> = changing
            .iter()
            .map(|&index| self.witness(&self.method.params[index].checked))
            .collect();
        let around = |run: TokenStream| {
            quote! {
                #start
                if __taping.is_replaying() {
                    #(#restorers.__restore(&__taping, #changing);)*
                    return __taping.replay(&__codec);
                }
                #(let #befores = #restorers.__before(&__taping, #witnesses);)*
                #run
                #(#restorers.__note(&mut __taping, #changing, &#befores);)*
                return __taping.finish(&__codec, &__witness, __outcome);
            }
        };
        match self.method.outcome.timing {
            Timing::Now => around(quote!(let __outcome = #runtime::caught_now(|| #call);)),
            Timing::Lazy { .. } => around(quote! {
                let __future = #call;
                ::core::mem::drop(__call);
                let __outcome = #runtime::caught(__future).await;
            }),
            Timing::Eager { .. } => {
                let leave = self.return_from(quote! {
                    async move {
                        let #runtime::Some(__future) = __future else {
                            return __taping.replay(&__codec);
                        };
                        let __outcome = #runtime::caught(__future).await;
                        __taping.finish(&__codec, &__witness, __outcome)
                    }
                });
                quote! {
                    #start
                    let __future = if __taping.is_replaying() {
                        #runtime::None
                    } else {
                        #runtime::Some(#call)
                    };
                    #leave
                }
            }
        }
    }

    fn witness(&self, ty: &Type) -> TokenStream {
        let (runtime, ty) = (self.runtime, self.mocked.inferred(ty));
        let probe = quote!(#runtime::WitnessOf::<#ty>::PROBE);
        quote!(#runtime::Witness::new(#probe.__equality(), #probe.__debug()))
    }

    fn restorer(&self, index: usize) -> TokenStream {
        let (probe, place) =
            (self.if_owning(&self.method.params[index].checked), self.place(index));
        quote!(#probe.__restorer(&mut *#place))
    }

    fn if_owning(&self, ty: &Type) -> TokenStream {
        let (runtime, ty) = (self.runtime, self.mocked.inferred(ty));
        quote!(#runtime::IfOwning::<fn(&()) -> #runtime::Param<#ty>>::PROBE)
    }

    /// How the result is written and read back. References in it are lent from a shelf.
    fn codec(&self) -> TokenStream {
        let (runtime, result) = (self.runtime, &self.method.outcome.seen);
        let (seen, lasting) = (self.mocked.inferred(result), quote!(#runtime::lasting_shelf()));
        let mut borrows = Vec::new();
        for_each_type(result, |inner| {
            if let Type::Reference(reference) = inner {
                borrows.push(reference.lifetime.as_ref().map(Lifetime::to_string));
            }
        });
        if !borrows.is_empty() {
            let is_from_self = self.method.receiver.borrow().is_some_and(|own| {
                let own = own.lifetime.as_ref().map(Lifetime::to_string);
                borrows.iter().flatten().all(|name| name == "'_" || Some(name) == own.as_ref())
            });
            let handle = self.handle();
            let shelf = if is_from_self { quote!(#runtime::shelf_of(&#handle)) } else { lasting };
            return quote!(#runtime::LendingCodec::<#seen>::PROBE.__find(#shelf));
        }
        // A `Cow` comes back owned, whatever its lifetime.
        if mentions(&seen, |word| word == "Cow") {
            return quote!(#runtime::CodecOf::<#seen>::PROBE.__find(#lasting));
        }
        let probe = self.if_owning(result);
        quote!(#probe.__codec::<#seen>().__find(#lasting))
    }

    /// The signature as a tape's header has it. Paths and lifetimes are left out, since a change
    /// in their spelling is no change to the calls. Tapes depend on this staying as it is.
    fn signature_text(&self) -> String {
        let written = &self.method.written;
        let params = self.method.params.iter().zip(input_types(written));
        let params: Vec<_> =
            params.map(|(param, ty)| format!("{}: {}", param.name, plain_text(ty))).collect();
        format!("({}) -> {}", params.join(", "), plain_text(&Timing::of(written).1))
    }
}

fn plain_text(written: &Type) -> String {
    let mut plain = written.clone();
    Shorten.visit_type_mut(&mut plain);
    source(&plain)
}

struct Shorten;

impl VisitMut for Shorten {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            Type::Path(path) => path.qself = None,
            Type::Reference(reference) => reference.lifetime = None,
            _ => {}
        }
        visit_mut::visit_type_mut(self, ty);
    }

    fn visit_path_mut(&mut self, path: &mut syn::Path) {
        let Some(mut last) = path.segments.last().cloned() else { return };
        if let PathArguments::AngleBracketed(list) = &mut last.arguments {
            let kept = list
                .args
                .iter()
                .filter(|argument| !matches!(argument, GenericArgument::Lifetime(_)));
            list.args = kept.cloned().collect();
            if list.args.is_empty() {
                last.arguments = PathArguments::None;
            }
        }
        *path = last.into();
        visit_mut::visit_path_mut(self, path);
    }

    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
}
