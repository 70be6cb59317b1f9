//! Holds what rust-analyzer sees in place of the code that only the compiler needs.
//!
//! The code of an expectation repeats the places of the user's tokens, so that compile errors point
//! at them. An editor would show every one of those generated names on hover. So each block has a
//! second, plain expansion, in which an expectation is a call of the mocked method itself, beside
//! calls of the functions here. That expansion is never compiled or run.

#[cfg_attr(any(rust_analyzer, miri), path = "choice_in_user_code.rs")]
pub mod choice;
mod clauses;
pub mod counts;

pub use clauses::{Clauses, PastClauses};

/// Stands for a value of whatever type is needed.
pub fn any<T>() -> T {
    unreachable!("only an editor sees a call of this")
}
