//! Letting a struct or variant pattern look into a `Box`, `Rc` or `Arc`.

use std::rc::Rc;
use std::sync::Arc;

pub struct AsItIs;
pub struct Dereferenced;

#[diagnostic::on_unimplemented(message = "a `{Self}` cannot be like a `{Whole}`")]
pub trait Holds<Whole: ?Sized, How> {
    fn held(&self) -> &Whole;
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized> Holds<T, AsItIs> for T {
    fn held(&self) -> &T {
        self
    }
}

macro_rules! holds {
    ($($pointer:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T> Holds<T, Dereferenced> for $pointer<T> {
            fn held(&self) -> &T {
                self
            }
        }
    )*};
}

holds!(Box, Rc, Arc);

/// The pattern that the result meets decides its type.
pub fn unboxed<Whole: ?Sized, How>(actual: &(impl Holds<Whole, How> + ?Sized)) -> &Whole {
    actual.held()
}
