//! Letting a struct or variant pattern look through a reference, a `Box`, `Rc` or `Arc`.

use std::rc::Rc;
use std::sync::Arc;

pub struct AsItIs;
pub struct Dereferenced;

#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot be like a `{Whole}`",
    note = "for what an `Option` or a `Result` holds, write `Some(..)`, `Ok(..)` or `Err(..)` round it",
    note = "inside an `anyhow::Error` or a boxed error, write `caused_by::<{Whole}>(..)` round it"
)]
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
    ($($pointer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T> Holds<T, Dereferenced> for $pointer {
            fn held(&self) -> &T {
                self
            }
        }
    )*};
}

holds!(&T, Box<T>, Rc<T>, Arc<T>);

/// The pattern that the result meets decides its type.
pub fn unboxed<Whole: ?Sized, How>(actual: &(impl Holds<Whole, How> + ?Sized)) -> &Whole {
    actual.held()
}

pub struct Behind<How>(How);

/// Holds for a `Constant`, and for any number of references to one.
#[diagnostic::on_unimplemented(message = "a `{Self}` cannot be like a `{Constant}`")]
pub trait LeadsTo<Constant, How> {
    fn end(&self) -> &Constant;
}

#[diagnostic::do_not_recommend]
impl<Constant> LeadsTo<Constant, AsItIs> for Constant {
    fn end(&self) -> &Constant {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<T: LeadsTo<Constant, How>, Constant, How> LeadsTo<Constant, Behind<How>> for &T {
    fn end(&self) -> &Constant {
        T::end(self)
    }
}

/// Looks through as many references as it takes for `actual` to meet a constant in a pattern.
pub fn like_constant<'a, Constant, How>(
    actual: &'a impl LeadsTo<Constant, How>,
    _: &Constant,
) -> &'a Constant {
    actual.end()
}
