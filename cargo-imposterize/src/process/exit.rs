//! Exit codes, which are nextest's where it has one.

use std::fmt::{self, Display, Formatter};
use std::process::ExitCode;

use super::Stopped;
use crate::console::{BAD, remark};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Exit(pub u8);

impl Exit {
    pub const SUCCESS: Exit = Exit(0);
    pub const ERROR: Exit = Exit(1);
    pub const USAGE: Exit = Exit(2);
    pub const NO_TESTS: Exit = Exit(4);
    pub const TESTS_FAILED: Exit = Exit(100);
    pub const BUILD_FAILED: Exit = Exit(101);
    pub const LISTING_FAILED: Exit = Exit(104);
    pub const INTERRUPTED: Exit = Exit(130);

    /// Shows the error.
    pub fn after(error: anyhow::Error) -> Exit {
        remark(format_args!("{BAD}error{BAD:#}: {error:#}"));
        match error.downcast_ref::<Coded>() {
            _ if error.is::<Stopped>() => Exit::INTERRUPTED,
            Some(failure) => failure.exit,
            None => Exit::ERROR,
        }
    }

    /// An error that ends the program with this code.
    pub fn because(self, message: impl Into<String>) -> anyhow::Error {
        anyhow::Error::new(Coded { exit: self, message: message.into() })
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        exit.0.into()
    }
}

#[derive(Debug)]
struct Coded {
    exit: Exit,
    message: String,
}

impl Display for Coded {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Coded {}
