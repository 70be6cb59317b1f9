//! Each count, at and around both of its ends.

use imposterize::prelude::*;

use crate::support::*;

macro_rules! count {
    ($name:ident: $account:ident => { $($line:tt)* } passes $passing:expr, unmet $unmet:expr, refuses $refused:expr) => {
        #[test]
        fn $name() {
            let run = |calls: usize| {
                let $account = MockAccount::new();
                expectations! { $($line)* }
                (0..calls).for_each(|_| $account.deposit(5));
            };
            let (unmet, refused): (&[usize], &[usize]) = (&$unmet, &$refused);
            $passing.into_iter().for_each(run);
            unmet.iter().for_each(|&calls| assert!(failure(|| run(calls)).starts_with("unmet expectation")));
            refused.iter().for_each(|&calls| assert!(failure(|| run(calls)).starts_with("unexpected call")));
        }
    };
}

count!(one: m => { one(m).deposit(5); } passes [1], unmet [0], refuses [2]);
count!(exactly: m => { exactly(2).of(m).deposit(5); } passes [2], unmet [0, 1], refuses [3]);
count!(exactly_zero: m => { exactly(0).of(m).deposit(5); } passes [0], unmet [], refuses [1]);
count!(at_least: m => { at_least(2).of(m).deposit(5); } passes [2, 3, 500], unmet [0, 1], refuses []);
count!(at_most: m => { at_most(2).of(m).deposit(5); } passes [0, 1, 2], unmet [], refuses [3]);
count!(between: m => { between(1, 3).of(m).deposit(5); } passes [1, 2, 3], unmet [0], refuses [4]);
count!(allowing: m => { allowing(m).deposit(5); } passes [0, 1, 500], unmet [], refuses []);
count!(ignoring: m => { ignoring(m).deposit(5); } passes [0, 3], unmet [], refuses []);
count!(never: m => { never(m).deposit(5); allowing(m).deposit(_); } passes [0], unmet [], refuses [1]);
count!(ignoring_all: m => { ignoring(m); } passes [0, 3], unmet [], refuses []);
count!(never_any: m => { never(m); } passes [0], unmet [], refuses [1]);
count!(of_any_integer_type: m => { let n: u8 = 2; exactly(n).of(m).deposit(5); } passes [2], unmet [1], refuses [3]);

#[test]
fn impossible_numbers_fail_at_the_block() {
    let (account, low, high) = (MockAccount::new(), 1, 3);
    fails_with(&["between(3, 1)", "smaller number comes first"], || {
        expectations! { between(high, low).of(account).deposit(_); }
    });
    fails_with(&["cannot expect -2 calls"], || {
        expectations! { exactly(low - high).of(account).deposit(_); }
    });
}

#[test]
fn a_count_of_zero_lets_calls_pass_on() {
    let (account, failures) = (MockAccount::new(), 0);
    expectations! {
        exactly(failures).of(account).withdraw(_).returns(Err(BankError::Frozen));
        one(account).withdraw(_);
    }
    assert_eq!(account.withdraw(1), Ok(()));
}

#[test]
fn lines_may_stand_among_ordinary_statements() {
    let run = |amounts: &[u64]| {
        let account = MockAccount::new();
        expectations! {
            let step = 10;
            for n in 1..=4 {
                if n == 2 { continue; }
                match n {
                    1 => one(account).deposit(n),
                    _ => { one(account).deposit(n * step) }
                }
            }
            #[cfg(any())]
            one(account).deposit(99);
        }
        amounts.iter().for_each(|&amount| account.deposit(amount));
    };
    run(&[1, 30, 40]);
    fails_with(&["unmet expectation: one(account).deposit(n * step)", "n * step = 40"], || {
        run(&[1, 30])
    });
}
