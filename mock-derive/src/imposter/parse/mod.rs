//! Reading the attribute's options and its item into the model.

mod descriptions;
mod functions;
mod items;
mod options;

pub use descriptions::Resumed;
pub use items::source;
