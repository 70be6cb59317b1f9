//! The command, run on small projects that each test writes into a temporary folder.

#![cfg(unix)]

mod migrate;
mod squeeze;
mod support;
mod test;
mod watch;
mod watched_files;
