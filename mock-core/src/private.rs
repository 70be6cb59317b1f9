//! What generated code uses. None of it is public API.

pub use std::any::type_name_of_val;
pub use std::borrow::ToOwned;
pub use std::boxed::Box;
pub use std::marker::PhantomData;
pub use std::option::Option::{None, Some};
pub use std::panic::Location;
pub use std::rc::Rc;
pub use std::string::String;
pub use std::sync::Arc;

pub use imposterize_derive::{
    assert_thrown, declare_mock, failure_of, has, open_block, open_past_block, resume_continued,
    resume_extends, run_in_suite as suite_attribute, run_rules as rules_attribute,
    run_theory as theory_attribute,
};
pub use std;

pub use crate::answers::argument_futures::{CallFuture, InUse};
pub use crate::answers::borrowed::{AnswerWithOwnedValue, Items, Object, Reference};
pub use crate::answers::defaults::DefaultOf;
pub use crate::answers::futures::{Carry, Later, Reply, lazily};
#[cfg(feature = "serde")]
pub use crate::answers::json::{Json, Value};
pub use crate::answers::lending::{HasHandleMut, Lends, LentMut};
pub use crate::answers::opaque::{
    Anything, DefaultOnly, Either, Never, Opaque, Returns, Stash, Unanswerable, converted_vec,
    unanswerable,
};
pub use crate::answers::repeating::{MayMove, Repeated};
pub use crate::answers::returns_self::{Extends, GivesSelf, same_impostor};
pub use crate::answers::shape::{
    Awaited, AwaitedSend, Boxed, Chosen, Collected, Converted, Counted, Defaulted, Displayed,
    Forwarded, Inside, Iterated, Narrowed, Now, Output, Pinned, Plain, Shape,
};
pub use crate::answers::stored::{Confined, Given, Moved, Shared, Stored, Typed, run};
pub use crate::answers::wanted::Wanted;
pub use crate::arguments::any_range::AnyRange;
pub use crate::arguments::assertion::{assertion_report, refusal};
pub use crate::arguments::by_fields::{ByFields, LacksPartialEq, Pair};
pub use crate::arguments::callee::Callee;
pub use crate::arguments::compared::Compared;
pub use crate::arguments::explained::Explained;
pub use crate::arguments::fields::{Tuple, has as has_matcher, through_pointer};
pub use crate::arguments::keep::{Keep, Param, Peel, holds_for, kept_literal, param_of};
pub use crate::arguments::matching::{Args, Matching};
pub use crate::arguments::mismatch::Part;
pub use crate::arguments::misplaced::{Field, GivenToWith};
pub use crate::arguments::rebuilt::{Rebuilt, as_value_or_by_parts};
pub use crate::arguments::unboxing::{like_constant, unboxed};
pub use crate::editor::choice::*;
pub use crate::editor::{Clauses, PastClauses, any, counts};
pub use crate::guesses::{FunctionCall, Stack};
pub use crate::impostor::{
    AnswerKind, Call, Fallback, Handle, HasHandle, Leaked, MockType, Policy, Scope, Statics, Target,
};
pub use crate::lines::{Count, Method, Order, Turbofish};
pub use crate::matchers::accepts::Inner;
pub use crate::matchers::downcast::Downcastable;
pub use crate::matchers::elements::elements;
pub use crate::matchers::foreign::Foreign;
pub use crate::matchers::logic::{both, one_or_other};
pub use crate::record::copies::{Copied, CopierOf};
pub use crate::record::recording::check_past;
pub use crate::record::spied::{Holder, Spied};
pub use crate::record::verify::PastBlock;
pub use crate::rstest_timeout::{awaited_body, moved_body};
pub use crate::rules::rule::run_rules;
pub use crate::suite::{
    Declaration, Entry, Holdings, Key, Need, SharedFunction, SharedValue, Suite, TestFunction,
    start_of_body,
};
#[cfg(feature = "tape")]
pub use crate::tape::{
    changes::IfOwning,
    codec::{CodecOf, LendingCodec, encoder, lasting_shelf, shelf_of},
    open_tape::taped,
    taping::{Taping, caught_now, refuse_if_taped},
    witness::{Witness, WitnessOf},
};
pub use crate::text::{Peek, Shown};
pub use crate::theory::assume::{FalseAssumption, InSharedFunction};
pub use crate::theory::case::Case;
pub use crate::theory::chooser::Chooser;
#[cfg(feature = "proptest")]
pub use crate::theory::explore::{Drawer, explore};
pub use crate::theory::order::{Identify, PointOrder};
pub use crate::theory::points::pairs;
pub use crate::theory::runner::Theory;
pub use crate::thrown::checks::{Flag, IsResult, NotResult, throwing};
pub use crate::thrown::explained::{expect_thrown, unboxed_error};
pub use crate::thrown::judge::{Judge, SetUp, caught, caught_at_once, once, replayed};
pub use crate::thrown::route::{Route, Tagged, ToObject};
pub use crate::thrown::subject::{Chain, Subject, SubjectMut, Throws};
pub use crate::thrown::text_or_typed::{MaybeText, text_or_typed};
pub use crate::trial::checks::check_failed;
pub use crate::trial::run::Body;
pub use crate::trial::should_panic::ShouldPanic;
pub use crate::verification::{
    Ambiguous, AssumptionSite, Block, BlockInScope, Expects, Facet, Further, Here, NamesOneMethod,
    Opens, Recorded, Signature, TypeOf, here, past_check, signature, types,
};

