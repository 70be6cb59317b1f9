//! Asking work to stop.

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use anyhow::{Context, Result};

/// The flag of this work, after those of the work that it is a part of.
#[derive(Clone)]
pub struct Stop(Vec<Arc<AtomicBool>>);

impl Stop {
    /// Raised by Ctrl-C, and by a request to end.
    pub fn on_signals() -> Result<Self> {
        let stop = Stop(vec![Arc::default()]);
        let handler = stop.clone();
        ctrlc::set_handler(move || handler.raise()).context("cannot listen for Ctrl-C")?;
        Ok(stop)
    }

    /// For a part of the work, which can also be stopped alone.
    pub fn part(&self) -> Self {
        Stop(self.0.iter().cloned().chain([Arc::default()]).collect())
    }

    pub fn raise(&self) {
        self.0.last().iter().for_each(|own| own.store(true, SeqCst));
    }

    pub fn is_raised(&self) -> bool {
        self.0.iter().any(|flag| flag.load(SeqCst))
    }

    pub fn check(&self) -> Result<(), Stopped> {
        if self.is_raised() { Err(Stopped) } else { Ok(()) }
    }
}

#[derive(Debug)]
pub struct Stopped;

impl Display for Stopped {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("interrupted")
    }
}

impl std::error::Error for Stopped {}
