//! Calls, as people are shown them.

use super::judge::Evidence;
use super::lab::Lab;
use super::trace::Outcome;
use super::value::Value;
use super::write::Spelling;
use crate::console::{plain_line, say};

const WIDTH: usize = 80;
const LONGEST_VALUE: usize = 400;
const LONGEST_TREE: usize = 60;
const LONGEST_WAY: usize = 12;

fn shown(evidence: &Evidence, value: &Value) -> String {
    let text = plain_line(&Spelling::for_people(evidence).value(value).unwrap_or_default());
    match text.char_indices().nth(LONGEST_VALUE) {
        Some((end, _)) => format!("{} <cut short>", &text[..end]),
        None => text,
    }
}

/// A call that is longer than `width` has a line for each argument.
fn call(evidence: &Evidence, index: usize, width: usize) -> String {
    let (function, arguments) =
        (evidence.function_of(index), &evidence.trace.calls[index].arguments);
    let mut arguments: Vec<_> = arguments.iter().map(|value| shown(evidence, value)).collect();
    if arguments.iter().map(String::len).sum::<usize>() > width {
        let listed = arguments.iter_mut().skip(function.signature.receiver().iter().count());
        listed.for_each(|argument| argument.insert_str(0, "\n  "));
    }
    Spelling::for_people(evidence)
        .call(function, &arguments)
        .unwrap_or_default()
        .replace(" \n", "\n")
}

/// The names of what a call gives: its result, and each `&mut` argument.
pub fn slots(evidence: &Evidence, index: usize) -> Vec<String> {
    let names = evidence.function_of(index).parameters();
    let changed =
        evidence.trace.calls[index].mutable().map(|at| format!("`{}` afterwards", names[at]));
    ["the result".to_owned()].into_iter().chain(changed).collect()
}

pub fn outcome(evidence: &Evidence, index: usize, outcome: &Outcome) -> String {
    let seen = match outcome {
        Outcome::Returned(seen) => seen,
        Outcome::Panicked => return "panics".to_owned(),
        Outcome::Unfinished => return "does not return".to_owned(),
    };
    let (call, names) = (&evidence.trace.calls[index], evidence.function_of(index).parameters());
    let result = seen.first().filter(|own| !own.value.is_unit() || seen.len() == 1);
    let result = result.map(|own| format!("returns {}", shown(evidence, &own.value)));
    let changes = call.mutable().zip(seen.iter().skip(1)).map(|(at, after)| {
        match call.arguments[at].parts[0] == after.value {
            true if after.value.is_whole() => format!("leaves `{}` as it was", names[at]),
            _ => format!("leaves `{}` as {}", names[at], shown(evidence, &after.value)),
        }
    });
    result.into_iter().chain(changes).collect::<Vec<_>>().join(", and ")
}

pub fn question(evidence: &Evidence, index: usize) -> String {
    format!(
        "{}\n    {}",
        call(evidence, index, WIDTH),
        outcome(evidence, index, &evidence.trace.calls[index].outcome)
    )
}

/// `right` is what a call should have done, where that is known.
pub fn way_down(
    evidence: &Evidence,
    culprit: usize,
    lab: &Lab,
    right: impl Fn(usize) -> Option<String>,
) {
    let mut way: Vec<_> = evidence.trace.upwards(culprit).collect();
    way.dedup_by_key(|step| question(evidence, *step));
    way.reverse();
    let left_out = way.len().saturating_sub(LONGEST_WAY);
    if left_out > 0 {
        way.drain(LONGEST_WAY / 2..LONGEST_WAY / 2 + left_out);
    }
    let names: Vec<_> = way.iter().map(|&step| evidence.function_of(step).name.as_str()).collect();
    let gap = if left_out > 0 {
        format!(", without {left_out} calls in the middle")
    } else {
        String::new()
    };
    say(format!("\nThe way down{gap}: {}\n", names.join(" → ")));
    for step in way {
        say(crate::console::indented(&question(evidence, step)));
        right(step).into_iter().for_each(|right| say(format!("        {right}")));
    }
    say(format!("\nThe defect is in, or next to, {}.", location(evidence, culprit, lab)));
}

pub fn location(evidence: &Evidence, index: usize, lab: &Lab) -> String {
    let function = evidence.function_of(index);
    let file = lab.shown(&evidence.catalog.files[function.file].path);
    format!("`{}` ({file}:{})", function.name, function.lines.start)
}

/// Its last calls, which are nearest to the failure.
pub fn call_tree(evidence: &Evidence) {
    let calls = &evidence.trace.calls;
    let mut depths = vec![0; calls.len()];
    for (index, call) in calls.iter().enumerate() {
        depths[index] = call.caller.map_or(0, |caller| depths[caller] + 1);
    }
    let down_to =
        |limit: usize| (0..calls.len()).filter(|&index| depths[index] <= limit).collect::<Vec<_>>();
    let lines = (1..LONGEST_WAY).rev().map(down_to).find(|lines| lines.len() <= LONGEST_TREE);
    let lines = lines.unwrap_or_else(|| down_to(1));
    let lines = &lines[lines.len().saturating_sub(LONGEST_TREE)..];
    match calls.len() - lines.len() {
        _ if calls.is_empty() => say("\nIt makes no call that could be traced."),
        0 => say("\nIts calls:\n"),
        left_out => say(format!("\nIts calls, without {left_out} early or deep ones:\n")),
    }
    for &index in lines {
        let indent = "  ".repeat(depths[index] + 2);
        say(format!(
            "{indent}{} {}",
            call(evidence, index, usize::MAX),
            outcome(evidence, index, &calls[index].outcome)
        ));
    }
}
