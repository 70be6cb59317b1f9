//! Matching an object by where it lives.

use std::any::type_name;
use std::fmt::{self, Formatter};
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use super::Matcher;

/// Accepts the very object that a reference, an `Rc` or an `Arc` leads to, and no equal one.
///
/// Only its address and size are kept, so the object must stay alive and in place. They cannot
/// tell apart two values without a size, nor, behind `dyn`, a struct and its only field.
///
/// ```
/// # use imposterize::prelude::*;
/// use std::sync::Arc;
///
/// let config = Arc::new(1);
/// assert_that!(Arc::clone(&config), same_instance(&config));
/// assert_that!(Arc::new(1), not(same_instance(&config)));
/// ```
///
/// # Panics
///
/// Outside this crate's macros, a reference to an `Rc` or `Arc` is refused: pass a clone.
#[track_caller]
pub fn same_instance<P: Pointer>(object: P) -> SameInstance<P::Kind> {
    let target = type_name::<P::Target>();
    assert!(
        !target.starts_with("alloc::sync::Arc<") && !target.starts_with("alloc::rc::Rc<"),
        "`same_instance` was given the address of an `Rc` or `Arc` itself: pass a clone of it",
    );
    SameInstance(Extent::of(&*object), PhantomData)
}

pub struct SameInstance<Kind>(Extent, PhantomData<Kind>);
/// The marker is covariant, so that a `dyn Shape + 'static` can be compared with a `&dyn Shape`
/// argument, whose object may have any lifetime.
pub struct Borrowed<T: ?Sized>(PhantomData<fn() -> Box<T>>);
pub struct Counted;

pub trait Pointer: Deref {
    type Kind;
}

impl<T: ?Sized> Pointer for &T {
    type Kind = Borrowed<T>;
}

impl<T: ?Sized> Pointer for Rc<T> {
    type Kind = Counted;
}

impl<T: ?Sized> Pointer for Arc<T> {
    type Kind = Counted;
}

/// A slice starts where its prefixes do, and a struct where one of its fields does.
#[derive(PartialEq)]
struct Extent {
    address: usize,
    bytes: usize,
}

impl Extent {
    fn of<T: ?Sized>(value: &T) -> Self {
        Extent { address: std::ptr::from_ref(value).addr(), bytes: size_of_val(value) }
    }
}

macro_rules! by_address {
    ($($kind:ty: $actual_type:ty => |$actual:ident| $object:expr;)*) => {$(
        impl<T: ?Sized> Matcher<$actual_type> for SameInstance<$kind> {
            fn matches(&self, $actual: &$actual_type) -> bool {
                Extent::of::<T>($object) == self.0
            }

            fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
                write!(f, "the instance at {:#x}", self.0.address)
            }

            fn explain(&self, $actual: &$actual_type, f: &mut Formatter<'_>) -> fmt::Result {
                let Extent { address, bytes } = Extent::of::<T>($object);
                match address == self.0.address {
                    true => write!(f, "starts there, but has {bytes} bytes, not {}", self.0.bytes),
                    false => write!(f, "is another instance, at {address:#x}"),
                }
            }
        }
    )*};
}

by_address! {
    Borrowed<T>: T => |actual| actual;
    Borrowed<T>: &T => |actual| actual;
    Counted: Rc<T> => |actual| actual;
    Counted: Arc<T> => |actual| actual;
}

combinable!(SameInstance<Kind>);

/// Lets the macros turn `&Arc<T>` and `&Rc<T>` into clones, and pass other pointers on.
pub struct PointerTo<P>(pub P);

impl<T: ?Sized> PointerTo<&Arc<T>> {
    pub fn __pointer(self) -> Arc<T> {
        Arc::clone(self.0)
    }
}

impl<T: ?Sized> PointerTo<&Rc<T>> {
    pub fn __pointer(self) -> Rc<T> {
        Rc::clone(self.0)
    }
}

pub trait OtherPointer<P> {
    fn __pointer(self) -> P;
}

impl<P> OtherPointer<P> for PointerTo<P> {
    fn __pointer(self) -> P {
        self.0
    }
}

#[diagnostic::on_unimplemented(
    message = "`verify!` sees a copy of this argument, so `same_instance` cannot tell where it was",
    label = "is no `Arc` or `Rc`",
    note = "state the call in `expectations!` before it is made, or compare the argument by its value"
)]
pub trait IsCounted<Owned> {
    fn into_owned(self) -> Owned;
}

macro_rules! counted {
    ($($pointer:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ?Sized> IsCounted<Self> for $pointer<T> {
            fn into_owned(self) -> Self {
                self
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: ?Sized> IsCounted<$pointer<T>> for &$pointer<T> {
            fn into_owned(self) -> $pointer<T> {
                $pointer::clone(self)
            }
        }
    )*};
}

counted!(Arc, Rc);

impl<P> PointerTo<P> {
    /// Takes only a pointer whose recorded copy still leads to the same object.
    pub fn __counted_pointer<Owned>(self) -> Owned
    where
        P: IsCounted<Owned>,
    {
        self.0.into_owned()
    }
}
