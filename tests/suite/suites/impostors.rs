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
