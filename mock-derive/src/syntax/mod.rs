//! Questions about tokens and syntax trees, and small changes to them, which all the macros need.

pub mod attributes;
pub mod bounds;
pub mod expressions;
pub mod lifetimes;
pub mod modules;
pub mod signatures;
pub mod tokens;
pub mod types;
