//! `is_a` on trait objects of the user's own.

use std::rc::Rc;
use std::sync::Arc;

use downcast_rs::{Downcast, DowncastSync};
use imposterize::prelude::*;

use crate::support::*;

trait Event: Downcast {}
trait SharedEvent: DowncastSync + std::fmt::Debug {}

#[derive(Debug, PartialEq)]
struct Opened(u32);
#[derive(Debug, PartialEq)]
struct Closed(u32);

impl Event for Opened {}
impl Event for Closed {}
impl SharedEvent for Opened {}
impl SharedEvent for Closed {}

#[imposter]
trait Bus {
    fn lent(&self, event: &dyn Event);
    fn changed(&self, event: &mut (dyn Event + Send));
    fn boxed(&self, event: Box<dyn Event>);
    fn counted(&self, event: Rc<dyn Event>);
    fn shared(&self, event: Arc<dyn SharedEvent>);
    fn optional(&self, event: Option<&dyn Event>);
    fn batch(&self, events: Vec<Box<dyn SharedEvent>>);
}

fn expecting_opened() -> MockBus {
    let bus = MockBus::new();
    expectations! {
        in bus;
        allowing(bus).lent(is_a::<Opened>(Opened(7)));
        allowing(bus).changed(is_a::<Opened>(Opened(7)));
        allowing(bus).boxed(is_a::<Opened>(Opened(7)));
        allowing(bus).counted(is_a::<Opened>(Opened(7)));
        allowing(bus).shared(is_a::<Opened>(Opened(7)));
        allowing(bus).optional(Some(is_a::<Opened>(Opened(7))));
        allowing(bus).batch(each(is_a::<Opened>(Opened(7))));
    }
    bus
}

fn ways<E: Event + SharedEvent>() -> [fn(&MockBus, E); 7] {
    [
        |bus, event| bus.lent(&event),
        |bus, mut event| bus.changed(&mut event),
        |bus, event| bus.boxed(Box::new(event)),
        |bus, event| bus.counted(Rc::new(event)),
        |bus, event| bus.shared(Arc::new(event)),
        |bus, event| bus.optional(Some(&event)),
        |bus, event| bus.batch(vec![Box::new(event)]),
    ]
}

#[test]
fn it_looks_behind_every_pointer() {
    for send in ways() {
        send(&expecting_opened(), Opened(7));
        fails_with(&["is not equal to Opened(7)"], || send(&expecting_opened(), Opened(8)));
    }
    for send in ways() {
        fails_with(&["is not a `Opened`"], || send(&expecting_opened(), Closed(7)));
    }
}

#[test]
fn it_combines_with_other_matchers() {
    let (opened, closed): (Box<dyn Event>, &dyn Event) = (Box::new(Opened(1)), &Closed(1));
    assert_that!(opened, is_a::<Opened>(anything()).or(is_a::<Closed>(anything())));
    assert_that!(closed, not(is_a::<Opened>(anything())));
    fails_with(&["Expected:"], || assert_that!(opened, not(is_a::<Opened>(anything()))));
}

#[test]
fn a_box_is_not_taken_for_its_content() {
    let event: Box<dyn Event> = Box::new(Opened(1));
    fails_with(&["is not a `Box<dyn Event>`"], || {
        assert_that!(event, is_a::<Box<dyn Event>>(anything()));
    });
}
