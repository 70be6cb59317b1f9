//! `verify!`: the recorded calls are offered to its lines by the rule that live calls follow.

use std::panic::{Location, panic_any};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use parking_lot::Mutex;

use super::recording::{RecordedCall, recorded_calls};
use crate::arguments::matching::{Arguments, Matching, Purpose};
use crate::impostor::{
    Entry, HasHandle, Impostor, Selection, Table, Target, explain, mismatch_count, refusal_cause,
    select,
};
use crate::lines::{Count, Line, Order};
use crate::ownership::{Failure, Raise, Test, report_at_once};
use crate::report::{Cause, Diagnosis, Miss, Problem, Surroundings, place};
use crate::serial::next_serial;
use crate::text::counted;
use crate::verification::{Destination, Expects, LineBuilder};

/// Verifies when it is dropped, so that no way out of the block skips that.
pub struct PastBlock {
    serial: u64,
    raise: Raise,
    subjects: Mutex<Vec<Subject>>,
}

struct Subject {
    impostor: Arc<Impostor>,
    table: Table,
    entries: Vec<Arc<Entry>>,
}

impl PastBlock {
    #[must_use]
    pub fn new(raise: Raise) -> Self {
        PastBlock { serial: next_serial(), raise, subjects: Mutex::default() }
    }

    #[track_caller]
    #[must_use]
    pub fn line(
        &self,
        target: Target,
        expects: Option<Expects>,
        count: Count,
        source: (&'static str, &'static str),
        order: &Order,
    ) -> LineBuilder<'_> {
        let records = target.impostor.past.is_some();
        let line =
            LineBuilder::new(self, (target, expects), count, source, Location::caller(), order);
        if !records {
            line.refuse(NEEDS_RECORD);
        }
        line
    }
}

const NEEDS_RECORD: &str = "this impostor keeps no calls: write `#[imposter(record)]` on its trait";

impl Destination for PastBlock {
    fn serial(&self, _: &Target) -> u64 {
        self.serial
    }

    fn test(&self) -> Arc<Test> {
        Test::current()
    }

    fn raise(&self) -> Raise {
        self.raise
    }

    fn add(&self, target: Target, entry: Arc<Entry>) -> Result<(), Arc<Line>> {
        let mut subjects = self.subjects.lock();
        let at = subjects
            .iter()
            .position(|known| Arc::ptr_eq(&known.impostor, &target.impostor))
            .unwrap_or(subjects.len());
        if at == subjects.len() {
            subjects.push(Subject {
                impostor: target.impostor,
                table: Table::default(),
                entries: Vec::new(),
            });
        }
        subjects[at].table.add(&entry)?;
        subjects[at].entries.push(entry);
        Ok(())
    }
}

impl Drop for PastBlock {
    fn drop(&mut self) {
        let subjects = std::mem::take(self.subjects.get_mut());
        if std::thread::panicking() {
            return;
        }
        if let Err(problem) = verify(&subjects) {
            let mut lines: Vec<_> =
                subjects.iter().flat_map(|subject| subject.table.lines()).collect();
            lines.sort_by_key(|line| line.serial);
            let homes = subjects.iter().map(|subject| Arc::clone(&subject.impostor.info.maker));
            let surroundings = Surroundings { lines, ..Test::surroundings(homes) };
            (self.raise)(report_at_once(Failure::from(Diagnosis { problem, surroundings })));
        }
    }
}

fn verify<'s>(subjects: &'s [Subject]) -> Result<(), Problem> {
    let with_calls = |subject: &'s Subject| {
        recorded_calls(&subject.impostor).into_iter().map(move |call| (subject, call))
    };
    let mut calls: Vec<_> = subjects.iter().flat_map(with_calls).collect();
    calls.sort_by_key(|(_, call)| call.serial);
    let mut covered = Vec::new();
    for (subject, call) in &calls {
        let unexpected = |cause| Problem::UnexpectedCall {
            remedy: None,
            call: call.text(&subject.impostor),
            place: place(call.place),
            cause: Box::new(cause),
        };
        if offer(call, &subject.table).map_err(unexpected)? {
            covered.push(call);
        }
    }

    let mut unmet: Vec<_> = (subjects.iter())
        .flat_map(|subject| subject.entries.iter().map(move |entry| (subject, entry)))
        .filter(|(_, entry)| entry.line.is_unmet())
        .collect();
    unmet.sort_by_key(|(_, entry)| entry.line.serial);
    if let Some((subject, first)) = unmet.first() {
        let lines: Vec<_> = unmet.iter().map(|(_, entry)| Arc::clone(&entry.line)).collect();
        return Err(Problem::NeverMade { lines, closest: closest_call(subject, first) });
    }
    for call in &covered {
        call.is_verified.store(true, SeqCst);
    }
    Ok(())
}

