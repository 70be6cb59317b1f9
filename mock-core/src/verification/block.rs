//! What `expectations!` expands to.

use std::panic::{Location, RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use parking_lot::Mutex;

use super::assumptions::function_around;
use super::owner::Owner;
use super::stated::{Origin, Stated};
use super::{Destination, Expects, LineBuilder, Mockery};
use crate::impostor::{Entry, HasHandle, Target};
use crate::lines::{Count, Line, Order};
use crate::ownership::{Raise, Sharing, Test};
use crate::serial::next_serial;

/// The place of the call to the method that this stands in.
#[track_caller]
#[must_use]
pub fn here() -> &'static Location<'static> {
    Location::caller()
}

/// The hidden guard. It verifies its lines when dropped, unless an owner shares them.
pub struct Block {
    origin: Arc<Origin>,
    /// `None` while all of its expectations are on `migrated` mocks, which verify them.
    owner: Mutex<Option<Arc<Owner>>>,
    has_used_owner: AtomicBool,
}

impl UnwindSafe for Block {}
impl RefUnwindSafe for Block {}

impl Block {
    /// `site` is the name of the type of a closure that stands beside the block.
    #[must_use]
    pub fn guarding(raise: Raise, site: &'static str) -> Self {
        Self::open(Owner::guard(), false, raise, site)
    }

    pub fn owned_by<How>(owner: &impl BlockOwner<How>, raise: Raise, site: &'static str) -> Self {
        Self::open(owner.owner().0, true, raise, site)
    }

    fn open(owner: Arc<Owner>, has_owner: bool, raise: Raise, site: &'static str) -> Self {
        owner.add_block(raise);
        let origin = Origin {
            serial: next_serial(),
            raise,
            test: Test::current(),
            function: function_around(site),
            has_owner,
        };
        Block {
            origin: Arc::new(origin),
            owner: Mutex::new(Some(owner)),
            has_used_owner: AtomicBool::new(false),
        }
    }

    /// Finds who is to verify an expectation on `target`, and the origin to note for it.
    fn owner_for(&self, target: &Target) -> (Arc<Owner>, Arc<Origin>) {
        let is_left_to_mock = target.impostor.policy.verifies_at_drop()
            && target.scope.is_none()
            && !self.origin.has_owner;
        if !is_left_to_mock {
            self.has_used_owner.store(true, SeqCst);
            let owner = Arc::clone(self.owner.lock().get_or_insert_with(Owner::guard));
            owner.add_block(self.origin.raise);
            return (owner, Arc::clone(&self.origin));
        }
        // A block that starts with `in m;` is no guard, and this one has to behave in the same way.
        if !self.has_used_owner.load(SeqCst) {
            let guard = self.owner.lock().take();
            drop(guard);
        }
        let owner = Owner::of_impostor(&target.impostor);
        owner.add_block(self.origin.raise);
        (owner, Arc::new(Origin { has_owner: true, ..Origin::clone(&self.origin) }))
    }

    #[track_caller]
    #[must_use]
    pub fn line(
        &self,
        target: Target,
        expects: Option<Expects>,
        count: Count,
        source: (&'static str, &'static str),
        order: &Order,
    ) -> LineBuilder<'_> {
        LineBuilder::new(self, (target, expects), count, source, Location::caller(), order)
    }
}

impl Destination for Block {
    fn serial(&self, target: &Target) -> u64 {
        // A mock that prefers its oldest expectation ignores blocks, so each expectation gets a serial.
        if target.impostor.policy.prefers_oldest() { next_serial() } else { self.origin.serial }
    }

    fn raise(&self) -> Raise {
        self.origin.raise
    }

    fn test(&self) -> Arc<Test> {
        self.owner.lock().as_ref().map_or_else(Test::current, |owner| owner.test())
    }

    fn add(&self, target: Target, entry: Arc<Entry>) -> Result<(), Arc<Line>> {
        let impostor = &target.impostor;
        let (owner, origin) = self.owner_for(&target);
        let test = owner.test();
        // The test hears of the impostor before the line can refuse any call.
        impostor.info.add_user(&test);
        if let (Some(_), Some(past)) = (target.scope, &impostor.past) {
            // What was called under an earlier outermost guard was another case's.
            past.forget_before(impostor.serial.min(test.guarded_since().unwrap_or(u64::MAX)));
        }
        impostor.change_table(|table| table.add(&entry))?;
        impostor.info.maker.journal.add_line(&entry.line);
        if let Some(sharing) = Sharing::of(&impostor.info.maker) {
            let (impostor, line) = (Arc::downgrade(impostor), Arc::clone(&entry.line));
            sharing.undo_at_the_end(move || {
                impostor.upgrade().iter().for_each(|own| own.withdraw(&line))
            });
        }
        let stated = Stated {
            line: Arc::clone(&entry.line),
            origin,
            mock: Arc::clone(&impostor.info),
            impostor: Arc::downgrade(impostor),
            is_on_statics: target.scope.is_some(),
        };
        owner.add_line(stated, &target);
        Ok(())
    }
}

pub struct SharedOwner(Arc<Owner>);
pub struct ByMockery;
pub struct ByImpostor;

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot own a block",
    note = "`in owner;` takes a `Mockery` or a mock",
    note = "for a mock behind `dyn Trait`, keep a clone of it in a variable of its own type"
)]
pub trait BlockOwner<How> {
    fn owner(&self) -> SharedOwner;
}

#[diagnostic::do_not_recommend]
impl<M: HasHandle> BlockOwner<ByImpostor> for M {
    fn owner(&self) -> SharedOwner {
        SharedOwner(Owner::of_impostor(&self.handle().impostor))
    }
}

impl BlockOwner<ByMockery> for Mockery {
    fn owner(&self) -> SharedOwner {
        SharedOwner(Arc::clone(&self.0))
    }
}

macro_rules! owner_behind {
    ($($pointer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<M: BlockOwner<ByMockery>> BlockOwner<ByMockery> for $pointer {
            fn owner(&self) -> SharedOwner {
                M::owner(self)
            }
        }
    )*};
}

owner_behind!(&M, &mut M, Box<M>, std::rc::Rc<M>, Arc<M>);
