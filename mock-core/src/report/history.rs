//! The latest calls of a test, in constant memory.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::lines::{Method, Name, Turbofish, next_serial};

const KEPT_ENTRIES: usize = 20;
const ODD_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// One call, or a run of equal ones.
#[derive(Clone)]
pub(crate) struct PastCall {
    pub serial: u64,
    pub impostor: Arc<Name>,
    pub method: &'static Method,
    /// From the turbofish to the closing parenthesis, unless it was omitted.
    pub arguments: Option<String>,
    pub refused: bool,
    pub repeats: usize,
}

#[derive(Default)]
pub(crate) struct History {
    /// Kept apart, since a run of equal calls only ever touches this one.
    last: Option<PastCall>,
    before_last: VecDeque<PastCall>,
    pub calls: usize,
    /// A hash of where one method gave way to another.
    changes: u64,
}

impl History {
    pub fn push(
        &mut self,
        impostor: &Arc<Name>,
        method: &'static Method,
        arguments: Option<String>,
        refused: bool,
    ) {
        if self.last.as_ref().is_none_or(|last| !std::ptr::eq(last.method, method)) {
            let change = std::ptr::from_ref(method).addr() ^ self.calls.rotate_right(16);
            self.changes = (self.changes ^ change as u64).wrapping_mul(ODD_MULTIPLIER);
        }
        self.calls += 1;
        if let Some(last) = &mut self.last {
            let same_call =
                std::ptr::eq(last.method, method) && std::ptr::eq(&*last.impostor, &**impostor);
            if same_call && last.refused == refused && last.arguments == arguments {
                last.repeats += 1;
                return;
            }
        }
        let impostor = Arc::clone(impostor);
        let call =
            PastCall { serial: next_serial(), impostor, method, arguments, refused, repeats: 1 };
        self.before_last.extend(self.last.replace(call));
        if self.before_last.len() == KEPT_ENTRIES {
            self.before_last.pop_front();
        }
    }

    pub fn repeat_last(&mut self, times: usize) {
        if let Some(last) = &mut self.last {
            last.repeats += times;
            self.calls += times;
        }
    }

    /// Depends on which methods were called, and in what order.
    pub fn digest(&self) -> u64 {
        self.changes ^ self.calls as u64
    }

    pub fn recent(&self) -> impl Iterator<Item = &PastCall> {
        self.before_last.iter().chain(&self.last)
    }
}

impl PastCall {
    pub fn arguments_text(turbofish: Option<&Turbofish>, arguments: &[String]) -> String {
        let (mut text, mut separator) = (Turbofish::text(turbofish), "");
        text.push('(');
        for argument in arguments {
            text.push_str(std::mem::replace(&mut separator, ", "));
            text.push_str(argument);
        }
        text + ")"
    }
}
