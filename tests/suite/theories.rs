//! `#[theory]`. A theory that is to fail is ignored, and called from a plain test.

use std::collections::{BTreeSet, HashSet};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use imposterize::prelude::*;
use rstest::{fixture, rstest};

use crate::support::*;

thread_local!(static SEEN: Mutex<Vec<String>> = Mutex::default());

fn see(what: impl std::fmt::Debug) {
    SEEN.with(|seen| seen.lock().unwrap().push(format!("{what:?}")));
}

fn seen_in(theory: fn()) -> Vec<String> {
    theory();
    SEEN.with(|seen| std::mem::take(&mut *seen.lock().unwrap()))
}

#[derive(Debug, DataPoints)]
enum Style {
    Plain,
    Marked(bool, Option<()>),
}

const SIZES: &[u8] = &[1, 2];

#[theory]
fn combining(#[points("a", &format!("b{}", 1))] name: &str, #[points_from(SIZES)] size: u8) {
    see((name, size));
}

#[theory]
fn deriving(style: Style, #[points_from(HashSet::<u8>::from_iter(0..20))] n: u8) {
    see(match style {
        Style::Plain => (n, None),
        Style::Marked(bold, mark) => (n, Some((bold, mark))),
    });
}

#[test]
fn every_combination_runs_once() {
    assert_eq!(seen_in(combining), [r#"("a", 1)"#, r#"("a", 2)"#, r#"("b1", 1)"#, r#"("b1", 2)"#]);
    let seen = seen_in(deriving);
    assert_eq!((seen.len(), BTreeSet::from_iter(&seen).len()), (100, 100));
}

#[test]
fn provided_points_include_the_boundaries() {
    assert_that!(i8::data_points(), has_items!(0, -1, i8::MIN, i8::MAX));
    assert_that!(String::data_points(), has_item(""));
    assert_eq!(Vec::<bool>::data_points(), [vec![], vec![false], vec![true], vec![false, true]]);
    assert_eq!(
        <(bool, Result<(), ()>)>::data_points(),
        [(false, Ok(())), (false, Err(())), (true, Ok(())), (true, Err(()))]
    );
}

macro_rules! failing {
    ($($(#[$attribute:meta])* fn $name:ident $parameters:tt $(-> $result:ty)? $body:block says $parts:expr;)*) => {$(
        mod $name {
            use super::*;

            $(#[$attribute])*
            #[ignore = "it is to fail"]
            pub fn theory $parameters $(-> $result)? $body

            #[test]
            fn fails() {
                fails_with(&$parts, theory);
            }
        }
    )*};
}

fn withdraw_until_it_works(account: &impl Account) -> usize {
    (1..).find(|_| account.withdraw(1).is_ok()).unwrap()
}

static RUNS: AtomicUsize = AtomicUsize::new(0);

failing! {
    #[theory]
    fn naming_values(#[points(1, 2)] n: u8, #[points(Opaque)] _plain: Opaque, flag: bool) { assert!(n < 2 || !flag, "too big") }
    says ["n = 2\n  _plain = Opaque\n  flag = true", "too big", "IMPOSTERIZE_CASE=theories::naming_values::theory@1.0.1/ cargo test"];

    #[theory]
    fn returning_an_error(#[points("1", "x")] text: &str) -> Result<(), std::num::ParseIntError> { text.parse::<u8>().map(drop) }
    says ["text = \"x\"", "returned an error: ParseIntError"];

    #[theory]
    fn skipping_all(flag: bool) { assume!(flag && RUNS.load(SeqCst) == usize::MAX); }
    says ["skipped every case", "is false"];

    #[theory]
    fn without_points() {}
    says ["has no points"];

    #[theory]
    fn with_an_empty_source(#[points_from(0..0)] _n: u8) {}
    says ["no data points for `_n`"];

    #[theory]
    fn with_too_many(#[points_from(0..)] _n: u64, _flag: bool) { panic!("no case is to run") }
    says ["more than 100000 combinations", "_flag: 2"];

    #[theory]
    fn with_a_broken_point(#[points(1, "x".parse().unwrap())] _n: u8) {}
    says ["the point `\"x\".parse().unwrap()` panicked", "may_panic"];

    #[theory]
    fn with_an_unmet_line(flag: bool) {
        let account = MockAccount::new();
        expectations! { one(account).withdraw(_).returns_any_of([Ok(()), Err(BankError::Frozen)]); one(account).deposit(_); }
        if account.withdraw(1).is_ok() || !flag { account.deposit(1) }
    }
    says ["flag = true", "1. one(account).withdraw(_) -> Err(BankError::Frozen)", "unmet expectation: one(account).deposit(_)", "@1/1 "];

    #[theory]
    fn with_a_failure_before_a_skip(flag: bool) {
        let account = MockAccount::new();
        expectations! { allowing(account).deposit(1); }
        swallow(|| account.deposit(flag.into()));
        assume!(flag);
    }
    says ["flag = false", "unexpected call"];

    #[theory]
    fn retrying_without_end() {
        let account = MockAccount::new();
        expectations! { allowing(account).withdraw(_).returns_any_of([Ok(()), Err(BankError::Frozen)]); }
        withdraw_until_it_works(&account);
    }
    says ["goes on past 50 choices", "depth = n", "... and 30 more"];

    #[theory]
    fn failing_on_several_paths() {
        let account = MockAccount::new();
        expectations! { allowing(account).withdraw(_).returns_any_of([Err(BankError::Frozen), Ok(())]); }
        assert!(withdraw_until_it_works(&account) < 3);
    }
    says ["3. allowing(account).withdraw(_) -> Ok(())\n\n", "@/0.0.1 "];

    #[theory]
    fn calling_otherwise_each_time() {
        let account = MockAccount::new();
        expectations! { allowing(account).balance().returns_any(); allowing(account).deposit(_); }
        if RUNS.fetch_add(1, SeqCst).is_multiple_of(2) { account.deposit(1) }
        account.balance();
    }
    says ["nondeterministic", "other calls than before"];

    #[theory]
    fn describing_any_value() {
        let account = MockAccount::new();
        expectations! { one(account).balance().returns_any(); }
        assert_that!(account.balance(), ne(u64::MAX));
    }
    says ["1. one(account).balance() -> 18446744073709551615"];

    #[cfg_attr(feature = "proptest", theory(explore = 1000))]
    #[cfg_attr(not(feature = "proptest"), theory)]
    fn exploring(#[points(0, 4000)] n: u32, _text: &str, _style: Style) { assume!(n != 4000 || !cfg!(feature = "proptest")); assert!(n < 1000) }
    says if cfg!(feature = "proptest") { ["n = 1000\n", "#[points(1000)] n\n  #[points(\"\")] _text"] } else { ["n = 4000"; 2] };
}

#[theory]
fn skipping(#[points(may_panic("x".parse().unwrap()), 0, 1, 2, 300)] n: u32) -> Result<(), String> {
    let account = MockAccount::new();
    expectations! { one(account).deposit(_); }
    assume!(n != 0);
    assume_that!(n, ne(1));
    see(assume_ok!(u8::try_from(n)));
    account.deposit(1);
    Ok(())
}

#[theory(depth = 3)]
fn cutting() {
    let account = MockAccount::new();
    expectations! {
        allowing(account).withdraw(_).returns_any_of([Ok(()), Err(BankError::Frozen)]);
        one(account).deposit(_);
    }
    see(withdraw_until_it_works(&account));
    account.deposit(1);
}

#[theory]
fn branching() {
    let account = MockAccount::new();
    expectations! { at_least(1).of(account).balance().returns_any_of(0..3); }
    let (theirs, mut path) = (account.clone(), vec![account.balance()]);
    if path == [1] {
        path.push(std::thread::spawn(move || theirs.balance()).join().unwrap());
    }
    see(path);
}

#[test]
fn cases_are_skipped_cut_and_branched() {
    assert_eq!(seen_in(skipping), ["2"]);
    assert_eq!(seen_in(cutting), ["1", "2", "3"]);
    assert_eq!(seen_in(branching), ["[0]", "[1, 0]", "[2]", "[1, 1]", "[1, 2]"]);
}

#[test]
fn a_failed_case_can_be_run_alone() {
    let name = "theories::with_an_unmet_line::theory";
    let passes = |case: &str| {
        child(name, &[("IMPOSTERIZE_CASE", &format!("{name}@{case}"))]).0.status.success()
    };
    assert_eq!(["1/1", "1/0", "0/1", "2/0"].map(passes), [false, true, true, false]);
}

#[test]
fn a_choice_outside_a_theory_fails_at_the_block() {
    let account = MockAccount::new();
    fails_with(&["only in a `#[theory]`"], || {
        expectations! { one(account).balance().returns_any(); }
    });
}

#[test]
fn in_a_plain_test_an_assumption_returns_and_excuses_lines_but_not_failures() {
    fn test(amount: u64) {
        let account = MockAccount::new();
        expectations! { exactly(2).of(account).deposit(1); }
        swallow(|| account.deposit(amount));
        assume_that!(amount, gt(5));
        unreachable!();
    }
    let _keeps_the_journal = MockAccount::new();
    test(1);
    fails_with(&["unmet expectation"], || {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
    });
    fails_with(&["unexpected call"], || test(2));
}

#[theory]
#[tokio::test]
async fn a_theory_may_be_async(flag: bool) {
    tokio::task::yield_now().await;
    see(flag);
}

#[tokio::test(flavor = "multi_thread")]
#[theory]
async fn the_runtimes_attribute_may_come_first(flag: bool) -> Result<(), tokio::task::JoinError> {
    see(tokio::spawn(async move { !flag }).await?);
    Ok(())
}

#[test]
fn async_theories_run_each_case() {
    assert_eq!(seen_in(a_theory_may_be_async), ["false", "true"]);
    assert_eq!(seen_in(the_runtimes_attribute_may_come_first), ["true", "false"]);
}

#[theory]
#[should_panic(expected = "n = 255")]
fn a_theory_may_be_expected_to_fail(n: u8) {
    assert!(n.checked_add(1).is_some());
}

#[fixture]
fn account() -> MockAccount {
    MockAccount::new()
}

#[theory]
#[rstest]
#[case(1)]
#[case(2)]
fn a_theory_takes_rstests_cases_and_fresh_fixtures(
    account: MockAccount,
    #[case] times: usize,
    #[points(5, 6)] amount: u64,
) {
    expectations! { exactly(times).of(account).deposit(amount); }
    (0..times).for_each(|_| account.deposit(amount));
}
