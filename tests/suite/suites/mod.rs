//! `#[suite]` and `#[category]`. The suites in `subjects` pass as they are. The tests beside them
//! run them again in a process of their own, tell them to misbehave, and read what they did.

mod diary;
mod failures;
mod impostors;
mod lifetimes;
mod selection;
mod subjects;
mod types;
