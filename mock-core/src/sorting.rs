//! One sort for every type. Each use of std's would be compiled anew in every user's build.

/// Keeps the order of items with equal keys.
pub(crate) fn sort_by_number<T>(items: &mut Vec<T>, key: fn(&T) -> u64) {
    let (mut order, mut places) = (Vec::new(), Vec::new());
    for item in std::mem::take(items) {
        order.push((key(&item), places.len()));
        places.push(Some(item));
    }
    order.sort_unstable();
    for (_, place) in order {
        items.extend(places[place].take());
    }
}
