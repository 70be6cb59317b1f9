//! `cargo run --manifest-path benches/Cargo.toml [PART]`
//!
//! Run it in the dev profile, which is the one that tests are built in.

mod blocks;
mod builds;
mod calls;
mod defects;
mod limits;
mod migrated_crates;
mod migrations;
mod runs;
mod scratch;
mod squeezes;
mod suites;
mod tapes;
mod verdicts;
mod workload;

use std::process::{Command, ExitCode};

const PARTS: &[(&str, fn())] = &[
    ("builds", builds::measure),
    ("calls", calls::measure),
    ("blocks", blocks::measure),
    ("limits", limits::measure),
    ("tapes", tapes::measure),
    ("suites", suites::measure),
    ("runs", runs::on_made_up_crates),
    ("real-runs", runs::on_published_crates),
    ("squeezes", squeezes::on_known_crates),
    ("other-squeezes", squeezes::on_other_crates),
    ("migrations", migrations::on_published_crates),
    ("large-migrations", migrations::on_many_tests),
];

fn main() -> ExitCode {
    let names: Vec<_> = PARTS.iter().map(|(name, _)| *name).collect();
    match std::env::args().nth(1).as_deref() {
        Some(tapes::ONE) => tapes::measure_one(),
        Some(wanted) => {
            let Some((_, measure)) = PARTS.iter().find(|(name, _)| *name == wanted) else {
                eprintln!("expected one of {}, or nothing for all", names.join(", "));
                return ExitCode::FAILURE;
            };
            measure();
        }
        None if names.into_iter().all(succeeds_alone) => {}
        None => return ExitCode::FAILURE,
    }
    ExitCode::SUCCESS
}

/// In a process of its own, so that no part meets the heap that another has left.
fn succeeds_alone(part: &str) -> bool {
    let program = std::env::current_exe().expect("this program has a path");
    Command::new(program).arg(part).status().expect("this program runs").success()
}
