//! The real object behind a spy.

use std::any::Any;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::rc::Rc;
use std::sync::Arc;

use crate::impostor::{Handle, Impostor, Mock, MockType};

const ABSENT: &str = "this spy has no real object: it replays a tape, or a line's answer made it";
const SHARED: &str =
    "the spy cannot move or change its real object while that is shared through `Rc` or `Arc`";

/// The pointer that a spy keeps the real object in.
pub trait Holder: Deref<Target: Sized> + Sized {
    fn hold(real: Self::Target) -> Self;
    #[track_caller]
    fn unshared(this: &mut Self) -> &mut Self::Target;
    #[track_caller]
    fn release(this: Self) -> Self::Target;
}

impl<T> Holder for Box<T> {
    fn hold(real: T) -> Self {
        Box::new(real)
    }

    fn unshared(this: &mut Self) -> &mut T {
        this
    }

    fn release(this: Self) -> T {
        *this
    }
}

macro_rules! counted_holder {
    ($($pointer:ident),*) => {$(
        impl<T> Holder for $pointer<T> {
            fn hold(real: T) -> Self {
                $pointer::new(real)
            }

            fn unshared(this: &mut Self) -> &mut T {
                $pointer::get_mut(this).expect(SHARED)
            }

            fn release(this: Self) -> T {
                $pointer::into_inner(this).expect(SHARED)
            }
        }
    )*};
}

counted_holder!(Rc, Arc);

pub struct Spied<H> {
    real: Option<H>,
    pub(crate) tape: Option<Arc<dyn Any + Send + Sync>>,
}

impl<H: UnwindSafe> UnwindSafe for Spied<H> {}
impl<H: RefUnwindSafe> RefUnwindSafe for Spied<H> {}

impl<H: Holder> Spied<H> {
    pub fn new(real: H::Target) -> Self {
        Spied { real: Some(H::hold(real)), tape: None }
    }

    #[must_use]
    pub fn absent() -> Self {
        Spied { real: None, tape: None }
    }

    #[track_caller]
    pub fn holder(&self) -> &H {
        self.real.as_ref().expect(ABSENT)
    }

    #[track_caller]
    pub fn shared(&self) -> &H::Target {
        self.holder()
    }

    #[track_caller]
    pub fn unique(&mut self) -> &mut H::Target {
        H::unshared(self.real.as_mut().expect(ABSENT))
    }

    #[track_caller]
    pub fn take(&mut self) -> H::Target {
        H::release(self.real.take().expect(ABSENT))
    }

    #[must_use]
    pub fn duplicate(&self, clone: fn(&H::Target) -> H::Target) -> Self {
        Spied { real: self.real.as_deref().map(clone).map(H::hold), tape: self.tape.clone() }
    }
}

impl Handle {
    #[must_use]
    pub fn of_spy<M: Mock>(name: &'static str) -> Handle {
        Impostor::new(&MockType { name, ..M::__TYPE }, None).into()
    }
}