/// Panics at the caller's place. Clippy would count `panic!` or `panic_any` there as the user's own.
#[track_caller]
pub fn raise<Payload: Send + 'static>(payload: Payload) -> ! {
    std::panic::panic_any(payload)
}

/// Another name for a type, for where a lint goes by names. `clippy::same_name_method` would
/// otherwise object to a mock's inherent `new` beside that of the trait `Mock`.
pub type Itself<T> = T;

/// Stands in generated code that cannot be reached, where a user may have denied `unreachable!`.
pub fn unreachable<T>() -> T {
    unreachable!("generated code has ruled this out")
}

/// What generated code imports: above all, the traits whose methods apply only where an inherent
/// method of the same name does not.
pub mod fallbacks {
    // Each method names these a dozen times, and each token of a path costs build time.
    pub use std::marker::{PhantomData as __Phantom, Send as __Send, Sync as __Sync};
    pub use std::ops::{Fn as __Fn, FnMut as __FnMut, FnOnce as __FnOnce};
    pub use std::primitive::bool as __bool;

    pub use super::super::__private as __imposterize;
    pub use super::{
        AnswerKind as __AnswerKind, Args as __Args, Box as __Box, Compared as __Compared,
        Count as __Count, DefaultOf as __DefaultOf, Expects as __Expects, Handle as __Handle,
        Keep as __Keep, Matching as __Matching, Method as __Method, None as __None,
        Param as __Param, Peek as __Peek, Repeated as __Repeated, Returns as __Returns,
        Shape as __Shape, Shared as __Shared, Signature as __Signature, Some as __Some,
        signature as __signature_of,
    };
    pub use crate::answers::borrowed::OwnedResult as _;
    pub use crate::answers::chosen::{
        GivesConverted as _, GivesUnconverted as _, RefusesLiteral as _, TakesRebuiltWhole as _,
    };
    pub use crate::answers::futures::CarryConfined as _;
    pub use crate::answers::repeating::MovedOut as _;
    pub use crate::answers::wanted::{ForFunctionPointer as _, ForOtherResult as _};
    pub use crate::arguments::by_fields::{ComparedInParts as _, WithoutPartialEq as _};
    pub use crate::arguments::callee::{MakesMatcher as _, MakesOtherValue as _};
    pub use crate::arguments::compared::{
        NeitherShown as _, OnlyActualShown as _, OnlyExpectedShown as _,
    };
    pub use crate::arguments::explained::Unexplained as _;
    pub use crate::arguments::keep::{KeepValue as _, Peeled as _, UncopiedParam as _};
    pub use crate::arguments::misplaced::{
        FunctionInWith as _, MatcherInWith as _, MisplacedMatcher as _, OtherFieldValue as _,
    };
    pub use crate::arguments::rebuilt::{
        CopiesText as _, NotComparedAsValue as _, NotOfFieldType as _,
    };
    pub use crate::matchers::downcast::{DowncastObject as _, OtherObject as _};
    pub use crate::matchers::foreign::Unambiguous as _;
    pub use crate::matchers::identity::OtherPointer as _;
    pub use crate::thrown::text_or_typed::NotBuiltInText as _;
    pub use crate::verification::Opens as _;
    pub use crate::verification::named::{Named as __Named, NamesPointer as _};
}
