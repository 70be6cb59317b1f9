use super::diary::run;

#[test]
fn a_filtered_run_builds_only_what_it_uses_and_still_drops_it() {
    for (arguments, events) in [
        ("@store::z", "z"),
        ("@store::b @store::inner", "+db b(db) d(db) -db"),
        ("--exact @store::b --nocapture", "+db b(db) -db"),
        ("--exact @store::b @store::z @store::inner", "+db b(db) -db z"),
        ("@store --skip store::a --skip=store::c -q", "+db b(db) d(db) -db z"),
        ("--format terse --color never -- @store::b", "+db b(db) -db"),
        ("@store --ignored", "+db x(db) -db"),
        ("@store::x @store::b --include-ignored", "+db b(db) x(db) -db"),
        ("@store::x @store::b", "+db b(db) -db"),
    ] {
        run(arguments, "").passes().notes(events);
    }
}

#[test]
fn a_category_selects_its_tests_wherever_it_was_written() {
    run("category_heavy::", "").passes().notes("+db big(db) -db by_both by_module");
    run("category_remote::", "").passes().notes("+db big(db) -db by_both");
    run("@tagged --skip category_remote::", "").passes().notes("by_module");
}

#[test]
fn a_prerequisite_runs_though_its_category_is_skipped() {
    run("@sorted --skip category_heavy::", "").passes().notes("+db big(db) small(db) -db");
}
