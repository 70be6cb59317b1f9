//! Failures as data, and the one place that turns them into text.

mod failure;
mod history;
mod listings;
mod render;

pub(crate) use failure::{Cause, Failure, Miss, Problem, Surroundings};
pub(crate) use history::{History, PastCall};
pub(crate) use render::{joined, place};
