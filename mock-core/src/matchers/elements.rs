//! Matchers that give each item of a collection a matcher of its own.

use std::fmt::{self, Debug, Formatter};
use std::marker::PhantomData;

use super::Matcher;
use super::accepts::{description, refused_part};
use super::collections::Items;
use super::pairing::pair_up;
use crate::text::{brief, counted};

/// Matchers of different types, as nested pairs: `(first, (second, ()))`.
pub trait MatcherList<T> {
    fn matchers(&self) -> Vec<&dyn Matcher<T>>;
}

impl<T> MatcherList<T> for () {
    fn matchers(&self) -> Vec<&dyn Matcher<T>> {
        Vec::new()
    }
}

impl<T, First: Matcher<T>, Rest: MatcherList<T>> MatcherList<T> for (First, Rest) {
    fn matchers(&self) -> Vec<&dyn Matcher<T>> {
        let mut matchers = self.1.matchers();
        matchers.insert(0, &self.0);
        matchers
    }
}

pub struct Elements<List, Kind> {
    list: List,
    ordered: bool,
    kind: PhantomData<Kind>,
}

pub fn elements<List, Kind>(list: List, ordered: bool) -> Elements<List, Kind> {
    Elements { list, ordered, kind: PhantomData }
}

enum Flaw {
    Length,
    Item(usize),
    Unpaired { matcher: usize, item: usize },
}

impl<List, Kind> Elements<List, Kind> {
    fn flaw<T>(&self, matchers: &[&dyn Matcher<T>], items: &[&T]) -> Option<Flaw> {
        if matchers.len() != items.len() {
            return Some(Flaw::Length);
        }
        if self.ordered {
            return (0..items.len()).find(|&at| !matchers[at].matches(items[at])).map(Flaw::Item);
        }
        let row =
            |matcher: &&dyn Matcher<T>| items.iter().map(|item| matcher.matches(item)).collect();
        let matcher_of_item = pair_up(&matchers.iter().map(row).collect::<Vec<_>>());
        let item = matcher_of_item.iter().position(Option::is_none)?;
        let matcher = (0..matchers.len()).find(|&at| !matcher_of_item.contains(&Some(at)))?;
        Some(Flaw::Unpaired { matcher, item })
    }
}

impl<C, List, Kind> Matcher<C> for Elements<List, Kind>
where
    C: Items<Kind, Item: Debug> + ?Sized,
    List: MatcherList<C::Item>,
{
    fn matches(&self, actual: &C) -> bool {
        self.flaw(&self.list.matchers(), &actual.items()).is_none()
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let each: Vec<_> =
            self.list.matchers().into_iter().map(|m| description(m).to_string()).collect();
        let order = if self.ordered { "" } else { ", in any order," };
        write!(f, "a collection whose items are{order} [{}]", each.join(", "))
    }

    fn explain(&self, actual: &C, f: &mut Formatter<'_>) -> fmt::Result {
        let (matchers, items) = (self.list.matchers(), actual.items());
        match self.flaw(&matchers, &items) {
            Some(Flaw::Length) => {
                write!(f, "has {}, not {}", counted(items.len(), "item"), matchers.len())
            }
            Some(Flaw::Item(at)) => {
                write!(f, "has at index {at} {}", refused_part(matchers[at], items[at]))
            }
            Some(Flaw::Unpaired { matcher, item }) => write!(
                f,
                "has no item left that is {}, and has {} to spare at index {item}",
                description(matchers[matcher]),
                brief(items[item]),
            ),
            None => f.write_str("has no item that is refused"),
        }
    }
}

combinable!(Elements<List, Kind>);

#[doc(hidden)]
#[macro_export]
macro_rules! __matcher_list {
    () => { () };
    ($first:expr $(, $rest:expr)*) => {
        ($crate::__private::Inner::new($first), $crate::__matcher_list!($($rest),*))
    };
}

/// Accepts a collection with exactly one item for each matcher, in this order.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(vec![1, 20], elements_are![1, gt(10)]);
/// ```
#[macro_export]
macro_rules! elements_are {
    ($($matcher:expr),* $(,)?) => {
        $crate::__private::elements($crate::__matcher_list!($($matcher),*), true)
    };
}

/// Accepts a collection whose items can be paired off with the matchers, in any order.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(vec![2, 1], unordered_elements_are![gt(0), 2]);
/// ```
#[macro_export]
macro_rules! unordered_elements_are {
    ($($matcher:expr),* $(,)?) => {
        $crate::__private::elements($crate::__matcher_list!($($matcher),*), false)
    };
}
