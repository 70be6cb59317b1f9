//! `cargo imposterize`. The manual has a page for each subcommand.

#![forbid(unsafe_code)]

mod cargo;
mod console;
mod files;
mod git;
mod migrate;
mod process;
mod scratch;
mod source;
mod squeeze;
mod test;
mod watch;

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::console::Color;
use crate::process::{Exit, Stop};

#[derive(Parser)]
#[command(name = "cargo", bin_name = "cargo")]
enum Cargo {
    /// Runs the likeliest failure first, narrows a failing test, and moves tests off mockall
    #[command(version, display_name = "cargo-imposterize")]
    Imposterize {
        #[command(subcommand)]
        command: Command,
        /// When to use colour. `auto` honours NO_COLOR
        #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
        #[arg(env = "CARGO_TERM_COLOR", hide_env = true)]
        color: Color,
    },
}

#[derive(Subcommand)]
enum Command {
    /// Runs the tests, the likeliest failure first
    Test(test::Options),
    /// Does the same on every save
    Watch(test::Options),
    /// Narrows a failing test to a small one that stands next to the defect
    Squeeze(squeeze::Options),
    /// Rewrites the workspace's mockall tests as imposterize tests
    Migrate(migrate::Options),
}

fn main() -> ExitCode {
    if let Some(exit) = squeeze::stand_in().or_else(test::stand_in) {
        return exit;
    }
    let Cargo::Imposterize { command, color } = Cargo::parse();
    color.apply();
    dispatch(command).unwrap_or_else(Exit::after).into()
}

fn dispatch(command: Command) -> Result<Exit> {
    let stop = Stop::on_signals()?;
    match command {
        Command::Test(options) => Ok(test::run(&options.checked()?, &stop, |_, _| Ok(()))?.shown()),
        Command::Watch(options) => watch::run(&options.checked()?, &stop),
        Command::Squeeze(options) => squeeze::run(&options, &stop),
        Command::Migrate(options) => migrate::run(&options, &stop),
    }
}
