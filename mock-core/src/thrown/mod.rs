//! `assert_thrown!`: running a call, and judging what it throws.

pub(crate) mod attempt;
pub(crate) mod checks;
pub(crate) mod closures;
pub(crate) mod explained;
pub(crate) mod judge;
mod mock_failures;
pub(crate) mod route;
pub(crate) mod subject;
pub(crate) mod text_or_typed;
