//! The three ways of telling which call is wrong.

pub mod panic;
pub mod revision;
pub mod user;

use super::trace::{Catalog, Function, Trace};

/// What the failing test has done.
pub struct Evidence {
    pub catalog: Catalog,
    pub trace: Trace,
}

impl Evidence {
    pub fn function_of(&self, call: usize) -> &Function {
        &self.catalog.functions[self.trace.calls[call].function]
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Verdict {
    Right,
    Wrong,
    Unknown,
}
