//! `#[theory]`: one test over all combinations of data points, and all paths of answers.

pub(crate) mod assume;
pub(crate) mod case;
pub(crate) mod chooser;
#[cfg(feature = "proptest")]
pub(crate) mod explore;
pub(crate) mod order;
mod paths;
pub(crate) mod points;
pub(crate) mod runner;
