//! Handing the tests to processes, in order.

use std::collections::{HashMap, VecDeque};
use std::sync::{Mutex, mpsc};
use std::thread;

use super::Options;
use super::job::Job;
use super::model::Event;
use super::order::Ranked;
use crate::process::Stop;

pub fn run(tests: &[Ranked<'_>], options: &Options, stop: &Stop, tell: &mut impl FnMut(Event)) {
    let jobs = Mutex::new(jobs(tests));
    // A test that prints faster than the terminal can show has to wait, or memory would fill.
    let (events, received) = mpsc::sync_channel(16);
    let queue = || jobs.lock().expect("nothing panics under this lock");
    thread::scope(|scope| {
        for events in vec![events; options.tests_at_once().min(tests.len())] {
            scope.spawn(move || {
                let tell = |event: Event| {
                    // At once, so that this thread starts no further test.
                    if options.fail_fast && event.is_failure() {
                        stop.raise();
                    }
                    drop(events.send(event));
                };
                let next = || queue().pop_front().filter(|_| !stop.is_raised());
                while let Some(job) = next() {
                    let unfinished = job.run(options, stop, &tell);
                    unfinished.into_iter().rev().for_each(|alone| queue().push_front(alone));
                }
            });
        }
        received.into_iter().for_each(tell);
    });
}

/// A group runs where its first test would.
fn jobs<'t>(tests: &'t [Ranked<'t>]) -> VecDeque<Job<'t>> {
    let (mut jobs, mut groups) = (VecDeque::new(), HashMap::new());
    for Ranked { test, .. } in tests {
        let place = test.group.map_or(jobs.len(), |group| {
            *groups.entry((&test.binary.id, group)).or_insert(jobs.len())
        });
        match jobs.get_mut(place) {
            Some(Job(others)) => others.push(test),
            None => jobs.push_back(Job(vec![test])),
        }
    }
    jobs
}
