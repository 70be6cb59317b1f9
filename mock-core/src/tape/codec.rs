//! Finding out, type by type, what serde can do for an argument or a result.
//!
//! Each probe derefs to a weaker one while its bounds do not hold, down to one that names the type.

use std::any::type_name;
use std::borrow::Borrow;
use std::marker::PhantomData;
use std::sync::OnceLock;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::decode::decode;
use super::encode::{Style, encode};
use super::fidelity::{Encoded, RoundTrip};
use super::json::{Json, Node};
use super::witness::Witness;
use crate::impostor::{Handle, Shelf};
use crate::text::short_type_name;

pub(super) fn lacks<T: ?Sized>(what: &str) -> String {
    format!("is a `{}`, which does not implement {what}", short_type_name(type_name::<T>()))
}

pub(super) fn encoded<T: Serialize + ?Sized>(value: &T, style: Style) -> Encoded {
    encode(value, style).map_err(|error| format!("cannot be serialised: {error}"))
}

pub(super) fn decoded<T: DeserializeOwned>(node: Node<'_>) -> Result<T, String> {
    decode(node).map_err(|error| {
        format!("cannot be read as a `{}`: {error}", short_type_name(type_name::<T>()))
    })
}

macro_rules! derefs {
    ($($probe:ident<$($life:lifetime,)? $param:ident> => $next:ty;)*) => {$(
        pub struct $probe<$($life,)? $param: ?Sized>($next);

        impl<$($life,)? $param: ?Sized> std::ops::Deref for $probe<$($life,)? $param> {
            type Target = $next;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl<$($life,)? $param: ?Sized> std::ops::DerefMut for $probe<$($life,)? $param> {
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.0
            }
        }
    )*};
}

pub(super) use derefs;

derefs! {
    EncoderOf<'a, T> => NoEncoder<'a, T>;
    CodecOf<R> => OkCodec<R>;
    OkCodec<R> => NoCodec<R>;
    LendingCodec<R> => LendingOkCodec<R>;
    LendingOkCodec<R> => NoCodec<R>;
}

pub struct NoEncoder<'a, T: ?Sized>(&'a T);

pub fn encoder<T: ?Sized>(argument: &T) -> EncoderOf<'_, T> {
    EncoderOf(NoEncoder(argument))
}

impl<T: Serialize + ?Sized> EncoderOf<'_, T> {
    pub fn __encode(&self) -> Encoded {
        encoded(self.0.0, Style::default())
    }
}

impl<T: ?Sized> NoEncoder<'_, T> {
    pub fn __encode(&self) -> Encoded {
        Err(lacks::<T>("`Serialize`"))
    }
}

/// How a result is written and read. `Lender` is a shelf, for a result that borrows.
pub struct Codec<R, Lender> {
    encode: fn(&R, Style) -> Encoded,
    decode: fn(Node<'_>, Lender) -> Result<R, String>,
    lender: Lender,
}

impl<R, Lender: Copy> Codec<R, Lender> {
    pub(super) fn write(&self, value: &R, witness: &Witness<R>) -> Encoded {
        RoundTrip { value, witness, encode: &self.encode, decode: &|node| self.read(node) }
            .faithful()
    }

    pub(super) fn read(&self, node: Node<'_>) -> Result<R, String> {
        (self.decode)(node, self.lender)
    }
}

pub struct NoCodec<R: ?Sized>(pub(super) PhantomData<fn(&R)>);

impl<R> CodecOf<R> {
    pub const PROBE: Self = CodecOf(OkCodec(NoCodec(PhantomData)));
}

impl<R> LendingCodec<R> {
    pub const PROBE: Self = LendingCodec(LendingOkCodec(NoCodec(PhantomData)));
}

pub fn shelf_of(handle: &Handle) -> &Shelf {
    &handle.impostor.shelf
}

/// For a result that does not borrow from the spy.
pub fn lasting_shelf() -> &'static Shelf {
    static SHELF: OnceLock<Shelf> = OnceLock::new();
    SHELF.get_or_init(Shelf::default)
}

