//! Writes that are to take effect only if a test passes, such as a new recording of a tape.

use std::sync::Arc;

use parking_lot::Mutex;

use super::Test;

pub(crate) trait PendingWrite: Send + Sync {
    /// Makes the write, since the test has passed. An error fails the test after all.
    fn commit(&self) -> Result<(), String>;
    fn discard(&self);
    /// Whether a later verdict on the same thread can still matter to the write.
    fn is_open(&self) -> bool;
}

#[derive(Default)]
pub(crate) struct PendingWrites(Mutex<Vec<Arc<dyn PendingWrite>>>);

impl PendingWrites {
    #[cfg(feature = "tape")]
    pub fn add(&self, write: Arc<dyn PendingWrite>) {
        let mut writes = self.0.lock();
        writes.retain(|earlier| earlier.is_open() && !Arc::ptr_eq(earlier, &write));
        writes.push(write);
    }

    pub fn take_over(&self, other: &PendingWrites) {
        let mut taken = other.take();
        self.0.lock().append(&mut taken);
    }

    fn take(&self) -> Vec<Arc<dyn PendingWrite>> {
        std::mem::take(&mut self.0.lock())
    }

    pub fn discard(&self) {
        self.take().iter().for_each(|write| write.discard());
    }

    pub fn commit(&self) -> Result<(), String> {
        let mut writes = self.take();
        let errors: Vec<_> = writes.iter().filter_map(|write| write.commit().err()).collect();
        writes.retain(|write| write.is_open());
        self.0.lock().append(&mut writes);
        if errors.is_empty() { Ok(()) } else { Err(errors.join("\n")) }
    }
}

/// The writes of runs that have passed, while the rules or the theory around them may still fail.
///
/// Dropping this value discards them.
#[derive(Default)]
pub(crate) struct HeldWrites(pub PendingWrites);

impl HeldWrites {
    /// Makes the writes, or leaves them to the test around this one if there is any.
    pub fn commit(&self) -> Result<(), String> {
        match Test::existing().filter(|test| test.is_guarded()) {
            Some(outer) => outer.writes.take_over(&self.0),
            None => {
                self.0.commit()?;
                self.0.take();
            }
        }
        Ok(())
    }
}

impl Drop for HeldWrites {
    fn drop(&mut self) {
        self.0.discard();
    }
}
