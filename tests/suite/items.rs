//! `impl` blocks, modules and `extern` blocks.

use std::fmt::Display;

use imposterize::Mock;
use imposterize::prelude::*;

use crate::support::*;

struct Mailer<T> {
    sent: Vec<T>,
}

#[imposter(record)]
impl<T: Display> Mailer<T> {
    const LIMIT: usize = 1;

    pub fn new(_host: &str) -> Mailer<T> {
        Mailer { sent: Vec::new() }
    }

    pub fn send(&mut self, letter: T) -> Result<usize, String> {
        if self.sent.len() == Self::LIMIT {
            return Err(format!("no room for {letter}"));
        }
        self.sent.push(letter);
        Ok(self.count())
    }

    const fn count(&self) -> usize {
        self.sent.len()
    }

    pub async fn flush(&mut self) -> usize {
        self.sent.drain(..).count()
    }
}

#[test]
fn an_impl_block_gets_a_mock_whose_constructors_are_the_users() {
    let mailer = <MockMailer<u8> as Mock>::new();
    expectations! {
        one(mailer).send(1).returns(Ok(9));
        one(mailer).flush().returns(2);
        one(MockMailer::<u8>::statics()).new("smtp").returns(mailer);
    }
    let mut made = MockMailer::<u8>::new("smtp");
    assert_eq!((made.send(1), MockMailer::<u8>::LIMIT), (Ok(9), 1));
    assert_eq!(futures::executor::block_on(made.flush()), 2);
}

#[test]
fn an_impl_block_gets_assert_thrown_and_a_spy() {
    let mut spy = SpyMailer::spying_on(Mailer::new("smtp"));
    assert_eq!(spy.send('a'), Ok(1));
    verify! { one(spy).send(_); }
    let mut real = SpyMailer::into_inner(spy);
    assert_thrown!("no room for b").when(&mut real).send('b');
    assert_eq!(futures::executor::block_on(real.flush()), 1);
}

struct Countdown(u8);

#[imposter]
impl Iterator for Countdown {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        self.0 = self.0.checked_sub(1)?;
        Some(self.0)
    }
}

#[test]
fn a_trait_impl_gets_a_mock_of_that_trait() {
    let countdown = MockCountdown::new();
    expectations! { exactly(2).of(countdown).next().returns(Some(0)).returns(None); }
    assert!(countdown.eq(Countdown(1)));
}

#[imposter]
mod clock {
    use std::ffi::c_int;
    use std::time::Duration;

    #[derive(Debug, PartialEq)]
    pub struct Zone(pub i8);

    pub fn uptime(zone: &Zone) -> Duration {
        Duration::from_secs(seconds(zone))
    }

    fn seconds(zone: &Zone) -> u64 {
        zone.0.unsigned_abs().into()
    }

    unsafe extern "C" {
        pub safe fn abs(number: c_int) -> c_int;
        pub fn toupper(character: c_int) -> c_int;
    }
}

#[test]
fn a_module_gets_a_module_of_impostors() {
    let real = clock::uptime(&clock::Zone(2));
    expectations! {
        one(mock_clock::statics()).uptime(clock::Zone(1)).returns(real);
        one(mock_clock::statics()).abs(-1).returns(7);
        one(mock_clock::statics()).toupper(97).returns(8);
    }
    assert_eq!(
        (mock_clock::uptime(&mock_clock::Zone(1)), mock_clock::abs(-1), clock::abs(-1)),
        (real, 7, 1)
    );
    // SAFETY: both take any ASCII character.
    assert_eq!(unsafe { (mock_clock::toupper(97), clock::toupper(97)) }, (8, 65));
    fails_with(&["unexpected call: mock_clock.abs(5)"], || mock_clock::abs(5));
    take_failures(&mock_clock::statics());
}
