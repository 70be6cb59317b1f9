//! What is to take effect only if a test passes, such as a new recording of a tape.

use std::sync::Arc;

use parking_lot::Mutex;

use super::Test;

pub(crate) trait Stake: Send + Sync {
    /// The test has passed. An error fails it after all.
    fn win(&self) -> Result<(), String>;
    fn lose(&self);
    /// Whether a later verdict on the same thread can still matter to it.
    fn is_open(&self) -> bool;
}

#[derive(Default)]
pub(crate) struct Stakes(Mutex<Vec<Arc<dyn Stake>>>);

impl Stakes {
    #[cfg(feature = "tape")]
    pub fn add(&self, stake: Arc<dyn Stake>) {
        let mut stakes = self.0.lock();
        stakes.retain(|known| known.is_open() && !Arc::ptr_eq(known, &stake));
        stakes.push(stake);
    }

    pub fn take_over(&self, other: &Stakes) {
        let mut taken = other.take();
        self.0.lock().append(&mut taken);
    }

    fn take(&self) -> Vec<Arc<dyn Stake>> {
        std::mem::take(&mut self.0.lock())
    }

    pub fn lose(&self) {
        self.take().iter().for_each(|stake| stake.lose());
    }

    pub fn win(&self) -> Result<(), String> {
        let mut stakes = self.take();
        let errors: Vec<_> = stakes.iter().filter_map(|stake| stake.win().err()).collect();
        stakes.retain(|stake| stake.is_open());
        self.0.lock().append(&mut stakes);
        if errors.is_empty() { Ok(()) } else { Err(errors.join("\n")) }
    }
}

/// The stakes of runs that have passed, while the rules or the theory around them may still fail.
///
/// They are lost if it is dropped.
#[derive(Default)]
pub(crate) struct Pot(pub Stakes);

impl Pot {
    /// Leaves them to the test around this one, if there is any.
    pub fn win(&self) -> Result<(), String> {
        match Test::existing().filter(|test| test.is_watched()) {
            Some(outer) => outer.stakes.take_over(&self.0),
            None => {
                self.0.win()?;
                self.0.take();
            }
        }
        Ok(())
    }
}

impl Drop for Pot {
    fn drop(&mut self) {
        self.0.lose();
    }
}
