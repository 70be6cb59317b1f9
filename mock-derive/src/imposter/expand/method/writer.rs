//! Whose method is being written, and how its body names what it was given.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::imposter::expand::closure_types::Mocked;
use crate::imposter::model::{Method, Mock};
use crate::runtime::Runtime;
use crate::syntax::tokens::local;

#[derive(Clone, Copy, PartialEq)]
pub enum Host {
    Mock,
    Spy,
    /// A hidden method of the mock, through which the spy of an extending trait forwards.
    SpyPart,
}

pub struct MethodWriter<'m> {
    pub(super) mocked: &'m Mocked<'m>,
    pub(super) mock: &'m Mock,
    pub(super) method: &'m Method,
    pub(super) runtime: &'m Runtime,
    pub(super) host: Host,
}

impl<'m> MethodWriter<'m> {
    pub fn new(mocked: &'m Mocked<'m>, host: Host) -> Self {
        let Mocked { mock, method, runtime, .. } = mocked;
        MethodWriter { mocked, mock, method, runtime, host }
    }

    pub(super) fn handle(&self) -> TokenStream {
        match (self.method.has_receiver(), self.host) {
            (false, _) => quote!(__statics),
            (true, Host::Spy) => quote!(__this.impostor_mock.impostor),
            (true, _) => quote!(__this.impostor),
        }
    }

    /// Whether the arguments travel into a `Send` future, inside a `Carry` or a `Confined`.
    pub(super) fn carries(&self) -> bool {
        self.method.outcome.timing.sends_arguments()
    }

    /// The argument as a place.
    pub(super) fn place(&self, index: usize) -> TokenStream {
        let name = &self.mocked.arguments[index];
        if self.carries() { quote!((*#name)) } else { quote!(#name) }
    }

    /// The argument as a value.
    pub(super) fn value(&self, index: usize) -> TokenStream {
        let name = &self.mocked.arguments[index];
        if self.carries() { quote!(#name.into_inner()) } else { quote!(#name) }
    }

    /// Whether a call may go on to a body or to a real object.
    pub(super) fn passes_on(&self) -> bool {
        self.method.body.is_some() || self.host != Host::Mock
    }

    pub(super) fn optional(&self, value: Option<impl ToTokens>) -> TokenStream {
        value.map_or_else(|| quote!(__None), |value| quote!(__Some(#value)))
    }

    /// An `Option` of a reference to the method's key.
    pub(super) fn borrowed_key(&self) -> TokenStream {
        self.optional(self.mocked.key().map(|key| quote!(&#key)))
    }

    /// A statement that fails the call.
    pub(super) fn fail(&self, why: &str) -> TokenStream {
        let (handle, name) = (self.handle(), self.method.name().to_string());
        quote!(#handle.fail(#name, #why))
    }

    pub(super) fn create_stashes(&self) -> TokenStream {
        let (runtime, borrows) = (self.runtime, self.borrow_stashes());
        let owners = (0..self.method.stashes.len()).map(|index| local("stash_owner", index));
        let (handle, entry) = (self.handle(), &self.mocked.entry);
        let json = self
            .method
            .uses_json
            .then(|| quote!(let __json_owner = #runtime::Json::new(&#handle, #entry);));
        quote! {
            #(let #owners = #runtime::Stash::default();)*
            #json
            #borrows
        }
    }

    /// Closures share a stash by reference. A future that outlasts the method takes it along.
    pub(super) fn borrow_stashes(&self) -> TokenStream {
        let stashes = &self.method.stashes;
        let owners = (0..stashes.len()).map(|index| local("stash_owner", index));
        let json = self.method.uses_json.then(|| quote!(let __json = &__json_owner;));
        quote!(#(let #stashes = &#owners;)* #json)
    }
}
