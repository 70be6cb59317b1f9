//! Who verifies a block, and when.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::rc::Rc;
use std::sync::Arc;
use std::thread;

use imposterize::prelude::*;

use crate::support::*;

#[test]
fn an_impostor_has_the_promised_traits_and_names() {
    fn promised<T: Default + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() -> T {
        T::default()
    }
    let (plain, named) = (promised::<MockAccount>(), MockAccount::named("primary"));
    assert_eq!(format!("{plain:?} {named:?}"), "MockAccount primary");
    expectations! { ignoring(plain); ignoring(named); }
    assert_eq!(format!("{plain:?} {named:?}"), "plain primary");
    assert_eq!(format!("{:?}", Mockery::new()), "Mockery { .. }");
}

#[test]
fn lines_reach_an_impostor_through_pointers_fields_and_clones() {
    struct Fixture {
        account: Arc<MockAccount>,
    }
    let account = MockAccount::new();
    let handed_over: Box<dyn Account> = Box::new(account.clone());
    let (boxed, counted) = (Box::new(account.clone()), Rc::new(account.clone()));
    let fixture = Fixture { account: Arc::new(account.clone()) };
    expectations! {
        one(&account).deposit(0);
        one(boxed).deposit(1);
        one(counted).deposit(2);
        one(fixture.account).deposit(3);
    }
    (0..4).for_each(|amount| handed_over.deposit(amount));
}

#[test]
fn an_inner_scope_is_a_checkpoint_whose_lines_stay() {
    let run = |early: bool| {
        let account = MockAccount::new();
        {
            expectations! { at_least(1).of(account).deposit(1); }
            if early {
                account.deposit(1);
            }
        }
        account.deposit(1);
    };
    run(true);
    fails_with(&["unmet expectation"], || run(false));
}

#[test]
fn a_guard_reports_impostors_of_its_thread_that_it_does_not_name() {
    fails_with(&["unexpected call: MockAccount.balance()"], || {
        let named = MockAccount::new();
        expectations! { ignoring(named); }
        swallow(|| MockAccount::new().balance());
    });
}

#[test]
fn a_guard_reports_impostors_of_other_threads_that_it_names() {
    fails_with(&["unexpected call: foreign.balance()"], || {
        let foreign = foreign_account();
        expectations! { allowing(foreign).deposit(_); }
        drop(thread::spawn(move || foreign.balance()).join());
    });
}

fn expecting_a_deposit(mockery: &Mockery) -> MockAccount {
    let account = MockAccount::new();
    expectations! { in mockery; one(account).deposit(1); }
    account
}

#[test]
fn a_mockery_verifies_when_it_is_dropped() {
    expecting_a_deposit(&Mockery::new()).deposit(1);
    fails_with(&["unmet expectation"], || std::mem::forget(expecting_a_deposit(&Mockery::new())));
    fails_with(&["unexpected call"], || {
        let _mockery = Mockery::new();
        swallow(|| MockAccount::new().balance());
    });
}

#[test]
fn a_mockery_reports_each_failure_once() {
    let mockery = Mockery::new();
    let account = expecting_a_deposit(&mockery);
    swallow(|| account.balance());
    fails_with(&["unexpected call", "unmet expectation"], || mockery.verify());
    mockery.verify();

    let later = expecting_a_deposit(&mockery);
    later.deposit(1);
    mockery.verify();
}

#[test]
fn with_no_guard_the_last_clone_reports() {
    let account = MockAccount::new();
    swallow(|| account.balance());
    drop(account.clone());
    fails_with(&["unexpected call: MockAccount.balance()"], || drop(account));
}

struct Closer(MockAccount);

impl Drop for Closer {
    fn drop(&mut self) {
        self.0.deposit(0);
    }
}

#[test]
fn a_call_from_drop_needs_a_mockery_ahead_or_an_explicit_drop() {
    fails_with(&["unmet expectation", "`drop(..)` that value"], || {
        let closer = Closer(MockAccount::new());
        expectations! { one(closer.0).deposit(0); }
    });
    let mockery = Mockery::new();
    let closer = Closer(MockAccount::new());
    expectations! { in mockery; one(closer.0).deposit(0); }
}

#[test]
fn taken_failures_are_forgotten_and_are_that_impostors_only() {
    fails_with(&["unexpected call: other.balance()"], || {
        let (account, other) = (MockAccount::new(), MockAccount::new());
        expectations! { never(account); never(other); }
        swallow(|| account.deposit(7));
        swallow(|| other.balance());
        let failures = take_failures(&account);
        assert!(
            failures.len() == 1 && failures[0].starts_with("unexpected call: account.deposit(7)")
        );
        assert!(take_failures(&account).is_empty());
    });
}

#[test]
fn very_many_failures_are_all_counted() {
    let account = MockAccount::new();
    (0..130).for_each(|_| swallow(|| account.balance()));
    let failures = take_failures(&account);
    assert_eq!(failures.len(), 130);
    assert_eq!(
        failures.iter().filter(|report| report.contains("reports were not kept")).count(),
        30
    );
}

#[test]
fn failures_past_the_kept_reports_stay_with_their_impostor() {
    let (account, other) = (MockAccount::new(), MockAccount::new());
    (0..130).for_each(|_| swallow(|| account.balance()));
    (0..2).for_each(|_| swallow(|| other.balance()));
    assert_eq!([&account, &other].map(|impostor| take_failures(impostor).len()), [130, 2]);
}

#[test]
fn a_swallowed_panic_in_a_predicate_fails_the_test() {
    fails_with(&["a matcher or predicate panicked"], || {
        let account = MockAccount::new();
        expectations! { allowing(account).deposit(|amount| 10 / amount == 1); }
        swallow(|| account.deposit(0));
    });
}

#[test]
#[should_panic(expected = "unmet expectation: one(account).deposit(1)")]
fn a_report_suits_should_panic() {
    let account = MockAccount::new();
    expectations! { one(account).deposit(1); }
}
