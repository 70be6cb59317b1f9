//! Lean forms of `collect`, `join` and `sort`. Each use of std's compiles a dozen functions in a
//! user's cold build.

use std::collections::BinaryHeap;

pub(crate) trait Listing: Iterator + Sized {
    /// `.collect::<Vec<_>>()`
    fn list(self) -> Vec<Self::Item> {
        let mut list = Vec::new();
        for item in self {
            list.push(item);
        }
        list
    }

    /// `.map(make).collect::<Vec<_>>()`
    fn list_of<T>(self, mut make: impl FnMut(Self::Item) -> T) -> Vec<T> {
        let mut list = Vec::new();
        for item in self {
            list.push(make(item));
        }
        list
    }
}

impl<I: Iterator> Listing for I {}

pub(crate) fn join(texts: &[String], separator: &str) -> String {
    let mut joined = String::new();
    for (index, text) in texts.iter().enumerate() {
        joined.push_str(if index == 0 { "" } else { separator });
        joined.push_str(text);
    }
    joined
}

/// A stable sort.
pub(crate) fn sort_by_number<T>(items: &mut [T], key: fn(&T) -> u64) {
    let mut heap = BinaryHeap::new();
    for item in &*items {
        heap.push((key(item), heap.len()));
    }
    let mut order = heap.into_sorted_vec();
    for place in 0..order.len() {
        // An item from an earlier place has been swapped away, to where that place's item was.
        let mut from = order[place].1;
        while from < place {
            from = order[from].1;
        }
        order[place].1 = from;
        items.swap(place, from);
    }
}

#[cfg(test)]
mod tests {
    use super::sort_by_number;

    #[test]
    fn sorts_every_short_list_as_std_does() {
        for length in 0..=6 {
            for digits in 0..4_u64.pow(length) {
                let mut ours: Vec<_> = (0..length).map(|at| (digits >> (2 * at) & 3, at)).collect();
                let mut by_std = ours.clone();
                sort_by_number(&mut ours, |(key, _)| *key);
                by_std.sort_by_key(|(key, _)| *key);
                assert_eq!(ours, by_std);
            }
        }
    }
}
