//! Whether an argument is the one on the tape, however that is spelt and ordered.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use super::json::Node;
use super::numbers::Number;

/// Only `now` knows which of its lists and maps have no order.
pub(super) fn matches(taped: Node<'_>, now: Node<'_>) -> bool {
    if taped == now {
        return true;
    }
    if let Some(number) = Number::of(now) {
        let has_more_digits =
            now.exact_number().zip(taped.exact_number()).is_some_and(|(now, taped)| {
                now != taped && now.len().max(taped.len()) > f64::DIGITS as usize
            });
        return !has_more_digits && Number::of(taped).is_some_and(|taped| number.is_spelt(taped));
    }
    if let Some((mut taped_items, mut items)) = taped.items().zip(now.items()) {
        if now.is_unordered() {
            return pair_up(taped_items.map(|item| [item]), items.map(|item| [item]));
        }
        return items.all(|now| taped_items.next().is_some_and(|taped| matches(taped, now)))
            && taped_items.next().is_none();
    }
    let Some((taped_entries, entries)) = taped.entries().zip(now.entries()) else {
        return taped.text().is_some() && taped.text() == now.text();
    };
    let [taped_entries, entries] =
        [taped_entries, entries].map(|all| all.into_iter().map(<[_; 2]>::from));
    if now.is_unordered() {
        return pair_up(taped_entries, entries);
    }
    taped_entries.len() == entries.len()
        && taped_entries.zip(entries).all(|(taped, now)| all_match(&taped, &now))
}

fn all_match(taped: &[Node<'_>], now: &[Node<'_>]) -> bool {
    taped.iter().zip(now).all(|(taped, now)| matches(*taped, *now))
}

/// Whether each item, or each key with its value, has a match of its own.
fn pair_up<'t, 'n, const N: usize>(
    taped: impl Iterator<Item = [Node<'t>; N]>,
    mut now: impl Iterator<Item = [Node<'n>; N]>,
) -> bool {
    let mut unpaired = HashMap::<u64, Vec<_>>::new();
    for item in taped {
        unpaired.entry(outline(item[0])).or_default().push(item);
    }
    let are_paired = now.all(|item| {
        let alike = unpaired.entry(outline(item[0])).or_default();
        let found = alike.iter().position(|taped| all_match(taped, &item));
        found.map(|at| alike.swap_remove(at)).is_some()
    });
    are_paired && unpaired.values().all(Vec::is_empty)
}

/// A hash that is the same for values that match.
fn outline(node: Node<'_>) -> u64 {
    fn hash(value: impl Hash) -> u64 {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
    }
    if let Some(number) = Number::of(node) {
        // Adding zero takes the sign off a negative one.
        hash((number.as_float() + 0.0).to_bits())
    } else if let Some(items) = node.items() {
        hash(items.map(outline).fold(0, u64::wrapping_add))
    } else if let Some(entries) = node.entries() {
        let each = entries.into_iter().map(|(key, value)| hash((outline(key), outline(value))));
        each.fold(0, u64::wrapping_add)
    } else {
        hash(node.text().as_deref().unwrap_or(node.0))
    }
}
