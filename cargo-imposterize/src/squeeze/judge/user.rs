//! By the user's answers. Each question is on the call that holds about half of what is left.

use std::collections::HashMap;
use std::io::Write;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use anyhow::Result;

use super::{Evidence, Verdict};
use crate::console::say;
use crate::process::Stop;
use crate::squeeze::trace::{Call, Outcome};
use crate::squeeze::value::Kind;

/// Nobody judges a hundred calls of one function: it is trusted after so many right ones...
const ENOUGH: usize = 3;
/// ...if it has more than so many others.
const FEW: usize = 6;

pub struct User {
    lines: Receiver<String>,
    stop: Stop,
}

impl User {
    pub fn at_the_terminal(stop: &Stop) -> Self {
        let (sender, lines) = channel();
        // On a thread of its own, so that Ctrl-C need not wait for a line.
        std::thread::spawn(move || {
            std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        User { lines, stop: stop.clone() }
    }

    /// `None` at the end of the input.
    pub fn ask(&self, prompt: &str) -> Result<Option<String>> {
        let _ = write!(anstream::stdout(), "{prompt} ").and(std::io::stdout().flush());
        loop {
            self.stop.check()?;
            match self.lines.recv_timeout(Duration::from_millis(50)) {
                Err(RecvTimeoutError::Timeout) => {}
                line => return Ok(line.ok().map(|line| line.trim().to_owned())),
            }
        }
    }

    /// `None` at the end of the input.
    pub fn judge(&self, call: &str) -> Result<Option<Verdict>> {
        say(format!("\n{call}"));
        while let Some(answer) = self.ask("Is that [r]ight, [w]rong, or [d]on't know?")? {
            match &*answer.to_lowercase() {
                "r" | "right" => return Ok(Some(Verdict::Right)),
                "w" | "wrong" => return Ok(Some(Verdict::Wrong)),
                "d" | "?" | "don't know" | "dont know" => return Ok(Some(Verdict::Unknown)),
                _ => {}
            }
        }
        Ok(None)
    }
}

/// The innermost call that `judge` finds wrong.
pub fn descend(
    evidence: &Evidence,
    mut judge: impl FnMut(usize) -> Result<Option<Verdict>>,
) -> Result<Option<usize>> {
    let calls = &evidence.trace.calls;
    let mut firsts = HashMap::new();
    let likes = calls.iter().enumerate().map(|(index, call)| {
        *firsts.entry((call.function, &call.arguments, &call.outcome)).or_insert(index)
    });
    let mut search =
        Search { calls, likes: likes.collect(), answers: HashMap::new(), suspect: None };
    while let Some(call) = search.next_question() {
        let known = search.answers.get(&search.likes[call]).copied();
        let Some(verdict) = known.map_or_else(|| judge(call), |known| Ok(Some(known)))? else {
            break;
        };
        search.answers.insert(search.likes[call], verdict);
        if verdict == Verdict::Wrong {
            search.suspect = Some(call);
        }
    }
    Ok(search.suspect)
}

struct Search<'e> {
    calls: &'e [Call],
    /// For each call, the first that looks the same, and so shares its answer.
    likes: Vec<usize>,
    answers: HashMap<usize, Verdict>,
    suspect: Option<usize>,
}

impl Search<'_> {
    fn next_question(&self) -> Option<usize> {
        let open = self.open_calls();
        let (mut counts, mut cleared) =
            (HashMap::<usize, usize>::new(), HashMap::<usize, usize>::new());
        open.iter().for_each(|&call| *counts.entry(self.calls[call].function).or_default() += 1);
        for (&call, _) in self.answers.iter().filter(|(_, verdict)| **verdict != Verdict::Wrong) {
            *cleared.entry(self.calls[call].function).or_default() += 1;
        }
        // The defect is in one function, however often that is called.
        let mut weights = vec![0.0; self.calls.len()];
        for &call in &open {
            let function = self.calls[call].function;
            let doubt =
                0.5_f64.powi(cleared.get(&function).map_or(0, |&count| count.min(64) as i32));
            weights[call] = doubt / counts[&function] as f64;
        }
        let half = (weights.iter().sum::<f64>() + 1.0) / 2.0;
        for (index, call) in self.calls.iter().enumerate().rev() {
            call.caller.into_iter().for_each(|caller| weights[caller] += weights[index]);
        }
        let is_trusted =
            |function| counts[&function] > FEW && cleared.get(&function) >= Some(&ENOUGH);
        let askable = open.iter().copied().rev().filter(|&call| {
            self.answers.get(&self.likes[call]) != Some(&Verdict::Unknown)
                && shows_something(&self.calls[call])
                && (self.suspect.is_none() || !is_trusted(self.calls[call].function))
        });
        askable.min_by(|&one, &other| {
            (weights[one] - half).abs().total_cmp(&(weights[other] - half).abs())
        })
    }

    /// Those below the suspect and below no right call. Of calls that look the same, one.
    fn open_calls(&self) -> Vec<usize> {
        let (mut is_open, mut firsts) =
            (vec![false; self.calls.len()], std::collections::HashSet::new());
        for (index, call) in self.calls.iter().enumerate() {
            is_open[index] = (call.caller == self.suspect
                || call.caller.is_some_and(|caller| is_open[caller]))
                && self.answers.get(&self.likes[index]) != Some(&Verdict::Right);
        }
        (0..self.calls.len())
            .filter(|&call| is_open[call] && firsts.insert(self.likes[call]))
            .collect()
    }
}

fn shows_something(call: &Call) -> bool {
    let Outcome::Returned(seen) = &call.outcome else { return true };
    seen.iter()
        .any(|own| !own.value.is_unit() && !matches!(own.value.kind, Kind::Opaque | Kind::Cut))
}
