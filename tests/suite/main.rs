//! The acceptance tests: one module a topic.

#![deny(warnings)]

mod answers;
mod arguments;
mod auto_traits;
mod compile_errors;
mod concurrency;
mod counts;
mod downcasting;
mod embedded;
mod history;
mod hygiene;
mod items;
mod lost_failures;
mod matchers;
mod migrated;
mod model;
mod ordering;
mod owners;
#[expect(dead_code, reason = "some shapes only have to compile")]
mod reach;
mod recording;
mod repeated_calls;
mod reports;
mod rules;
#[cfg(feature = "runner")]
mod runner;
mod selection;
#[expect(dead_code, reason = "some shapes only have to compile")]
mod shapes;
mod spelling;
mod spies;
mod suites;
mod support;
#[cfg(feature = "tape")]
mod tapes;
mod theories;
mod thrown;
mod unwinding;
mod verdicts;
mod verification;
mod waiting;