impl<R: Serialize + DeserializeOwned> CodecOf<R> {
    pub fn __find(&self, _: &Shelf) -> Codec<R, ()> {
        Codec { encode: encoded, decode: |value, ()| decoded(value), lender: () }
    }
}

impl<'s, R: Lendable<'s>> LendingCodec<R> {
    pub fn __find(&self, lender: &'s Shelf) -> Codec<R, &'s Shelf> {
        Codec { encode: encoded, decode: lent, lender }
    }
}

impl<T: Serialize + DeserializeOwned, E> OkCodec<Result<T, E>> {
    pub fn __find(&self, _: &Shelf) -> Codec<Result<T, E>, ()> {
        Codec {
            encode: encode_ok,
            decode: |value, ()| decoded(inside_ok::<E>(value)?).map(Ok),
            lender: (),
        }
    }
}

impl<'s, T: Lendable<'s>, E> LendingOkCodec<Result<T, E>> {
    pub fn __find(&self, lender: &'s Shelf) -> Codec<Result<T, E>, &'s Shelf> {
        Codec {
            encode: encode_ok,
            decode: |value, lender| lent(inside_ok::<E>(value)?, lender).map(Ok),
            lender,
        }
    }
}

impl<R> NoCodec<R> {
    pub fn __find(&self, _: &Shelf) -> Codec<R, ()> {
        Codec {
            encode: |_, _| Err(lacks::<R>(BOTH)),
            decode: |_, ()| Err(lacks::<R>(BOTH)),
            lender: (),
        }
    }
}

const BOTH: &str = "both `Serialize` and `Deserialize`";

fn encode_ok<T: Serialize, E>(result: &Result<T, E>, style: Style) -> Encoded {
    let value = result.as_ref().map_err(|_| format!("is an `Err` that {}", lacks::<E>(BOTH)))?;
    Ok(Json::tagged("Ok", &encoded(value, style)?.0))
}

fn inside_ok<E>(node: Node<'_>) -> Result<Node<'_>, String> {
    node.under("Ok").ok_or_else(|| format!("is no `Ok`, and the error {}", lacks::<E>(BOTH)))
}

/// A result that borrows, and that can be rebuilt from values which the impostor keeps.
pub trait Lendable<'s>: Serialize {
    type Owned: Serialize + DeserializeOwned;
    fn lend(owned: Self::Owned, lender: &'s Shelf) -> Self;
}

fn lent<'s, R: Lendable<'s>>(value: Node<'_>, lender: &'s Shelf) -> Result<R, String> {
    Ok(R::lend(decoded(value)?, lender))
}

impl<'s, T> Lendable<'s> for &'s T
where
    T: ToOwned<Owned: Serialize + DeserializeOwned + Send + Sync + 'static> + Serialize + ?Sized,
{
    type Owned = T::Owned;

    fn lend(owned: T::Owned, lender: &'s Shelf) -> Self {
        lender.keep(owned).borrow()
    }
}

impl<'s, T: Lendable<'s>> Lendable<'s> for Option<T> {
    type Owned = Option<T::Owned>;

    fn lend(owned: Self::Owned, lender: &'s Shelf) -> Self {
        owned.map(|inside| T::lend(inside, lender))
    }
}

impl<'s, T: Lendable<'s>> Lendable<'s> for Vec<T> {
    type Owned = Vec<T::Owned>;

    fn lend(owned: Self::Owned, lender: &'s Shelf) -> Self {
        owned.into_iter().map(|item| T::lend(item, lender)).collect()
    }
}

impl<'s, T: Lendable<'s>, E: Serialize + DeserializeOwned> Lendable<'s> for Result<T, E> {
    type Owned = Result<T::Owned, E>;

    fn lend(owned: Self::Owned, lender: &'s Shelf) -> Self {
        owned.map(|inside| T::lend(inside, lender))
    }
}
