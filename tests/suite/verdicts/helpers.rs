//! Helpers that state lines and return the impostor.

use std::cell::RefCell;
use std::sync::Mutex;

use super::*;

#[track_caller]
fn advises<T>(owner: &str, test: impl FnOnce() -> T) {
    let report = failure(test);
    let first_lines = Vec::from_iter(report.lines().take(4)).join("\n");
    assert_holds(
        &first_lines,
        &[&format!("start the block with `in {owner};`"), "before any call"],
    );
}

#[derive(Default)]
struct Builder {
    bank: MockAccount,
}

impl Builder {
    fn expecting_deposits(self) -> Self {
        expectations! { for amount in 0..9 { one(self.bank).deposit(amount); } }
        self
    }
}

#[imposter]
trait Clock {
    fn now() -> u64;
}

#[test]
fn a_block_that_ends_before_any_call_names_the_variable_to_hand_it_to() {
    advises("self.bank", || Builder::default().expecting_deposits());
    advises("savings", || {
        let savings = MockAccount::named("primary");
        for amount in 0..2 {
            expectations! { one(&savings).deposit(amount); }
        }
    });
    advises("renamed", || {
        let first = MockAccount::new();
        expectations! { allowing(first).balance(); }
        first.balance();
        let expect = |renamed: &MockAccount| {
            expectations! { one(renamed).deposit(1); }
        };
        expect(&first);
    });
    advises("account", || {
        let (mockery, account) = (Mockery::new(), MockAccount::new());
        expectations! { in mockery; one(account).deposit(1); }
        account
    });
    advises("mockery", || {
        {
            expectations! { one(MockClock::statics()).now(); }
        }
        MockClock::now()
    });
    advises("m", || {
        expectations! { one(MockAccount::new()).balance(); }
    });
}

#[test]
fn one_that_has_had_a_call_gets_no_such_advice() {
    let reports = [true, false].map(|behaves| {
        failure(|| {
            let account = MockAccount::new();
            expectations! { one(account).deposit(1); allowing(account).deposit(2); }
            behaves.then(|| account.deposit(2));
            misuse(&account, behaves);
        })
    });
    assert_that!(reports, each(contains("unmet").and(not(contains("in account;")))));
}

#[test]
fn the_advice_works_through_a_lock_or_a_cell() {
    both_ways(&["unmet expectation"], |behaves| {
        let (locked, cell) = (Mutex::new(MockAccount::new()), RefCell::new(MockAccount::new()));
        let (guard, borrowed) = (locked.lock().unwrap(), cell.borrow());
        expectations! { in guard; one(guard).deposit(1); }
        expectations! { in borrowed; one(borrowed).deposit(1); }
        guard.deposit(1);
        behaves.then(|| borrowed.deposit(1))
    });
}

fn expecting_a_deposit() -> MockAccount {
    let account = MockAccount::new();
    expectations! { in account; one(account).deposit(1); }
    account
}

#[test]
fn a_plain_guard_never_adopts_an_impostors_block() {
    let account = {
        let _fixtures = Mockery::new();
        expecting_a_deposit()
    };
    account.deposit(1);
}

#[test]
fn rules_verify_what_has_leaked() {
    #[rules]
    fn met() {
        Box::leak(Box::new(expecting_a_deposit())).deposit(1);
    }

    #[rules]
    fn forgotten() {
        std::mem::forget(expecting_a_deposit());
    }

    #[rules]
    fn held_by_its_own_answer() -> Result<(), String> {
        let account = MockAccount::new();
        let itself = account.clone();
        expectations! { in account; one(account).deposit(1).answers(move |_| drop(itself)); }
        Ok(())
    }

    #[rules]
    fn stated_on_a_worker() {
        let account = leaked();
        on_a_worker(|| expectations! { in account; one(account).deposit(1); });
    }

    #[rules]
    fn made_on_a_worker() {
        let account = Box::leak(Box::new(foreign_account()));
        expectations! { in account; one(account).deposit(1); }
    }

    #[rules]
    fn in_a_leaked_mockery() {
        let (mockery, account) = (Box::leak(Box::new(Mockery::new())), MockAccount::new());
        expectations! { in mockery; one(account).deposit(1); }
    }

    met();
    for test in [
        forgotten,
        held_by_its_own_answer,
        stated_on_a_worker,
        made_on_a_worker,
        in_a_leaked_mockery,
    ] {
        fails_with(&["unmet expectation: one(account).deposit(1)"], test);
    }
}

#[test]
fn lines_that_rules_have_reported_are_not_reported_again() {
    thread_local!(static KEPT: RefCell<Vec<MockAccount>> = RefCell::default());

    #[rules]
    fn test() {
        KEPT.with_borrow_mut(|kept| {
            let account = &kept[0];
            expectations! { in account; one(account).deposit(2); }
        });
    }

    KEPT.set(vec![expecting_a_deposit()]);
    assert_that!(failure(test), starts_with("unmet expectation: one(account).deposit(2)"));
    assert_that!(
        failure(|| KEPT.take().clear()),
        starts_with("unmet expectation: one(account).deposit(1)")
    );
}

#[theory]
#[should_panic(expected = "behaves = false")]
fn a_theory_verifies_what_has_leaked(#[points(true, false)] behaves: bool) {
    let account = Box::leak(Box::new(expecting_a_deposit()));
    behaves.then(|| account.deposit(1));
}

#[theory]
fn unless_the_case_is_skipped(is_skipped: bool) {
    let account = Box::leak(Box::new(expecting_a_deposit()));
    assume!(!is_skipped);
    account.deposit(1);
}
