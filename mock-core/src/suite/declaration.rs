//! What `#[suite]` writes down of a module.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::holdings::Holdings;
use super::run::Running;
use crate::rules::Listener;
use crate::rules::rule::WrittenRules;

pub(super) type Value = Arc<dyn Any + Send + Sync>;

/// One module, for one value of each parameter.
pub struct Suite {
    pub(super) declaration: Declaration,
    pub(super) running: OnceLock<Running>,
}

pub struct Declaration {
    /// That of a module inside the one that has the tests, starting with its crate.
    pub module_path: &'static str,
    /// Each comes after those that it needs.
    pub shared: &'static [SharedFunction],
    pub tests: &'static [TestFunction],
    pub rules: fn() -> WrittenRules,
    pub listeners: fn() -> Vec<Box<dyn Listener>>,
    /// Nothing here reads it. A runner finds it in the binary: see `protocol.rs`.
    pub manifest: &'static str,
}

pub struct SharedFunction {
    pub name: &'static str,
    pub needs: &'static [&'static str],
    /// Fails with the text of the function's `Err`.
    pub build: fn(&Holdings) -> Result<Value, String>,
}

pub struct TestFunction {
    /// From the suite's module on. rstest's cases are tests below it.
    pub path: &'static str,
    /// Whether an attribute may have turned the function into a module of tests.
    pub may_have_cases: bool,
    pub needs: &'static [Need],
    /// Their paths.
    pub prerequisites: &'static [&'static str],
    /// Set if it is another test's prerequisite.
    pub run: Option<fn()>,
}

#[derive(Clone, Copy)]
pub struct Need {
    pub name: &'static str,
    pub is_exclusive: bool,
}

impl Suite {
    #[must_use]
    pub const fn new(declaration: Declaration) -> Self {
        Suite { declaration, running: OnceLock::new() }
    }
}

impl Declaration {
    /// What the names of its tests start with, up to a `::`.
    pub(super) fn prefix(&self) -> &'static str {
        let module = self.module_path.rsplit_once("::").map_or("", |(outer, _)| outer);
        without_crate(module)
    }
}

/// The harness leaves the crate out of a test's name.
pub(super) fn without_crate(path: &str) -> &str {
    path.split_once("::").map_or("", |(_, rest)| rest)
}
