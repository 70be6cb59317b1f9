//! `#[imposter(continued)]`

use super::*;

pub trait Health {
    fn name(&self) -> &str;
    async fn ping(&self, attempts: u8) -> bool;
}

pub trait Named {
    fn name(&self) -> &str;
}

pub mod mail {
    use super::*;

    pub struct Mailer(pub usize);

    #[imposter(record)]
    impl Mailer {
        pub fn send(&self, to: &str) -> usize {
            self.0 + to.len()
        }
    }

    #[imposter(continued)]
    impl Mailer {
        pub fn take(&mut self, count: usize) -> Result<usize, String> {
            self.0.checked_sub(count).ok_or_else(|| "too few".into())
        }

        pub fn version() -> u8 {
            1
        }
    }

    #[imposter(continued)]
    impl Named for Mailer {
        fn name(&self) -> &str {
            "named"
        }
    }
}

mod elsewhere {
    #[imposterize::imposter(continued)]
    impl super::Health for super::mail::Mailer {
        fn name(&self) -> &str {
            "health"
        }

        async fn ping(&self, attempts: u8) -> bool {
            attempts > 0
        }
    }
}

mod with_only_the_mock_in_scope {
    use imposterize::expectations;

    use super::mail::MockMailer;
    use super::{Health, Named, block_on, fails_with};

    #[test]
    fn one_mock_has_the_methods_of_all_blocks() {
        let mut mailer = MockMailer::new();
        expectations! {
            one(mailer).send("a").returns(1);
            one(mailer).take(2).returns(Ok(3));
            one(mailer).ping(4).returns(true);
            one(mailer as Health).name().returns("h");
            one(mailer as Named).name().returns("n");
            one(MockMailer::statics()).version().returns(5);
        }
        assert_eq!((mailer.send("a"), mailer.take(2), MockMailer::version()), (1, Ok(3), 5));
        assert_eq!((Named::name(&mailer), Health::name(&mailer)), ("n", "h"));
        assert!(block_on(mailer.ping(4)));
    }

    #[test]
    fn a_line_serves_only_its_own_block() {
        fails_with(&["no line expects `name`"], || {
            let mailer = MockMailer::new();
            expectations! { allowing(mailer as Health).name(); }
            Named::name(&mailer).len()
        });
    }
}

#[test]
fn the_spy_has_them_too() {
    let mut spy = mail::SpyMailer::new(mail::Mailer(5));
    expectations! { one(spy).ping(0).returns(true); }
    assert_eq!((spy.send("a"), spy.take(2), Named::name(&spy)), (6, Ok(3), "named"));
    assert!(block_on(spy.ping(0)));
    verify! { one(spy).take(2); one(spy as Named).name(); never(spy as Health).name(); }
}

#[test]
fn and_so_has_assert_thrown() {
    use mail::*;
    assert_thrown!("too few").when(&mut Mailer(1)).take(2);
}

pub struct Pair<A, B, const N: usize>(A, B);

#[imposter(name = FakePair)]
impl<B: Clone, A, const N: usize> Pair<A, B, N> {
    pub fn second(&self) -> B {
        self.1.clone()
    }
}

#[imposter(continued, name = FakePair)]
impl<X: Copy, Y, const M: usize> Pair<X, Y, M> {
    pub fn first(&self) -> X {
        self.0
    }
}

#[imposter(continued, name = FakePair)]
impl<T: Into<u8> + 'static> Extend<T> for Pair<u8, char, 2> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, _items: I) {}
}

#[test]
fn parameters_are_matched_by_their_place_in_the_type() {
    let mut pair = FakePair::<char, u8, 2>::new();
    expectations! {
        one(pair).first().returns(1);
        one(pair).second().returns('b');
        one(pair).extend::<bool>([true]);
    }
    assert_eq!((pair.first(), pair.second()), (1, 'b'));
    pair.extend([true]);
}

pub struct Counter(u8);

#[imposter(record)]
impl Named for Counter {
    fn name(&self) -> &str {
        "of the trait"
    }
}

#[imposter(continued)]
impl Counter {
    pub fn name(&self) -> u8 {
        self.0
    }

    pub fn count(&self) -> u8 {
        self.0
    }
}

#[test]
fn the_first_block_may_be_a_traits() {
    let spy = SpyCounter::new(Counter(4));
    assert_eq!((spy.count(), spy.name(), Named::name(&spy)), (4, 4, "of the trait"));
    verify! { one(spy).count(); one(spy).name(); }
}
