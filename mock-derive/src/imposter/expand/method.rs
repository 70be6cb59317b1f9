//! A mocked method: describe the call to the runtime, then do what that says.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::ToTokens;

use super::selves::SelfUse;
use super::{argument, bodies, desugared, guarded, turbofish, with_plain_parameters};
use crate::imposter::model::{Merging, Method, Model, Receiver, Timing, View, input_types};
use crate::imposter::parse::Kind;
use crate::imposter::types::name_of;
use crate::lists::Listing;
use crate::runtime::Runtime;
use crate::syntax::local;

/// Whose method is being written.
#[derive(Clone, Copy, PartialEq)]
pub enum Host {
    Mock,
    Spy,
    /// A hidden method of the mock, through which the spy of an extending trait forwards.
    SpyPart,
}

pub struct MethodWriter<'m> {
    pub model: &'m Model<'m>,
    pub runtime: &'m Runtime,
    pub method: &'m Method,
    pub host: Host,
    /// `&__METHODS[n]`
    pub entry: TokenStream,
    /// The arguments travel into a `Send` future inside a `Carry` or a `Confined`.
    carries: bool,
}

impl<'m> MethodWriter<'m> {
    pub fn new(model: &'m Model<'m>, index: usize, host: Host) -> Self {
        let (method, index) = (&model.methods[index], Literal::usize_unsuffixed(index));
        let carries = matches!(method.outcome.timing, Timing::Lazy { is_send: true, .. });
        MethodWriter {
            model,
            runtime: &model.runtime,
            method,
            host,
            entry: glue!(&__METHODS[#index]),
            carries,
        }
    }

    pub fn function(&self) -> TokenStream {
        let Method { attributes, visibility, written, .. } = self.method;
        let mut signature = desugared(&with_plain_parameters(written), self.runtime);
        let is_own = !matches!(self.model.source.kind, Kind::Trait { .. });
        if is_own {
            // A report must be able to unwind through it.
            signature.abi = None;
        }
        let doc = is_own
            .then(|| format!("An impostor of `{}`.", written.ident))
            .map(|doc| glue!(#[doc = #doc] #visibility));
        let track = signature.abi.is_none().then(|| glue!(#[track_caller]));
        let body = match self.host {
            Host::Spy if !SelfUse::is_supported(written) => {
                return super::selves::unsupported(
                    self.method.body.is_some(),
                    attributes,
                    &with_plain_parameters(written),
                );
            }
            _ => self.body(),
        };
        // Spanned so that a call through `dyn`, which has no place of its own, gets the method's.
        let body = glue!(at written.ident.span() => { #body });
        glue!(#(#attributes)* #track #doc #signature #body)
    }

    pub fn body(&self) -> TokenStream {
        let (runtime, method, entry) = (self.runtime, self.method, &self.entry);
        let this =
            match (&method.receiver, method.written.receiver().map(|receiver| receiver.self_token))
            {
                (Receiver::Pinned { .. }, this) => {
                    glue!(let __this = ::core::pin::Pin::into_inner(#this);)
                }
                (Receiver::Ref { .. }, this) => glue!(let __this = #this;),
                (_, Some(this)) => glue!(let mut __this = #this;),
                (_, None) => {
                    glue!(let __statics = #runtime::Handle::of_statics::<__ThisMock>(#entry);)
                }
            };
        let prepared = method
            .params
            .iter()
            .enumerate()
            .list_of(|(index, param)| self.prepare(index, &param.view));
        let (shortcut, serve) = (self.shortcut(), self.serve());
        let stashes = &method.stashes;
        let borrow_stashes = self.borrow_stashes();
        let owners = (0..stashes.len()).list_of(|index| local("stash_owner", index));
        let stashes = glue!(#(let #owners = #runtime::Stash::default();)* #borrow_stashes);
        let rest = match method.outcome.timing {
            Timing::Lazy { is_boxed, .. } => {
                let result = self.real_result(glue!(__later.await));
                let future =
                    glue!(async move { #stashes #shortcut let __later = { #serve }; #result });
                if is_boxed { glue!(#runtime::Box::pin(#future)) } else { future }
            }
            _ => glue!(#stashes #shortcut #serve),
        };
        let place = self.keeps_its_place().then(|| glue!(let __place = #runtime::here();));
        glue!(#place #this #(#prepared)* #rest)
    }

    /// A future or a recording needs the caller's place. Otherwise `serve` looks it up itself.
    fn keeps_its_place(&self) -> bool {
        self.model.records() || matches!(self.method.outcome.timing, Timing::Lazy { .. })
    }

    /// Closures share a stash by reference. A future that outlasts the method takes it along.
    fn borrow_stashes(&self) -> TokenStream {
        let stashes = &self.method.stashes;
        let owners = (0..stashes.len()).list_of(|index| local("stash_owner", index));
        glue!(#(let #stashes = &#owners;)*)
    }

    pub fn handle(&self) -> TokenStream {
        match (self.method.has_receiver(), self.host) {
            (false, _) => glue!(__statics),
            (true, Host::Spy) => glue!(__this.__mock.__handle),
            (true, _) => glue!(__this.__handle),
        }
    }

    fn prepare(&self, index: usize, view: &View) -> TokenStream {
        let (runtime, name) = (self.runtime, argument(index));
        match view {
            _ if self.carries => glue!(let mut #name = #runtime::Carry(#name).__carry();),
            View::Borrowed { is_mutable: true, .. } => glue!(let mut #name = #name;),
            _ => TokenStream::new(),
        }
    }

    /// The argument as a place.
    pub fn place(&self, index: usize) -> TokenStream {
        let name = argument(index);
        if self.carries { glue!((*#name)) } else { glue!(#name) }
    }

    /// The argument as a value.
    pub fn value(&self, index: usize) -> TokenStream {
        let name = argument(index);
        if self.carries { glue!(#name.into_inner()) } else { glue!(#name) }
    }

    fn converted(index: usize) -> Ident {
        local("converted", index)
    }

    /// For each argument: what to do ahead of the check, the check's reference, the answer's value.
    fn views(&self) -> Vec<[TokenStream; 3]> {
        let each = self.method.params.iter().zip(input_types(&self.method.written)).enumerate();
        each.list_of(|(index, (param, written))| {
            let (place, value, converted) = (self.place(index), self.value(index), Self::converted(index));
            let of = |input: TokenStream, conversion: &TokenStream| glue!({ let __value = #input; #conversion });
            let made = |made: TokenStream| {
                let stars = vec![glue!(*); crate::imposter::types::referent(&param.seen).1];
                [glue!(let #converted = #made;), glue!(&#(#stars)* #converted), glue!(#converted)]
            };
            let coerced = |reference: TokenStream| {
                let checked = super::reference_to(&self.method.inferred(&param.checked));
                glue!(::core::convert::identity::<#checked>(#reference))
            };
            match &param.view {
                View::Plain(_) if self.host == Host::Spy && SelfUse::of(written) != SelfUse::None => {
                    [TokenStream::new(), glue!(&#place.__mock), SelfUse::of(written).field(&value, &glue!(__mock))]
                }
                View::Plain(depth) => {
                    let stars = vec![glue!(*); *depth];
                    [TokenStream::new(), glue!(&#(#stars)* #place), value]
                }
                View::Borrowed { check, answer, is_mutable } => {
                    let lent = if *is_mutable { glue!(&mut #place) } else { glue!(&#place) };
                    [TokenStream::new(), coerced(of(glue!(&#place), check)), of(lent, answer)]
                }
                View::Copied(conversion) => made(of(glue!(&#place), conversion)),
                View::Consumed { conversion, .. } => made(of(value, conversion)),
                View::Deferred { check, answer } => [TokenStream::new(), coerced(of(glue!(&#place), check)), of(value, answer)],
            }
        })
    }

    fn consumes(&self) -> bool {
        self.method.params.iter().any(|param| matches!(param.view, View::Consumed { .. }))
    }

    /// Whether a body or a real object can still be called once the check has had the arguments.
    fn can_pass_on(&self) -> bool {
        let mut params = self.method.params.iter().zip(input_types(&self.method.written));
        params.all(|(param, written)| match param.view {
            View::Consumed { can_replace, .. } => {
                let name = name_of(written);
                let uses = crate::syntax::words(&self.method.written.inputs);
                can_replace && uses.iter().filter(|word| **word == name).count() <= 1
            }
            _ => true,
        })
    }

    /// `path::<..>(receiver, arguments..)`, for a body or a real object.
    pub fn pass_on(
        &self,
        path: &TokenStream,
        receiver: Option<TokenStream>,
        after_check: bool,
        adapt: &dyn Fn(usize, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let method = self.method;
        let is_replaced = |index: usize| {
            after_check && matches!(method.params[index].view, View::Consumed { .. })
        };
        let arguments = (0..method.params.len()).list_of(|index| {
            if is_replaced(index) {
                Self::converted(index).into_token_stream()
            } else {
                adapt(index, self.value(index))
            }
        });
        let is_inferred = |name: &Ident| {
            input_types(&method.written)
                .enumerate()
                .any(|(index, input)| is_replaced(index) && *name == name_of(input))
        };
        let (turbofish, receiver) = (turbofish(&method.written, &is_inferred), receiver.as_slice());
        guarded(&method.written, glue!(#path #turbofish(#(#receiver,)* #(#arguments),*)))
    }

    fn body_call(&self, after_check: bool) -> TokenStream {
        let receiver = match self.method.receiver {
            Receiver::None => None,
            Receiver::Pinned { .. } => Some(glue!(::core::pin::Pin::new(__this))),
            _ => Some(glue!(__this)),
        };
        self.leave_with(
            self.pass_on(
                &bodies::path(self.model, self.method),
                receiver,
                after_check,
                &|_, value| value,
            ),
            after_check,
        )
    }

    /// Returns what a body or a real object gives, from `call`, which may be a future.
    pub fn leave_with(&self, call: TokenStream, after_check: bool) -> TokenStream {
        let runtime = self.runtime;
        match self.method.outcome.timing {
            Timing::Now => {
                let result = self.merged(call);
                glue!(return #result;)
            }
            Timing::Lazy { .. } => {
                let (finish, result) = (
                    after_check.then(|| glue!(::core::mem::drop(__call);)),
                    self.merged(glue!(__future.await)),
                );
                glue!(let __future = #call; #finish return #result;)
            }
            Timing::Eager { is_boxed, .. } => {
                let merged = self.merged(glue!(__future.await));
                let future = if self.method.outcome.opaque.is_some() {
                    glue!({ let __future = #call; async move { #merged } })
                } else {
                    call
                };
                let future = glue!(__call.watch(#runtime::Box::pin(#future)));
                if is_boxed {
                    glue!(return #runtime::Box::pin(#future);)
                } else {
                    glue!(return #runtime::Either::Right(#future);)
                }
            }
        }
    }

    fn passes_on(&self) -> bool {
        self.method.body.is_some() || self.host != Host::Mock
    }

    fn in_opaque(
        &self,
        result: TokenStream,
        change: &dyn Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let inside = change(glue!(__value));
        if self.method.outcome.opaque.as_ref().is_some_and(|opaque| opaque.is_inside) {
            glue!((#result).map(|__value| #inside))
        } else {
            change(result)
        }
    }

    /// Gives an `impl Trait` from elsewhere the type that an answer's has.
    fn merged(&self, result: TokenStream) -> TokenStream {
        let (runtime, Some(opaque)) = (self.runtime, &self.method.outcome.opaque) else {
            return result;
        };
        let boxing = &opaque.boxing;
        match opaque.merging {
            Merging::Either => {
                self.in_opaque(result, &|value| glue!(#runtime::Either::Right(#value)))
            }
            Merging::Reboxed => {
                let seen = self.method.inferred(&self.method.outcome.seen);
                let boxed = self.in_opaque(result, &|value| glue!(#runtime::Shape::<#runtime::Now, #runtime::#boxing>::NEW.whole(#value) as _));
                glue!(::core::convert::identity::<#seen>(#boxed))
            }
            Merging::Impossible => result,
        }
    }

    /// From what an answer gives to what the method returns.
    fn real_result(&self, result: TokenStream) -> TokenStream {
        let (runtime, outcome) = (self.runtime, &self.method.outcome);
        let result = match &outcome.conversion {
            Some(conversion) => glue!({ let __value = #result; #conversion }),
            None => result,
        };
        match outcome.opaque.as_ref().map(|opaque| opaque.merging) {
            Some(Merging::Either) if self.passes_on() => {
                self.in_opaque(result, &|value| glue!(#runtime::Either::Left(#value)))
            }
            Some(Merging::Impossible) if self.passes_on() => {
                let (handle, name) = (self.handle(), self.method.name().to_string());
                let why =
                    "a spy cannot replace a result of the real object's own `impl Trait` type";
                glue!({ let _ = #result; #handle.fail(#name, #why) })
            }
            _ if self.host == Host::Spy => self.answered_as_spy(result),
            _ => result,
        }
    }

    /// A view that uses its argument up is not made unless some line could want it.
    fn shortcut(&self) -> Option<TokenStream> {
        let (handle, entry) = (self.handle(), &self.entry);
        let is_needed =
            self.consumes() && self.passes_on() && !(self.model.records() && self.can_pass_on());
        is_needed.then(|| {
            let record = self.record(None);
            let leave =
                if self.host == Host::Mock { self.body_call(false) } else { self.forward(None) };
            let runtime = self.runtime;
            glue!(if #handle.leaves_to_body(#entry) { let mut __call = #runtime::Call::PASSED_ON; #record #leave })
        })
    }

    fn serve(&self) -> TokenStream {
        let (runtime, method, handle, entry) =
            (self.runtime, self.method, self.handle(), &self.entry);
        let views = self.views();
        let (made, checked) =
            (views.iter().list_of(|view| &view[0]), views.iter().list_of(|view| view[1].clone()));
        let (check_type, seen) =
            (method.shared_check_type(self.model), method.inferred(&method.outcome.seen));
        let key = method
            .key(self.model)
            .map_or_else(|| glue!(#runtime::None), |key| glue!(#runtime::Some(&#key)));
        let fallback = if self.host == Host::Mock {
            glue!(__default.fallback)
        } else {
            glue!(#runtime::Fallback::RealObject)
        };
        let record = self.record(Some(&checked));
        let place = if self.keeps_its_place() {
            glue!(#runtime::Some(__place))
        } else {
            glue!(#runtime::None)
        };

        let name = method.name().to_string();
        let stuck = glue!(#handle.fail(#name, "the call cannot be passed on, since matching it has used up a generic argument"););
        let body = (method.body.is_some() && self.host != Host::SpyPart)
            .then(|| if self.can_pass_on() { self.body_call(true) } else { stuck.clone() });
        let body = body.map(|body| glue!(if __call.runs_body() { #body }));
        let forward = (self.host != Host::Mock)
            .then(|| if self.can_pass_on() { self.forward(Some(&checked)) } else { stuck });
        let forward = forward.map(|forward| glue!(if !__call.has_answer() { #forward }));

        let reply = self.reply(&views.iter().list_of(|view| &view[2]));
        glue! {
            #(#made)*
            let __default = #runtime::DefaultOf::<#seen>::PROBE.__find();
            let mut __call = #handle.serve(
                #entry,
                #key,
                &#runtime::Args::<#check_type, _>(&(#(#checked,)*), __Phantom),
                &[#(&#runtime::Peek(#checked).shown()),*],
                #fallback,
                #place,
            );
            #record #body #forward #reply
        }
    }

    fn answer_receiver(&self) -> TokenStream {
        let (runtime, root, handle) = (self.runtime, &self.runtime.root, self.handle());
        let is_mutable = self.method.receiver.borrow().is_some_and(|(_, is_mutable)| is_mutable);
        let is_mutable = is_mutable && (self.method.outcome.mentions_self || !self.model.is_copy());
        let borrow = if is_mutable { glue!(&mut) } else { glue!(&) };
        match (self.method.receiver.borrow(), self.method.outcome.mentions_self) {
            (Some(_), true) if self.host == Host::Spy => glue!(#borrow __this.__mock),
            (Some(_), true) => glue!(#borrow *__this),
            (Some(_), false) => glue!(#borrow #handle),
            (None, true) if self.method.has_receiver() => {
                glue!(#root::Mock::__from_handle(<#runtime::Handle as ::core::clone::Clone>::clone(&#handle)))
            }
            (None, _) => glue!(()),
        }
    }

    fn reply(&self, arguments: &[&TokenStream]) -> TokenStream {
        let (runtime, receiver, answer_type) =
            (self.runtime, self.answer_receiver(), self.method.stored_answer_type());
        let answered = |default: TokenStream| {
            glue! {
                match __call.answer::<#answer_type>() {
                    #runtime::Some(__answer) => (*__answer)(#receiver, #runtime::Shape::NEW, (#(#arguments,)*)),
                    #runtime::None => #default,
                }
            }
        };
        match self.method.outcome.timing {
            Timing::Now if self.method.params.iter().all(|param| matches!(param.view, View::Plain(_))) => self.real_result(glue! {
 __call.reply::<#answer_type, _, _, _, _>(__default.make, #receiver, #runtime::Shape::NEW, (#(#arguments,)*))
 }),
 Timing::Now => self.real_result(answered(glue!((__default.make)()))),
            Timing::Lazy { .. } => {
                let (reply, result) = (
                    answered(glue!(#runtime::Reply::Now((__default.make)()))),
                    self.real_result(glue!(__now)),
                );
                glue!(match #reply { #runtime::Reply::Now(__now) => return #result, #runtime::Reply::Later(__later) => __later })
            }
            Timing::Eager { is_send, is_boxed, .. } => {
                let lazily = glue!(#runtime::lazily(__default.make));
                let reply =
                    answered(if is_send { lazily } else { glue!(#runtime::Reply::Later(#lazily)) });
                let reply = if is_send { reply } else { glue!((#reply).into_future()) };
                let outcome = &self.method.outcome;
                let result = self.real_result(glue!(__future.await));
                let future = if outcome.conversion.is_none() && outcome.opaque.is_none() {
                    glue!(__future)
                } else {
                    {
                        let stashes = self.borrow_stashes();
                        glue!(async move { #stashes #result })
                    }
                };
                let future = match (is_boxed, self.passes_on()) {
                    (true, _) => glue!(#runtime::Box::pin(#future)),
                    (false, true) => glue!(#runtime::Either::Left(#future)),
                    (false, false) => future,
                };
                glue!(let __future = #reply; let __future = __call.watch(__future); #future)
            }
        }
    }
}
