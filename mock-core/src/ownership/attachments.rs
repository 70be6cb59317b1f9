//! What higher layers keep with a test or an impostor: one value of each type.

use std::any::Any;
use std::sync::Arc;

use parking_lot::Mutex;

#[derive(Default)]
pub(crate) struct Attachments(Mutex<Vec<Arc<dyn Any + Send + Sync>>>);

impl Attachments {
    pub fn get<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        find(&self.0.lock())
    }

    pub fn get_or_insert_with<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> Arc<T> {
        let mut attachments = self.0.lock();
        find(&attachments).unwrap_or_else(|| {
            let made = Arc::new(make());
            attachments.push(Arc::<T>::clone(&made));
            made
        })
    }
}

fn find<T: Any + Send + Sync>(attachments: &[Arc<dyn Any + Send + Sync>]) -> Option<Arc<T>> {
    attachments.iter().find_map(|known| Arc::clone(known).downcast().ok())
}
