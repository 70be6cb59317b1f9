//! `#[theory(explore = n)]`: random values from proptest, shrunk to a point worth keeping.

use std::any::Any;
use std::cell::RefCell;
use std::marker::PhantomData;
use std::ops::Deref;

use proptest::arbitrary::{Arbitrary, any};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, TestRunner};

use super::paths::{Failed, Paths, Tally};
use super::runner::Theory;

const MOST_SHRINKS: usize = 2000;

/// The runner does not know the parameters' types, so the body draws, and leaves each tree here.
struct Search {
    runner: TestRunner,
    trees: Vec<Option<Box<dyn Tree>>>,
}

thread_local!(static SEARCH: RefCell<Option<Search>> = const { RefCell::new(None) });

trait Tree {
    fn value(&self) -> Box<dyn Any>;
    /// Steps to a simpler value if the last one still failed, and else part of the way back.
    fn step(&mut self, still_failed: bool) -> bool;
}

impl<T: ValueTree<Value: 'static>> Tree for T {
    fn value(&self) -> Box<dyn Any> {
        Box::new(self.current())
    }

    fn step(&mut self, still_failed: bool) -> bool {
        if still_failed { self.simplify() } else { self.complicate() }
    }
}

fn draw<T: Arbitrary + 'static>(parameter: usize) -> Option<T> {
    SEARCH.with_borrow_mut(|search| {
        let Search { runner, trees } = search.as_mut()?;
        if trees[parameter].is_none() {
            trees[parameter] = Some(Box::new(any::<T>().new_tree(runner).ok()?));
        }
        trees[parameter].as_ref()?.value().downcast().ok().map(|value| *value)
    })
}

/// Draws a `T` while a search is on. It derefs to the next way while its bounds do not hold.
pub struct Drawer<T>(BorrowDrawer<T>);
pub struct BorrowDrawer<T>(NoDrawer<T>);
pub struct NoDrawer<T>(PhantomData<T>);

impl<T> Drawer<T> {
    pub const PROBE: Self = Drawer(BorrowDrawer(NoDrawer(PhantomData)));
}

impl<T: Arbitrary + 'static> Drawer<T> {
    #[must_use]
    pub fn __draw(&self, parameter: usize) -> Option<T> {
        draw(parameter)
    }
}

impl<'a, T: ToOwned<Owned: Arbitrary + 'static> + ?Sized> BorrowDrawer<&'a T> {
    /// The value is leaked, since nothing in the body could own it for long enough.
    #[must_use]
    pub fn __draw(&self, parameter: usize) -> Option<&'a T> {
        draw::<T::Owned>(parameter)
            .map(|owned| std::borrow::Borrow::borrow(Box::leak(Box::new(owned)) as &T::Owned))
    }
}

impl<T> NoDrawer<T> {
    #[must_use]
    pub fn __draw(&self, _parameter: usize) -> Option<T> {
        None
    }
}

impl<T> Deref for Drawer<T> {
    type Target = BorrowDrawer<T>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> Deref for BorrowDrawer<T> {
    type Target = NoDrawer<T>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

fn with_search<T>(change: impl FnOnce(&mut Search) -> Option<T>) -> Option<T> {
    SEARCH.with_borrow_mut(|search| change(search.as_mut()?))
}

pub fn explore(theory: &Theory, paths: &Paths<'_>, cases: usize) -> Result<(), String> {
    let counts: Vec<_> = paths.orders.iter().map(|order| order.len()).collect();
    let runner = TestRunner::new(Config { failure_persistence: None, ..Config::default() });
    SEARCH.set(Some(Search { runner, trees: Vec::new() }));
    let failed = (0..cases).find_map(|_| {
        // A parameter that cannot be drawn gets one of its points.
        let points = with_search(|Search { runner, trees }| {
            *trees = counts.iter().map(|_| None).collect();
            counts
                .iter()
                .map(|&count| Some((0..count).new_tree(runner).ok()?.current()))
                .collect::<Option<Vec<_>>>()
        })?;
        let run = || paths.follow(&points, Vec::new(), false, &mut Tally::default()).err();
        run().map(|failed| shrunk(failed, counts.len(), &run))
    });
    let drawn = SEARCH.take().map(|search| search.trees).unwrap_or_default();
    let Some(failed) = failed else { return Ok(()) };
    let drawn = failed.values.iter().zip(drawn).filter(|(_, tree)| tree.is_some());
    let points: String =
        drawn.map(|((name, value), _)| format!("\n  #[points({value})] {name}")).collect();
    Err(format!(
        "{}\n\nexploration found this case; to keep it, add these points:{points}",
        theory.describe(&failed)
    ))
}

fn shrunk(
    mut failed: Box<Failed>,
    parameters: usize,
    run: &dyn Fn() -> Option<Box<Failed>>,
) -> Box<Failed> {
    for parameter in 0..parameters {
        let step = |still_failed| {
            with_search(|search| Some(search.trees[parameter].as_mut()?.step(still_failed)))
                == Some(true)
        };
        let mut still_failed = true;
        for _ in 0..MOST_SHRINKS {
            if !step(still_failed) {
                break;
            }
            still_failed = run().map(|simpler| failed = simpler).is_some();
        }
    }
    failed
}
