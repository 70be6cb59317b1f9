//! One running program, and what it writes.

use std::io::{self, PipeReader, Read};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::family::Family;
use super::{Capture, Stop};
use crate::console::{detail, is_verbose};

/// How soon a stop or a time limit is noticed.
const TICK: Duration = Duration::from_millis(20);
/// How long a program has to end by itself, once it was asked to.
const GRACE: Duration = Duration::from_secs(1);
/// How long the pipe of a program that has ended may stay open.
const LINGERING: Duration = Duration::from_millis(100);

/// What becomes of the standard error. The standard output is always read.
#[derive(Clone, Copy)]
pub enum Streams {
    Merged,
    ErrorsShown,
}

/// Dropping it ends the program, and all that this has started.
pub struct Child {
    family: Family,
    messages: Receiver<Message>,
    exit: Option<(ExitStatus, Instant)>,
    is_drained: bool,
}

enum Message {
    Wrote(Vec<u8>),
    Drained,
    Exited(ExitStatus),
}

pub enum Step {
    Wrote(Vec<u8>),
    Waiting,
    Ended(ExitStatus),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Exited(ExitStatus),
    TimedOut,
}

impl Ending {
    pub fn is_success(self) -> bool {
        matches!(self, Ending::Exited(status) if status.success())
    }
}

impl Child {
    pub fn spawn(mut command: Command, streams: Streams) -> Result<Self> {
        if is_verbose() {
            detail("Command", as_typed(&command));
        }
        let mut start = || -> io::Result<_> {
            let (reader, writer) = io::pipe()?;
            if let Streams::Merged = streams {
                command.stderr(writer.try_clone()?);
            }
            Ok((Family::found(command.stdin(Stdio::null()).stdout(writer), &reader)?, reader))
        };
        let ((mut process, family), reader) =
            start().with_context(|| format!("cannot start {}", command.get_program().display()))?;
        let (sender, messages) = sync_channel(16);
        let exits = sender.clone();
        thread::spawn(move || forward(reader, &sender));
        thread::spawn(move || process.wait().map(|status| exits.send(Message::Exited(status))));
        Ok(Child { family, messages, exit: None, is_drained: false })
    }

    /// Comes back soon, also if nothing has happened.
    pub fn step(&mut self) -> Step {
        loop {
            if let Some((status, when)) = self.exit {
                if when.elapsed() > LINGERING && !self.is_drained {
                    self.family.kill_strays();
                }
                if self.is_drained || when.elapsed() > GRACE {
                    return Step::Ended(status);
                }
            }
            match self.messages.recv_timeout(TICK) {
                Ok(Message::Wrote(bytes)) => return Step::Wrote(bytes),
                Ok(Message::Drained) => self.is_drained = true,
                Ok(Message::Exited(status)) => {
                    self.exit = Some((status, Instant::now()));
                    self.family.kill();
                }
                Err(_) if self.exit.is_some() => {}
                Err(_) => return Step::Waiting,
            }
        }
    }

    /// Hands on what it writes, until it ends.
    pub fn follow(
        mut self,
        limit: Option<Duration>,
        stop: &Stop,
        mut each: impl FnMut(&[u8]),
    ) -> Result<Ending> {
        let start = Instant::now();
        loop {
            stop.check()?;
            match self.step() {
                Step::Ended(status) => return Ok(Ending::Exited(status)),
                Step::Wrote(bytes) => each(&bytes),
                Step::Waiting => {}
            }
            if self.is_running() && limit.is_some_and(|limit| start.elapsed() > limit) {
                return Ok(Ending::TimedOut);
            }
        }
    }

    /// Follows a program that handles Ctrl-C itself. Each request to stop reaches it as one
    /// interrupt, and it may take as long as it needs.
    pub fn follow_to_its_end(mut self, stop: &Stop, mut each: impl FnMut(&[u8])) -> ExitStatus {
        let mut interrupts = 0;
        loop {
            if interrupts < stop.times_raised() {
                interrupts += 1;
                self.family.interrupt();
            }
            match self.step() {
                Step::Ended(status) => return status,
                Step::Wrote(bytes) => each(&bytes),
                Step::Waiting => {}
            }
        }
    }

    pub fn finish(self, limit: Option<Duration>, stop: &Stop) -> Result<(Ending, String)> {
        let mut capture = Capture::for_parsing();
        let ending = self.follow(limit, stop, |bytes| capture.push(bytes))?;
        Ok((ending, capture.take()))
    }

    pub fn is_running(&self) -> bool {
        self.exit.is_none()
    }

    fn has_ended_within(&mut self, time: Duration) -> bool {
        let start = Instant::now();
        let mut steps = std::iter::from_fn(|| (start.elapsed() < time).then(|| self.step()));
        steps.any(|step| matches!(step, Step::Ended(_)))
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        if self.is_running() {
            self.family.ask_to_end();
        }
        if !self.has_ended_within(GRACE) {
            self.family.kill();
            self.has_ended_within(GRACE);
        }
    }
}

fn as_typed(command: &Command) -> String {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    let quoted = words.map(|word| {
        let word = word.to_string_lossy();
        let is_plain = |c: char| c.is_alphanumeric() || "-_=/.,:@+".contains(c);
        match !word.is_empty() && word.chars().all(is_plain) {
            true => word.into_owned(),
            false => format!("'{}'", word.replace('\'', "'\\''")),
        }
    });
    let folder = command.get_current_dir().map(|folder| format!("    # in {}", folder.display()));
    quoted.collect::<Vec<_>>().join(" ") + &folder.unwrap_or_default()
}

fn forward(mut reader: PipeReader, sender: &SyncSender<Message>) {
    let mut buffer = vec![0; 64 * 1024];
    loop {
        match reader.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Ok(length @ 1..) if sender.send(Message::Wrote(buffer[..length].to_vec())).is_ok() => {}
            _ => return drop(sender.send(Message::Drained)),
        }
    }
}
