//! What a tape keeps, and how strictly it is replayed.

use futures::executor::block_on;
use imposterize::Tape;

use super::*;

#[test]
fn a_recording_is_the_documented_text() {
    recording(|| {
        let shelf = Shelf::new();
        withdraw_twice(shelf.recorder());
        assert_eq!(shelf.text(), TWO_WITHDRAWALS);
        assert_eq!(std::fs::read_dir(shelf.path.parent().unwrap()).unwrap().count(), 1);
    });
}

#[test]
fn results_changes_and_panics_come_back() {
    let exercise = |bank: SpyBank<Real>| {
        let (mut buffer, mut log) = ([0; 2], vec!["start".to_owned()]);
        bank.fill(&mut buffer, &mut log);
        assert_eq!((buffer, log.join(" ")), ([7, 7], "start filled".into()));
        assert_eq!((bank.owner(), bank.read(true).unwrap()), (Some("Ann"), 1));
        assert_eq!((block_on(bank.later(1)), block_on(bank.detached(1))), (2, 3));
        assert_eq!((bank.motto(), bank.first("ab").unwrap()), ("safe", "a"));
        assert_thrown!("on fire", bank.crash());
        verify! { one(bank).later(1); }
    };
    recording(|| {
        let shelf = Shelf::new();
        exercise(shelf.recorder());
        exercise(shelf.player());
    });
}

#[test]
fn a_different_extra_or_missing_call_names_the_line() {
    let shelf = Shelf::holding(TWO_WITHDRAWALS);
    let remedy = "IMPOSTERIZE_TAPE=record";
    fails_with(
        &["unexpected call: SpyBank.withdraw(amount: 4)", "bank.jsonl:2", "expected: 3", remedy],
        || shelf.player().withdraw(4),
    );
    fails_with(&["bank.jsonl:2: the tape has withdraw(amount: 3)"], || shelf.player().crash());
    fails_with(&["unmet expectation: SpyBank.withdraw(amount: 8)", "bank.jsonl:3", remedy], || {
        shelf.player().withdraw(3)
    });
    fails_with(&["bank.jsonl:3: the tape ends here"], || {
        let mut bank = shelf.player();
        [3, 8, 1].map(|amount| bank.withdraw(amount))
    });
    assert_eq!(shelf.text(), TWO_WITHDRAWALS);
}

#[test]
fn a_guard_hears_of_missing_calls_from_another_thread() {
    fails_with(&["the tape has 2 calls left"], || {
        let (_mockery, shelf) = (Mockery::new(), Shelf::holding(TWO_WITHDRAWALS));
        let bank = shelf.player();
        drop(std::thread::spawn(move || drop(bank)).join());
    });
}

#[test]
fn a_line_with_an_answer_bypasses_the_tape() {
    let shelf = Shelf::holding(TWO_WITHDRAWALS);
    let bank = shelf.player();
    expectations! { one(bank).opaque(_).returns(()); exactly(2).of(bank).withdraw(_); }
    bank.opaque(Opaque);
    withdraw_twice(bank);
}

#[test]
fn a_hash_map_matches_in_any_order_and_gives_equal_bytes() {
    recording(|| {
        let weights = || HashMap::from_iter((0..50).map(|key| (key, f64::from(key))));
        let shelves = [Shelf::new(), Shelf::new()];
        shelves.iter().for_each(|shelf| assert_eq!(shelf.recorder().rates(&weights()), 50));
        assert_eq!(shelves[0].text(), shelves[1].text());
        assert_eq!(shelves[0].player().rates(&weights()), 50);
    });
}

#[test]
fn a_redacted_argument_stays_out_of_the_file() {
    recording(|| {
        let shelf = Shelf::new();
        let redacting = |name| SpyBank::taped(Tape::at(&shelf.path).redact(name), || Real(0));
        fails_with(&["it is to redact `tokn`"], || redacting("tokn").log_in("ann", "secret"));
        assert!(!shelf.path.exists());

        assert!(redacting("token").log_in("ann", "secret"));
        assert!(!shelf.text().contains("secret"));
        assert!(redacting("token").log_in("ann", "another"));
        fails_with(&["user differs"], || redacting("token").log_in("bob", "secret"));
    });
}

#[test]
fn what_cannot_be_taped_fails_by_name_and_leaves_no_file() {
    recording(|| {
        let shelf = Shelf::new();
        fails_with(&["`value` is a `Opaque`, which does not implement `Serialize`"], || {
            shelf.recorder().opaque(Opaque)
        });
        fails_with(&["the result is an `Err` that is a `Error`"], || shelf.recorder().read(false));
        fails_with(&["the result is a `Label"], || shelf.recorder().label().0.len());
        fails_with(&["SpyBank.ids", "cannot be taped"], || shelf.recorder().ids().count());
        fails_with(&["a call of `detached` was dropped"], || drop(shelf.recorder().detached(1)));
        fails_with(&["may have 16 MiB"], || shelf.recorder().log_in(&"x".repeat(16 << 20), ""));

        let bank = shelf.recorder();
        swallow(|| bank.opaque(Opaque));
        take_failures(&bank);
        drop(bank);
        assert!(!shelf.path.exists());
    });
}
