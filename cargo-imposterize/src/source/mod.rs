//! Rust source, as files and as text.

mod layout;
mod modules;
mod text;

pub use layout::{formatted, reindented};
pub use modules::{ModuleFile, module_files};
pub use text::{Edit, Source, inline_module, is_bound_by, is_for_tests, last_name, place, words};

/// Splits text at each character that cannot be in a name. Two such in a row give an empty word.
pub fn split_words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
}
