use super::diary::run;

#[test]
fn the_lines_of_a_shared_function_are_verified_at_teardown() {
    run("@bank", "").passes();
    run("@bank", "unmet").fails_with(&["teardown of the shared value `account`", "deposit(99)"]);
}

#[test]
fn the_lines_of_one_test_never_serve_another() {
    for threads in 1..4 {
        run(&format!("@bank --test-threads={threads}"), "stale")
            .fails_with(&["unexpected call: account.deposit(1)", "b_reads ... FAILED"]);
    }
}

#[test]
fn a_test_states_lines_only_under_mut() {
    run("@bank", "lines").fails_with(&["ask for that as `&mut`", "1 passed; 1 failed"]);
}

#[test]
fn a_teardown_reports_each_of_its_wrong_calls_once() {
    let run = run("@closing", "overpay").fails_with(&["teardown of the shared value `till`"]);
    let report = run.output.split_once("teardown of the shared value").unwrap().1;
    let calls = [1, 2].map(|amount| format!("unexpected call: MockAccount.deposit({amount})"));
    assert_eq!(calls.map(|call| report.matches(&call).count()), [1, 1], "{report}");
}

#[test]
fn and_none_that_a_test_has_reported() {
    let run = run("@closing", "peek").fails_with(&["unexpected call: MockAccount.balance()"]);
    assert!(!run.output.contains("teardown"), "{}", run.output);
}
