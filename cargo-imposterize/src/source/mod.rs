//! Rust source, as files and as text.

mod layout;
mod modules;
mod text;

pub use layout::{formatted, reindented};
pub use modules::{ModuleFile, module_files};
pub use text::{Edit, Source, inline_module, is_bound_by, is_for_tests, last_name, place, words};
