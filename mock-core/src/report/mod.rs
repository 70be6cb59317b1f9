//! Describes what went wrong as data, and is the one place that turns that into text.

mod diagnosis;
mod hints;
mod history;
mod listings;
mod render;

pub(crate) use diagnosis::{Cause, Diagnosis, Miss, Problem, Surroundings};
pub(crate) use history::{History, PastCall};
pub(crate) use render::{joined, place};
