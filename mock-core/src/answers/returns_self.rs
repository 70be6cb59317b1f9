//! Answers of type `Self`.

use std::rc::Rc;
use std::sync::Arc;

use crate::impostor::{Handle, HasHandle, Mock};

/// An inherited method that returns `Self` is answered with a mock of the trait that extends it.
#[diagnostic::on_unimplemented(
    message = "this method returns `Self`, so its answer is an impostor of the same trait",
    label = "this is a `{Self}`",
    note = "to fail the call instead, write `.panics(..)`"
)]
pub trait Extends<Base> {
    fn narrow(self) -> Base;
}

#[diagnostic::do_not_recommend]
impl<M: Mock> Extends<M> for M {
    fn narrow(self) -> M {
        self
    }
}

/// Another mock of the same impostor.
pub fn same_impostor<M: Mock>(other: &Handle) -> M {
    M::__from_handle(other.clone())
}

pub struct AsItIs;
pub struct Cloned;
pub struct Shared;
pub struct Wrapped<How>(How);

#[diagnostic::on_unimplemented(
    message = "`.returns_self()` needs a method that has a receiver and returns `Self`, \
               `&Self` or `&mut Self`",
    label = "this method returns `{R}`"
)]
pub trait GivesSelf<R, How> {
    fn give(self) -> R;
}

macro_rules! gives_self {
    ($([$($generics:tt)*] $receiver:ty => $result:ty, $how:ty: |$this:ident| $body:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> GivesSelf<$result, $how> for $receiver {
            fn give($this) -> $result {
                $body
            }
        }
    )*};
}

gives_self! {
    [M: HasHandle] M => M, AsItIs: |self| self;
    ['s, M: HasHandle] &'s mut M => &'s M, Shared: |self| self;
    [M: Mock + HasHandle] &M => M, Cloned: |self| same_impostor(self.handle());
    [M: Mock + HasHandle] &mut M => M, Cloned: |self| same_impostor(self.handle());
    [T: GivesSelf<R, How>, R, How] T => Option<R>, Wrapped<How>: |self| Some(self.give());
    [T: GivesSelf<R, How>, R, E, How] T => Result<R, E>, Wrapped<How>: |self| Ok(self.give());
    [T: GivesSelf<R, How>, R, How] T => Box<R>, Wrapped<How>: |self| Box::new(self.give());
    [T: GivesSelf<R, How>, R, How] T => Rc<R>, Wrapped<How>: |self| Rc::new(self.give());
    [T: GivesSelf<R, How>, R, How] T => Arc<R>, Wrapped<How>: |self| Arc::new(self.give());
}
