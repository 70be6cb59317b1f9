//! The one field of every generated mock.

use std::any::Any;
use std::cell::{Ref, RefMut};
use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};
use std::hash::{Hash, Hasher};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::pin::Pin;
use std::rc::Rc;
use std::sync::{Arc, MutexGuard};

use parking_lot::Mutex;

use super::{Impostor, Policy, Scope, Statics, Target};
use crate::lines::Method;
use crate::ownership::Raise;

/// What all impostors of one type have in common.
pub struct MockType {
    pub name: &'static str,
    pub raise: Raise,
    pub records: bool,
    pub policy: Policy,
}

/// What every generated mock has, also where a mocked `impl` block uses these names itself.
///
/// ```
/// use imposterize::{Mock, imposter};
///
/// struct Mailer;
///
/// #[imposter]
/// impl Mailer {
///     fn new(_host: &str) -> Self {
///         Mailer
///     }
/// }
///
/// let mailer = <MockMailer as Mock>::named("outbox");
/// assert_eq!(format!("{mailer:?}"), "outbox");
/// ```
pub trait Mock: Sized + 'static {
    #[doc(hidden)]
    const __TYPE: MockType;

    #[doc(hidden)]
    fn __from_handle(handle: Handle) -> Self;

    #[doc(hidden)]
    const __PARTS: &[fn(Scope) -> Target] = &[];

    /// An impostor that expects nothing yet.
    #[must_use]
    fn new() -> Self {
        Self::__from_handle(Handle::new(&Self::__TYPE, None))
    }

    /// An impostor that reports call `name`.
    #[must_use]
    fn named(name: impl Into<String>) -> Self {
        Self::__from_handle(Handle::new(&Self::__TYPE, Some(name.into())))
    }

    /// Stands in a line for the methods without a receiver, as this thread calls them.
    #[must_use]
    fn statics() -> Statics<Self> {
        Statics::new(Scope::Thread)
    }

    /// Like [`statics`](Mock::statics), for calls from every thread. Waits while another test has it.
    #[must_use]
    fn statics_on_all_threads() -> Statics<Self> {
        Statics::new(Scope::AllThreads)
    }
}

pub struct Handle {
    pub(crate) impostor: Arc<Impostor>,
    /// The values that this clone lends as `&mut`. The mutex only makes it `Sync`.
    pub(crate) owned: Mutex<Vec<(u64, Box<dyn Any + Send>)>>,
}

impl Handle {
    #[must_use]
    pub fn new(mock: &MockType, name: Option<String>) -> Self {
        Impostor::new(mock, name).into()
    }

    #[must_use]
    pub fn leaves_to_body(&self, method: &Method) -> bool {
        self.impostor.leaves_to_body(method)
    }

    #[track_caller]
    pub fn fail(&self, method: &str, why: &str) -> ! {
        self.impostor.fail(&format!("{method}(..)"), why.to_owned())
    }

    #[must_use]
    pub fn target(&self) -> Target {
        Target { impostor: Arc::clone(&self.impostor), scope: None }
    }
}

impl From<Arc<Impostor>> for Handle {
    fn from(impostor: Arc<Impostor>) -> Self {
        Handle { impostor, owned: Mutex::default() }
    }
}

impl Clone for Handle {
    fn clone(&self) -> Self {
        Arc::clone(&self.impostor).into()
    }
}

// No panic leaves the bookkeeping half done, since no user code runs in the middle of it.
impl UnwindSafe for Handle {}
impl RefUnwindSafe for Handle {}

impl Display for Handle {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(self.impostor.name().text())
    }
}

impl PartialEq for Handle {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Handle {}

impl PartialOrd for Handle {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Handle {
    fn cmp(&self, other: &Self) -> Ordering {
        Arc::as_ptr(&self.impostor).cmp(&Arc::as_ptr(&other.impostor))
    }
}

impl Hash for Handle {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.impostor).hash(state);
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a mock",
    note = "for a mock behind `dyn Trait`, keep a clone of it in a variable of its own type"
)]
pub trait HasHandle {
    fn handle(&self) -> &Handle;

    /// For `statics()`: the impostors of the extended traits, each of which has its own.
    fn separate_parts(&self) -> Vec<Handle> {
        Vec::new()
    }
}

macro_rules! has_handle_behind {
    ($($pointer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: HasHandle + ?Sized> HasHandle for $pointer {
            fn handle(&self) -> &Handle {
                T::handle(self)
            }

            fn separate_parts(&self) -> Vec<Handle> {
                T::separate_parts(self)
            }
        }
    )*};
}

has_handle_behind!(&T, &mut T, Box<T>, Rc<T>, Arc<T>, Pin<Box<T>>, Pin<&mut T>);
has_handle_behind!(Ref<'_, T>, RefMut<'_, T>, MutexGuard<'_, T>);

/// What a `Copy` mock holds, since it can have no destructor.
pub struct Leaked<T: 'static>(pub &'static T);

impl<T: Clone> Leaked<T> {
    pub fn new(value: T) -> Self {
        Leaked(Box::leak(Box::new(value)))
    }

    pub fn cloned(self) -> T {
        self.0.clone()
    }
}

impl<T> Clone for Leaked<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Leaked<T> {}

impl<T> std::ops::Deref for Leaked<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0
    }
}
