//! The shapes and spellings that people bring from real code, and from mockall.

mod borrowed_results;
mod clearing;
mod closures;
mod continued;
mod declared;
mod doubles;
mod extending;
mod impl_blocks;
mod implicit_matchers;
#[cfg(feature = "serde")]
mod json;
mod objects;
mod plain_results;
mod remedies;

use futures::executor::block_on;
use imposterize::prelude::*;
use imposterize::{declare_mock, verify_and_clear};

use crate::support::*;
