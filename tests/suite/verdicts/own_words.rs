//! `assert_thrown!` learns from the runtime whether a mock has failed, and not from a panic's words.

use std::panic::resume_unwind;

use super::*;

const ON_THE_WAY: &str = "an impostor failed on the way";

#[imposter]
trait Log {
    fn write(&self, text: &str);
}

fn ends_too_soon() {
    let account = MockAccount::new();
    expectations! { one(account).deposit(77); }
}

fn throw(message: &str) {
    panic!("{message}");
}

#[test]
fn a_panic_of_the_code_may_read_like_a_report() {
    for message in ["unexpected call: 7", "unmet expectation: 7", "invalid line: 7"] {
        assert_thrown!(_, throw(message));
        assert_thrown!("7", throw(message));
    }
}

#[test]
fn such_words_do_not_excuse_a_mock_that_has_failed() {
    fails_with(&[ON_THE_WAY], || {
        assert_thrown!("unmet dependency", {
            swallow(ends_too_soon);
            throw("unmet dependency");
        })
    });
    fails_with(&[ON_THE_WAY], || {
        assert_thrown!("unmet dependency", {
            swallow(ends_too_soon);
            Err::<(), _>("unmet dependency".to_owned())
        })
    });
}

#[test]
fn nor_does_a_phrase_that_the_report_only_quotes() {
    let write = |text| MockLog::new().write(text);
    fails_with(&[ON_THE_WAY], || assert_thrown!("used up", write("the credit is used up")));
    assert_thrown!("no line expects", write("the credit is used up"));
}

#[test]
fn a_report_is_known_also_where_the_test_is_not() {
    let passed_on =
        || thread::spawn(ends_too_soon).join().unwrap_or_else(|panic| resume_unwind(panic));
    fails_with(&[ON_THE_WAY], || assert_thrown!(_, passed_on()));
    assert_thrown!("unmet expectation", passed_on());

    let on_a_pool = thread::Builder::new().name("pool-1".to_owned());
    let test = on_a_pool.spawn(|| assert_thrown!(_, ends_too_soon())).unwrap();
    assert_holds(&report_of(test).unwrap(), &[ON_THE_WAY]);
}
