//! The method from top to bottom.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::passing_on::Stage;
use super::writer::{Host, MethodWriter};
use crate::imposter::expand::self_types::unsupported;
use crate::imposter::expand::signatures::{
    desugared, repeated_name, self_token, tracking, with_plain_parameters,
};
use crate::imposter::model::{Kind, Method, Receiver, SelfUse, Timing, View};
use crate::syntax::tokens::at;

impl MethodWriter<'_> {
    pub fn function(&self) -> TokenStream {
        let Method { attributes, visibility, written, body, .. } = self.method;
        let signature = with_plain_parameters(written);
        if self.host == Host::Spy && !SelfUse::is_supported(written) {
            return unsupported(self.runtime, body.is_some(), attributes, &signature);
        }
        let mut signature = desugared(signature, self.runtime);
        if matches!(self.mock.source.kind, Kind::Trait { is_remote: false, .. }) {
            signature.ident = repeated_name(written);
        }
        let own = self.mock.source.trait_path().is_none().then(|| {
            // A report must be able to unwind through it.
            signature.abi = None;
            let doc = format!("An impostor of `{}`.", written.ident);
            // A trait's method passes its docs on by itself. rustdoc would run their examples again.
            let docs = self.method.docs.iter().map(String::as_str).chain([""]);
            quote!(#[cfg_attr(not(any(doc, clippy)), #(doc = #docs),*)] #[doc = #doc] #visibility)
        });
        let (tracking, body) = (tracking(&signature), self.body());
        // Spanned so that a call through `dyn`, which has no place of its own, gets the method's.
        let body = quote_spanned!(at(written.ident.span())=> { #body });
        quote!(#(#attributes)* #tracking #own #signature #body)
    }

    pub fn body(&self) -> TokenStream {
        let runtime = self.runtime;
        let place = self.keeps_its_place().then(|| quote!(let __place = #runtime::here();));
        let (this, arguments) = (self.bind_receiver(), self.prepare_arguments());
        let (stashes, shortcut, serve) = (self.create_stashes(), self.shortcut(), self.serve());
        let Timing::Lazy { is_boxed, .. } = self.method.outcome.timing else {
            return quote!(#place #this #arguments #stashes #shortcut #serve);
        };
        let result = self.real_result(quote!(__later.await));
        let future = quote! {
            async move {
                #stashes
                #shortcut
                let __later = { #serve };
                #result
            }
        };
        let future = if is_boxed { quote!(__Box::pin(#future)) } else { future };
        quote!(#place #this #arguments #future)
    }

    /// A future or a recording needs the caller's place. Otherwise `serve` looks it up itself.
    fn keeps_its_place(&self) -> bool {
        self.mock.records() || self.method.outcome.timing.is_lazy()
    }

    fn bind_receiver(&self) -> TokenStream {
        let (entry, this) = (&self.mocked.entry, self_token(&self.method.written));
        match self.method.receiver {
            Receiver::None => {
                quote!(let __statics = __Handle::of_statics::<__ThisMock>(#entry);)
            }
            Receiver::Pinned(_) => quote!(let __this = ::core::pin::Pin::into_inner(#this);),
            Receiver::Ref(_) => quote!(let __this = #this;),
            Receiver::Value | Receiver::Pointer(_) => quote!(let mut __this = #this;),
        }
    }

    /// A view that uses its argument up is not made unless some line could want it.
    fn shortcut(&self) -> Option<TokenStream> {
        let consumes =
            self.method.params.iter().any(|param| matches!(param.view, View::Consumed { .. }));
        let needs_expectation = self.host == Host::Mock && self.mock.options.is_migrated();
        if needs_expectation {
            return None;
        }
        if !consumes || !self.passes_on() || self.mock.records() && self.can_pass_on_after_check() {
            return None;
        }
        let (runtime, handle, entry) = (self.runtime, self.handle(), &self.mocked.entry);
        let record = self.record(Stage::Unchecked);
        let leave = match self.host {
            Host::Mock => self.run_body(Stage::Unchecked),
            Host::Spy | Host::SpyPart => self.forward(Stage::Unchecked),
        };
        Some(quote! {
            if #handle.leaves_to_body(#entry) {
                let mut __call = #runtime::Call::PASSED_ON;
                #record
                #leave
            }
        })
    }

    fn serve(&self) -> TokenStream {
        let (runtime, mocked, handle) = (self.runtime, self.mocked, self.handle());
        let arguments = self.arguments();
        let setup = arguments.iter().map(|argument| &argument.setup);
        let checked: Vec<_> = arguments.iter().map(|argument| argument.checked.clone()).collect();
        let (entry, key, check_type) = (&mocked.entry, self.borrowed_key(), &mocked.check_type);
        let result = mocked.inferred(&self.method.outcome.seen);
        let fallback = match self.host {
            Host::Mock => quote!(__default.fallback),
            Host::Spy | Host::SpyPart => quote!(#runtime::Fallback::RealObject),
        };
        let place = self.optional(self.keeps_its_place().then(|| quote!(__place)));
        let stage = Stage::Checked(&checked);
        let (record, pass_on, reply) =
            (self.record(stage), self.pass_on(stage), self.reply(&arguments));
        quote! {
            #(#setup)*
            let __default = __DefaultOf::<#result>::PROBE.__find();
            let mut __call = #handle.serve(
                #entry,
                #key,
                &__Args::<#check_type, _>(&(#(#checked,)*), __Phantom),
                &[#(&__Peek(#checked).shown()),*],
                #fallback,
                #place,
            );
            #record
            #pass_on
            #reply
        }
    }

    /// Leaves for the body or the real object, if the runtime has said so.
    fn pass_on(&self, stage: Stage<'_>) -> TokenStream {
        let or_stuck = |leave: fn(&Self, Stage<'_>) -> TokenStream| {
            if self.can_pass_on_after_check() {
                return leave(self, stage);
            }
            let why =
                "the call cannot be passed on, since matching it has used up a generic argument";
            let fail = self.fail(why);
            quote!(#fail;)
        };
        let has_body = self.method.body.is_some() && self.host != Host::SpyPart;
        let body = has_body.then(|| or_stuck(Self::run_body)).into_iter();
        let forward = (self.host != Host::Mock).then(|| or_stuck(Self::forward)).into_iter();
        quote! {
            #(if __call.runs_body() { #body })*
            #(if !__call.has_answer() { #forward })*
        }
    }
}