/// Whether a line takes the call. One that no line matches is left to `verify_no_more_calls`.
fn offer(call: &RecordedCall, table: &Table) -> Result<bool, Cause> {
    let mut matching = Matching::new(Purpose::Match);
    let mut unanswerable = None;
    let selection = select(table, call.method, call.turbofish.as_ref(), &mut |entry| {
        let matches = entry.check.as_ref().is_none_or(|check| call.check(&**check, &mut matching));
        unanswerable = unanswerable
            .take()
            .or(matching.missing_copy.map(|argument| (Arc::clone(&entry.line), argument)));
        matches
    });
    if let Some((line, argument)) = unanswerable {
        let name = call.method.params[argument];
        let why = format!(
            "no copy of `{name}` could be recorded, so `verify!` takes only `_` for it; \
             check it in `expectations!` instead"
        );
        return Err(Cause::Unanswered { line: Some(line), why });
    }
    match selection {
        Selection::Taken { entry, number } => {
            entry.line.finish(number);
            if call.is_polled.as_ref().is_some_and(|is_polled| is_polled.load(SeqCst)) {
                entry.line.polled.fetch_add(1, SeqCst);
            }
            if let (true, Some(check)) = (matching.met_captor, &entry.check) {
                call.check(&**check, &mut Matching::new(Purpose::Capture(next_serial())));
            }
            Ok(true)
        }
        other => refusal_cause(other).map_or(Ok(false), Err),
    }
}

fn closest_call(subject: &Subject, entry: &Entry) -> Option<(String, Miss)> {
    let (method, calls) = (entry.line.method?, recorded_calls(&subject.impostor));
    let (closest, _) = (calls.iter().filter(|call| method.is_same(call.method)))
        .filter_map(|call| Some((call, mismatch_count(entry, &**call).filter(|&count| count > 0)?)))
        .min_by_key(|(_, count)| *count)?;
    Some((closest.text(&subject.impostor), explain(entry, &**closest)))
}

/// Fails if an impostor has recorded a call that no [`verify!`](crate::verify) has covered.
///
/// ```
/// # use imposterize::prelude::*;
/// #[imposter(record)]
/// trait Log {
///     fn write(&self, text: &str);
/// }
///
/// let log = MockLog::new();
/// expectations! { ignoring(log); }
/// log.write("started");
/// verify! { one(log).write("started"); }
/// verify_no_more_calls(&log);
/// ```
///
/// # Panics
///
/// With the first such call, or if the impostor does not record.
#[track_caller]
pub fn verify_no_more_calls(impostor: &impl HasHandle) {
    let impostor = &impostor.handle().impostor;
    assert!(impostor.past.is_some(), "{NEEDS_RECORD}");
    let calls = recorded_calls(impostor);
    let calls: Vec<_> = calls.iter().filter(|call| !call.is_verified.load(SeqCst)).collect();
    if let Some(first) = calls.first() {
        let why = format!(
            "no `verify!` has covered {}, of which this is the first",
            counted(calls.len(), "call")
        );
        let cause = Cause::Unanswered { line: None, why };
        let problem = Problem::UnexpectedCall {
            remedy: None,
            call: first.text(impostor),
            place: place(first.place),
            cause: Box::new(cause),
        };
        let surroundings = Test::surroundings([Arc::clone(&impostor.info.maker)]);
        panic_any(report_at_once(Failure::from(Diagnosis { problem, surroundings })));
    }
}

/// Checks the calls that impostors with `#[imposter(record)]` have already had.
///
/// It takes the counts, arguments, `.with(..)` and `in_order!` of
/// [`expectations!`](crate::expectations). Calls that no line matches are left alone.
///
/// ```
/// # use imposterize::prelude::*;
/// #[imposter(record)]
/// trait Account {
///     fn deposit(&self, amount: u64);
///     fn withdraw(&self, amount: u64);
/// }
///
/// let account = MockAccount::new();
/// expectations! { ignoring(account); }
/// account.deposit(1000);
/// verify! {
///     one(account).deposit(1000);
///     never(account).withdraw(_);
/// }
/// ```
#[macro_export]
macro_rules! verify {
    ($($body:tt)*) => { $crate::__private::open_past_block!($crate; $($body)*) };
}
