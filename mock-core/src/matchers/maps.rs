//! Matchers for maps.

use std::fmt::{self, Debug, Formatter};
use std::marker::PhantomData;

use super::Matcher;
use super::accepts::{Inner, description, refused_part};
use super::collections::{BehindRef, Iterable};

/// A map, or a reference to one.
pub trait Entries<How> {
    type Key;
    type Value;
    fn entries(&self) -> Vec<(&Self::Key, &Self::Value)>;
}

impl<C: ?Sized, K, V> Entries<Iterable> for C
where
    for<'a> &'a C: IntoIterator<Item = (&'a K, &'a V)>,
{
    type Key = K;
    type Value = V;

    fn entries(&self) -> Vec<(&K, &V)> {
        self.into_iter().collect()
    }
}

impl<C: Entries<Iterable> + ?Sized> Entries<BehindRef> for &C {
    type Key = C::Key;
    type Value = C::Value;

    fn entries(&self) -> Vec<(&C::Key, &C::Value)> {
        (**self).entries()
    }
}

/// Accepts a map with a key that `key` accepts.
///
/// ```
/// # use imposterize::prelude::*;
/// let ages = std::collections::HashMap::from([("ann", 30)]);
/// assert_that!(ages, has_key("ann"));
/// ```
pub fn has_key<M, How, Kind>(key: M) -> HasKey<M, How, Kind> {
    HasKey(Inner::new(key), PhantomData)
}

pub struct HasKey<M, How, Kind>(Inner<M, How>, PhantomData<Kind>);

impl<C: Entries<Kind> + ?Sized, M, How, Kind> Matcher<C> for HasKey<M, How, Kind>
where
    Inner<M, How>: Matcher<C::Key>,
{
    fn matches(&self, actual: &C) -> bool {
        actual.entries().into_iter().any(|(key, _)| self.0.matches(key))
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "a map with a key that is {}", description(&self.0))
    }

    fn explain(&self, _: &C, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "has no key that is {}", description(&self.0))
    }
}

/// Accepts a map with an entry whose key `key` accepts and whose value `value` accepts.
///
/// ```
/// # use imposterize::prelude::*;
/// let ages = std::collections::BTreeMap::from([("ann", 30)]);
/// assert_that!(ages, has_entry("ann", gt(17)));
/// ```
pub fn has_entry<K, V, HowK, HowV, Kind>(key: K, value: V) -> HasEntry<K, V, HowK, HowV, Kind> {
    HasEntry(Inner::new(key), Inner::new(value), PhantomData)
}

pub struct HasEntry<K, V, HowK, HowV, Kind>(Inner<K, HowK>, Inner<V, HowV>, PhantomData<Kind>);

impl<C, K, V, HowK, HowV, Kind> Matcher<C> for HasEntry<K, V, HowK, HowV, Kind>
where
    C: Entries<Kind, Value: Debug> + ?Sized,
    Inner<K, HowK>: Matcher<C::Key>,
    Inner<V, HowV>: Matcher<C::Value>,
{
    fn matches(&self, actual: &C) -> bool {
        actual
            .entries()
            .into_iter()
            .any(|(key, value)| self.0.matches(key) && self.1.matches(value))
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (key, value) = (description(&self.0), description(&self.1));
        write!(f, "a map with a key that is {key}, whose value is {value}")
    }

    fn explain(&self, actual: &C, f: &mut Formatter<'_>) -> fmt::Result {
        match actual.entries().into_iter().find(|(key, _)| self.0.matches(key)) {
            Some((_, value)) => write!(f, "has under that key {}", refused_part(&self.1, value)),
            None => write!(f, "has no key that is {}", description(&self.0)),
        }
    }
}

combinable!(HasKey<M, J, K>, HasEntry<K, V, A, B, C>);
