//! The acceptance tests: one module a topic.

#![deny(warnings)]

mod answers;
mod arguments;
mod counts;
mod matchers;
mod ordering;
mod selection;
#[expect(dead_code, reason = "some shapes only have to compile")]
mod shapes;
#[allow(dead_code)]
mod support;
mod thrown;
mod verification;
