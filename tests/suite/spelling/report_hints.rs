//! The remedies that reports give for mistakes which the compiler cannot see.

use std::thread;
use std::time::Duration;

use super::*;

struct Client;

#[imposter]
#[expect(dead_code, reason = "only the mock is used")]
impl Client {
    fn new() -> Self {
        Client
    }

    fn version() -> u8 {
        1
    }

    fn r#use(&self) {}
}

#[test]
fn a_function_that_is_called_from_another_thread_needs_all_threads() {
    expectations! { allowing(MockClient::statics()).version(); }
    let report = thread::spawn(|| failure(MockClient::version)).join().unwrap();
    assert_holds(&report, &["no line expects `version`", "`MockClient::statics_on_all_threads()`"]);
    assert!(!report.contains("make the mock"));
}

#[test]
fn a_mocked_constructor_points_to_the_one_that_makes_a_mock() {
    fails_with(&["write `<MockClient as imposterize::Mock>::new()`"], MockClient::new);
}

#[test]
fn a_suggested_expectation_keeps_a_raw_name() {
    let client = <MockClient as imposterize::Mock>::named("client");
    fails_with(&["one(client).r#use();"], || client.r#use());
    take_failures(&client);
}

#[test]
fn a_wait_that_times_out_points_to_the_one_that_yields() {
    fails_with(&["timed out", "`satisfied(&mock).await`"], || {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        wait_for(&account, Duration::ZERO);
    });
}

#[test]
fn a_future_that_assert_thrown_gets_needs_its_await() {
    fails_with(&["nothing awaits", "call().await"], || {
        assert_thrown!("boom", async { panic!("boom") })
    });
}

#[test]
fn an_answer_hands_over_an_argument_that_a_captor_cannot_copy() {
    #[derive(Debug, PartialEq)]
    struct Email(u8);

    #[imposter]
    trait Mailer {
        fn send(&self, email: Email);
    }

    let mailer = MockMailer::new();
    let (sender, received) = std::sync::mpsc::channel();
    expectations! { one(mailer).send(_).answers(move |email| sender.send(email).unwrap()); }
    mailer.send(Email(1));
    assert_eq!(received.try_recv().unwrap(), Email(1));
}
