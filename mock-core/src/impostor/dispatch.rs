//! Serving a call: find its line, write history, and hand out the answer.

use std::panic::{Location, panic_any, resume_unwind};
use std::sync::Arc;
use std::thread;

use super::call::{Course, Unsettled};
use super::diagnosis::{call_arguments, closest, note_starved, refusal_cause};
use super::turns::take_turn;
use super::{AnswerKind, Call, Entry, Fallback, Handle, Impostor, Selection, Site, Table, select};
use crate::arguments::inquiry::{Arguments, Inquiry, Purpose};
use crate::lines::{Line, Method, Turbofish};
use crate::report::{Cause, place};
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
        let impostor: &Impostor = &self.impostor;
        let place = match place {
            Some(place) => place,
            None => Location::caller(),
        };
        let site = &Site { method, turbofish, arguments, shown, fallback, place };
        let Some(table) = impostor.tables.published() else {
            return impostor.serve_unpublished(site);
        };
        let table: &Table = table;
        match table.plain_lines(site) {
            Some(group) => impostor.serve_plainly(table, group, site),
            None => impostor.serve_by_rule(table, site),
        }
    }
}

impl Impostor {
    #[track_caller]
    fn serve_unpublished(&self, site: &Site<'_>) -> Call {
        // The lines of `statics()` end with their block, so no published version may keep them.
        let is_static = site.method.is(Method::NO_RECEIVER);
        let table = if is_static { self.table() } else { self.tables.newest_for_call() };
        self.serve_by_rule(&table, site)
    }

    #[track_caller]
    fn serve_by_rule(&self, table: &Table, site: &Site<'_>) -> Call {
        let inquiry = &mut Inquiry::new(Purpose::Match);
        let selection = select(table, site.method, site.turbofish, &mut |entry| {
            entry.check_is_local && entry.is_away_from_home() || self.matches(entry, site, inquiry)
        });
        self.conclude(table, site, selection, inquiry)
    }

    pub(super) fn matches(&self, entry: &Entry, site: &Site<'_>, inquiry: &mut Inquiry) -> bool {
        let Some(check) = &entry.check else { return true };
        let user_code = UserCode { impostor: self, site };
        let matches = site.arguments.check(&**check, inquiry);
        std::mem::forget(user_code);
        matches
    }

    #[track_caller]
    pub(super) fn conclude(
        &self,
        table: &Table,
        site: &Site<'_>,
        selection: Selection<'_>,
        inquiry: &Inquiry,
    ) -> Call {
        let (call, taker) = match selection {
            Selection::Taken { entry, before } => {
                match accept(entry, before, site, inquiry.met_captor) {
                    Ok(call) => (call, Some(&entry.line)),
                    Err(why) => {
                        let line = Some(Arc::clone(&entry.line));
                        return self.refuse(site, Cause::Unanswered { line, why });
                    }
                }
            }
            Selection::Unmatched if matches!(site.fallback, Fallback::RealObject) => {
                (Call::UNCOUNTED_FALLBACK, None)
            }
            Selection::Unmatched
                if site.method.is(Method::HAS_BODY) && !table.has_line_for(site.method) =>
            {
                (Call::UNCOUNTED_BODY, None)
            }
            refusal => {
                return self
                    .refuse(site, refusal_cause(refusal).unwrap_or_else(|| closest(table, site)));
            }
        };
        self.note_call(table, site, taker);
        call
    }

    #[inline(always)]
    pub(super) fn note_call(&self, table: &Table, site: &Site<'_>, taker: Option<&Arc<Line>>) {
        let run = self.mark ^ &raw const *site.method as usize;
        if self.journal.extends_run(run) {
            return;
        }
        self.journal.note_call(&self.name, site.method, run, &|| {
            if let Some(taker) = taker {
                note_starved(table, site, taker);
            }
            call_arguments(table, site)
        });
    }

    #[track_caller]
    fn refuse(&self, site: &Site<'_>, cause: Cause) -> Call {
        let report = self.remember_refusal(site, cause);
        if thread::panicking() {
            eprintln!("{report}");
            if !matches!(site.fallback, Fallback::Nothing) {
                return Call::UNCOUNTED_FALLBACK;
            }
        }
        panic_any(report)
    }

    fn remember_refusal(&self, site: &Site<'_>, cause: Cause) -> String {
        let arguments = call_arguments(&self.table(), site);
        let report = self.remember_call(
            &format!("{}{arguments}", site.method.name),
            place(site.place),
            cause,
        );
        self.journal.note_refusal(&self.name, site.method, arguments);
        report
    }

    /// Whether a provided method is to run its body whatever its arguments are.
    pub fn leaves_to_body(&self, method: &Method) -> bool {
        let table = self.table();
        !table.has_line_for(method)
            && table.catch_alls.last().is_none_or(|entry| !entry.line.count.forbids)
    }
}

/// Ends a call from `Debug` code that a report is running.
fn interrupt(fallback: Fallback) -> Call {
    match fallback {
        Fallback::Default => Call::UNCOUNTED_FALLBACK,
        _ => resume_unwind(Box::new(())),
    }
}

/// Is dropped only if a matcher panics, a failure that the code under test could swallow.
pub(super) struct UserCode<'a> {
    pub impostor: &'a Impostor,
    pub site: &'a Site<'a>,
}

impl Drop for UserCode<'_> {
    fn drop(&mut self) {
        let why = "a matcher or predicate panicked on this call".to_owned();
        self.impostor.remember_refusal(self.site, Cause::Unanswered { line: None, why });
    }
}

fn accept(
    entry: &Arc<Entry>,
    before: usize,
    site: &Site<'_>,
    captures: bool,
) -> Result<Call, String> {
    let mut unsettled = Unsettled { entry: Arc::clone(entry), turn: None };
    let Entry { check, answers, .. } = &**entry;
    let answers = answers.as_slice();
    if let (true, Some(check)) = (captures, check) {
        site.arguments.check(&**check, &mut Inquiry::new(Purpose::Capture));
    }
    let index = before.min(answers.len().saturating_sub(1));
    let kind = if answers.is_empty() { None } else { Some(answers[index].kind) };
    let course = match (kind, site.fallback) {
        (None | Some(AnswerKind::Implied), Fallback::RealObject) => Course::Fallback,
        (None, _) if site.method.is(Method::HAS_BODY) => Course::Body,
        (Some(AnswerKind::Body), _) => Course::Body,
        (Some(AnswerKind::Panics), Fallback::Default | Fallback::RealObject)
            if thread::panicking() =>
        {
            Course::Fallback
        }
        (None, Fallback::Default) => Course::Fallback,
        (None, Fallback::Nothing) => return Err(no_default(site.method)),
        (Some(AnswerKind::Implied), fallback) if site.method.is(Method::RECORDED) => {
            if matches!(fallback, Fallback::Nothing) {
                return Err(no_default(site.method));
            }
            Course::Fallback
        }
        (Some(_), _) => {
            let answer = &answers[index];
            if !answer.is_stateless {
                unsettled.turn = Some((index, take_turn(entry, index)?));
            }
            return Ok(Call::with_answer(answer.access, Some(unsettled)));
        }
    };
    Ok(Call::without_answer(course, Some(unsettled)))
}

fn no_default(method: &Method) -> String {
    let name = method.name;
    format!(
        "the result of `{name}` has no default answer: write a line for it with `.returns(..)` or `.answers(..)`"
    )
}
