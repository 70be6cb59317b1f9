//! Copying an argument if it can be copied, and lending the copy to a check as the original type.
//!
//! The probed type is `fn(Param<T>)`. If `T` has lifetimes, hidden ones too, that type is
//! higher-ranked and fits no plain impl, which is how a borrowing type is told from an owning one.
//! Only a trait bound makes that distinction, so each copier has a trait.

use std::any::Any;
use std::borrow::{Borrow, Cow};
use std::marker::PhantomData;
use std::ops::Deref;

use crate::answers::stored::Confined;
use crate::arguments::keep::Param;
use crate::text::Shown;

type Copy = Option<Box<dyn Any + Send + Sync>>;

pub struct Copied {
    value: Copy,
    pub(super) text: String,
}

impl Copied {
    #[must_use]
    pub fn new(value: Copy, shown: Shown<'_>) -> Self {
        Copied { value, text: shown.text() }
    }

    #[must_use]
    pub fn unseen() -> Self {
        Copied { value: None, text: "_".to_owned() }
    }

    fn get<V: 'static>(&self) -> Option<&V> {
        self.value.as_ref()?.downcast_ref()
    }
}

/// Holds what a check's reference points to.
pub struct Lent<P>(Option<P>);

impl<P: Deref> Lent<P> {
    pub fn get(&self) -> Option<&P::Target> {
        self.0.as_deref()
    }
}

pub trait Shareable: ToOwned<Owned: Send + Sync> + 'static {}
impl<T: ToOwned<Owned: Send + Sync> + ?Sized + 'static> Shareable for T {}

macro_rules! copiers {
    ($($level:ident($next:ident) if $fits:ident for $probed:ty where T: $bound:path {
        copy($actual:ident: $actual_type:ty) $copy:block
        view<$life:lifetime>($copied:ident) -> $lent:ty $view:block
    })*) => {$(
        pub struct $level<Probed>($next<Probed>);

        impl<Probed> $level<Probed> {
            pub const PROBE: Self = $level($next::PROBE);
        }

        impl<Probed> Deref for $level<Probed> {
            type Target = $next<Probed>;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        pub trait $fits {
            type Item: ?Sized;
        }

        impl<T: $bound + ?Sized> $fits for fn(Param<$probed>) {
            type Item = T;
        }

        impl<Probed: $fits<Item = T>, T: $bound + ?Sized + 'static> $level<Probed> {
            pub fn __copy(&self, $actual: &$actual_type) -> Copy {
                Some(Box::new($copy))
            }

            pub fn __view<$life>(&self, $copied: &$life Copied) -> Lent<$lent> {
                Lent($view)
            }
        }
    )*};
}

copiers! {
    CopierOf(OptionCopier) if IsOwning for T where T: Shareable {
        copy(actual: T) { actual.to_owned() }
        view<'c>(copied) -> &'c T { copied.get::<T::Owned>().map(Borrow::borrow) }
    }
    OptionCopier(SliceCopier) if IsOption for Option<&T> where T: Shareable {
        copy(actual: Option<&T>) { actual.map(T::to_owned) }
        view<'c>(copied) -> Box<Option<&'c T>> {
            copied.get::<Option<T::Owned>>().map(|copy| Box::new(copy.as_ref().map(Borrow::borrow)))
        }
    }
    SliceCopier(VecCopier) if IsSlice for [&T] where T: Shareable {
        copy(actual: [&T]) { owned_items(actual) }
        view<'c>(copied) -> Vec<&'c T> { borrowed_items(copied) }
    }
    VecCopier(CowCopier) if IsVec for Vec<&T> where T: Shareable {
        copy(actual: [&T]) { owned_items(actual) }
        view<'c>(copied) -> Box<Vec<&'c T>> { borrowed_items(copied).map(Box::new) }
    }
    CowCopier(LocalCopier) if IsCow for Cow<'_, T> where T: Shareable {
        copy(actual: T) { actual.to_owned() }
        view<'c>(copied) -> Box<Cow<'c, T>> {
            copied.get::<T::Owned>().map(|copy| Box::new(Cow::Borrowed(copy.borrow())))
        }
    }
    LocalCopier(NoCopier) if IsLocal for T where T: ToOwned {
        copy(actual: T) { Confined::new(actual.to_owned()) }
        view<'c>(copied) -> &'c T {
            copied.get::<Confined<T::Owned>>().and_then(Confined::if_at_home).map(Borrow::borrow)
        }
    }
}

fn owned_items<T: Shareable + ?Sized>(items: &[&T]) -> Vec<T::Owned> {
    items.iter().map(|item| T::to_owned(item)).collect()
}

fn borrowed_items<T: Shareable + ?Sized>(copied: &Copied) -> Option<Vec<&T>> {
    copied.get::<Vec<T::Owned>>().map(|items| items.iter().map(Borrow::borrow).collect())
}

pub struct NoCopier<Probed>(PhantomData<Probed>);
pub struct Absent;

impl<Probed> NoCopier<Probed> {
    pub const PROBE: Self = NoCopier(PhantomData);

    pub fn __copy<T: ?Sized>(&self, _: &T) -> Copy {
        None
    }

    pub fn __view(&self, _: &Copied) -> Absent {
        Absent
    }
}

impl Absent {
    #[must_use]
    pub fn get<T: ?Sized>(&self) -> Option<&T> {
        None
    }
}
