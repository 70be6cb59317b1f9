use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use imposterize::prelude::*;
use imposterize::rules::*;
use imposterize::{category, suite};

use super::diary::{Noted, is_told, note};
use crate::support::{Account, MockAccount};

#[suite]
mod store {
    use super::*;

    #[shared]
    fn table(db: &Noted) -> Result<Noted, String> {
        db.used_by("table");
        if is_told("err") { Err("disk full".into()) } else { Ok(Noted::new("table")) }
    }

    #[shared]
    fn db() -> Noted {
        Noted::new("db")
    }

    #[test]
    fn a(table: &Noted) {
        table.used_by("a");
    }

    #[test]
    fn b(db: &mut Noted) {
        db.used_by("b");
    }

    #[tokio::test]
    async fn c(table: &Noted) {
        table.used_by("c");
    }

    mod inner {
        use super::*;

        #[test]
        fn d(db: &Noted) {
            db.used_by("d");
        }
    }

    #[test]
    #[ignore = "is run by the tests of selection"]
    fn x(db: &Noted) {
        db.used_by("x");
    }

    #[cfg(any())]
    #[test]
    fn y(db: &Noted) {}

    #[test]
    fn z() {
        note("z");
    }
}

#[suite(each(port: u16 = [high => 8080, low => 80]), rules(Around("suite")), listeners(Ear))]
mod each {
    use super::*;

    #[shared]
    fn server(port: &u16) -> Noted {
        Noted::new(port.to_string())
    }

    #[rules(Around("own"))]
    #[test]
    fn serves(server: &Noted, port: &u16) {
        server.used_by(&format!("serves{port}"));
    }
}

