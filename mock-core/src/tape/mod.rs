//! `#[imposter(tape)]`: recording a real object once, and replaying it from then on.

pub(crate) mod changes;
pub(crate) mod codec;
mod decode;
mod encode;
mod file;
pub(crate) mod open_tape;
mod settings;
pub(crate) mod taping;

pub use settings::Tape;

const RECORD_AGAIN: &str = "to record the tape again, run the test with IMPOSTERIZE_TAPE=record";
