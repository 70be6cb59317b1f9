//! The commonest call: one block has all of the method's lines, and only counts limit them.
//!
//! For those, this comes to the same as `select`, at a fraction of its cost.

use super::dispatch::UserCode;
use super::selection::{claim, passed_over};
use super::table::Group;
use super::{Call, Entry, Impostor, Selection, Site, Table, signal};
use crate::arguments::inquiry::{Inquiry, Purpose};
use crate::lines::Line;

impl Impostor {
    #[track_caller]
    #[inline(always)]
    pub(super) fn serve_plainly(&self, table: &Table, group: &Group, site: &Site<'_>) -> Call {
        let inquiry = &mut Inquiry::new(Purpose::Match);
        let (mut entries, mut is_first) = (group.unspent(), true);
        while let [shared, later @ ..] = entries {
            let entry: &Entry = shared;
            let line: &Line = &entry.line;
            entries = later;
            if line.is_used_up() {
                if is_first {
                    group.note_unspent(later);
                }
                continue;
            }
            if let Some(check) = &entry.check {
                let user_code = UserCode { impostor: self, site };
                let matches = site.arguments.check(&**check, inquiry);
                std::mem::forget(user_code);
                if !matches {
                    is_first = false;
                    continue;
                }
            }
            match entry.instant {
                Some(answer) if !inquiry.met_captor => {
                    let Some(before) = line.count_call(line.count.max) else { continue };
                    if is_first && before + 1 == line.count.max {
                        group.note_unspent(later);
                    }
                    self.note_call(table, site, Some(&entry.line));
                    if before < line.count.min {
                        signal::notify();
                    }
                    if let [next, ..] = later {
                        // A long queue does not fit the cache, and this loads while the answer runs.
                        std::hint::black_box(next.line.count.max);
                    }
                    return Call::with_answer(answer, None);
                }
                _ => {
                    let Some(before) = claim(line, line.count.max) else { continue };
                    let taken = Selection::Taken { entry: shared, before };
                    return self.conclude(table, site, taken, inquiry);
                }
            }
        }
        self.pass_over(table, group, site)
    }

    #[track_caller]
    fn pass_over(&self, table: &Table, group: &Group, site: &Site<'_>) -> Call {
        let inquiry = &mut Inquiry::new(Purpose::Match);
        let refusal = passed_over(group, &mut |entry| self.matches(entry, site, inquiry));
        self.conclude(table, site, refusal, inquiry)
    }
}
