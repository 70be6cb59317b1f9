//! Mocks for any trait, with calls written as calls and failures that are never lost.
//!
//! Put [`#[imposter]`](imposter) on a trait, and state the calls in an [`expectations!`] block:
//!
//! ```
//! use imposterize::prelude::*;
//!
//! #[imposter]
//! trait Account {
//!     fn deposit(&mut self, amount: u64);
//! }
//!
//! let mut account = MockAccount::new();
//! expectations! {
//!     one(account).deposit(1000);
//! }
//! account.deposit(1000);
//! ```
//!
//! The block is verified when its scope ends, wherever the impostor has gone by then.
//! [`assert_that!`] and [`assert_thrown!`] check values, errors and panics with the same
//! [`matchers`]. The [`manual`] has the rest, in order.

// `exit.rs` has the one exception.
#![deny(unsafe_code)]

// Each module uses only those in the groups above it.
mod erased;
mod exit;
mod harness;
mod probe;
mod serial;
mod signal;
mod this_thread;

mod guesses;
mod text;

pub mod matchers;

mod arguments;

mod lines;

mod report;

mod ownership;

mod impostor;

mod answers;

mod verification;

mod record;
mod thrown;
mod trial;

pub mod rules;
#[cfg(feature = "runner")]
pub mod runner;
mod suite;
#[cfg(feature = "tape")]
mod tape;
mod theory;

mod editor;
mod macros;
mod rstest_timeout;
// The repository's `tests/manual.rs` runs its examples.
#[cfg(all(doc, not(doctest)))]
pub mod manual;
pub mod prelude;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use arguments::captor::Captor;
pub use imposterize_derive::{DataPoints, category, imposter, rules, suite, theory};
pub use impostor::Mock;
pub use lines::{Sequence, States};
#[doc(no_inline)]
pub use prelude::*;
pub use record::verify::verify_no_more_calls;
#[cfg(feature = "tape")]
pub use tape::Tape;
pub use theory::points::DataPoints;
pub use thrown::checks::{panicking, panicking_with};
pub use verification::{Mockery, satisfied, take_failures, verify_and_clear, wait_for};
