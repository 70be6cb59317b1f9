//! Generated code in unfriendly surroundings.

use std::rc::Rc;
use std::sync::Arc;

use imposterize::prelude::*;

mod without_a_prelude {
    #![no_implicit_prelude]
    #![allow(dead_code, non_camel_case_types, unused_macros)]

    struct Box;
    struct Option;
    struct Result;
    struct Some;
    struct None;
    struct Ok;
    struct String;
    struct Vec;
    struct Send;
    struct Default;
    struct bool;
    mod core {}
    mod std {}
    macro_rules! vec (() => ());
    macro_rules! format (() => ());
    macro_rules! matches (() => ());

    #[::imposterize::imposter(record)]
    trait Shadowed {
        fn get(&self, key: &str, flag: bool) -> ::core::option::Option<u8>;
        fn each(&self, items: impl ::core::iter::IntoIterator<Item = u8>) -> Result;
        async fn later(&self) -> Box;
    }

    #[::core::prelude::v1::test]
    fn still_works() {
        let mock = MockShadowed::new();
        ::imposterize::expectations! { one(mock).get("a", _).returns(::core::option::Option::Some(1)); }
        ::imposterize::assert_that!(mock.get("a", bool), ::core::option::Option::Some(1));
        ::imposterize::verify! { one(mock).get(|key| key.len() == 1, _); }
    }
}

#[imposter(extends(ports::Store, ports::Clock))]
trait Cache: ports::Store + ports::Clock {}

#[test]
fn mocks_from_another_crate_can_be_used_and_extended() {
    use ports::{Clock, Store};

    fn age(cache: &impl Cache) -> u64 {
        cache.now().0 - cache.len() as u64
    }

    let (mut cache, clock) = (MockCache::<u8>::new(), ports::MockClock::new());
    expectations! {
        one(cache).put("k", [1]).returns(Err(2));
        one(cache).len().returns(1);
        one(cache).now().returns(ports::Instant(5));
        one(clock).now().returns(ports::Instant(6));
    }
    assert_eq!((cache.put("k", vec![1]), age(&cache), clock.now().0), (Err(2), 4, 6));
}

macro_rules! repository {
    ($name:ident: $key:ty => $value:ty, $method:ident) => {
        #[imposter]
        trait $name {
            fn $method(&self, key: $key, fallback: Option<$value>) -> $value;
        }
    };
}

repository!(Names: &str => &'static str, name);

#[test]
fn a_trait_and_a_line_may_come_from_macros() {
    macro_rules! named {
        ($mock:expr, $key:expr => $value:expr) => {
            expectations! { one($mock).name($key, None).returns($value); }
        };
    }
    let names = MockNames::new();
    named!(names, "a" => "Ann");
    assert_eq!(names.name("a", None), "Ann");
}

#[test]
fn a_trait_may_be_private_to_a_function() {
    #[derive(PartialEq)]
    struct Secret(u8);

    #[imposter]
    trait Keeper {
        fn keep(&self, secret: Secret) -> Secret;
    }

    #[imposter(extends(Keeper))]
    trait Guard: Keeper {}

    fn keep(guard: &impl Guard) -> u8 {
        guard.keep(Secret(1)).0
    }

    let guard = MockGuard::new();
    expectations! { one(guard).keep(Secret(1)).returns(Secret(2)); }
    assert_eq!(keep(&guard), 2);
}

#[test]
fn a_tests_names_do_not_meet_the_macros() {
    let (names, __line, __block, __value0) = (MockNames::new(), "a", "b", "c");
    expectations! { one(names).name(__line, Some(__block)).returns(__value0); }
    assert_eq!(names.name("a", Some("b")), "c");
}

#[imposter]
#[auto_impl::auto_impl(&, Box, Rc)]
trait Automatic {
    fn value(&self) -> Result<u8, String>;
}

#[imposter]
trait Forwarded {
    fn value(&self) -> Result<u8, String>;
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<T: Forwarded + ?Sized> Forwarded for $pointer {
            fn value(&self) -> Result<u8, String> {
                (**self).value()
            }
        }
    )*};
}

forward!(&T, Box<T>, Arc<T>);

#[test]
fn forwarding_impls_do_not_get_in_the_way() {
    let (automatic, forwarded) = (Rc::new(MockAutomatic::new()), Arc::new(MockForwarded::new()));
    expectations! {
        exactly(2).of(automatic).value().returns(Ok(1)).returns(Err("spent".into()));
        exactly(2).of(forwarded).value().returns(Ok(2)).returns(Err("spent".into()));
    }
    assert_eq!((Automatic::value(&automatic), Forwarded::value(&forwarded)), (Ok(1), Ok(2)));
    assert_thrown!("spent").when(&automatic).value();
    assert_thrown!("spent").when(forwarded).value();
}

mod with_a_glob_of_the_root {
    use imposterize::*;

    #[test]
    fn test_and_panic_keep_their_meaning() {
        assert_thrown!("plain", panic!("plain"));
    }
}

#[imposter(record)]
trait NamedLikeGeneratedCode {
    type Type;
    type Next;
    type Mock;
    type Real;
    fn all(&self, kind: Self::Type, next: Self::Next, mock: Self::Mock) -> Self::Real;
}

#[test]
fn associated_types_may_have_any_name() {
    let mock = MockNamedLikeGeneratedCode::<u8, u8, u8, u8>::new();
    expectations! { one(mock).all(1, 2, 3).returns(4); }
    assert_eq!(mock.all(1, 2, 3), 4);
}
