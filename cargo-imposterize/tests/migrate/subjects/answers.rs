#![cfg(test)]
use futures::executor::block_on;
use futures::future::{BoxFuture, LocalBoxFuture};
use futures::{FutureExt, Stream, StreamExt};
use mockall::predicate::*;
use mockall::{automock, concretize, mock};
use std::future::{ready, Future};
use std::rc::Rc;

#[derive(Debug, PartialEq)]
pub struct Ticket(u8);

#[derive(Clone)]
pub struct Stub(u8);

impl From<Stub> for Ticket {
    fn from(stub: Stub) -> Self { Ticket(stub.0) }
}

#[automock]
pub trait Office {
    fn ticket(&self) -> Ticket;
    fn result(&self, id: u8) -> Result<Ticket, std::io::Error>;
    fn port(&self) -> &u16;
    fn last(&self) -> &Option<Ticket>;
    fn bytes(&self) -> &[u8];
    fn slot(&mut self, id: u8) -> &mut u8;
    fn keep<V: PartialEq + std::fmt::Debug + Send + Sync + 'static>(&self, value: V) -> bool;
    #[concretize]
    fn visit<F: FnMut(u8)>(&self, visitor: F);
}

#[test]
fn a_value_that_is_not_clone_is_made_anew_for_each_call() {
    let mut office = MockOffice::new();
    office.expect_ticket().return_const(Stub(1));
    office.expect_result().returning(|_| Ok(Ticket(2)));
    assert_eq!([office.ticket(), office.ticket()], [Ticket(1), Ticket(1)]);
    assert_eq!([office.result(0).unwrap(), office.result(0).unwrap()], [Ticket(2), Ticket(2)]);
}

#[test]
fn borrowed_results() {
    let mut office = MockOffice::new();
    let last = Some(Ticket(3));
    office.expect_port().return_const(80 + 8000);
    office.expect_last().return_const(last);
    office.expect_bytes().return_const(vec![1, 2]);
    office.expect_slot().returning(|id| id);
    assert_eq!((office.port(), office.last(), office.bytes()), (&8080, &Some(Ticket(3)), &[1, 2][..]));
    assert_eq!(office.slot(4), &mut 4);
}

#[test]
fn an_answer_keeps_what_it_owns_after_its_only_call() {
    let mut office = MockOffice::new();
    let (sender, receiver) = std::sync::mpsc::channel();
    office.expect_ticket().times(1).returning(move || Ticket(receiver.recv().unwrap()));
    sender.send(1).unwrap();
    assert_eq!(office.ticket(), Ticket(1));
    assert!(sender.send(2).is_ok());
}

#[test]
fn a_check_is_made_once() {
    let mut office = MockOffice::new();
    let mut limits = vec![9, 1];
    let below = |limit: u8| move |id: &u8| *id < limit;
    office.expect_result().withf(below(limits.pop().unwrap())).returning(|id| Ok(Ticket(id)));
    assert!(office.result(0).is_ok() && limits == [9]);
}

#[test]
fn a_concretized_closure_is_called() {
    let mut office = MockOffice::new();
    office.expect_visit().returning(|visitor| visitor(5));
    let mut seen = 0;
    office.visit(|id| seen = id);
    assert_eq!(seen, 5);
}

#[test]
fn a_generic_method_has_its_type_from_a_value() {
    let mut office = MockOffice::new();
    let ticket = Ticket(0);
    office.expect_keep().with(eq(ticket)).return_const(true);
    office.expect_keep().with(eq(1)).return_const(false);
    office.expect_keep().withf(|ticket: &Ticket| ticket.0 == 1).return_const(true);
    assert!(office.keep(Ticket(0)) && !office.keep(1) && office.keep(Ticket(1)));
}

#[test]
fn wrong_instance_of_a_generic_method() {
    let mut office = MockOffice::new();
    office.expect_keep().returning(|_: u8| true);
    office.keep(1u16);
}

