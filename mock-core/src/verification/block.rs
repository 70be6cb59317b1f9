//! What `expectations!` expands to.

use std::panic::Location;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::owner::{Kind, Owner};
use super::{BuiltLine, Destination, Expects, LineBuilder, Mockery};
use crate::impostor::{HasHandle, Journal, Raise, Target};
use crate::lines::{BlockInfo, Count, Line, Order, next_serial};

/// The place of the call to the method that this stands in.
#[track_caller]
#[must_use]
pub fn here() -> &'static Location<'static> {
    Location::caller()
}

/// The hidden guard. It verifies its lines when dropped, unless an owner shares them.
pub struct Block {
    info: Arc<BlockInfo>,
    raise: Raise,
    journal: Arc<Journal>,
    owner: Arc<Owner>,
}

impl Block {
    #[track_caller]
    #[must_use]
    pub fn guarding(raise: Raise) -> Self {
        Self::open(Arc::new(Owner::new(Kind::Guard)), raise)
    }

    #[track_caller]
    pub fn owned_by<How>(owner: &impl BlockOwner<How>, raise: Raise) -> Self {
        Self::open(owner.owner().0, raise)
    }

    #[track_caller]
    fn open(owner: Arc<Owner>, raise: Raise) -> Self {
        let info = Arc::new(BlockInfo::new(Location::caller()));
        owner.add_block(&info, raise);
        Block { info, raise, journal: Journal::current(), owner }
    }

    #[track_caller]
    #[must_use]
    pub fn line(
        &self,
        target: Target,
        expects: Option<Expects>,
        count: Count,
        source: (&str, &'static str),
        order: &Order,
    ) -> LineBuilder<'_> {
        LineBuilder::new(self, (target, expects), count, source, Location::caller(), order)
    }
}

impl BlockInfo {
    pub(crate) fn new(place: &'static Location<'static>) -> Self {
        BlockInfo { serial: next_serial(), place, verified: AtomicBool::new(false) }
    }
}

impl Destination for Block {
    fn info(&self) -> &Arc<BlockInfo> {
        &self.info
    }

    fn raise(&self) -> Raise {
        self.raise
    }

    fn add(&self, BuiltLine { target, entry, turbofish }: BuiltLine) -> Result<(), Arc<Line>> {
        let impostor = &target.impostor;
        // The owner watches the impostor before the line can refuse any call.
        self.owner.watch(&target);
        impostor.change_table(|table| {
            table.note_journal(&self.journal);
            table.add(&entry, turbofish)
        })?;
        impostor.journal.add_line(&entry.line);
        impostor.journal.renew_detail();
        self.owner.add_line(&entry.line);
        Ok(())
    }
}

pub struct SharedOwner(Arc<Owner>);
pub struct ByMockery;
pub struct ByImpostor;

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot own a block",
    note = "`in owner;` takes a `Mockery` or an impostor"
)]
pub trait BlockOwner<How> {
    fn owner(&self) -> SharedOwner;
}

#[diagnostic::do_not_recommend]
impl<M: HasHandle> BlockOwner<ByImpostor> for M {
    fn owner(&self) -> SharedOwner {
        let impostor = &self.handle().impostor;
        SharedOwner(impostor.attachment(|| Owner::of_impostor(impostor)))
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
