//! The macros for an ordinary build, which no editor reads. `choice_in_user_code.rs` has the others.

pub use imposterize_derive::{for_the_compiler as expectations, for_the_compiler as verify};

pub use crate::{__keep_items as hidden_from_editors, __keep_methods as trait_with_hidden_methods};

#[doc(hidden)]
#[macro_export]
macro_rules! __keep_items {
    ($($items:tt)*) => {{ $($items)* }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __keep_methods {
    ({ $($header:tt)* } { $($shown:tt)* } $({ $($hidden:tt)* })*) => {
        $($header)* { $($shown)* $($($hidden)*)* }
    };
}
