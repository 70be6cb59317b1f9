//! `.when(subject)`, and finding the implementor inside the subject.
//!
//! Method lookup tries `When`, `&mut When`, and then each level that `When` derefs to. Each of
//! these offers another reading of the subject, and the first that has the method wins.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::checks::{Flag, Judges};
use super::judge::Judge;

const CALLED_ONCE: &str = "`assert_thrown!` checks one call";

pub struct Chain<Held, Check, Thrown> {
    held: Option<Held>,
    judge: Option<Judge<Check>>,
    thrown: PhantomData<fn() -> Thrown>,
}

impl<Held, Check, Thrown> Chain<Held, Check, Thrown> {
    pub(super) fn judge(&mut self) -> Judge<Check> {
        self.judge.take().expect(CALLED_ONCE)
    }

    pub(super) fn take(&mut self) -> Held {
        self.held.take().expect(CALLED_ONCE)
    }

    fn held(&self) -> &Held {
        self.held.as_ref().expect(CALLED_ONCE)
    }

    fn held_mut(&mut self) -> &mut Held {
        self.held.as_mut().expect(CALLED_ONCE)
    }
}

macro_rules! levels {
    ($($level:ident($next:ident)),*) => {$(
        #[must_use = "`assert_thrown!` checks nothing until a method is called"]
        pub struct $level<Held, Check, Thrown>($next<Held, Check, Thrown>);

        impl<Held, Check, Thrown> Deref for $level<Held, Check, Thrown> {
            type Target = $next<Held, Check, Thrown>;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl<Held, Check, Thrown> DerefMut for $level<Held, Check, Thrown> {
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.0
            }
        }
    )*};
}

levels!(When(Second), Second(Third), Third(Fourth), Fourth(Fifth), Fifth(Chain));

impl<Check> Judge<Check> {
    /// Names what the call is made on: an implementor, a pointer to one, or a closure.
    pub fn when<Held, Thrown>(self, subject: Held) -> When<Held, Check, Thrown> {
        When(Second(Third(Fourth(Fifth(Chain {
            held: Some(subject),
            judge: Some(self),
            thrown: PhantomData,
        })))))
    }
}

/// What the generated `..Thrown` traits are implemented for.
pub trait Subject: Sized {
    type Implementor: ?Sized;
    /// What `when` was given.
    type Held;
    type Check;
    type Thrown;
    fn __chain(&mut self) -> &mut Chain<Self::Held, Self::Check, Self::Thrown>;
    fn __implementor(&self) -> &Self::Implementor;

    fn __judge(&mut self) -> Judge<Self::Check> {
        self.__chain().judge()
    }

    fn __take(&mut self) -> Self::Held {
        self.__chain().take()
    }
}

/// The bound of a generated method: the subject's matcher fits what a call that returns `R` throws.
pub trait Throws<R, const IS_RESULT: bool>:
    Subject<Check: Judges<R, Flag<IS_RESULT>, <Self as Subject>::Thrown>>
{
}

impl<S: Subject, R, const IS_RESULT: bool> Throws<R, IS_RESULT> for S where
    S::Check: Judges<R, Flag<IS_RESULT>, S::Thrown>
{
}

#[diagnostic::on_unimplemented(
    message = "this method takes `&mut self`",
    note = "give `.when(..)` the object, or `&mut` of it"
)]
pub trait SubjectMut: Subject {
    fn __implementor_mut(&mut self) -> &mut Self::Implementor;
}

macro_rules! subjects {
    ($($subject:ty => $implementor:ty, [$($star:tt)*] where [$($shared:tt)*] mut [$($unique:tt)*];)*) => {$(
        impl<Held: $($shared)*, Check, Thrown> Subject for $subject {
            type Implementor = $implementor;
            type Held = Held;
            type Check = Check;
            type Thrown = Thrown;

            fn __chain(&mut self) -> &mut Chain<Held, Check, Thrown> {
                self
            }

            fn __implementor(&self) -> &Self::Implementor {
                &$($star)* self.held()
            }
        }

        #[diagnostic::do_not_recommend]
        impl<Held: $($unique)*, Check, Thrown> SubjectMut for $subject {
            fn __implementor_mut(&mut self) -> &mut Self::Implementor {
                &mut $($star)* self.held_mut()
            }
        }
    )*};
}

subjects! {
    When<Held, Check, Thrown> => Held::Target, [**] where [Deref] mut [DerefMut];
    &mut When<Held, Check, Thrown> => Held, [*] where [Sized] mut [Sized];
    &mut Second<Held, Check, Thrown> => <Held::Target as Deref>::Target, [***]
        where [Deref<Target: Deref>] mut [DerefMut<Target: DerefMut>];
}
