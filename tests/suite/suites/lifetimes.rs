use super::diary::run;

#[test]
fn a_value_is_built_when_first_needed_and_dropped_after_its_last_test() {
    run("@store", "")
        .passes()
        .notes("+db table(db) +table a(table) b(db) c(table) -table d(db) -db z");
}

#[test]
fn each_value_has_its_own_set_up_inside_the_listeners_and_outside_the_rules() {
    run("@each", "").passes().notes(
        "[high +8080 <suite <own serves8080(8080) own> suite> passed -8080 1/0] \
         [low +80 <suite <own serves80(80) own> suite> passed -80 1/0]",
    );
}

#[test]
fn a_prerequisite_runs_first_and_once_even_if_it_was_not_selected() {
    let events = "[steps +db c(db) passed b(db) passed a(db) passed -db 3/0]";
    run("@steps", "").passes().notes(events);
    run("--exact @steps::a", "").passes().notes(events);
}

#[test]
fn cases_points_and_tasks_share_a_value_that_owns_a_runtime() {
    run("@others", "").passes().notes("+rt case1(rt) case2(rt) false(rt) true(rt) task(rt) -rt");
}

#[test]
fn on_many_threads_each_value_is_dropped_once_after_its_last_use() {
    for threads in 2..12 {
        let run = run(&format!("@crowd --test-threads={threads}"), "").passes();
        let last = |part: &str| run.events.iter().rposition(|event| event.contains(part));
        for value in ["left", "right", "top"] {
            assert_eq!([run.count(&format!("+{value}")), run.count(&format!("-{value}"))], [1, 1]);
            assert!(last(&format!("({value})")) < last(&format!("-{value}")));
        }
        assert!(last("-top") < last("-left").min(last("-right")));
    }
}

#[test]
fn prerequisites_on_many_threads_run_once() {
    for _ in 0..10 {
        let run = run("@steps --test-threads 3", "").passes();
        let uses: Vec<_> = run.events.iter().filter(|event| event.contains("db")).collect();
        assert_eq!(uses, ["+db", "c(db)", "b(db)", "a(db)", "-db"]);
    }
}
