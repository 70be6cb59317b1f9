//! What rust-analyzer sees in place of the code that only the compiler needs.
//!
//! The code of an expectation repeats the places of the user's tokens, so that compile errors point
//! at them. An editor would show every one of those generated names on hover. So each block has a
//! second, plain expansion, in which an expectation is a call of the mocked method itself, beside
//! calls of the functions here. That expansion is never compiled or run.

mod clauses;
pub mod counts;

pub use clauses::{Clauses, PastClauses};

/// Takes a block for editors and a block for the compiler, and keeps the one for its reader.
#[cfg(not(any(rust_analyzer, miri)))]
#[doc(hidden)]
#[macro_export]
macro_rules! __by_reader {
    ($for_editors:tt $for_the_compiler:tt) => {
        $for_the_compiler
    };
}

// rust-analyzer sets `cfg(rust_analyzer)` only in the workspace's own crates, so the choice has to
// be made in the user's code. That needs an `allow`, which the user's `forbid` would reject. It
// sets `cfg(miri)` in every crate, and so an ordinary build never gets this definition.
#[cfg(any(rust_analyzer, miri))]
#[doc(hidden)]
#[macro_export]
macro_rules! __by_reader {
    ($for_editors:tt $for_the_compiler:tt) => {{
        #[allow(unexpected_cfgs)]
        {
            // An editor still reads code that a `cfg` has turned off, so a macro has to drop it.
            #[cfg(rust_analyzer)]
            macro_rules! __choose {
                ($first:tt $second:tt) => {
                    $first
                };
            }
            #[cfg(not(rust_analyzer))]
            macro_rules! __choose {
                ($first:tt $second:tt) => {
                    $second
                };
            }
            __choose!($for_editors $for_the_compiler)
        }
    }};
}

/// Stands for a value of whatever type is needed.
pub fn any<T>() -> T {
    unreachable!("only an editor sees a call of this")
}
