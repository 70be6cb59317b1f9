//! A mocked method: describe the call to the runtime, then do what that says.

mod arguments;
mod body;
mod passing_on;
mod recording;
mod reply;
mod spying;
mod taping;
mod writer;

pub use writer::{Host, MethodWriter};
