//! The calls that an impostor has kept.

use std::panic::Location;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::copies::Copied;
use crate::answers::stored::Confined;
use crate::arguments::matching::{Arguments, Matching};
use crate::erased::ErasedClosure;
use crate::impostor::{Call, Handle, Impostor};
use crate::lines::{Method, Turbofish};
use crate::ownership::Sharing;
use crate::report::PastCall;
use crate::serial::next_serial;
use crate::text::interrupts_rendering;

/// Runs a check of `verify!` over the copies. Only the generated method knows their types.
type Replay = fn(&[Copied], &dyn ErasedClosure, &mut Matching) -> bool;

pub(super) struct RecordedCall {
    pub serial: u64,
    pub method: &'static Method,
    pub turbofish: Option<Turbofish>,
    pub place: &'static Location<'static>,
    pub is_verified: AtomicBool,
    /// Only for a call that is matched before its future is polled.
    pub is_polled: Option<Arc<AtomicBool>>,
    copies: Vec<Copied>,
    replay: Replay,
}

impl RecordedCall {
    pub fn text(&self, impostor: &Impostor) -> String {
        let texts: Vec<_> = self.copies.iter().map(|copy| copy.text.clone()).collect();
        let arguments = PastCall::arguments_text(self.turbofish.as_ref(), &texts);
        format!("{}.{}{arguments}", impostor.name().text(), self.method.name)
    }
}

impl Arguments for RecordedCall {
    fn check(&self, check: &dyn ErasedClosure, matching: &mut Matching) -> bool {
        (self.replay)(&self.copies, check, matching)
    }
}

impl Call {
    pub fn record(
        &mut self,
        handle: &Handle,
        method: &'static Method,
        turbofish: Option<Turbofish>,
        place: &'static Location<'static>,
        copies: Vec<Copied>,
        replay: Replay,
    ) {
        let Some(past) = handle.impostor.past.as_ref().filter(|_| !interrupts_rendering()) else {
            return;
        };
        self.recorded_as_polled = method.is(Method::EAGER_FUTURE).then(Arc::default);
        let call = RecordedCall {
            serial: next_serial(),
            method,
            turbofish,
            place,
            is_verified: AtomicBool::new(false),
            is_polled: self.recorded_as_polled.clone(),
            copies,
            replay,
        };
        past.add(call.serial, Arc::new(call));
    }
}

/// Oldest first.
pub(super) fn recorded_calls(impostor: &Impostor) -> Vec<Arc<RecordedCall>> {
    let mut calls: Vec<Arc<RecordedCall>> =
        impostor.past.as_ref().map(|past| past.calls()).unwrap_or_default();
    // The earlier calls of a shared impostor were other tests'.
    let since = Sharing::of(&impostor.info.maker).and_then(|sharing| sharing.exclusive_since());
    calls.retain(|call| since.is_none_or(|since| call.serial > since));
    calls
}

pub fn check_past<Check, Tuple>(
    check: &dyn ErasedClosure,
    matching: &mut Matching,
    copies: Tuple,
) -> bool
where
    Check: Fn(&mut Matching, Tuple) -> bool + ?Sized + 'static,
{
    check
        .downcast_ref::<Box<Confined<Box<Check>>>>()
        .is_some_and(|check| (****check)(matching, copies))
}
