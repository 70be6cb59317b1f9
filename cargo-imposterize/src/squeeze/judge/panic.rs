//! By the panic alone.

use crate::squeeze::trace::{Outcome, Trace};

/// The innermost call of the last panic, or of a crash.
pub fn innermost(trace: &Trace) -> Option<usize> {
    let mut outwards_in = trace.panics.iter().rev().copied();
    let Some(mut call) = outwards_in.next() else {
        return trace.calls.iter().rposition(|call| call.outcome == Outcome::Unfinished);
    };
    for inner in outwards_in {
        if trace.upwards(inner).all(|outer| outer != call) {
            break;
        }
        call = inner;
    }
    Some(call)
}
