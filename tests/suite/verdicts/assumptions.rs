//! A false assumption in a plain test excuses the lines that its `return` cuts short, and no others.

use rstest::rstest;

use super::*;

const UNMET: &[&str] = &["unmet expectation: one(account).deposit(1)"];

fn skips(kind: u8) {
    let own = MockAccount::new();
    expectations! { one(own).balance(); }
    assume!(kind != 0);
    assume_that!(kind, ne(1));
    assume_ok!("x".parse::<u8>());
    unreachable!();
}

fn fixture(mockery: &Mockery) -> [MockAccount; 2] {
    let [account, owner] = [MockAccount::new(), MockAccount::new()];
    expectations! { in mockery; one(account).deposit(1); }
    expectations! { in owner; one(owner).deposit(2); }
    [account, owner]
}

#[test]
fn a_helper_excuses_its_own_block_and_not_its_callers() {
    for kind in 0..3 {
        skips(kind);
        fails_with(UNMET, || {
            let account = MockAccount::new();
            expectations! { one(account).deposit(1); }
            skips(kind);
        });
    }
}

#[test]
fn nor_does_it_excuse_what_its_callers_own() {
    fails_with(&[UNMET[0], "one(owner).deposit(2)"], || {
        let mockery = Mockery::new();
        let [_account, owner] = fixture(&mockery);
        skips(0);
        swallow(|| drop(owner));
    });
}

#[test]
fn a_closure_is_a_helper_too() {
    let warm_up = || {
        assume!(std::hint::black_box(false));
    };
    fails_with(UNMET, || {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        warm_up();
    });

    let (mockery, account) = (Mockery::new(), MockAccount::new());
    expectations! { in mockery; one(account).deposit(1); }
    warm_up();
    fails_with(UNMET, || mockery.verify());
}

#[test]
fn under_rules_too() {
    #[rules]
    fn test() {
        let account = leaked();
        expectations! { in account; one(account).deposit(1); }
        skips(0);
    }
    fails_with(UNMET, test);
}

#[test]
fn a_function_that_holds_the_owners_excuses_their_lines() {
    #[inline(never)]
    fn scenario<T>(_: T) {
        let mockery = Mockery::new();
        let _accounts = fixture(&mockery);
        assume!(std::hint::black_box(false));
    }
    scenario(0);
}

macro_rules! skipped {
    ($($(#[$attribute:meta])* $($word:ident)+ ($($parameters:tt)*);)*) => {$(
        $(#[$attribute])*
        $($word)+ ($($parameters)*) {
            let mockery = Mockery::new();
            let [account, owner] = fixture(&mockery);
            expectations! { one(account).balance(); }
            // Only the test's name can excuse this one, since no return drops it.
            let _drops_it = on_drop_elsewhere(owner);
            assume!(std::hint::black_box(false));
            unreachable!();
        }
    )*};
}

fn on_drop_elsewhere(account: MockAccount) -> impl Drop {
    struct Elsewhere(Option<MockAccount>);

    impl Drop for Elsewhere {
        fn drop(&mut self) {
            on_a_worker(|| drop(self.0.take()));
        }
    }

    Elsewhere(Some(account))
}

skipped! {
    #[test] fn the_test_itself_excuses_everything();
    #[tokio::test] async fn so_does_an_async_one();
    #[test] #[rules] fn so_does_one_under_rules();
    #[rstest] #[case(1)] fn so_does_a_case_of_rstest(#[case] _number: u8);
}

#[test]
fn a_helper_that_was_skipped_once_is_not_excused_the_next_time() {
    fn deposit_if(is_wanted: bool) {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        assume!(is_wanted);
    }
    fails_with(UNMET, || {
        let _mockery = Mockery::new();
        deposit_if(false);
        deposit_if(true);
    });
}

#[theory]
fn a_theory_excuses_the_lines_of_a_case_that_it_drops(is_wanted: bool) {
    let account = MockAccount::new();
    expectations! { in account; one(account).deposit(1); }
    let _drops_it = on_drop_elsewhere(account.clone());
    is_wanted.then(|| account.deposit(1));
    drop(account);
    assume!(is_wanted);
}
