//! The latest calls of a test, in constant memory.

use std::sync::Arc;

use crate::lines::{Method, Name, Turbofish};
use crate::serial::next_serial;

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
    recent: Vec<PastCall>,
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
        if self.recent.last().is_none_or(|last| !std::ptr::eq(last.method, method)) {
            let change = std::ptr::from_ref(method).addr() ^ self.calls.rotate_right(16);
            self.changes = (self.changes ^ change as u64).wrapping_mul(ODD_MULTIPLIER);
        }
        self.calls += 1;
        if let Some(last) = self.recent.last_mut() {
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
        if self.recent.len() == KEPT_ENTRIES {
            self.recent.remove(0);
        }
        self.recent.push(call);
    }

    /// Depends on which methods were called, and in what order.
    pub fn digest(&self) -> u64 {
        self.changes ^ self.calls as u64
    }

    pub fn recent(&self) -> &[PastCall] {
        &self.recent
    }
}

impl PastCall {
    pub fn arguments_text(turbofish: Option<&Turbofish>, arguments: &[String]) -> String {
        format!("{}({})", Turbofish::text(turbofish), arguments.join(", "))
    }
}
