//! Rust source, as files and as text.

mod modules;

pub use modules::{ModuleFile, module_files};
