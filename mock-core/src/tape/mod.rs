//! `#[imposter(tape)]`: recording a real object once, and replaying it from then on.

pub(crate) mod changes;
pub(crate) mod codec;
mod collections;
mod decode;
mod encode;
mod fidelity;
mod format;
mod json;
mod matching;
mod numbers;
pub(crate) mod open_tape;
mod reader;
mod recording;
mod settings;
mod storage;
pub(crate) mod taping;
pub(crate) mod witness;

pub use settings::Tape;

const RECORD_AGAIN: &str = "to record the tape again, run the test with IMPOSTERIZE_TAPE=record";
