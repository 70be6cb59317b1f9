use super::diary::run;

#[test]
fn a_failing_test_does_not_keep_a_value_from_its_teardown() {
    run("@store", "d(db)")
        .fails_with(&["broken at d(db)", "4 passed; 1 failed"])
        .notes("+db table(db) +table a(table) b(db) c(table) -table d(db) -db z");
}

#[test]
fn a_panic_under_mut_has_the_value_and_its_dependents_rebuilt() {
    run("@store", "b(db)").fails_with(&["1 failed"]).notes(
        "+db table(db) +table a(table) b(db) -table -db \
         +db table(db) +table c(table) -table d(db) -db z",
    );
}

#[test]
fn a_set_up_that_panics_is_shown_once_and_not_tried_again() {
    let pointer =
        "`table` could not be built; the output of `suites::subjects::store::a` shows why";
    let run = run("@store", "+table").fails_with(&[pointer, "3 passed; 2 failed"]);
    assert_eq!(run.output.matches("broken at +table").count(), 1);
    run.notes("+db table(db) +table b(db) d(db) -db z");
}

#[test]
fn so_is_one_that_errs() {
    let run = run("@store", "err").fails_with(&["could not be built: \"disk full\"", "2 failed"]);
    assert_eq!(run.output.matches("disk full").count(), 1);
}

#[test]
fn a_teardown_that_panics_fails_the_run_and_the_rest_is_still_dropped() {
    run("@store::a", "-table")
        .fails_with(&["the teardown of the shared value `table` failed:\nbroken at -table"])
        .notes("+db table(db) +table a(table) -table -db");
}

#[test]
fn a_blocked_test_names_the_one_to_mend_first() {
    let line = "not run, since `suites::subjects::steps::c` does not pass; mend that first";
    let run = run("@steps", "c(db)").fails_with(&["0 passed; 3 failed"]);
    assert_eq!(run.output.matches(line).count(), 2);
    run.notes("[steps +db c(db) failed -db blocked blocked 0/3]");
}

#[test]
fn should_panic_is_satisfied_by_the_body_alone() {
    run("@panics", "").passes();
    run("@panics", "calm").fails_with(&["did not panic"]);
    run("@panics::second", "+db").fails_with(&["could not be built"]);
    run("@panics::second", "-db").fails_with(&["the teardown of the shared value `db` failed"]);
    run("@panics::second", "first").fails_with(&["mend that first"]);
}

#[test]
fn a_value_that_a_timed_out_test_holds_is_abandoned_by_name() {
    run("@slow", "hang")
        .fails_with(&[
            "the test still holds `db`, which will not be torn down",
            "`db` is still held by `suites::subjects::slow::a`, which timed out",
        ])
        .notes("+db a(db)");
}

#[test]
fn a_listener_that_panics_fails_the_run() {
    run("@each::low", "1/0]").fails_with(&["a listener panicked: broken at 1/0]"]);
}
