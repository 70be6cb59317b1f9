//! The `dyn Fn` types of a method's checks and answers, valid for all of its lifetimes.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{GenericParam, Lifetime, Type, WherePredicate};

use super::method_table;
use super::signatures::{arguments, reference_to};
use crate::imposter::model::{
    Boxing, CALL_LIFETIME, Conversion, Lent, Method, Mock, Receiver, THIS_MOCK, Timing,
    VIEW_LIFETIME,
};
use crate::runtime::Runtime;
use crate::syntax::lifetimes::{
    distinct_lifetimes, lifetime, lifetimes, lifetimes_with_elided, may_hide_lifetime,
    replace_lifetimes, with_elided_named,
};
use crate::syntax::signatures::{input_types, predicates};
use crate::syntax::tokens::replace_words;
use crate::syntax::types::{is_primitive, name_of, success_type};

/// A method with what both its recorder and its implementation need.
pub struct Mocked<'m> {
    pub mock: &'m Mock,
    pub method: &'m Method,
    pub runtime: Runtime,
    /// The names of the parameters in generated code.
    pub arguments: Vec<Ident>,
    /// `&__METHODS[n]`
    pub entry: TokenStream,
    /// Over references to the arguments.
    pub check_type: TokenStream,
    checked: Vec<TokenStream>,
    /// The `for<..>` of an answer.
    binder: Option<TokenStream>,
    /// `(receiver, shape, arguments) -> result`
    answer: TokenStream,
}

impl<'m> Mocked<'m> {
    pub fn all(mock: &'m Mock) -> Vec<Self> {
        (0..mock.methods.len()).map(|index| Mocked::new(mock, index)).collect()
    }

