//! What the option changes in the generated mock.

use std::fmt::{self, Debug, Display, Formatter};

use async_trait::async_trait;
use futures::executor::block_on;
use imposterize::declare_mock;
use imposterize::prelude::*;

use crate::support::fails_with;

#[imposter(migrated)]
#[async_trait]
trait Lazy {
    async fn get(&self, key: &str) -> usize;
}

#[async_trait]
#[imposter(migrated)]
trait Eager {
    async fn get(&self, key: &str) -> usize;
    async fn name(&self) -> &str;
    async fn total(&self) -> usize {
        self.get("a").await + 1
    }
}

#[imposter(migrated)]
#[trait_variant::make(Send)]
trait Variant {
    async fn lazy(&self);
    fn eager(&self) -> impl Future<Output = ()>;
}

#[test]
fn a_call_counts_when_mockall_counts_it() {
    drop(MockLazy::new().get("a"));
    fails_with(&["unexpected call"], || drop(MockEager::new().get("a")));
    drop(MockVariant::new().lazy());
    fails_with(&["unexpected call"], || drop(MockVariant::new().eager()));
}

#[test]
fn a_future_that_counts_when_called_need_not_be_polled() {
    let store = MockEager::new();
    expectations!({
        one(store).get("a").returns(1);
        one(store).get("a").answers(|key| {
            let length = key.len();
            async move { length + 1 }
        });
        one(store).name().returns("main");
        one(store).total().calls_default();
    });
    drop(store.get("a"));
    assert_eq!((block_on(store.total()), block_on(store.name())), (3, "main"));
}

trait Shape {
    fn sides(&self) -> u8;
}

impl Shape for u8 {
    fn sides(&self) -> u8 {
        *self
    }
}

declare_mock! {
    #[imposter(migrated)]
    Stencil {
        fn cut(&self) -> impl Shape;
    }
    #[async_trait]
    impl Lazy for Stencil {
        async fn get(&self, key: &str) -> usize;
    }
}

impl Debug for MockStencil {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("by hand")
    }
}

declare_mock! {
    #[imposter(migrated)]
    #[derive(Debug)]
    Derived {}
}

#[test]
fn a_declared_mock_has_the_rules_in_all_of_its_blocks() {
    let stencil = MockStencil::new();
    expectations!({
        allowing(stencil).cut().answers(|| Box::new(4_u8));
        allowing(stencil).get(_).returns(1);
        never(stencil).get(_);
    });
    assert_eq!((stencil.cut().sides(), block_on(stencil.get("a"))), (4, 1));
    drop(MockStencil::new().get("a"));
}

#[test]
fn debug_is_generated_where_mockall_generates_it() {
    let shown = format!("{:?} {:?} {:?}", MockStencil::new(), MockDerived::new(), MockLazy::new());
    assert_eq!(shown, "by hand MockDerived MockLazy");
}

#[imposter(migrated(by_hand(Clone, Display)))]
trait Label: Display {
    fn new(width: u8) -> Self;
    fn width(&self) -> u8
    where
        Self: Shape,
    {
        self.sides()
    }
}

impl Clone for MockLabel {
    fn clone(&self) -> Self {
        MockLabel::default()
    }
}

impl Display for MockLabel {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("label")
    }
}

impl Shape for MockLabel {
    fn sides(&self) -> u8 {
        4
    }
}

#[test]
fn traits_may_be_implemented_by_hand() {
    expectations!({
        one(MockLabel::statics()).new(3).answers(|_| MockLabel::default());
    });
    assert_eq!(MockLabel::new(3).clone().to_string(), "label");
}

#[test]
fn a_provided_method_with_a_bound_on_self_is_mocked_too() {
    fails_with(&["unexpected call: MockLabel.width()"], || MockLabel::default().width());
}