#[automock]
pub trait Feed {
    fn opaque(&self, id: u8) -> impl Future<Output = u8> + Send;
    fn boxed(&self, id: u8) -> BoxFuture<'static, Result<u8, std::io::Error>>;
    fn local(&self) -> LocalBoxFuture<'static, Rc<u8>>;
    fn stream(&self) -> impl Stream<Item = u8>;
}

#[async_trait::async_trait]
#[automock]
pub trait Users {
    async fn age(&self, name: &str) -> usize;
}

#[test]
fn an_answer_keeps_its_state_between_futures() {
    let mut feed = MockFeed::new();
    let mut calls = 0;
    feed.expect_opaque().returning(move |id| {
        calls += 1;
        Box::pin(async move { id + calls })
    });
    let mut calls = 0;
    feed.expect_boxed().returning(move |_| {
        calls += 1;
        futures::future::ok(calls).boxed()
    });
    let (first, second) = (feed.opaque(10), feed.opaque(10));
    assert_eq!((block_on(second), block_on(first)), (12, 11));
    let (first, second) = (feed.boxed(0), feed.boxed(0));
    assert_eq!((block_on(second).unwrap(), block_on(first).unwrap()), (2, 1));
}

#[test]
fn wrong_answer_panics_though_its_future_is_dropped() {
    let mut feed = MockFeed::new();
    feed.expect_opaque().returning(|id| Box::pin(ready(id.checked_sub(1).unwrap())));
    drop(feed.opaque(0));
}

#[test]
fn a_future_that_is_dropped_does_not_run() {
    let mut feed = MockFeed::new();
    feed.expect_opaque().returning(|id| Box::pin(async move { id.checked_sub(1).unwrap() }));
    drop(feed.opaque(0));
}

#[test]
fn wrong_second_future_of_an_answer_for_one() {
    let mut feed = MockFeed::new();
    feed.expect_opaque().return_once(|_| Box::pin(async { 1 }));
    drop((feed.opaque(0), feed.opaque(0)));
}

fn doubled(id: u8) -> BoxFuture<'static, Result<u8, std::io::Error>> {
    Box::pin(async move { Ok(id * 2) })
}

#[test]
fn futures_and_streams_of_any_making() {
    let mut feed = MockFeed::new();
    feed.expect_opaque().returning(|id| match id {
        0 => Box::pin(async { 0 }),
        _ => Box::pin(ready(1)),
    });
    feed.expect_boxed().with(eq(1)).returning(doubled);
    feed.expect_boxed().return_once(|_| async { Err(std::io::Error::other("gone")) }.boxed());
    feed.expect_local().returning(|| Box::pin(async { Rc::new(3) }));
    feed.expect_stream().returning(|| Box::pin(futures::stream::iter([1, 2])));
    assert_eq!((block_on(feed.opaque(7)), *block_on(feed.local())), (1, 3));
    assert_eq!((block_on(feed.boxed(1)).ok(), block_on(feed.boxed(2)).ok()), (Some(2), None));
    assert_eq!(block_on(feed.stream().collect::<Vec<_>>()), [1, 2]);

    let mut users = MockUsers::new();
    users.expect_age().with(eq("")).returning(|_| Box::pin(async { 0 }));
    users.expect_age().returning(|name| Box::pin(ready(name.len())));
    assert_eq!(block_on(users.age("")) + block_on(users.age("Ann")), 3);
}

#[trait_variant::make(Send)]
pub trait Clock {
    async fn now(&self) -> u8;
}

mock! {
    Watch {}
    #[trait_variant::make(Send)]
    impl Clock for Watch {
        async fn now(&self) -> u8;
    }
}

#[test]
fn a_variant_of_a_trait() {
    let mut watch = MockWatch::new();
    watch.expect_now().times(5).times(1).return_const(9);
    assert_eq!(block_on(watch.now()), 9);
}
