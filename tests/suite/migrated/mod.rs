//! The option `migrated`, which gives a mock mockall's rules.

mod differential;
mod rules;
mod signatures;
