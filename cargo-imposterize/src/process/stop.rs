//! Asking work to stop.

use std::fmt::{self, Display, Formatter};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use anyhow::{Context, Result};

/// Counts the requests to stop this work, after those for the work that it is a part of.
#[derive(Clone)]
pub struct Stop(Vec<Arc<AtomicUsize>>);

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
        if let Some(requests) = self.0.last() {
            requests.fetch_add(1, SeqCst);
        }
    }

    pub fn is_raised(&self) -> bool {
        self.times_raised() > 0
    }

    pub fn times_raised(&self) -> usize {
        self.0.iter().map(|requests| requests.load(SeqCst)).sum()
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
