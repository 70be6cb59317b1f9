//! The impostors that serve methods without a receiver.

use std::any::TypeId;
use std::cell::RefCell;
use std::marker::PhantomData;
use std::sync::{Arc, Weak};
use std::thread::{self, ThreadId};

use crate::lock::Mutex;

use super::{Handle, HasHandle, Impostor, Mock, MockType, signal};
use crate::lines::Method;

#[derive(Clone, Copy)]
pub enum Scope {
    Thread,
    AllThreads,
}

/// Blocks keep these impostors alive, so they go when no test needs them.
struct Registry(Vec<(TypeId, Weak<Impostor>)>);

thread_local!(static OWN: RefCell<Registry> = const { RefCell::new(Registry(Vec::new())) });

/// One test at a time holds all of it: with a turn for each type, two tests could deadlock.
static SHARED: Mutex<(Option<ThreadId>, Registry)> = Mutex::new((None, Registry(Vec::new())));

impl Registry {
    #[inline]
    fn find(&self, mock: TypeId) -> Option<Arc<Impostor>> {
        self.0.iter().filter(|(id, _)| *id == mock).find_map(|(_, impostor)| impostor.upgrade())
    }

    #[inline]
    fn is_in_use(&mut self) -> bool {
        self.0.retain(|(_, impostor)| impostor.strong_count() > 0);
        !self.0.is_empty()
    }

    #[inline]
    fn find_or_add(&mut self, id: TypeId, mock: &MockType) -> Arc<Impostor> {
        self.is_in_use().then(|| self.find(id)).flatten().unwrap_or_else(|| {
            let impostor = Impostor::new(mock, Some(mock.name.to_owned()));
            self.0.push((id, Arc::downgrade(&impostor)));
            impostor
        })
    }
}

impl Scope {
    pub fn impostor_of<M: Mock>(self) -> Target {
        Target { impostor: self.impostor(TypeId::of::<M>(), &M::__TYPE), scope: Some(self) }
    }

    #[inline]
    fn impostor(self, id: TypeId, mock: &MockType) -> Arc<Impostor> {
        let me = Some(thread::current().id());
        let take_turn = || {
            let (holder, registry) = &mut *SHARED.lock();
            (*holder == me || !registry.is_in_use()).then(|| {
                *holder = me;
                registry.find_or_add(id, mock)
            })
        };
        match self {
            Scope::Thread => OWN.with_borrow_mut(|own| own.find_or_add(id, mock)),
            Scope::AllThreads => {
                signal::wait_until(None, take_turn).expect("a wait without a deadline")
            }
        }
    }
}

impl Handle {
    /// The impostor for a call that has no receiver.
    #[must_use]
    pub fn of_statics<M: Mock>(method: &Method) -> Handle {
        Self::of_statics_by_id(TypeId::of::<M>(), &M::__TYPE, method)
    }

    #[inline]
    fn of_statics_by_id(id: TypeId, mock: &MockType, method: &Method) -> Handle {
        let own = OWN.try_with(|own| own.borrow().find(id)).ok().flatten();
        let decides =
            |own: &Arc<Impostor>| own.table().has_line_for(method) || own.table().has_catch_all();
        let shared =
            if own.as_ref().is_some_and(decides) { None } else { SHARED.lock().1.find(id) };
        shared.or(own).unwrap_or_else(|| Impostor::new(mock, None)).into()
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

impl<M> HasHandle for Statics<M> {
    fn handle(&self) -> &Handle {
        &self.handle
    }
}
