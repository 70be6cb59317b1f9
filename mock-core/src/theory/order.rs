//! Finding a point again when its source, which is evaluated for each run, has changed its order.

use std::any::type_name;
use std::fmt::{self, Debug, Write};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::marker::PhantomData;
use std::ops::Deref;

/// A longer source that has come in one order twice is taken to keep it, and is not searched.
const MOST_SEARCHED: usize = 64;

/// The same for equal points. `None` if the type has neither `Hash` nor `Debug`.
pub type Fingerprint = Option<u64>;

/// `Identify(&point).__fingerprint()` prefers `Hash`, then `Debug`. Each derefs to the next.
pub struct Identify<'p, T>(ByDebug<'p, T>);
pub struct ByDebug<'p, T>(&'p T);
pub struct Unidentified<T>(PhantomData<fn() -> T>);

impl<'p, T> Identify<'p, T> {
    pub fn new(point: &'p T) -> Self {
        Identify(ByDebug(point))
    }
}

impl<T: Hash> Identify<'_, T> {
    #[must_use]
    pub fn __fingerprint(&self) -> Fingerprint {
        let mut hasher = DefaultHasher::new();
        self.0.0.hash(&mut hasher);
        Some(hasher.finish())
    }
}

impl<T: Debug> ByDebug<'_, T> {
    #[must_use]
    pub fn __fingerprint(&self) -> Fingerprint {
        let mut text = HashedText(DefaultHasher::new());
        write!(text, "{:?}", self.0).ok()?;
        Some(text.0.finish())
    }
}

impl<T> Unidentified<T> {
    #[must_use]
    pub fn __fingerprint(&self) -> Fingerprint {
        None
    }
}

impl<'p, T> Deref for Identify<'p, T> {
    type Target = ByDebug<'p, T>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> Deref for ByDebug<'_, T> {
    type Target = Unidentified<T>;

    fn deref(&self) -> &Self::Target {
        &Unidentified(PhantomData)
    }
}

struct HashedText(DefaultHasher);

impl Write for HashedText {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        self.0.write(piece.as_bytes());
        Ok(())
    }
}

/// Whether the name of an iterator's type shows that it walks a hash table, whose order may change.
///
/// A table that is only an item, as in a `Vec` of maps, does not affect the order.
fn walks_a_hash_table(iterator: &str) -> bool {
    const MODULES: [&str; 5] =
        ["std::collections::hash::", "hashbrown::", "im::hash::", "im_rc::hash::", "imbl::hash::"];
    let paths = iterator.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
    let mut of_tables = paths.filter(|path| MODULES.iter().any(|module| path.starts_with(module)));
    of_tables.any(|path| !path.rsplit("::").next().is_some_and(|name| name.contains("Hash")))
}

/// The points of a source, in the order by which they are numbered.
#[derive(Clone, Default)]
pub struct PointOrder {
    fingerprints: Vec<Fingerprint>,
    pub(super) is_searched: bool,
    /// It is a hash table's, and its points cannot be told apart.
    pub(super) is_hopeless: bool,
}

impl PointOrder {
    /// For points that are listed one by one.
    #[must_use]
    pub fn listed(count: usize) -> Self {
        PointOrder { fingerprints: vec![None; count], ..PointOrder::default() }
    }

    /// From two evaluations of a source whose iterator is an `I`.
    pub(super) fn of<I>(mut first: Vec<Fingerprint>, second: &[Fingerprint]) -> Self {
        let is_hashed = walks_a_hash_table(type_name::<I>());
        let sorted = |mut all: Vec<Fingerprint>| {
            all.sort_unstable();
            all
        };
        let is_shuffled = first != second && sorted(first.clone()) == sorted(second.to_vec());
        if is_hashed || is_shuffled {
            // Another process must give each point the same number, to run one case alone.
            first.sort_unstable();
        }
        PointOrder {
            is_searched: is_hashed || is_shuffled || first.len() <= MOST_SEARCHED,
            is_hopeless: is_hashed && first.len() > 1 && first.contains(&None),
            fingerprints: first,
        }
    }

    /// From the only evaluation that there is to go by.
    pub(super) fn as_first_seen(fingerprints: Vec<Fingerprint>) -> Self {
        PointOrder { fingerprints, is_searched: true, is_hopeless: false }
    }

    pub(super) fn len(&self) -> usize {
        self.fingerprints.len()
    }

    /// A point that differs at each evaluation, as a time does, goes by its position.
    pub(super) fn find<T>(
        &self,
        mut points: impl Iterator<Item = T>,
        number: usize,
        fingerprint: fn(&T) -> Fingerprint,
    ) -> Option<T> {
        let Some(wanted @ Some(_)) = self.fingerprints.get(number) else {
            return points.nth(number);
        };
        let mut twins = self.fingerprints[..number].iter().filter(|other| *other == wanted);
        let mut in_its_place = None;
        for (position, point) in points.take(self.len()).enumerate() {
            if fingerprint(&point) == *wanted && twins.next().is_none() {
                return Some(point);
            }
            if position == number {
                in_its_place = Some(point);
            }
        }
        in_its_place
    }
}

#[cfg(test)]
mod tests {
    use std::any::type_name_of_val;
    use std::collections::{HashMap, HashSet};

    use super::walks_a_hash_table;

    mod hash {
        pub struct Checksum;
    }

    #[test]
    fn only_the_iterators_of_hash_tables_count() {
        let table = HashMap::<u8, u8>::new();
        assert!(walks_a_hash_table(type_name_of_val(&table.values().copied())));
        assert!(walks_a_hash_table(type_name_of_val(&HashSet::<u8>::new().into_iter())));
        assert!(!walks_a_hash_table(type_name_of_val(&[table].into_iter())));
        assert!(!walks_a_hash_table(type_name_of_val(&[hash::Checksum].into_iter())));
    }
}
