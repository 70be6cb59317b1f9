//! The macros for a build that may be an editor's. They take the place of those in `choice.rs`.
//!
//! rust-analyzer sets `cfg(rust_analyzer)` only in the workspace's own crates, so the choice has to
//! be made in the user's code. That needs an `allow`, which the user's `forbid` would reject. But
//! rust-analyzer sets `cfg(miri)` in every crate, and so only it and Miri get these definitions.
//!
//! Each macro chooses another macro, since an editor still reads code that a `cfg` has turned off.

pub use imposterize_derive::{for_editors, for_the_compiler};

pub use crate::{
    __choose_for_block as expectations, __choose_for_block as verify,
    __choose_for_items as hidden_from_editors, __choose_for_methods as trait_with_hidden_methods,
};

#[doc(hidden)]
#[macro_export]
macro_rules! __choose_for_block {
    ($($input:tt)*) => {{
        #[allow(unexpected_cfgs)]
        {
            #[cfg(rust_analyzer)]
            use $crate::__private::for_editors as __chosen;
            #[cfg(not(rust_analyzer))]
            use $crate::__private::for_the_compiler as __chosen;
            __chosen! { $($input)* }
        }
    }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __choose_for_items {
    ($($items:tt)*) => {{
        #[allow(unexpected_cfgs)]
        {
            #[cfg(rust_analyzer)]
            macro_rules! __chosen {
                ($block:tt) => {
                    ()
                };
            }
            #[cfg(not(rust_analyzer))]
            macro_rules! __chosen {
                ($block:tt) => {
                    $block
                };
            }
            __chosen!({ $($items)* })
        }
    }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __choose_for_methods {
    ({ $($header:tt)* } { $($shown:tt)* } $({ $($hidden:tt)* })*) => {
        #[allow(unexpected_cfgs)]
        $($header)* {
            $($shown)*
            $(#[cfg(not(rust_analyzer))] $($hidden)*)*
        }
    };
}
