//! The advice that a report gives for a failure that has a common cause.

use std::sync::Arc;

use crate::lines::{Line, Method};

pub(super) const WAIT_HINT: &str =
    "  hint: `wait_for` blocks its thread, and so any task that runs on it.
        In an async test, write `satisfied(&mock).await` inside your runtime's timeout.";

/// The functions that make a mock, unless the mocked item has one of the same name.
const CONSTRUCTORS: [(&str, &str); 3] =
    [("new", "new()"), ("default", "new()"), ("named", "named(..)")];

/// Explains why a function without a receiver may have found no expectation.
pub(super) fn statics_hint(mock: &str, method: &Method) -> String {
    let scope = format!(
        "  hint: expectations on `statics()` serve only their own thread, and end with their block.\n        \
         For calls from other threads, state them on `{mock}::statics_on_all_threads()`."
    );
    let Some((name, call)) = CONSTRUCTORS.iter().find(|(name, _)| *name == method.name) else {
        return scope;
    };
    format!(
        "  hint: `{mock}::{name}` is one of the mocked functions.\n        \
         To make the mock itself, write `<{mock} as imposterize::Mock>::{call}`.\n{scope}"
    )
}

pub(super) fn owner_hint(line: &Line) -> String {
    let is_static = line.method.is_some_and(|method| method.is(Method::NO_RECEIVER));
    let (owner, which) = match line.variable {
        _ if is_static => ("mockery", " (a `Mockery` that the test holds)"),
        Some(variable) => (variable, ""),
        None => ("m", " (`m` being the impostor)"),
    };
    format!(
        "hint: in a helper, a loop or a closure, start the block with `in {owner};`{which}.\n        \
         This one ended before any call was made; that one is verified when `{owner}` is dropped.\n        \
         If a task, a thread or a leak may keep `{owner}`, also put `#[rules]` on the test.",
    )
}

pub(super) fn drop_hint(lines: &[Arc<Line>]) -> String {
    let Some(line) = lines.iter().find(|line| line.impostor.is_alive()) else {
        return String::new();
    };
    format!(
        "\n\nhint: {} is still alive. To expect a call from a `Drop`, `drop(..)` that value before\n      \
         the block's scope ends, or declare a `Mockery` ahead of it",
        line.impostor.text(),
    )
}
