//! `cargo run --manifest-path benches/Cargo.toml [builds | calls | limits]`
//!
//! Run it in the dev profile, which is the one that tests are built in.

mod builds;
mod calls;
mod limits;
mod workload;

use std::process::ExitCode;

fn main() -> ExitCode {
    // The limits go first: memory that another part has freed would hide their growth.
    let parts: [(&str, fn()); 3] =
        [("limits", limits::measure), ("calls", calls::measure), ("builds", builds::measure)];
    let wanted = std::env::args().nth(1);
    let chosen: Vec<_> = parts
        .iter()
        .filter(|(name, _)| wanted.as_deref().is_none_or(|wanted| wanted == *name))
        .collect();
    if chosen.is_empty() {
        eprintln!("expected `builds`, `calls`, `limits`, or nothing for all three");
        return ExitCode::FAILURE;
    }
    chosen.iter().for_each(|(_, measure)| measure());
    ExitCode::SUCCESS
}
