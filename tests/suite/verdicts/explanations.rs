//! A report names the lines and places that matter, and each of them once.

use super::*;

#[test]
fn the_newest_of_the_spent_lines_is_named() {
    let report = failure(|| {
        let account = MockAccount::new();
        {
            expectations! { one(account).deposit(1); one(account).deposit(2); }
            account.deposit(1);
            account.deposit(2);
        }
        {
            expectations! { one(account).deposit(3); one(account).deposit(4); }
            account.deposit(4);
            account.deposit(3);
        }
        account.deposit(5);
    });
    assert_holds(&report, &["no longer in force: one(account).deposit(4)"]);
}

#[test]
fn a_line_that_a_loop_states_is_named_once() {
    let report = failure(|| {
        let account = MockAccount::new();
        expectations! {
            for _ in 0..3 { one(account).deposit(1); }
            one(account).deposit(1); one(account).deposit(_);
        }
        (0..6).for_each(|_| account.deposit(1));
    });
    let named = ["1", "_"].map(|amount| format!("matches: one(account).deposit({amount})"));
    assert_eq!(named.map(|line| report.matches(&line).count()), [2, 1], "{report}");
}

imposterize::declare_mock! {
    Pipe {
        fn flush(&self);
        fn close(&self);
    }
    impl std::io::Write for Pipe {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize>;
        fn flush(&mut self) -> std::io::Result<()>;
    }
}

#[test]
fn a_methods_trait_is_named_only_beside_a_line_for_its_namesake() {
    fails_with(&["no line expects `flush` on this impostor"], || {
        let mut pipe = MockPipe::new();
        expectations! { allowing(pipe).close(); }
        std::io::Write::flush(&mut pipe)
    });
}

#[test]
#[ignore = "run by the next test"]
fn swallows_a_wrong_call() {
    let account = MockAccount::new();
    println!("the block is at {}:{}:", file!(), line!() + 1);
    expectations! { allowing(account).deposit(1); }
    misuse(&account, false);
}

#[test]
fn a_swallowed_failure_is_raised_again_at_the_block() {
    let (_, text) = child("verdicts::explanations::swallows_a_wrong_call", &[]);
    let place = text.lines().find_map(|line| line.strip_prefix("the block is at ")).unwrap();
    assert_holds(&text, &[&format!("panicked at {place}")]);
}
