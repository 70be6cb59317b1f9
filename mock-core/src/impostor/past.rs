//! The calls that an impostor has recorded. Those on `statics()` outlive their impostor.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::Mutex;

/// By serial. Only the layer that records knows the calls' type.
#[derive(Default)]
pub(crate) struct Past(Mutex<BTreeMap<u64, Arc<dyn Any + Send + Sync>>>);

impl Past {
    pub fn add(&self, serial: u64, call: Arc<dyn Any + Send + Sync>) {
        self.0.lock().insert(serial, call);
    }

    pub fn calls<T: Any + Send + Sync>(&self) -> Vec<Arc<T>> {
        self.0.lock().values().filter_map(|call| Arc::clone(call).downcast().ok()).collect()
    }

    pub fn forget_before(&self, serial: u64) {
        let mut calls = self.0.lock();
        let kept = calls.split_off(&serial);
        let forgotten = std::mem::replace(&mut *calls, kept);
        // The copies' destructors may call the impostor.
        drop(calls);
        drop(forgotten);
    }
}
