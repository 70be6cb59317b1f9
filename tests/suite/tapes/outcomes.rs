//! A recording becomes the tape only if its test passes, and never beside another one.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use imposterize::rules::{Description, Rule, Statement};

use super::*;

const RECORD: (&str, &str) = ("IMPOSTERIZE_TAPE", "record");

fn spy() -> SpyBank<Real> {
    SpyBank::taped(std::env::var("TAPE").unwrap(), || Real(20))
}

fn used_up(mut bank: impl Bank) {
    assert_eq!(bank.withdraw(3), Ok(17));
}

fn behaves() -> bool {
    std::env::var_os("BREAKS").is_none()
}

struct Retry;

impl Rule for Retry {
    fn apply(&self, test: Statement, _: &Description) {
        if std::panic::catch_unwind(|| test.evaluate()).is_err() {
            test.evaluate();
        }
    }
}

/// Each is a test that records, and that fails in its own way unless it `behaves`.
macro_rules! sessions {
    ($($(#[$attribute:meta])* fn $name:ident($($input:tt)*) $(-> $output:ty)? $body:block)*) => {
        $(
            $(#[$attribute])*
            #[ignore = "run by the tests below"]
            fn $name($($input)*) $(-> $output)? $body
        )*
        const SESSIONS: &[&str] = &[$(stringify!($name),)* "shared::user"];
    };
}

sessions! {
    #[test]
    fn assertion() {
        let _mockery = Mockery::new();
        used_up(spy());
        assert!(behaves());
    }

    #[test]
    fn unmet_block() {
        let account = MockAccount::new();
        expectations! { exactly(usize::from(!behaves())).of(account).deposit(1); }
        used_up(spy());
    }

    #[test]
    fn block_after_the_spy() {
        let (bank, account) = (spy(), MockAccount::new());
        expectations! { allowing(account).balance(); }
        used_up(bank);
        swallow(|| behaves() || account.withdraw(1).is_ok());
    }

    #[test]
    fn inner_guard() {
        let _mockery = Mockery::new();
        {
            let _inner = Mockery::new();
            used_up(spy());
        }
        assert!(behaves());
    }

    #[test]
    fn worker() {
        let (_mockery, bank) = (Mockery::new(), spy());
        thread::spawn(|| used_up(bank)).join().unwrap();
        assert!(behaves());
    }

    #[test]
    fn worker_that_outlasts_the_guard() {
        let mut bank = spy();
        bank.withdraw(3).unwrap();
        let outcome = std::panic::catch_unwind(|| {
            let _mockery = Mockery::new();
            assert!(behaves());
        });
        thread::spawn(|| drop(bank)).join().unwrap();
        outcome.unwrap();
    }

    #[test]
    #[rules]
    fn error() -> Result<(), &'static str> {
        used_up(spy());
        behaves().then_some(()).ok_or("failed")
    }

    #[test]
    #[rules]
    fn check() {
        used_up(spy());
        check_that!(behaves(), true);
    }

    #[test]
    #[rules(verifier(|| assert!(behaves())))]
    fn outer_rule() {
        used_up(spy());
    }

    #[test]
    #[rules(Retry, repeat(3))]
    fn later_round() {
        static ROUNDS: AtomicU64 = AtomicU64::new(0);
        used_up(spy());
        let round = ROUNDS.fetch_add(1, SeqCst);
        assert!(round != 0 && (behaves() || round < 2));
    }

    #[test]
    #[rules(timeout(if behaves() { PATIENCE } else { Duration::from_millis(300) }))]
    fn timed_out() {
        used_up(spy());
        while !behaves() {
            thread::park();
        }
    }

    #[theory]
    fn later_case(#[points(true, false)] is_first: bool) {
        used_up(spy());
        assert!(is_first || behaves());
    }
}

#[imposterize::suite]
mod shared {
    use super::*;

    #[shared]
    fn bank() -> SpyBank<Real> {
        spy()
    }

    #[test]
    #[ignore = "run by the tests below"]
    fn user(bank: &mut SpyBank<Real>) {
        assert_eq!(bank.withdraw(3), Ok(17));
        assert!(behaves());
    }
}

fn passes(session: &str, shelf: &Shelf, variables: &[(&str, &str)]) -> bool {
    let own = [("TAPE", shelf.path.to_str().unwrap()), ("CI", "")];
    child(&format!("tapes::outcomes::{session}"), &[&own, variables].concat()).0.status.success()
}

#[test]
fn the_old_tape_is_replaced_only_if_the_test_passes() {
    for session in SESSIONS {
        let shelf = Shelf::holding(TWO_WITHDRAWALS);
        assert!(!passes(session, &shelf, &[RECORD, ("BREAKS", "")]), "{session}");
        assert_eq!(shelf.text(), TWO_WITHDRAWALS, "{session}");
        assert!(passes(session, &shelf, &[RECORD]), "{session}");
        assert_holds(&shelf.text(), &[r#"{"Ok":17}"#]);
    }
}

#[test]
fn a_failing_test_leaves_no_new_tape_either() {
    for session in SESSIONS {
        let shelf = Shelf::new();
        assert!(!passes(session, &shelf, &[("BREAKS", "")]), "{session}");
        assert!(!shelf.path.exists(), "{session}");
        assert!(passes(session, &shelf, &[]) && shelf.path.exists(), "{session}");
    }
}

#[test]
#[ignore = "run by the test below"]
fn killed() {
    let _mockery = Mockery::new();
    used_up(spy());
    std::process::abort();
}

#[test]
fn a_killed_test_leaves_the_old_tape_and_no_lock() {
    let shelf = Shelf::holding(TWO_WITHDRAWALS);
    assert!(!passes("killed", &shelf, &[RECORD]));
    assert_eq!(shelf.text(), TWO_WITHDRAWALS);
    assert!(passes("assertion", &shelf, &[RECORD]));
}

#[test]
fn a_test_may_record_and_replay_under_one_guard() {
    recording(|| {
        let (_mockery, shelf) = (Mockery::new(), Shelf::new());
        withdraw_twice(shelf.recorder());
        withdraw_twice(shelf.player());
    });
}

#[test]
fn recordings_to_one_path_may_not_overlap() {
    recording(|| {
        let shelf = Shelf::new();
        let first = shelf.recorder();
        let other_spelling = shelf.path.parent().unwrap().join("./bank.jsonl");
        fails_with(&["bank.jsonl is being recorded by another spy"], || {
            SpyBank::taped(&other_spelling, || Real(0))
        });
        assert!(!passes("assertion", &shelf, &[]), "another process has recorded");
        withdraw_twice(first);
        assert_eq!(shelf.text(), TWO_WITHDRAWALS);
    });
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_stays_one() {
    recording(|| {
        let shelf = Shelf::holding("");
        std::fs::remove_file(&shelf.path).unwrap();
        std::os::unix::fs::symlink("kept/real.jsonl", &shelf.path).unwrap();
        withdraw_twice(shelf.recorder());
        assert!(shelf.path.is_symlink() && shelf.text() == TWO_WITHDRAWALS);
        assert!(passes("assertion", &shelf, &[RECORD]));
        assert!(shelf.path.is_symlink() && shelf.text() != TWO_WITHDRAWALS);
    });
}

#[test]
fn any_ci_value_but_a_denial_forbids_recording() {
    for (value, may_record) in [("drone", false), ("1", false), ("0", true), ("False", true)] {
        assert_eq!(passes("assertion", &Shelf::new(), &[("CI", value)]), may_record, "CI={value}");
    }
}

#[test]
fn without_cargo_a_relative_path_still_starts_at_the_package() {
    let (inside, elsewhere) =
        (tempfile::tempdir_in("tests").unwrap(), tempfile::tempdir().unwrap());
    let relative =
        PathBuf::from("tests").join(inside.path().file_name().unwrap()).join("bank.jsonl");
    let ran = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", "tapes::outcomes::assertion", "--ignored"])
        .env_clear()
        .env("TAPE", &relative)
        .current_dir(&elsewhere)
        .output()
        .unwrap();
    assert!(ran.status.success() && relative.is_file());
    assert_eq!(std::fs::read_dir(&elsewhere).unwrap().count(), 0);
}
