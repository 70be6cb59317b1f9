//! What `record` and `tape` add to a method.

use proc_macro2::TokenStream;

use super::method::MethodWriter;
use crate::imposter::model::{Timing, View, input_types};
use crate::imposter::types::{is_mutable_reference, lifetimes};
use crate::syntax::local;

impl MethodWriter<'_> {
    /// Keeps copies of the arguments for `verify!`. Without `checked`, there are none to be had.
    pub fn record(&self, checked: Option<&[TokenStream]>) -> Option<TokenStream> {
        let (runtime, method, handle, entry) =
            (self.runtime, self.method, self.handle(), &self.entry);
        self.model.records().then(|| {
            let copiers = method.params.iter().map(|param| {
                let checked = method.inferred(&param.checked);
                glue!(#runtime::CopierOf::<fn(#runtime::Param<#checked>)>::PROBE.__find())
            });
            let copiers: Vec<_> = copiers.collect();
            let copies = copiers.iter().enumerate().map(|(index, copier)| match checked.map(|checked| &checked[index]) {
                Some(actual) => glue!(#runtime::Copied::new(#copier.copy(#actual), #runtime::peek(#actual).shown())),
                None => glue!(#runtime::Copied::unseen()),
            });
            let (indexes, views): (Vec<_>, Vec<_>) = (0..copiers.len()).map(|index| (index, local("view", index))).unzip();
            let key = method.key(self.model).map_or_else(|| glue!(#runtime::None), |key| glue!(#runtime::Some(#key)));
            let past = method.past_check_type(self.model);
            glue! {
                #runtime::record(&#handle, #entry, #key, __place, #runtime::std::vec![#(#copies),*], |__copies, __check, __inquiry| {
                    #(let #views = #copiers.view(&__copies[#indexes]);)*
                    #runtime::check_past::<#past, _>(__check, __inquiry, (#(#views.get(),)*))
                });
            }
        })
    }

    /// The `&mut` arguments whose changes a tape keeps, or `None` if this method cannot be taped.
    fn changing_arguments(&self) -> Option<Vec<usize>> {
        let (method, outcome) = (self.method, &self.method.outcome);
        let inputs = method.params.iter().zip(input_types(&method.written)).enumerate();
        let changing: Vec<_> = inputs
            .filter(|(_, (param, input))| {
                matches!(param.view, View::Plain(_)) && is_mutable_reference(input)
            })
            .map(|(index, _)| index)
            .collect();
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

    /// Passes the call on to the real object, by way of the tape. `call` is given the arguments that must only be reborrowed.
    pub fn taped(
        &self,
        spied: &TokenStream,
        checked: Option<&[TokenStream]>,
        call: &dyn Fn(&[usize]) -> TokenStream,
    ) -> Result<TokenStream, TokenStream> {
        let (runtime, method, handle, entry) =
            (self.runtime, self.method, self.handle(), &self.entry);
        let (Some(changing), Some(checked)) = (self.changing_arguments(), checked) else {
            return Err(glue!(#runtime::refuse_if_taped(&#spied, &#handle, #entry);));
        };
        let key = method
            .key(self.model)
            .map_or_else(|| glue!(#runtime::None), |key| glue!(#runtime::Some(&#key)));
        let (seen, places) = (
            method.inferred(&method.outcome.seen),
            changing.iter().map(|index| self.place(*index)).collect::<Vec<_>>(),
        );
        let start = glue! {
            let __codec = #runtime::CodecOf::<#seen>::PROBE.__find(&#handle);
            let mut __take = #runtime::Take::start(&#spied, &#handle, #entry, #key, __place, &|| #runtime::std::vec![#(#runtime::encoder(#checked).__encode()),*]);
        };
        let (call, restore) = (
            call(&changing),
            glue!(#(#runtime::restorer(&mut *#places).__restore(&mut __take, #changing);)*),
        );
        let note =
            glue!(#(__take.note_change(#changing, &|| #runtime::encoder(&*#places).__encode());)*);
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
