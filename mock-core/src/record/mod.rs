//! `#[imposter(record)]`: keeping calls, verifying them afterwards, and spies.

pub(crate) mod copies;
pub(crate) mod recording;
pub(crate) mod spied;
pub(crate) mod verify;
