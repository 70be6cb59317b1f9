//! Serving a call: find its line, write history, and hand out the answer.

use std::panic::{panic_any, resume_unwind};
use std::sync::Arc;
use std::thread;

use super::call::Course;
use super::diagnosis::{call_arguments, closest, note_starved, refusal_cause};
use super::turns::take_turn;
use super::{AnswerKind, Call, Entry, Fallback, Impostor, Selection, Site, select};
use crate::arguments::inquiry::{Inquiry, Purpose};
use crate::lines::Method;
use crate::report::{Cause, place};
use crate::text::interrupts_rendering;

impl Impostor {
    #[track_caller]
    pub fn serve(&self, site: &Site<'_>) -> Call {
        if interrupts_rendering() {
            return match site.fallback {
                Fallback::Default => Call::UNCOUNTED_FALLBACK,
                _ => resume_unwind(Box::new(())),
            };
        }
        let table = self.table();
        let mut inquiry = Inquiry::new(Purpose::Match);
        let user_code = UserCode { impostor: self, site };
        let selection =
            select(&table, site.method, site.turbofish, &mut |entry| match &entry.check {
                Some(_) if entry.check_is_local && entry.is_away_from_home() => true,
                Some(check) => site.arguments.check(&**check, &mut inquiry),
                None => true,
            });
        std::mem::forget(user_code);

        let call = match selection {
            Selection::Taken { entry, before } => {
                match accept(entry, before, site, inquiry.met_captor) {
                    Ok(call) => call,
                    Err(why) => {
                        return self.refuse(
                            site,
                            Cause::Unanswered { line: Some(Arc::clone(&entry.line)), why },
                        );
                    }
                }
            }
            Selection::Unmatched if matches!(site.fallback, Fallback::RealObject) => {
                Call::UNCOUNTED_FALLBACK
            }
            Selection::Unmatched
                if site.method.is(Method::HAS_BODY) && !table.has_line_for(site.method) =>
            {
                Call::UNCOUNTED_BODY
            }
            refusal => {
                return self
                    .refuse(site, refusal_cause(refusal).unwrap_or_else(|| closest(&table, site)));
            }
        };

        self.journal.note_call(&self.name, site.method, || {
            call.taken_by.iter().for_each(|taker| note_starved(&table, site, &taker.line));
            call_arguments(&table, site)
        });
        call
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

/// Is dropped only if a matcher panics, a failure that the code under test could swallow.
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

fn accept(
    entry: &Arc<Entry>,
    before: usize,
    site: &Site<'_>,
    captures: bool,
) -> Result<Call, String> {
    let mut call = Call { taken_by: Some(Arc::clone(entry)), course: Course::Fallback };
    if let (true, Some(check)) = (captures, &entry.check) {
        site.arguments.check(&**check, &mut Inquiry::new(Purpose::Capture));
    }
    let answers = entry.answers.as_slice();
    let index = if before < answers.len() { before } else { answers.len().saturating_sub(1) };
    let kind = if answers.is_empty() { None } else { Some(answers[index].kind) };
    match (kind, site.fallback) {
        (None | Some(AnswerKind::Implied), Fallback::RealObject) => {}
        (None, _) if site.method.is(Method::HAS_BODY) => call.course = Course::Body,
        (Some(AnswerKind::Body), _) => call.course = Course::Body,
        (Some(AnswerKind::Panics), Fallback::Default | Fallback::RealObject)
            if thread::panicking() => {}
        (None, Fallback::Default) => {}
        (None, Fallback::Nothing) => return Err(no_default(site.method)),
        (Some(AnswerKind::Implied), fallback) if site.method.is(Method::RECORDED) => {
            if matches!(fallback, Fallback::Nothing) {
                return Err(no_default(site.method));
            }
        }
        (Some(_), _) => call.course = Course::Answer { index, code: take_turn(entry, index)? },
    }
    Ok(call)
}

fn no_default(method: &Method) -> String {
    let name = method.name;
    format!(
        "the result of `{name}` has no default answer: write a line for it with `.returns(..)` or `.answers(..)`"
    )
}
