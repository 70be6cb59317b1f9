//! Serving a call: find its line, write history, and hand out the answer.

use std::panic::{Location, resume_unwind};
use std::sync::Arc;
use std::thread;

use super::call::{Counted, Course};
use super::diagnosis::{call_arguments, closest, note_starved, refusal_cause};
use super::refusal::default_while_panicking;
use super::{
    AnswerKind, Call, Entry, Fallback, Handle, Impostor, Policy, Selection, Site, Table, select,
};
use crate::arguments::matching::{Arguments, Matching, Purpose};
use crate::lines::{Line, Method, Turbofish};
use crate::ownership::Context;
use crate::report::Cause;
use crate::serial::next_serial;
use crate::text::{Shown, interrupts_rendering};

impl Handle {
    /// `place` is the caller's unless it is given.
    #[track_caller]
    pub fn serve(
        &self,
        method: &'static Method,
        turbofish: Option<&Turbofish>,
        arguments: &dyn Arguments,
        shown: &[&Shown<'_>],
        fallback: Fallback,
        place: Option<&'static Location<'static>>,
    ) -> Call {
        if interrupts_rendering() {
            return interrupt(fallback);
        }
        let place = place.unwrap_or(Location::caller());
        let site = &Site { method, turbofish, arguments, shown, fallback, place };
        match self.impostor.serve(site) {
            Ok(call) => call,
            Err(cause) => self.impostor.refuse(site, cause),
        }
    }
}

/// Ends a call from `Debug` code that a report is running.
fn interrupt(fallback: Fallback) -> Call {
    match fallback {
        Fallback::Default => Call::PASSED_ON,
        _ => resume_unwind(Box::new(())),
    }
}

impl Impostor {
    fn serve(&self, site: &Site<'_>) -> Result<Call, Cause> {
        let (table, matching) = (self.table(), &mut Matching::new(Purpose::Match));
        let selection = select(&table, site.method, site.turbofish, &mut |entry| {
            entry.check_is_local && entry.is_away_from_home() || self.check(entry, site, matching)
        });
        let (entry, number) = match selection {
            Selection::Taken { entry, number } => (entry, number),
            other => return self.serve_without_line(&table, site, other),
        };
        let counted = Counted { entry: Arc::clone(entry), number, turn: None, in_answer: None };
        if matching.met_captor {
            self.check(entry, site, &mut Matching::new(Purpose::Capture(next_serial())));
        }
        let line = &entry.line;
        let unanswered = |why| Cause::Unanswered { line: Some(Arc::clone(line)), why };
        let call = self.accept(counted, site).map_err(unanswered)?;
        self.note_call(&table, site, Some(line));
        if line.is_verified() && line.is_used_up() {
            let line = Arc::clone(line);
            // With the snapshot gone, the table can change in place.
            drop(table);
            self.spend_unless_limit(&line);
        }
        Ok(call)
    }

    fn serve_without_line(
        &self,
        table: &Table,
        site: &Site<'_>,
        selection: Selection<'_>,
    ) -> Result<Call, Cause> {
        if let Some(cause) = refusal_cause(selection) {
            return Err(cause);
        }
        let runs_body = site.method.is(Method::HAS_BODY)
            && self.policy.supplies_answers()
            && !table.has_line_for(site.method);
        let course = match site.fallback {
            Fallback::RealObject => Course::Fallback,
            _ if runs_body => Course::Body,
            _ => return Err(closest(self.name(), table, site)),
        };
        self.note_call(table, site, None);
        Ok(Call::new(course, None))
    }

    fn check(&self, entry: &Entry, site: &Site<'_>, matching: &mut Matching) -> bool {
        let Some(check) = &entry.check else { return true };
        let user_code = UserCode { impostor: self, site };
        let matches = site.arguments.check(&**check, matching);
        std::mem::forget(user_code);
        matches
    }

    /// Fails with the reason why the line that has taken the call cannot answer it.
    fn accept(&self, mut counted: Counted, site: &Site<'_>) -> Result<Call, String> {
        let entry = &counted.entry;
        if entry.answers_once && counted.number >= entry.answers.len() {
            return Err("its answer is not `Clone`, and an earlier call has taken it".to_owned());
        }
        let answer = entry.answer_for(counted.number);
        let course = course(answer.map(|answer| answer.kind), site, self.policy)?;
        if let Some(answer) = answer {
            let runs_test_code =
                matches!(answer.kind, AnswerKind::Stateful | AnswerKind::Stateless);
            let is_locked = runs_test_code && self.policy.locks_answers();
            if answer.kind == AnswerKind::Stateful || is_locked {
                counted.turn = Some(answer.turns.take()?);
            }
            if is_locked && answer.turns.is_poisoned() {
                return Err("its answer has panicked in an earlier call".to_owned());
            }
            if runs_test_code {
                let context = Context::of_answer(&counted.entry.stated_by, &self.info);
                counted.in_answer = Some(context.enter());
            }
        }
        Ok(Call::new(course, Some(counted)))
    }

    fn note_call(&self, table: &Table, site: &Site<'_>, taker: Option<&Arc<Line>>) {
        self.info.maker.journal.note_call(&self.info.name, site.method, &|| {
            if let Some(taker) = taker {
                note_starved(table, site, taker);
            }
            call_arguments(table, site)
        });
    }

    /// Whether a provided method is to run its body whatever its arguments are.
    pub fn leaves_to_body(&self, method: &Method) -> bool {
        let table = self.table();
        let catch_alls = table.catch_alls.all().last();
        let is_allowed = catch_alls.is_none_or(|group| {
            let first_able = group.entries().find(|entry| entry.line.obstacle().is_none());
            first_able.is_some_and(|entry| !entry.line.count.forbids)
        });
        is_allowed && !table.has_line_for(method)
    }
}

fn course(answer: Option<AnswerKind>, site: &Site<'_>, policy: Policy) -> Result<Course, String> {
    let Site { method, fallback, .. } = *site;
    Ok(match answer {
        None | Some(AnswerKind::Implied) if fallback == Fallback::RealObject => Course::Fallback,
        Some(AnswerKind::Implied) if !policy.supplies_answers() => {
            return Err("it has no answer, which a `migrated` mock needs even for `()`: \
                        add `.returns(..)` or `.answers(..)`"
                .to_owned());
        }
        None if method.is(Method::HAS_BODY) => Course::Body,
        Some(AnswerKind::Body) => Course::Body,
        Some(AnswerKind::Implied) if !method.is(Method::MAY_LACK_ANSWER) => Course::Answer,
        None | Some(AnswerKind::Implied) if fallback == Fallback::Default => Course::Fallback,
        None | Some(AnswerKind::Implied) => {
            return Err(format!(
                "the result of `{}` has no default answer: write a line for it with \
                 `.returns(..)` or `.answers(..)`",
                method.name
            ));
        }
        Some(AnswerKind::Panics) if thread::panicking() && fallback != Fallback::Nothing => {
            default_while_panicking(site);
            Course::Fallback
        }
        Some(_) => Course::Answer,
    })
}

/// Is dropped only if a matcher or a captor panics, which the code under test could swallow.
struct UserCode<'a> {
    impostor: &'a Impostor,
    site: &'a Site<'a>,
}

impl Drop for UserCode<'_> {
    fn drop(&mut self) {
        let why = "a matcher or predicate panicked on this call".to_owned();
        self.impostor.remember_refusal(self.site, Cause::Unanswered { line: None, why });
    }
}
