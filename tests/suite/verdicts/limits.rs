//! Limits and order hold beside a catch-all, on a spy, and after their block has ended.

use super::*;

#[imposter(record)]
trait Mailer {
    fn send(&self) -> u8;
    fn ping(&self) -> u8 {
        9
    }
}

struct Real;

impl Mailer for Real {
    fn send(&self) -> u8 {
        7
    }
}

#[test]
fn a_helpers_limit_holds_beside_its_catch_all() {
    both_ways(&["at_most(2).of(account).deposit(1)", "is used up"], |behaves| {
        let account = MockAccount::new();
        {
            expectations! { at_most(2).of(account).deposit(1); ignoring(account); }
            account.deposit(1);
        }
        [1, 2, if behaves { 2 } else { 1 }].map(|amount| account.deposit(amount))
    });
}

#[test]
fn and_on_a_spy() {
    both_ways(&["is used up"], |behaves| {
        let spy = SpyMailer::new(Real);
        {
            expectations! { at_most(1).of(spy).send(); }
        }
        assert_eq!(spy.send(), 7);
        (!behaves).then(|| spy.send())
    });
}

#[test]
fn a_line_that_its_checkpoint_has_used_up_lets_calls_on() {
    let (spy, mailer) = (SpyMailer::new(Real), MockMailer::new());
    {
        expectations! { one(spy).send().returns(1); one(mailer).send().returns(1); ignoring(mailer); }
        assert_eq!((spy.send(), mailer.send()), (1, 1));
    }
    assert_eq!((spy.send(), mailer.send()), (7, 0));
}

#[test]
fn a_helpers_limit_lets_calls_on_to_older_blocks() {
    let mailer = MockMailer::new();
    expectations! { ignoring(mailer); }
    {
        expectations! { at_most(1).of(mailer).send().returns(1); }
    }
    assert_eq!([mailer.send(), mailer.send()], [1, 0]);
}

#[test]
fn a_spent_line_does_not_give_a_provided_method_its_body_back() {
    fails_with(&["no longer in force: one(mailer).ping()", "is used up"], || {
        let mailer = MockMailer::new();
        {
            expectations! { one(mailer).ping(); }
            mailer.ping();
        }
        mailer.ping()
    });
}

#[test]
fn a_catch_all_in_order_is_a_step_like_any_other() {
    let run = |script: &str| {
        let (account, log) = (MockAccount::new(), MockMailer::new());
        expectations! {
            in_order! {
                one(account).deposit(1);
                ignoring(log);
                allowing(account).deposit(2);
                one(account).deposit(3);
            }
        }
        for step in script.chars() {
            step.to_digit(10).map_or_else(|| _ = log.send(), |n| account.deposit(n.into()));
        }
    };
    run("1..223");
    run("13");
    fails_with(&["ignoring(log)", "this must come first"], || run(".13"));
    fails_with(&["ignoring(log)", "has moved on"], || run("13.2"));
}

#[test]
fn catch_alls_may_take_over_from_one_another() {
    both_ways(&["forbidden by: never(log)"], |behaves| {
        let (account, log) = (MockAccount::new(), MockMailer::new());
        expectations! { in_order! { never(log); one(account).deposit(1); ignoring(log); } }
        (!behaves).then(|| log.send());
        account.deposit(1);
        log.send()
    });
}

#[test]
fn a_provided_method_keeps_to_the_order_of_a_catch_all() {
    #[imposter]
    trait Printer {
        fn print(&self, _text: Option<impl Into<String>>) {}
    }

    both_ways(&["is out of order"], |behaves| {
        let (account, printer) = (MockAccount::new(), MockPrinter::new());
        expectations! { in_order! { ignoring(printer); one(account).deposit(1); } }
        printer.print(Some("a"));
        account.deposit(1);
        (!behaves).then(|| printer.print(Some("b")))
    });
}
