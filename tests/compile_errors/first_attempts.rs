#![deny(deprecated)]

use std::sync::Arc;

use imposterize::prelude::*;

#[derive(Debug)]
struct Email(String);

#[derive(Debug, PartialEq)]
enum Event {
    Moved(u32),
    Joined { age: u32 },
}

trait Shape {}

impl Shape for u8 {}

#[imposter]
trait Office {
    fn send(&self, email: Email);
    fn tag(&self, tags: &[String]);
    fn count(&self, ids: Vec<u32>);
    fn note(&self, event: Event);
    fn draw(&self, shape: &dyn Shape);
    fn level(&self, id: u32) -> u32;
    async fn ticket(&self) -> u32;
}

#[imposter]
trait Client {
    fn get<T: serde::de::DeserializeOwned>(&self) -> Result<T, String>;
}

fn is_even() -> impl Matcher<u32> {
    satisfies("even", |number: &u32| number % 2 == 0)
}

fn mock_behind_dyn(client: Arc<dyn Shape>) {
    expectations! { one(client).area(); }
}

fn two_owners(office: MockOffice, client: MockClient) {
    expectations! { in office, client; one(office).level(1); }
    expectations!(office, client, { one(office).level(1); });
}

fn contains_on_a_collection(office: MockOffice) {
    expectations! { one(office).tag(contains("x")); }
    expectations! { one(office).count(contains(7)); }
}

fn unrecognised_matcher_in_a_variant(office: MockOffice) {
    expectations! { one(office).note(Event::Moved(is_even())); }
    expectations! { one(office).note(Event::Joined { age: 18.. }); }
}

fn captor_without_clone(office: MockOffice, sent: Captor<Email>) {
    expectations! { one(office).send(sent.capture()); }
}

fn same_instance_of_another_type(office: MockOffice, square: u8) {
    expectations! { one(office).draw(same_instance(&square)); }
}

fn words_of_mockall(office: MockOffice) {
    expectations! { one(office).level(1).return_const(2); }
    expectations! { one(office).level(1).returning(|id| id); }
    expectations! { one(office).level(1).times(2).return_once(|id| id); }
    expectations! { one(office).level(_).withf(|id| *id > 1); }
    expectations! { one(office).level(_).with(eq(1)); }
    expectations! { one(office).expect_level().returning(|id| id); }
    expectations! { office.expect_level().return_const(2); }
}

fn misspelt_count_beside_a_right_one(office: MockOffice) {
    expectations! { one(office).level(1); alowing(office).level(2); }
}

fn result_that_the_caller_chooses(client: MockClient) {
    expectations! { one(client).get().returns(Ok(3_u32)); }
    expectations! { one(client).get().returns(Ok("three")); }
}

fn counter_in_an_async_answer(office: MockOffice, mut issued: u32) {
    expectations! { allowing(office).ticket().answers(async move || { issued += 1; issued }); }
}

#[imposter(record)]
trait Config {
    fn get(&self, key: &str) -> Option<&str>;
}

fn answer_that_borrows_what_it_captures(config: MockConfig, value: String) {
    expectations! { allowing(config).get(_).answers(move || Some(value.as_str())); }
}

fn same_instance_of_a_recorded_copy(config: MockConfig, key: &str) {
    verify! { never(config).get(same_instance(key)); }
}

fn guard_in_an_assertion(sent: std::sync::Mutex<Vec<u8>>) {
    assert_that!(sent.lock().unwrap(), has_len(2));
}

imposterize::declare_mock! {
    #[derive(Debug, Copy, serde::Serialize)]
    Peer {}
}

fn several_matchers_in_with(office: MockOffice) {
    expectations! { one(office).level(_).with(gt(1), lt(9)); }
}

fn main() {}
