//! `#[imposter(tape)]`: recording a real object once, and replaying it from then on.

pub(crate) mod codec;
pub(crate) mod deck;
mod decode;
mod encode;
mod file;
mod settings;
pub(crate) mod take;

pub use settings::Tape;

const RECORD_AGAIN: &str = "to record the tape again, run the test with IMPOSTERIZE_TAPE=record";
