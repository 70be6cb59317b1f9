//! Writing a test of one call. Source alone does not tell what will compile, so there are several
//! drafts, and the compiler and both revisions choose among them.

mod arguments;
mod assertion;
mod check;
mod draft;
mod spelling;

pub use check::{Demand, first_that_holds, seen_on_good};
pub use draft::{Draft, Expected, Inherited, drafts};
pub use spelling::Spelling;