struct Around(&'static str);

impl Rule for Around {
    fn apply(&self, test: Statement, _: &Description) {
        note(&format!("<{}", self.0));
        test.evaluate();
        note(&format!("{}>", self.0));
    }
}

struct Ear;

impl Listener for Ear {
    fn suite_started(&self, suite: &SuiteStarted) {
        note(&format!("[{}", suite.name.rsplit(':').next().unwrap()));
    }

    fn test_finished(&self, test: &TestFinished) {
        note(match test.verdict {
            Verdict::Passed => "passed",
            Verdict::Blocked(_) => "blocked",
            _ => "failed",
        });
    }

    fn suite_finished(&self, suite: &SuiteFinished) {
        note(&format!("{}/{}]", suite.passed, suite.failed));
    }
}

#[suite(listeners(Ear))]
mod steps {
    use super::*;

    #[shared]
    fn db() -> Noted {
        Noted::new("db")
    }

    #[test]
    #[only_if_passing(b, c)]
    fn a(db: &mut Noted) {
        db.used_by("a");
    }

    #[tokio::test]
    #[only_if_passing(c)]
    async fn b(db: &Noted) {
        db.used_by("b");
    }

    #[test]
    fn c(db: &mut Noted) {
        db.used_by("c");
    }
}

#[suite]
mod panics {
    use super::*;

    #[shared]
    fn db() -> Noted {
        Noted::new("db")
    }

    #[test]
    fn first() {
        note("first");
    }

    #[test]
    #[should_panic(expected = "broken")]
    #[only_if_passing(first)]
    fn second(db: &Noted) {
        db.used_by("second");
        assert!(is_told("calm"), "broken on purpose");
    }
}

#[suite]
mod slow {
    use super::*;

    #[shared]
    fn db() -> Noted {
        Noted::new("db")
    }

    #[rules(timeout(Duration::from_secs(if is_told("hang") { 1 } else { 60 })))]
    #[test]
    fn a(db: &Noted) {
        db.used_by("a");
        while is_told("hang") {
            std::thread::park();
        }
    }

    #[test]
    fn b(db: &mut Noted) {
        db.used_by("b");
    }
}

#[suite]
mod others {
    use super::*;

    /// Neither building nor dropping it is allowed inside another runtime.
    #[shared]
    fn runtime() -> (tokio::runtime::Runtime, Noted) {
        let runtime = tokio::runtime::Runtime::new().unwrap();
        let noted = runtime.block_on(async { Noted::new("rt") });
        (runtime, noted)
    }

    #[rstest::rstest]
    #[case(1)]
    #[case(2)]
    fn cases(#[case] n: u8, runtime: &(tokio::runtime::Runtime, Noted)) {
        runtime.1.used_by(&format!("case{n}"));
    }

    #[theory]
    fn points(flag: bool, runtime: &(tokio::runtime::Runtime, Noted)) {
        runtime.1.used_by(&flag.to_string());
    }

    #[tokio::test]
    async fn task(runtime: &(tokio::runtime::Runtime, Noted)) {
        runtime.1.used_by("task");
    }
}

/// Asks for values in every order, and checks that `&mut` means sole use.
#[suite]
mod crowd {
    use super::*;

    static IN_LEFT: AtomicUsize = AtomicUsize::new(0);

    #[shared]
    fn left() -> Noted {
        Noted::new("left")
    }

    #[shared]
    fn right() -> Noted {
        Noted::new("right")
    }

    #[shared]
    fn top(left: &Noted, right: &Noted) -> Noted {
        [left, right].iter().for_each(|value| value.used_by("top"));
        Noted::new("top")
    }

    fn visit(is_alone: bool, values: &[&Noted]) {
        let others = IN_LEFT.fetch_add(1, SeqCst);
        std::thread::sleep(Duration::from_millis(1));
        values.iter().for_each(|value| value.used_by("visit"));
        assert!(IN_LEFT.fetch_sub(1, SeqCst) + others == 1 || !is_alone);
    }

    #[rstest::rstest]
    fn mut_shared(#[values(1, 2, 3)] _n: u8, left: &mut Noted, right: &Noted) {
        visit(true, &[left, right]);
    }

    #[rstest::rstest]
    fn shared_mut(#[values(1, 2, 3)] _n: u8, right: &mut Noted, left: &Noted) {
        visit(false, &[left, right]);
    }

    #[rstest::rstest]
    #[only_if_passing(both)]
    fn through_top(#[values(1, 2, 3)] _n: u8, top: &Noted) {
        visit(false, &[top]);
    }

    #[test]
    fn both(right: &mut Noted, left: &mut Noted) {
        visit(true, &[left, right]);
    }
}

#[suite]
mod bank {
    use super::*;

    #[shared]
    fn account() -> MockAccount {
        let account = MockAccount::new();
        expectations! {
            in account;
            allowing(account).balance().returns(7);
            exactly(usize::from(is_told("unmet"))).of(account).deposit(99);
        }
        account
    }

    #[test]
    fn a_states(account: &mut MockAccount) {
        expectations! { in account; allowing(account).deposit(1); }
        account.deposit(1);
    }

    #[test]
    fn b_reads(account: &MockAccount) {
        assert_eq!(account.balance(), 7);
        if is_told("stale") {
            crate::support::swallow(|| account.deposit(1));
        }
        if is_told("lines") {
            expectations! { allowing(account).deposit(2); }
        }
    }
}

#[suite]
mod closing {
    use super::*;

    struct Till(MockAccount);

    impl Drop for Till {
        fn drop(&mut self) {
            if is_told("overpay") {
                crate::support::swallow(|| self.0.deposit(1));
                self.0.deposit(2);
            }
        }
    }

    #[shared]
    fn till() -> Till {
        Till(MockAccount::new())
    }

    #[test]
    fn a(till: &Till) {
        if is_told("peek") {
            crate::support::swallow(|| till.0.balance());
        }
    }
}

#[category(heavy)]
mod tagged {
    use super::*;

    #[test]
    fn by_module() {
        note("by_module");
    }

    #[category(remote)]
    #[tokio::test]
    async fn by_both() {
        note("by_both");
    }
}

#[suite]
mod sorted {
    use super::*;

    #[shared]
    fn db() -> Noted {
        Noted::new("db")
    }

    #[category(heavy, remote)]
    #[test]
    fn big(db: &Noted) {
        db.used_by("big");
    }

    #[test]
    #[only_if_passing(big)]
    fn small(db: &Noted) {
        db.used_by("small");
    }
}
