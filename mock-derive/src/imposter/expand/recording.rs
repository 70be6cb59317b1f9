//! What `record` and `tape` add to a method.

use proc_macro2::TokenStream;

use syn::visit_mut::VisitMut;

use super::method::MethodWriter;
use crate::imposter::analysis::split_future;
use crate::imposter::model::{Timing, View, input_types};
use crate::imposter::rewrite::{Next, Rewrite, Rewriter};
use crate::imposter::types::{for_each_type, is_mutable_reference, lifetimes};
use crate::lists::Listing;
use crate::syntax::local;

impl MethodWriter<'_> {
    /// Keeps copies of the arguments for `verify!`. Without `checked`, there are none to be had.
    pub fn record(&self, checked: Option<&[TokenStream]>) -> Option<TokenStream> {
        let (runtime, method, handle, entry) =
            (self.runtime, self.method, self.handle(), &self.entry);
        self.model.records().then(|| {
            let copiers = method.params.iter().list_of(|param| {
                let checked = method.inferred(&param.checked);
                glue!(#runtime::CopierOf::<fn(#runtime::Param<#checked>)>::PROBE)
            });
            let copies = copiers.iter().enumerate().list_of(|(index, copier)| match checked.map(|checked| &checked[index]) {
                Some(actual) => glue!(#runtime::Copied::new(#copier.__copy(#actual), #runtime::Peek(#actual).shown())),
                None => glue!(#runtime::Copied::unseen()),
            });
            let indexes = 0..copiers.len();
            let views = indexes.clone().list_of(|index| local("view", index));
            let key = method.key(self.model).map_or_else(|| glue!(#runtime::None), |key| glue!(#runtime::Some(#key)));
            let past = method.past_check_type(self.model);
            glue! {
                __call.record(&#handle, #entry, #key, __place, #runtime::std::vec![#(#copies),*], |__copies, __check, __inquiry| {
                    #(let #views = #copiers.__view(&__copies[#indexes]);)*
                    #runtime::check_past::<#past, _>(__check, __inquiry, (#(#views.get(),)*))
                });
            }
        })
    }

    /// The `&mut` arguments whose changes a tape keeps, or `None` if this method cannot be taped.
    fn changing_arguments(&self) -> Option<Vec<usize>> {
        let (method, outcome) = (self.method, &self.method.outcome);
        let inputs = method.params.iter().zip(input_types(&method.written)).enumerate();
        let changing = inputs
            .filter(|(_, (param, input))| {
                matches!(param.view, View::Plain(_)) && is_mutable_reference(input)
            })
            .list_of(|(index, _)| index);
        let in_result = lifetimes(&outcome.seen);
        let stays_borrowed = |index: &usize| {
            let input = input_types(&method.written).nth(*index);
            matches!(outcome.timing, Timing::Eager { .. })
                || lifetimes(&input).iter().any(|name| in_result.contains(name))
                || method.receiver.borrow().is_none()
        };
        let is_plain =
            outcome.conversion.is_none() && outcome.opaque.is_none() && !outcome.mentions_self;
        (is_plain && !changing.iter().any(stays_borrowed)).then_some(changing)
    }

    /// The signature as a tape's header has it. Paths and lifetimes are left out, since a change
    /// in their spelling is no change to the calls. Tapes depend on this staying as it is.
    fn signature_text(&self) -> String {
        let params = self.method.params.iter().zip(input_types(&self.method.written));
        let params =
            params.list_of(|(param, input)| format!("{}: {}", param.name, plain_text(input)));
        format!("({}) -> {}", params.join(", "), plain_text(&split_future(&self.method.written).1))
    }

    /// How the result is written and read back. References in it are lent from a shelf.
    fn codec(&self) -> TokenStream {
        let (runtime, method, handle) = (self.runtime, self.method, self.handle());
        let (seen, lasting) =
            (method.inferred(&method.outcome.seen), glue!(#runtime::lasting_shelf()));
        let own = method
            .receiver
            .borrow()
            .map(|(named, _)| named.map_or_else(|| "'_".to_owned(), ToString::to_string));
        let mut borrows = Vec::new();
        for_each_type(&method.outcome.seen, &mut |inner| {
            if let syn::Type::Reference(reference) = inner {
                borrows.push(
                    reference
                        .lifetime
                        .as_ref()
                        .map_or_else(|| "'_".to_owned(), ToString::to_string),
                );
            }
        });
        if !borrows.is_empty() {
            let is_from_self = borrows
                .iter()
                .all(|borrow| own.as_ref().is_some_and(|own| own == borrow || borrow == "'_"));
            let shelf = if is_from_self { glue!(#runtime::shelf_of(&#handle)) } else { lasting };
            return glue!(#runtime::LendingCodec::<#seen>::PROBE.__find(#shelf));
        }
        // A `Cow` comes back owned, whatever its lifetime.
        if crate::syntax::mentions(&seen, &|word| word == "Cow") {
            return glue!(#runtime::CodecOf::<#seen>::PROBE.__find(#lasting));
        }
        glue!(#runtime::IfOwning::<fn(&()) -> #runtime::Param<#seen>>::PROBE.__codec::<#seen>().__find(#lasting))
    }

    /// Passes the call on to the real object, by way of the tape. `call` is given the arguments that must only be reborrowed.
    pub fn taped(
        &self,
        spied: &TokenStream,
        checked: Option<&[TokenStream]>,
        call: &dyn Fn(&[usize]) -> TokenStream,
    ) -> Result<TokenStream, TokenStream> {
        let (runtime, method, entry) = (self.runtime, self.method, &self.entry);
        let (Some(changing), Some(checked)) = (self.changing_arguments(), checked) else {
            return Err(glue!(#runtime::refuse_if_taped(&#spied, #entry);));
        };
        let key = method
            .key(self.model)
            .map_or_else(|| glue!(#runtime::None), |key| glue!(#runtime::Some(&#key)));
        let restorer = |index: &usize| {
            let (place, checked) =
                (self.place(*index), method.inferred(&method.params[*index].checked));
            glue!(#runtime::IfOwning::<fn(&()) -> #runtime::Param<#checked>>::PROBE.__restorer(&mut *#place))
        };
        let (codec, restorers) = (self.codec(), changing.iter().list_of(restorer));
        let signature = self.signature_text();
        let start = glue! {
            let __codec = #codec;
            let mut __take = #runtime::Take::start(&#spied, (#entry, #signature), #key, __place, &|| #runtime::std::vec![#(#runtime::encoder(#checked).__encode()),*]);
        };
        let (call, restore) =
            (call(&changing), glue!(#(#restorers.__restore(&__take, #changing);)*));
        let note = glue!(#(#restorers.__note(&mut __take, #changing);)*);
        let replay = glue!(if __take.is_replaying() { #restore return __take.replay(__codec); });
        Ok(match method.outcome.timing {
            Timing::Now => {
                glue!(#start #replay let __outcome = #runtime::caught_now(|| #call); #note return __take.finish(__codec, __outcome);)
            }
            Timing::Lazy { .. } => glue! {
                #start #replay
                let __future = #call;
                ::core::mem::drop(__call);
                let __outcome = #runtime::caught(__future).await;
                #note
                return __take.finish(__codec, __outcome);
            },
            Timing::Eager { .. } => {
                let future = glue!(async move {
                    let #runtime::Some(__future) = __future else { return __take.replay(__codec) };
                    let __outcome = #runtime::caught(__future).await;
                    __take.finish(__codec, __outcome)
                });
                let leave = self.leave_with(future, true);
                glue!(#start let __future = if __take.is_replaying() { #runtime::None } else { #runtime::Some(#call) }; #leave)
            }
        })
    }
}

fn plain_text(written: &syn::Type) -> String {
    struct Plain;

    impl Rewriter for Plain {
        fn ty(&mut self, ty: &mut syn::Type) -> Next {
            match ty {
                syn::Type::Path(path) => path.qself = None,
                syn::Type::Reference(reference) => reference.lifetime = None,
                _ => {}
            }
            Next::Enter
        }

        fn path(&mut self, path: &mut syn::Path) {
            let Some(mut last) = path.segments.last().cloned() else { return };
            if let syn::PathArguments::AngleBracketed(list) = &mut last.arguments {
                list.args = list
                    .args
                    .iter()
                    .filter(|argument| !matches!(argument, syn::GenericArgument::Lifetime(_)))
                    .cloned()
                    .collect();
                if list.args.is_empty() {
                    last.arguments = syn::PathArguments::None;
                }
            }
            *path = last.into();
        }
    }

    let mut plain = written.clone();
    Rewrite(&mut Plain).visit_type_mut(&mut plain);
    crate::source::source(&plain)
}
