//! What traced code calls, as the crate `__squeeze`. It has no dependencies, and does nothing
//! unless `IMPOSTERIZE_TRACE` names a file.

#![forbid(unsafe_code)]

mod calls;
pub mod probe;
mod show;
mod steady;
mod value;

pub use calls::{Call, Site, once};
pub use show::{Fields, Room, Show};
pub use std::format;
pub use value::{Kind, Value};

/// Starts a call of the function with this number.
#[macro_export]
macro_rules! enter {
    ($function:expr) => {{
        static SITE: $crate::Site = $crate::Site::new($function);
        SITE.call()
    }};
}

/// The best that the type allows: its structure, its `Debug`, its text, or nothing.
#[macro_export]
macro_rules! show {
    ($room:expr, $value:expr) => {{
        use $crate::probe::*;
        (&&&&&Probe(&$value)).squeeze_show($room).parsed_from(|| (&&Probe(&$value)).squeeze_text())
    }};
}

#[macro_export]
macro_rules! debug {
    ($value:expr) => {{
        use $crate::probe::*;
        (&&Probe(&$value)).squeeze_debug()
    }};
}

/// For a value of the workspace's own type, whose fields may not tell all.
#[macro_export]
macro_rules! own {
    ($value:expr, $name:expr, $fields:expr) => {{
        use $crate::probe::*;
        $fields
            .of(module_path!(), $name, || $crate::debug!($value))
            .parsed_from(|| (&&Probe(&$value)).squeeze_text())
    }};
}
