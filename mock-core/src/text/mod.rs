//! Turning users' values into text of a bounded size.

mod cut;
mod difference;
mod literal;
mod payload;
mod shown;

pub(crate) use cut::{counted, cut, escape_controls, indent, one_line};
pub(crate) use difference::difference;
pub(crate) use literal::as_argument;
pub(crate) use payload::panic_message;
pub use shown::{Peek, Shown};
pub(crate) use shown::{brief, guarded, interrupts_rendering, short_type_name};
