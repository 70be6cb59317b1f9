//! Spellings in mocked `impl` blocks and modules.

use embedded_hal::digital::{ErrorKind, ErrorType, OutputPin};

use super::*;

pub struct Words<'a>(&'a str);

#[imposter(record)]
impl Words<'_> {
    pub fn first(&self, skipped: usize) -> Result<&str, String> {
        self.0.split(' ').nth(skipped).ok_or_else(|| "no more".into())
    }
}

#[test]
fn a_lifetime_may_be_elided_in_the_header() {
    let (words, text) = (MockWords::new(), String::from("a b"));
    expectations! { one(words).first(0).returns(Ok("z")); }
    assert_eq!((words.first(0), SpyWords::new(Words(&text)).first(1)), (Ok("z"), Ok("b")));
    assert_thrown!("no more").when(&Words(&text)).first(2);
}

pub struct Parser;

pub trait Parse {
    type Output;
    type Error;
    fn parse(&self, text: &str) -> Result<Self::Output, Self::Error>;
    async fn all(&self, first: Self::Output) -> Vec<Self::Output>;
}

#[imposter(record)]
impl Parse for Parser {
    type Output = u8;
    type Error = String;

    fn parse(&self, text: &str) -> Result<Self::Output, Self::Error> {
        text.parse().map_err(|_| "no number".into())
    }

    async fn all(&self, first: Self::Output) -> Vec<<Self as Parse>::Output> {
        vec![first]
    }
}

#[test]
fn associated_types_may_be_reached_through_self() {
    let spy = SpyParser::new(Parser);
    expectations! { one(spy).parse("one").returns(Ok(1)); }
    assert_eq!((spy.parse("one"), block_on(spy.all(2))), (Ok(1), vec![2]));
    assert_thrown!("no number").when(&Parser).parse("one");
}

pub struct Led;

impl ErrorType for Led {
    type Error = ErrorKind;
}

impl ErrorType for MockLed {
    type Error = ErrorKind;
}

#[imposter]
impl OutputPin for Led {
    fn set_low(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}

#[test]
fn so_may_those_of_a_supertrait() {
    let mut led = MockLed::new();
    expectations! { one(led).set_low().returns(Err(ErrorKind::Other)); }
    assert_eq!(led.set_low(), Err(ErrorKind::Other));
}

#[imposter]
pub mod c_library {
    use std::ffi::{c_char, c_int};

    unsafe extern "C" {
        pub fn printf(format: *const c_char, ...) -> c_int;
        pub safe fn abs(number: c_int) -> c_int;
    }
}

#[test]
fn a_variadic_function_stays_the_real_one() {
    expectations! { one(mock_c_library::statics()).abs(-1).returns(7); }
    assert_eq!(mock_c_library::abs(-1), 7);
    assert_eq!(
        std::any::type_name_of_val(&mock_c_library::printf),
        std::any::type_name_of_val(&c_library::printf),
    );
}
