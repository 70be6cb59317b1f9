//! A set that keeps nothing alive, and whose memory stays in proportion to its live members.

use std::sync::{Arc, Weak};

use parking_lot::Mutex;

pub(crate) struct WeakSet<T>(Mutex<Vec<Weak<T>>>);

impl<T> WeakSet<T> {
    pub fn insert(&self, member: &Arc<T>) {
        let mut members = self.0.lock();
        if members.len() == members.capacity() {
            tidy(&mut members);
            // As many insertions again must come before the next tidying.
            let kept = members.len();
            members.reserve(kept);
        }
        members.push(Arc::downgrade(member));
    }

    /// In no particular order.
    pub fn members(&self) -> Vec<Arc<T>> {
        let mut members = self.0.lock();
        tidy(&mut members);
        members.iter().filter_map(Weak::upgrade).collect()
    }
}

fn tidy<T>(members: &mut Vec<Weak<T>>) {
    members.retain(|member| member.strong_count() > 0);
    members.sort_unstable_by_key(Weak::as_ptr);
    members.dedup_by_key(|member| member.as_ptr());
}

impl<T> Default for WeakSet<T> {
    fn default() -> Self {
        WeakSet(Mutex::default())
    }
}
