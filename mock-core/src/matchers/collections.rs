//! Matchers for the items and the length of a collection.

use std::fmt::{self, Debug, Formatter};
use std::marker::PhantomData;

use super::Matcher;
use super::accepts::{Inner, description, refused_part};
use crate::text::counted;

pub struct Iterable;
pub struct BehindRef;
pub struct OfText;

/// A collection, or a reference to one, that lends its items.
pub trait Items<How> {
    type Item;
    fn items(&self) -> Vec<&Self::Item>;
}

impl<C: ?Sized, E> Items<Iterable> for C
where
    for<'a> &'a C: IntoIterator<Item = &'a E>,
{
    type Item = E;

    fn items(&self) -> Vec<&E> {
        self.into_iter().collect()
    }
}

impl<C: Items<Iterable> + ?Sized> Items<BehindRef> for &C {
    type Item = C::Item;

    fn items(&self) -> Vec<&C::Item> {
        (**self).items()
    }
}

/// Accepts a collection with an item that `matcher` accepts.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(vec!["a", "b"], has_item("a"));
/// ```
pub fn has_item<M, How, Kind>(matcher: M) -> HasItem<M, How, Kind> {
    HasItem(Inner::new(matcher), PhantomData)
}

pub struct HasItem<M, How, Kind>(Inner<M, How>, PhantomData<Kind>);

impl<C: Items<Kind> + ?Sized, M, How, Kind> Matcher<C> for HasItem<M, How, Kind>
where
    Inner<M, How>: Matcher<C::Item>,
{
    fn matches(&self, actual: &C) -> bool {
        actual.items().into_iter().any(|item| self.0.matches(item))
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "a collection with an item that is {}", description(&self.0))
    }

    fn explain(&self, _: &C, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "has no item that is {}", description(&self.0))
    }
}

/// Accepts a collection in which each matcher accepts some item, not necessarily another one.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!([1, 5, 9], has_items!(9, lt(2)));
/// ```
#[macro_export]
macro_rules! has_items {
    ($($matcher:expr),+ $(,)?) => { $crate::all_of!($($crate::matchers::has_item($matcher)),+) };
}

/// Accepts a collection whose items `matcher` all accepts, an empty one too.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!([2, 4], each(gt(1)));
/// ```
pub fn each<M, How, Kind>(matcher: M) -> Each<M, How, Kind> {
    Each(Inner::new(matcher), PhantomData)
}

pub struct Each<M, How, Kind>(Inner<M, How>, PhantomData<Kind>);

impl<C: Items<Kind, Item: Debug> + ?Sized, M, How, Kind> Matcher<C> for Each<M, How, Kind>
where
    Inner<M, How>: Matcher<C::Item>,
{
    fn matches(&self, actual: &C) -> bool {
        actual.items().into_iter().all(|item| self.0.matches(item))
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "a collection whose every item is {}", description(&self.0))
    }

    fn explain(&self, actual: &C, f: &mut Formatter<'_>) -> fmt::Result {
        match actual.items().into_iter().enumerate().find(|(_, item)| !self.0.matches(item)) {
            Some((index, item)) => {
                write!(f, "has at index {index} {}", refused_part(&self.0, item))
            }
            None => f.write_str("has no item that is refused"),
        }
    }
}

pub trait Length<How> {
    fn length(&self) -> usize;
}

impl<C: ?Sized> Length<Iterable> for C
where
    for<'a> &'a C: IntoIterator,
{
    fn length(&self) -> usize {
        self.into_iter().count()
    }
}

impl<C: Length<Iterable> + ?Sized> Length<BehindRef> for &C {
    fn length(&self) -> usize {
        (**self).length()
    }
}

impl<T: AsRef<str> + ?Sized> Length<OfText> for T {
    fn length(&self) -> usize {
        self.as_ref().len()
    }
}

/// Accepts a collection, map or text (counted in bytes) whose length `matcher` accepts.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(vec![1, 2], has_len(2));
/// assert_that!("secret", has_len(ge(6)));
/// ```
pub fn has_len<M, How, Kind>(matcher: M) -> HasLen<M, How, Kind> {
    HasLen(Inner::new(matcher), PhantomData)
}

pub struct HasLen<M, How, Kind>(Inner<M, How>, PhantomData<Kind>);

impl<C: Length<Kind> + ?Sized, M, How, Kind> Matcher<C> for HasLen<M, How, Kind>
where
    Inner<M, How>: Matcher<usize>,
{
    fn matches(&self, actual: &C) -> bool {
        self.0.matches(&actual.length())
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "of a length that is {}", description(&self.0))
    }

    fn explain(&self, actual: &C, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "has the length {}", refused_part(&self.0, &actual.length()))
    }
}

/// Accepts an empty collection, map or text.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(Vec::<u8>::new(), is_empty());
/// ```
pub fn is_empty<Kind>() -> IsEmpty<Kind> {
    IsEmpty(PhantomData)
}

pub struct IsEmpty<Kind>(PhantomData<Kind>);

impl<C: Length<Kind> + ?Sized, Kind> Matcher<C> for IsEmpty<Kind> {
    fn matches(&self, actual: &C) -> bool {
        actual.length() == 0
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("empty")
    }

    fn explain(&self, actual: &C, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "has {}", counted(actual.length(), "item"))
    }
}

combinable!(HasItem<M, J, K>, Each<M, J, K>, HasLen<M, J, K>, IsEmpty<K>);
