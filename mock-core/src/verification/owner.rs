//! Whoever verifies a block when it is dropped: the block's own guard, a `Mockery`, or a mock.

use std::sync::{Arc, Weak};
use std::thread;

use parking_lot::Mutex;

use super::ending::ScopeGuard;
use super::stated::{Released, Stated, mark_verified, unmet};
use super::supervisor::Supervision;
use crate::impostor::{Impostor, Target};
use crate::lines::Line;
use crate::ownership::{
    Context, Failure, Kind, MockInfo, Raise, Report, Sharing, Test, report_at_once,
};

pub(super) struct Owner {
    role: Role,
    duties: Mutex<Duties>,
}

enum Role {
    Scope(ScopeGuard),
    /// The owner of the blocks that start with `in m;`. It may end on any thread at any time, so it
    /// is no guard.
    Mock(Arc<MockInfo>),
}

#[derive(Default)]
struct Duties {
    unverified: Vec<Stated>,
    /// Expectations on `statics()` end with their owner, and nothing else keeps their mock alive.
    on_statics: Vec<(Arc<Impostor>, Arc<Line>)>,
    /// Locates a panic at the owner's first block.
    raise: Option<Raise>,
}

/// Is attached to a shared value's test, and owns the plain blocks of the function that builds it.
pub(super) struct SetUpOwner(pub Weak<Owner>);

impl Owner {
    pub fn guard() -> Arc<Self> {
        let of_set_up = Test::existing()
            .filter(|test| Sharing::of(test).is_some_and(|sharing| sharing.is_in_set_up()))
            .and_then(|test| test.attachments.get::<SetUpOwner>()?.0.upgrade());
        of_set_up.unwrap_or_else(|| Owner::of_scope(ScopeGuard::open(false)))
    }

    pub fn mockery() -> Arc<Self> {
        Owner::of_scope(ScopeGuard::open(true))
    }

    fn of_scope(scope: ScopeGuard) -> Arc<Self> {
        let test = Arc::clone(&scope.guard.test);
        let owner = Arc::new(Owner { role: Role::Scope(scope), duties: Mutex::default() });
        Supervision::add_owner(&test, &owner);
        owner
    }

    pub fn of_impostor(impostor: &Impostor) -> Arc<Self> {
        let owner = impostor.attachments.get_or_insert_with(|| Owner {
            role: Role::Mock(Arc::clone(&impostor.info)),
            duties: Mutex::default(),
        });
        Supervision::add_owner(&Test::current(), &owner);
        Supervision::add_owner(&impostor.info.maker, &owner);
        owner
    }

    fn scope(&self) -> Option<&ScopeGuard> {
        match &self.role {
            Role::Scope(scope) => Some(scope),
            Role::Mock(_) => None,
        }
    }

    /// The test that the owner's blocks speak for.
    pub fn test(&self) -> Arc<Test> {
        self.scope().map_or_else(Test::current, |scope| Arc::clone(&scope.guard.test))
    }

    pub fn add_block(&self, raise: Raise) {
        self.duties.lock().raise.get_or_insert(raise);
    }

    pub fn add_line(&self, stated: Stated, Target { impostor, .. }: &Target) {
        let is_itself = matches!(&self.role, Role::Mock(mock) if Arc::ptr_eq(mock, &impostor.info));
        let mut duties = self.duties.lock();
        if stated.is_on_statics && !is_itself {
            duties.on_statics.push((Arc::clone(impostor), Arc::clone(&stated.line)));
        }
        duties.unverified.push(stated);
    }

    /// Passes the duty to verify some of its expectations to the caller.
    pub fn hand_over(&self, is_wanted: impl Fn(&Stated) -> bool) -> Vec<Stated> {
        let unverified = &mut self.duties.lock().unverified;
        let (taken, kept) = std::mem::take(unverified).into_iter().partition(is_wanted);
        *unverified = kept;
        taken
    }

    /// The report of what is wrong now. Expectations that it lists are not reported again.
    pub fn verify(&self) -> (Option<String>, Released) {
        let stated = self.hand_over(|_| true);
        let mut failures = self.scope().map(|scope| scope.guard.check()).unwrap_or_default();
        failures.extend(unmet(&stated, false).map(|unmet| unmet.failure));
        if let Some(scope) = self.scope().filter(|_| Context::current().answering.is_none()) {
            scope.guard.keep_if_unheard(&failures);
        }
        (Report::of(failures).map(report_at_once), mark_verified(&stated))
    }
}

/// The failures for the last clone of `mock` to raise, given the expectations that it owns.
fn end_of_mock(mock: &Arc<MockInfo>, stated: &[Stated]) -> Vec<Failure> {
    let Some(first) = stated.first() else { return Vec::new() };
    let mut failures = mock.unguarded_failures(Some(&first.origin.test));
    let mut seen = vec![mock];
    for Stated { mock, origin, .. } in stated {
        if !seen.iter().any(|other| Arc::ptr_eq(other, mock)) {
            seen.push(mock);
            failures.append(&mut mock.unguarded_failures(Some(&origin.test)));
        }
    }
    if let Some(unmet) = unmet(stated, false) {
        mock.add_failure_at_drop(&unmet.failure, &unmet.stater);
        failures.push(unmet.failure);
    }
    failures
}

impl Drop for Owner {
    fn drop(&mut self) {
        let Duties { unverified, on_statics, raise } = std::mem::take(self.duties.get_mut());
        let (mut failures, test) = match &self.role {
            Role::Scope(scope) => (scope.end(&unverified), &scope.guard.test),
            Role::Mock(mock) => (end_of_mock(mock, &unverified), &mock.maker),
        };
        // The user's values are dropped last, so that no destructor's panic can replace the report.
        let mut released = mark_verified(&unverified);
        for (impostor, line) in on_statics.into_iter().rev() {
            released.entries.append(&mut impostor.change_table(|table| table.remove(&line)));
            released.impostors.push(impostor);
        }

        let settled = self.scope().map(|scope| scope.settle_writes(failures.is_empty()));
        failures.extend(settled.and_then(Result::err).map(|why| Failure::new(Kind::Other, why)));
        // Unmet expectations come last, and locate the panic at their own block.
        let last_unmet = failures.last().filter(|failure| failure.kind == Kind::UnmetExpectation);
        let raise = last_unmet.and_then(|failure| failure.raise).or(raise);
        let Some(report) = Report::of(failures) else { return };
        report.log(test);
        // A block's guard is a local variable, so it never ends with a thread's thread-locals.
        match self.scope().is_some_and(|scope| !scope.is_mockery) && !thread::panicking() {
            true => report.raise(raise),
            false => report.raise_or_print(raise),
        }
    }
}