    fn new(mock: &'m Mock, index: usize) -> Self {
        let (method, runtime) = (&mock.methods[index], mock.runtime());
        let answer = renamed(method, answer_signature(mock, method, &runtime));
        let checked: Vec<_> =
            method.params.iter().map(|param| renamed(method, &param.checked)).collect();
        let (check, binder) = (check_over(&checked, |reference| reference), binder_of(&answer));
        let check_type = quote!(#check + __Send + __Sync);
        let index = Literal::usize_unsuffixed(index);
        let table = method_table::name(mock);
        let entry = quote!(&#table[#index]);
        let arguments = arguments(&method.written).collect();
        Mocked { mock, method, runtime, arguments, entry, check_type, checked, binder, answer }
    }

    /// Over the copies that were recorded, if any were.
    pub fn past_check_type(&self) -> TokenStream {
        check_over(&self.checked, |reference| quote!(::core::option::Option<#reference>))
    }

    pub fn answer_type(&self) -> TokenStream {
        let Mocked { binder, answer, .. } = self;
        quote!(dyn __Send + __Sync + #binder __Fn #answer)
    }

    /// Only tells a user's closure its signature. `kind` is `__FnMut` or `__FnOnce`.
    pub fn answer_hint(&self, kind: TokenStream) -> TokenStream {
        let Mocked { binder, answer, .. } = self;
        quote!(dyn #binder #kind #answer)
    }

    pub fn has_lifetimes(&self) -> bool {
        !lifetimes(&self.answer).is_empty()
    }

    /// An expression for the `Turbofish` that keys this method's lines, if any does.
    pub fn key(&self) -> Option<TokenStream> {
        let (runtime, keys) = (&self.runtime, &self.method.keys);
        let each = keys.iter().map(|key| match key {
            GenericParam::Const(syn::ConstParam { ident, .. }) => quote!(.with_const(#ident)),
            GenericParam::Type(syn::TypeParam { ident, .. }) => quote!(.with_type::<#ident>()),
            GenericParam::Lifetime(_) => TokenStream::new(),
        });
        (!keys.is_empty()).then(|| quote!(#runtime::Turbofish::new() #(#each)*))
    }

    /// A seen type with `replacement` for the lifetimes that only the method can name.
    pub fn with_lifetime(&self, ty: &Type, replacement: &str) -> TokenStream {
        let names = [&self.method.lifetimes[..], &[VIEW_LIFETIME.to_owned()]].concat();
        replace_lifetimes(ty, &names, replacement)
    }

    /// A seen type as the method's body can write it.
    pub fn inferred(&self, ty: &Type) -> TokenStream {
        self.with_lifetime(ty, "'_")
    }
}

fn check_over(checked: &[TokenStream], wrap: fn(TokenStream) -> TokenStream) -> TokenStream {
    let (binder, each) =
        (binder_of(&quote!(#(#checked)*)), checked.iter().map(reference_to).map(wrap));
    quote!(dyn #binder __Fn(&mut __Matching, (#(#each,)*)) -> __bool)
}

fn binder_of(tokens: &TokenStream) -> Option<TokenStream> {
    let is_free = |name: &String| name.starts_with("'__") && name != CALL_LIFETIME;
    let names = distinct_lifetimes(tokens).into_iter().filter(is_free);
    let names: Vec<_> = names.map(|name| lifetime(&name)).collect();
    (!names.is_empty()).then(|| quote!(for<#(#names),*>))
}

/// A `for<'a>` inside the method must not shadow that method's own `'a`.
fn renamed(method: &Method, tokens: impl ToTokens) -> TokenStream {
    if method.lifetimes.is_empty() {
        return tokens.into_token_stream();
    }
    replace_words(tokens, |word| {
        let is_own = method.lifetimes.iter().any(|name| name == word);
        is_own.then(|| lifetime(&format!("'__{}_", &word[1..])).into_token_stream())
    })
}

fn answer_signature(mock: &Mock, method: &Method, runtime: &Runtime) -> TokenStream {
    let (inputs, timing) = (named_inputs(method), &method.outcome.timing);
    // What an elided lifetime in the result means.
    let source = match method.receiver.borrow() {
        Some(borrow) => Some(borrow.lifetime.unwrap_or_else(|| lifetime("'__self"))),
        None => sole_lifetime(method, &inputs),
    };
    let result = match &source {
        Some(source) => named_result(method, source),
        None => method.outcome.seen.to_token_stream(),
    };
    let of_result = lifetimes(&result);
    let is_needed = |source: &&Lifetime| {
        source.ident != "__self"
            || !timing.is_now()
            || of_result.iter().any(|name| name == "'__self")
    };
    let receiver = receiver_type(mock, method, source.as_ref().filter(is_needed), runtime);

    // Types whose only job is to mention lifetimes, or to imply that one outlives another.
    let mut witnesses = outlives(method);
    // A lifetime in the result must appear in a parameter.
    let in_result = of_result.iter().filter(|name| method.lifetimes.contains(name));
    witnesses.extend(in_result.map(|name| lifetime(name)).map(|name| quote!(&#name ())));
    let (marker, output) = match timing {
        Timing::Now => (quote!(Now), result),
        Timing::Lazy { .. } => {
            let held = lifetimes(quote!(#receiver #(#inputs)* #result)).into_iter();
            let held = held.filter(|name| {
                name.starts_with("'__") && name != CALL_LIFETIME || method.lifetimes.contains(name)
            });
            witnesses
                .extend(held.map(|name| lifetime(&name)).map(|name| quote!(&'__future &#name ())));
            witnesses.push(quote!(&'__future ()));
            (quote!(Awaited), quote!(#runtime::Reply<'__future, #result>))
        }
        Timing::Eager { is_send, lifetime: stated, .. } => {
            let elided = || source.unwrap_or_else(|| lifetime("'static"));
            let lasts = if stated.ident == "_" { elided() } else { stated.clone() };
            witnesses.push(quote!(&#lasts ()));
            match is_send {
                true => (quote!(AwaitedSend), quote!(#runtime::Later<#lasts, #result>)),
                false => (quote!(Awaited), quote!(#runtime::Reply<#lasts, #result>)),
            }
        }
    };
    let shape = shape(mock, method, &marker, &witnesses);
    quote!((#receiver, #shape, (#(#inputs,)*)) -> #output)
}

/// The seen types, with their elided lifetimes named if a result or a future may hold them.
fn named_inputs(method: &Method) -> Vec<Type> {
    let seen = method.params.iter().map(|param| &param.seen);
    if method.receiver.borrow().is_some() && method.outcome.timing.is_now() {
        return seen.cloned().collect();
    }
    let mut count = 0;
    let mut next = || {
        count += 1;
        lifetime(&format!("'__input{count}"))
    };
    seen.map(|input| with_elided_named(input, &mut next)).collect()
}

fn named_result(method: &Method, source: &Lifetime) -> TokenStream {
    let result = with_elided_named(&method.outcome.seen, || source.clone());
    let is_elision_enough = method.receiver.borrow().is_some()
        && method.outcome.timing.is_now()
        && method.params.iter().all(|param| is_primitive(&param.seen))
        && lifetimes(&result).is_empty();
    if !is_elision_enough && may_hide_lifetime(&result) {
        return quote!(<fn(&#source ()) -> #result as __Returns>::Output);
    }
    result.into_token_stream()
}

fn receiver_type(
    mock: &Mock,
    method: &Method,
    source: Option<&Lifetime>,
    runtime: &Runtime,
) -> TokenStream {
    let gets_the_mock = method.outcome.mentions_self;
    let this = if gets_the_mock { mock.self_type().into_token_stream() } else { quote!(__Handle) };
    let receiver = match (&method.receiver, method.receiver.borrow()) {
        (_, Some(_)) if lends_mutably(mock, method) => quote!(&#source mut #this),
        (_, Some(_)) => quote!(&#source #this),
        (Receiver::Value | Receiver::Pointer(_), _) if gets_the_mock => this,
        _ => quote!(()),
    };
    let Some(Lent { form, is_inside }) = method.outcome.lent else { return receiver };
    let form = format_ident!("{form:?}");
    let form =
        if is_inside { quote!(#runtime::Inside<#runtime::#form>) } else { quote!(#runtime::#form) };
    quote!(#runtime::AnswerWithOwnedValue<#receiver, #form>)
}

/// Whether an answer gets a `&mut` receiver. A `Copy` mock shares its handle.
pub fn lends_mutably(mock: &Mock, method: &Method) -> bool {
    method.receiver.borrow().is_some_and(|borrow| borrow.is_mutable)
        && (method.outcome.mentions_self || !mock.is_copy())
}

fn shape(
    mock: &Mock,
    method: &Method,
    timing: &TokenStream,
    witnesses: &[TokenStream],
) -> TokenStream {
    let (runtime, outcome) = (mock.runtime(), &method.outcome);
    let is_mock = |ty: &Type| name_of(ty) == THIS_MOCK;
    let (boxing, is_inside) = match outcome.opaque {
        Some(opaque) => (opaque.boxing, opaque.is_inside),
        None if is_mock(&outcome.seen) => (Boxing::Narrowed, false),
        None if success_type(&outcome.seen).is_some_and(is_mock) => (Boxing::Narrowed, true),
        None if outcome.conversion.as_ref().is_some_and(Conversion::has_chosen_part) => {
            (Boxing::Chosen, false)
        }
        None if witnesses.is_empty() && !mock.may_lack_answers() => return quote!(__Shape),
        None => (Boxing::Plain, false),
    };
    let boxing = boxing_marker(boxing, &runtime);
    let boxing = if is_inside { quote!(#runtime::Inside<#boxing>) } else { boxing };
    let unanswered = if mock.may_lack_answers() { quote!(Forwarded) } else { quote!(Defaulted) };
    quote!(__Shape<#runtime::#timing, #boxing, #runtime::#unanswered, (#(#witnesses,)*)>)
}

pub fn boxing_marker(boxing: Boxing, runtime: &Runtime) -> TokenStream {
    let name = format_ident!("{boxing:?}");
    quote!(#runtime::#name)
}

/// Without `&self`, elided lifetimes in the result mean the only one among the parameters.
fn sole_lifetime(method: &Method, named_inputs: &[Type]) -> Option<Lifetime> {
    let borrows = |written: &Type| {
        !matches!(written, Type::ImplTrait(_)) && !lifetimes_with_elided(written).is_empty()
    };
    let borrowing =
        input_types(&method.resolved).zip(named_inputs).filter(|(written, _)| borrows(written));
    let all: Vec<_> = borrowing.flat_map(|(_, named)| lifetimes(named)).collect();
    let [only] = all.as_slice() else { return None };
    (only.starts_with("'__") || method.lifetimes.contains(only)).then(|| lifetime(only))
}

/// A type that implies it, for each `'long: 'short` that the method states.
fn outlives(method: &Method) -> Vec<TokenStream> {
    let generics = &method.resolved.generics;
    let declared = generics.lifetimes().map(|param| (&param.lifetime, &param.bounds));
    let stated = predicates(generics).filter_map(|predicate| match predicate {
        WherePredicate::Lifetime(stated) => Some((&stated.lifetime, &stated.bounds)),
        _ => None,
    });
    let pairs = declared.chain(stated).flat_map(|(long, shorter)| {
        // A lazy answer's future has a lifetime of its own in place of `'async_trait`.
        let is_lazy = method.outcome.timing.is_lazy();
        let shorter = shorter.iter().filter(move |short| !is_lazy || short.ident != "async_trait");
        shorter.map(move |short| quote!(&#short &#long ()))
    });
    pairs.collect()
}
