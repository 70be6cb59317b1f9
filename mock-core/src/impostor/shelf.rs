//! An append-only store, whose values can be lent for as long as the impostor is borrowed.

use std::any::Any;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

type Place = OnceLock<Box<dyn Any + Send + Sync>>;

#[derive(Default)]
pub struct Shelf {
    used: AtomicUsize,
    first: Board,
}

/// Each board has twice the places of the one before, so a value is found in logarithmic time.
#[derive(Default)]
struct Board {
    places: OnceLock<Vec<Place>>,
    next: OnceLock<Box<Board>>,
}

impl Shelf {
    pub fn put(&self, value: Box<dyn Any + Send + Sync>) -> usize {
        let index = self.used.fetch_add(1, Relaxed);
        self.place(index).get_or_init(|| value);
        index
    }

    pub fn keep<V: Any + Send + Sync>(&self, value: V) -> &V {
        self.get(self.put(Box::new(value))).expect("it has just been put there")
    }

    pub fn get<V: 'static>(&self, index: usize) -> Option<&V> {
        self.place(index).get()?.downcast_ref()
    }

    fn place(&self, mut index: usize) -> &Place {
        let (mut board, mut size) = (&self.first, 8);
        while index >= size {
            (board, index, size) = (board.next.get_or_init(Box::default), index - size, size * 2);
        }
        &board.places.get_or_init(|| (0..size).map(|_| OnceLock::new()).collect())[index]
    }
}
