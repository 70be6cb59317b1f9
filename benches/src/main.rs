//! `cargo run --manifest-path benches/Cargo.toml [builds | calls | blocks | limits | tapes]`
//!
//! Run it in the dev profile, which is the one that tests are built in.

mod blocks;
mod builds;
mod calls;
mod limits;
mod tapes;
mod workload;

use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    match std::env::args().nth(1).as_deref() {
        Some("builds") => builds::measure(),
        Some("calls") => calls::measure(),
        Some("blocks") => blocks::measure(),
        Some("limits") => limits::measure(),
        Some("tapes") => tapes::measure(),
        Some(tapes::ONE) => tapes::measure_one(),
        Some(_) => {
            eprintln!(
                "expected `builds`, `calls`, `blocks`, `limits`, `tapes`, or nothing for all"
            );
            return ExitCode::FAILURE;
        }
        None if ["limits", "tapes", "blocks", "calls", "builds"]
            .into_iter()
            .all(succeeds_alone) => {}
        None => return ExitCode::FAILURE,
    }
    ExitCode::SUCCESS
}

/// In a process of its own, so that no part meets the heap that another has left.
fn succeeds_alone(part: &str) -> bool {
    let program = std::env::current_exe().expect("this program has a path");
    Command::new(program).arg(part).status().expect("this program runs").success()
}
