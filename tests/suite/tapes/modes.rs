//! When a tape is recorded, and that an old one outlasts a recording that fails.

use super::*;

#[test]
#[ignore = "run by the tests below"]
fn session() {
    let mut bank = SpyBank::taped(std::env::var("TAPE").unwrap(), || Real(20));
    println!("left: {:?}", bank.withdraw(3));
    match std::env::var("ENDING").as_deref() {
        Ok("panic") => panic!("the test failed"),
        Ok("abort") => std::process::abort(),
        Ok("failure") => {
            expectations! { in bank; never(bank).crash(); }
            swallow(|| bank.crash());
        }
        _ => drop(bank.withdraw(8)),
    }
}

fn run(shelf: &Shelf, variables: &[(&str, &str)]) -> (bool, String) {
    let defaults = [
        ("TAPE", shelf.path.to_str().unwrap()),
        ("CI", ""),
        ("IMPOSTERIZE_TAPE", ""),
        ("RUST_TEST_NOCAPTURE", "1"),
    ];
    let (output, text) = child("tapes::modes::session", &[&defaults, variables].concat());
    (output.status.success(), text)
}

#[test]
fn record_replaces_a_tape_even_in_ci() {
    let shelf = Shelf::holding(TWO_WITHDRAWALS);
    assert_holds(&run(&shelf, &[]).1, &["left: Ok(7)"]);
    assert_holds(
        &run(&shelf, &[("IMPOSTERIZE_TAPE", "record"), ("CI", "true")]).1,
        &["left: Ok(17)"],
    );
    assert_holds(&shelf.text(), &[r#"{"Ok":17}"#]);
}

#[test]
fn replay_and_ci_forbid_recording() {
    let shelf = Shelf::new();
    assert_holds(
        &run(&shelf, &[("IMPOSTERIZE_TAPE", "replay")]).1,
        &["does not exist, and IMPOSTERIZE_TAPE=replay forbids"],
    );
    assert_holds(&run(&shelf, &[("CI", "true")]).1, &["does not exist, and CI=true forbids"]);
    assert_holds(
        &run(&shelf, &[("IMPOSTERIZE_TAPE", "rekord")]).1,
        &["can only be `record` or `replay`"],
    );
    assert!(!shelf.path.exists());
}

#[test]
fn a_failed_recording_leaves_the_old_tape() {
    let shelf = Shelf::holding(TWO_WITHDRAWALS);
    for ending in ["panic", "abort", "failure"] {
        let (passed, text) = run(&shelf, &[("IMPOSTERIZE_TAPE", "record"), ("ENDING", ending)]);
        assert!(!passed && text.contains("left: Ok(17)"));
        assert_eq!(shelf.text(), TWO_WITHDRAWALS);
    }
}

#[test]
fn a_relative_path_starts_at_the_packages_root() {
    let shelf = Shelf::holding(TWO_WITHDRAWALS);
    let root = shelf.path.parent().unwrap().to_str().unwrap();
    assert_holds(
        &run(&shelf, &[("TAPE", "bank.jsonl"), ("CARGO_MANIFEST_DIR", root)]).1,
        &["left: Ok(7)"],
    );
}
