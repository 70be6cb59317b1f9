//! The impostors that serve methods without a receiver.

use std::any::TypeId;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::sync::{Arc, Weak};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::past::Past;
use super::{Handle, HasHandle, Impostor, Mock, MockType};
use crate::guesses::{self, Likeness};
use crate::lines::Method;
use crate::ownership::{Failure, Kind, Test, report_at_once};
use crate::signal;

/// How long a thread that may be the holder's own worker waits for one holder.
const WORKERS_PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    Thread,
    AllThreads,
}

/// Blocks keep these impostors alive, so they go when no test needs them.
type Registry = BTreeMap<TypeId, Weak<Impostor>>;

/// One test at a time holds all of it: with a turn for each type, two tests could deadlock.
struct Shared {
    holder: Option<(ThreadId, Weak<Test>)>,
    impostors: Registry,
}

static SHARED: Mutex<Shared> = Mutex::new(Shared { holder: None, impostors: Registry::new() });

thread_local! {
    static OWN: RefCell<Registry> = const { RefCell::new(Registry::new()) };
    /// `verify!` may come when the block has ended, and with it the impostor.
    static PASTS: RefCell<BTreeMap<(TypeId, Scope), Arc<Past>>> =
        const { RefCell::new(BTreeMap::new()) };
}

/// A type of mock, with no generic code left to compile.
#[derive(Clone, Copy)]
struct TypeOfMock<'m> {
    id: TypeId,
    mock: &'m MockType,
}

impl TypeOfMock<'_> {
    fn find(self, registry: &Registry) -> Option<Arc<Impostor>> {
        registry.get(&self.id)?.upgrade()
    }

    fn create(self, scope: Scope) -> Arc<Impostor> {
        let past = self.mock.records.then(|| {
            let known = PASTS.try_with(|pasts| {
                Arc::clone(pasts.borrow_mut().entry((self.id, scope)).or_default())
            });
            let (past, test) = (known.unwrap_or_default(), Test::current());
            if test.is_supervised() {
                past.forget_before(test.serial);
            }
            past
        });
        Impostor::with_past(self.mock, Some(self.mock.name.to_owned()), past)
    }

    fn find_or_add(self, registry: &mut Registry, scope: Scope) -> Arc<Impostor> {
        self.find(registry).unwrap_or_else(|| {
            let impostor = self.create(scope);
            registry.insert(self.id, Arc::downgrade(&impostor));
            impostor
        })
    }

    fn impostor(self, scope: Scope) -> Arc<Impostor> {
        match scope {
            Scope::Thread => OWN
                .try_with(|own| self.find_or_add(&mut own.borrow_mut(), scope))
                .unwrap_or_else(|_| self.create(scope)),
            Scope::AllThreads => self.wait_for_turn(),
        }
    }

    /// Waits for the holder to finish. A test may wait as long as that takes, but the holder's own
    /// worker would wait for ever, so any thread that is not known to be a test gives up.
    fn wait_for_turn(self) -> Arc<Impostor> {
        let mut holder = SHARED.lock().holder();
        let mut waited = Duration::ZERO;
        loop {
            let deadline = Instant::now() + WORKERS_PATIENCE;
            if let Some(impostor) = signal::wait_until(Some(deadline), || self.try_turn()) {
                return impostor;
            }
            let earlier = std::mem::replace(&mut holder, SHARED.lock().holder());
            waited = if holder == earlier { waited + WORKERS_PATIENCE } else { Duration::ZERO };
            let patience = match guesses::likeness_to_a_test() {
                _ if Test::current().is_supervised() => Duration::MAX,
                Likeness::Listed => Duration::MAX,
                Likeness::Path => WORKERS_PATIENCE * 3,
                Likeness::None => WORKERS_PATIENCE,
            };
            if waited >= patience {
                let report = format!(
                    "invalid line: another thread has held `statics_on_all_threads()` for \
                     {waited:?}, and may be waiting for this one\n  \
                     if both belong to one test, state all lines on `{}` on the test's thread",
                    self.mock.name,
                );
                (self.mock.raise)(report_at_once(Failure::new(Kind::InvalidExpectation, report)));
            }
        }
    }

    fn try_turn(self) -> Option<Arc<Impostor>> {
        let (test, mut shared) = (Test::current(), SHARED.lock());
        if shared.is_free() {
            shared.holder = Some((thread::current().id(), Arc::downgrade(&test)));
            shared.impostors.clear();
        }
        let is_ours = shared.is_held_by_this_thread();
        is_ours.then(|| self.find_or_add(&mut shared.impostors, Scope::AllThreads))
    }

    fn serving(self, method: &Method) -> Arc<Impostor> {
        let own = OWN.try_with(|own| self.find(&own.borrow())).ok().flatten();
        let table = own.as_ref().map(|own| own.table()).unwrap_or_default();
        let shared = SHARED.lock();
        // A thread with lines of its own is another test's, unless it stated the shared ones too.
        let is_for_shared = table.is_empty()
            || !table.has_line_for(method)
                && !table.has_catch_all()
                && shared.is_held_by_this_thread();
        let found = (is_for_shared && !shared.is_free()).then(|| self.find(&shared.impostors));
        drop(shared);
        found.flatten().or(own).unwrap_or_else(|| self.create(Scope::Thread))
    }
}

impl Shared {
    fn holder(&self) -> Option<ThreadId> {
        self.holder.as_ref().map(|(thread, _)| *thread)
    }

    fn is_held_by_this_thread(&self) -> bool {
        self.holder() == Some(thread::current().id())
    }

    /// A test that has timed out, or has leaked its block, loses its turn.
    fn is_free(&self) -> bool {
        let test = self.holder.as_ref().and_then(|(_, test)| test.upgrade());
        test.is_some_and(|test| test.is_over())
            || self.impostors.values().all(|impostor| impostor.strong_count() == 0)
    }
}

impl Scope {
    pub fn impostor_of<M: Mock>(self) -> Target {
        let kind = TypeOfMock { id: TypeId::of::<M>(), mock: &M::__TYPE };
        Target { impostor: kind.impostor(self), scope: Some(self) }
    }
}

impl Handle {
    /// The impostor for a call that has no receiver.
    #[must_use]
    pub fn of_statics<M: Mock>(method: &Method) -> Handle {
        TypeOfMock { id: TypeId::of::<M>(), mock: &M::__TYPE }.serving(method).into()
    }
}

/// The impostor that a line is written for.
pub struct Target {
    pub(crate) impostor: Arc<Impostor>,
    /// Set for `statics()`.
    pub(crate) scope: Option<Scope>,
}

/// Stands for a mock's methods without a receiver.
pub struct Statics<M> {
    handle: Handle,
    scope: Scope,
    mock: PhantomData<fn() -> M>,
}

impl<M: Mock> Statics<M> {
    pub(super) fn new(scope: Scope) -> Self {
        Statics { handle: scope.impostor_of::<M>().impostor.into(), scope, mock: PhantomData }
    }

    pub(crate) fn target(&self) -> Target {
        Target { scope: Some(self.scope), ..self.handle.target() }
    }
}

impl<M: Mock> HasHandle for Statics<M> {
    fn handle(&self) -> &Handle {
        &self.handle
    }

    fn separate_parts(&self) -> Vec<Handle> {
        M::__PARTS.iter().map(|find| find(self.scope).impostor.into()).collect()
    }
}
