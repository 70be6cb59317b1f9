//! Closures, futures and streams, which an answer gets in a box.

use quote::{format_ident, quote};
use syn::{Lifetime, PathArguments, ReturnType, Type, parse_quote};

use super::conversions::{Converter, Seen};
use crate::imposter::model::{
    CALL_LIFETIME, ClosureKind, Conversion, Timing, VIEW_LIFETIME, future,
};
use crate::syntax::bounds::{Bounds, CALLABLE};
use crate::syntax::lifetimes::{lifetime, lifetimes_with_elided};
use crate::syntax::tokens::{mentions, parent_name};
use crate::syntax::types::{bare, binding, ty};

const ASYNC_CALLABLE: [&str; 3] = ["AsyncFn", "AsyncFnMut", "AsyncFnOnce"];

/// Whether an argument with these bounds is there to be called or awaited.
pub fn is_handed_over(bounds: &Bounds) -> bool {
    bounds.find(&CALLABLE).or(bounds.find(&ASYNC_CALLABLE)).is_some() || bounds.has("Future")
}

impl Converter<'_> {
    pub(super) fn boxed(&mut self, real: &Type, bounds: &Bounds) -> Option<Seen> {
        let boxed = self.boxed_closure(bounds).or_else(|| self.future(real, bounds));
        if boxed.is_some() || self.flows_on(real) {
            return boxed;
        }
        self.async_closure(bounds).or_else(|| self.stream(bounds, true))
    }

    /// `dyn Fn(..) -> ..` as an answer sees it, and the conversion to a box of that.
    pub fn closure(&mut self, bounds: &Bounds) -> Option<Seen> {
        let bound = bounds.find(&CALLABLE)?;
        let last = bound.path.segments.last()?;
        let (inputs, output) = signature(&last.arguments)?;
        let Seen { ty: result, conversion: output } =
            self.call_future(&output).or_else(|| self.inward(&output))?;
        let (types, inputs) = self.closure_inputs(&inputs);
        let (binder, kind) = (&bound.lifetimes, format_ident!("{}", last.ident.to_string()));
        Some(Seen {
            ty: ty(quote!(dyn #binder ::core::ops::#kind(#(#types),*) -> (#result))),
            conversion: Conversion::Closure {
                inputs,
                output: Box::new(output),
                kind: ClosureKind::Plain,
            },
        })
    }

    fn closure_inputs(&mut self, inputs: &[Type]) -> (Vec<Type>, Vec<Conversion>) {
        inputs
            .iter()
            .map(|input| self.outward(input))
            .map(|seen| (seen.ty, seen.conversion))
            .unzip()
    }

    fn boxed_closure(&mut self, bounds: &Bounds) -> Option<Seen> {
        let Seen { ty: object, conversion } = self.closure(bounds)?;
        let borrows =
            conversion.borrows_from_call() || mentions(&object, |word| word == VIEW_LIFETIME);
        let (runtime, auto, lasts) = (self.runtime, bounds.auto_traits(), lasts(bounds, borrows));
        Some(Seen::coerced(ty(quote!(#runtime::Box<#object #(+ #auto)* + #lasts>)), conversion))
    }

    /// For a closure's result such as `BoxFuture<'c, R>`, where the caller chooses `R`.
    fn call_future(&mut self, real: &Type) -> Option<Seen> {
        let (Timing::Eager { is_send, is_boxed: true, lifetime: call }, output) = future(real)?
        else {
            return None;
        };
        if !self.generics.is_erased_in(&output) {
            return None;
        }
        let Seen { ty: output, conversion } = self.inward(&output)?;
        let (runtime, view) = (self.runtime, lifetime(VIEW_LIFETIME));
        let call = if call.ident == "static" { &view } else { &call };
        Some(Seen {
            ty: ty(quote!(#runtime::CallFuture<#call, &#view (), #output>)),
            conversion: Conversion::CallFuture { output: Box::new(conversion), is_send },
        })
    }

    /// A plain closure that returns a future. Both are `Send`, but stay on the calling thread.
    fn async_closure(&mut self, bounds: &Bounds) -> Option<Seen> {
        let bound = bounds.find(&ASYNC_CALLABLE)?;
        let last = bound.path.segments.last()?;
        let (inputs, output) = signature(&last.arguments)?;
        // One lifetime has to stand for all that the future borrows.
        let inputs: Vec<_> = inputs.iter().map(for_the_call).collect::<Option<_>>()?;
        if bound.lifetimes.is_some() || !lifetimes_with_elided(&output).is_empty() {
            return None;
        }
        let Seen { ty: result, conversion: output } = self.inward(&output)?;
        let (types, inputs) = self.closure_inputs(&inputs);
        let (name, kind) = match last.ident.to_string().as_str() {
            "AsyncFn" => (quote!(Fn), ClosureKind::Async),
            "AsyncFnMut" => (quote!(FnMut), ClosureKind::AsyncMut),
            _ => (quote!(FnOnce), ClosureKind::AsyncOnce),
        };
        let (runtime, view) = (self.runtime, lifetime(VIEW_LIFETIME));
        let borrows = mentions(quote!(#(#types)*), |word| word == CALL_LIFETIME);
        let call = if borrows { lifetime(CALL_LIFETIME) } else { view.clone() };
        let binder = borrows.then(|| quote!(for<#call>));
        let future = quote!(#runtime::CallFuture<#call, &#view (), #result>);
        let object = quote!(dyn #binder ::core::ops::#name(#(#types),*) -> #future);
        let boxed = ty(
            quote!(#runtime::Box<#object + ::core::marker::Send + ::core::marker::Sync + #view>),
        );
        Some(Seen::coerced(boxed, Conversion::Closure { inputs, output: Box::new(output), kind }))
    }

    fn future(&mut self, real: &Type, bounds: &Bounds) -> Option<Seen> {
        let stated = binding(&bounds.find(&["Future"])?.path, "Output").cloned();
        let Seen { ty: output, conversion } =
            self.inward(&stated.unwrap_or_else(|| ty(quote!(#real::Output))))?;
        let (runtime, lasts) = (self.runtime, lasts(bounds, conversion.borrows_from_call()));
        let send = bounds.find(&["Send"]).into_iter();
        let object = quote!(dyn ::core::future::Future<Output = #output> #(+ #send)* + #lasts);
        let pinned = ty(quote!(::core::pin::Pin<#runtime::Box<#object>>));
        Some(Seen::coerced(pinned, Conversion::Future(Box::new(conversion))))
    }

    /// One that is not known to be `Send` is confined, so that an async answer may still hold it.
    pub fn stream(&self, bounds: &Bounds, is_owned: bool) -> Option<Seen> {
        let bound = bounds.find(&["Stream"]).filter(|bound| {
            binding(&bound.path, "Item").is_some()
                && !self.generics.is_erased_in(bound)
                && parent_name(&bound.path)
                    .is_none_or(|module| module.contains("futures") || module.contains("stream"))
        })?;
        let (runtime, lasts, is_send) =
            (self.runtime, lasts(bounds, !is_owned), bounds.has("Send"));
        let auto = bounds.auto_traits();
        let pinned = quote!(::core::pin::Pin<#runtime::Box<dyn #bound #(+ #auto)* + #lasts>>);
        let seen = if is_send { pinned } else { quote!(#runtime::Confined<#pinned>) };
        Some(Seen::coerced(ty(seen), Conversion::Stream { is_send }))
    }
}

fn signature(arguments: &PathArguments) -> Option<(Vec<Type>, Type)> {
    let PathArguments::Parenthesized(signature) = arguments else { return None };
    let output = match &signature.output {
        ReturnType::Type(_, output) => (**output).clone(),
        ReturnType::Default => parse_quote!(()),
    };
    Some((signature.inputs.iter().map(|input| input.ty.clone()).collect(), output))
}

/// Gives a reference the lifetime of the call. `None` for an input that borrows in another way.
fn for_the_call(input: &Type) -> Option<Type> {
    let mut input = bare(input).clone();
    match &mut input {
        Type::Reference(reference)
            if reference.lifetime.as_ref().is_none_or(|own| own.ident == "_") =>
        {
            reference.lifetime = Some(lifetime(CALL_LIFETIME));
        }
        other if lifetimes_with_elided(other).is_empty() => {}
        _ => return None,
    }
    Some(input)
}

/// How long an answer may keep a boxed argument.
fn lasts(bounds: &Bounds, borrows: bool) -> Lifetime {
    lifetime(if bounds.is_static() && !borrows { "'static" } else { VIEW_LIFETIME })
}
