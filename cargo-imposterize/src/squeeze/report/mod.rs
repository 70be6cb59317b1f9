//! Calls, as people are shown them.

mod difference;
mod layout;

use self::difference::{Difference, differences, focused, from_first_difference, shortened};
use self::layout::{folded, laid_out};
use super::judge::Evidence;
use super::judge::revision::Comparison;
use super::lab::Lab;
use super::trace::Outcome;
use super::value::Value;
use super::write::Spelling;
use crate::console::{cut_to, indented, plain_line, plain_text, say, width, wrapped};

/// No line of the squeeze is wider than this.
pub const WIDTH: usize = 120;
const LONGEST_VALUE: usize = 400;
/// A wider value is shown without the parts that are the same on the good revision.
const WIDEST_WHOLE_VALUE: usize = 80;
const LONGEST_TREE: usize = 60;
const LONGEST_WAY: usize = 12;
const MOST_DIFFERENCES: usize = 5;

/// The good revision, and what the calls did there.
pub struct Good<'g> {
    pub name: &'g str,
    pub comparison: &'g Comparison,
}

impl Good<'_> {
    /// The outcome that `call` should have had, if it is known to be wrong.
    fn outcome(&self, call: usize) -> Option<&Outcome> {
        self.comparison.right[call].as_ref().filter(|_| self.comparison.is_wrong(call))
    }
}

pub fn code(text: &str) -> String {
    indented(&folded(&plain_text(text).replace('\t', "    "), WIDTH - 4))
}

fn spelt(evidence: &Evidence, value: &Value) -> String {
    plain_line(&Spelling::for_people(evidence).value(value).unwrap_or_default())
}

/// Spells `value` on one line, with as many of its parts as there is room for.
fn shown(evidence: &Evidence, value: &Value) -> String {
    let shorter =
        [32, 16, 8, 4, 2, 1].into_iter().map(|most| spelt(evidence, &shortened(value, most)));
    let mut spellings = [spelt(evidence, value)].into_iter().chain(shorter);
    let fitting = spellings.find(|text| width(text) <= LONGEST_VALUE);
    fitting.unwrap_or_else(|| cut_to(&spelt(evidence, value), LONGEST_VALUE))
}

/// Spells `value` so that its difference from `other` shows, however long it is.
fn shown_beside(evidence: &Evidence, value: &Value, other: Option<&Value>) -> String {
    let is_wide = |other: &&Value| {
        [value, other].iter().any(|value| width(&spelt(evidence, value)) > WIDEST_WHOLE_VALUE)
    };
    match other.filter(is_wide) {
        Some(other) => shown(evidence, &focused(value, other)),
        None => shown(evidence, value),
    }
}

fn call(evidence: &Evidence, index: usize) -> String {
    let arguments = evidence.trace.calls[index].arguments.iter();
    let arguments: Vec<_> = arguments.map(|value| shown(evidence, value)).collect();
    Spelling::for_people(evidence).call(evidence.function_of(index), &arguments).unwrap_or_default()
}

/// The names of what a call gives: its result, and each `&mut` argument.
pub fn slots(evidence: &Evidence, index: usize) -> Vec<String> {
    let names = evidence.function_of(index).parameters();
    let changed =
        evidence.trace.calls[index].mutable().map(|at| format!("`{}` afterwards", names[at]));
    ["the result".to_owned()].into_iter().chain(changed).collect()
}

/// Says what a call has done. `other` is what it has done on the other revision.
fn outcome(
    evidence: &Evidence,
    index: usize,
    outcome: &Outcome,
    other: Option<&Outcome>,
) -> String {
    let seen = match outcome {
        Outcome::Returned(seen) => seen,
        Outcome::Panicked => return "panics".to_owned(),
        Outcome::Unfinished => return "does not return".to_owned(),
    };
    let shown = |slot: usize| {
        let other = if let Some(Outcome::Returned(seen)) = other { seen.get(slot) } else { None };
        shown_beside(evidence, &seen[slot].value, other.map(|other| &other.value))
    };
    let call = &evidence.trace.calls[index];
    let names = evidence.function_of(index).parameters();
    let result = seen.first().filter(|result| !result.value.is_unit() || seen.len() == 1);
    let result = result.map(|_| format!("returns {}", shown(0)));
    let changes = call.mutable().zip(1..seen.len()).map(|(at, slot)| {
        let after = &seen[slot].value;
        match call.arguments[at].parts[0] == *after && after.is_whole() {
            true => format!("leaves `{}` as it was", names[at]),
            false => format!("leaves `{}` as {}", names[at], shown(slot)),
        }
    });
    result.into_iter().chain(changes).collect::<Vec<_>>().join(", and ")
}

/// Lays out a call and what it has done, and with `good` also what it should have done.
fn step(evidence: &Evidence, index: usize, indent: usize, good: Option<&Good<'_>>) -> String {
    let wrong = &evidence.trace.calls[index].outcome;
    let right = good.and_then(|good| good.outcome(index));
    let mut lines = vec![
        laid_out(&call(evidence, index), indent, WIDTH),
        laid_out(&outcome(evidence, index, wrong, right), indent + 4, WIDTH),
    ];
    if let Some((good, right)) = good.zip(right) {
        let text =
            format!("but on {} it {}", good.name, outcome(evidence, index, right, Some(wrong)));
        lines.push(laid_out(&text, indent + 4, WIDTH));
    }
    lines.join("\n")
}

pub fn question(evidence: &Evidence, index: usize) -> String {
    wrapped(&step(evidence, index, 0, None), WIDTH)
}

/// Says in which fields a call's result and `&mut` arguments differ from the good revision's.
fn differing_fields(evidence: &Evidence, index: usize, good: &Good<'_>) -> Vec<String> {
    let call = &evidence.trace.calls[index];
    let (Outcome::Returned(wrong), Some(Outcome::Returned(right))) =
        (&call.outcome, good.outcome(index))
    else {
        return Vec::new();
    };
    let parameters = evidence.function_of(index).parameters();
    let names = ["result"].into_iter().chain(call.mutable().map(|at| parameters[at].as_str()));
    let mut lines = Vec::new();
    for (slot, (name, (wrong, right))) in names.zip(wrong.iter().zip(right)).enumerate() {
        for Difference { path, wrong, right } in differences(&wrong.value, &right.value) {
            let subject = match slot {
                0 if path.is_empty() => "the result".to_owned(),
                0 => format!("`{name}{path}`"),
                _ => format!("afterwards, `{name}{path}`"),
            };
            let wrong_text = spelt(evidence, &focused(wrong, right));
            let right_text = spelt(evidence, &focused(right, wrong));
            let near =
                |text, other| cut_to(&from_first_difference(text, other), WIDEST_WHOLE_VALUE);
            let first = format!("    {subject} is {},", near(&wrong_text, &right_text));
            let second = format!("but on {} it is {}", good.name, near(&right_text, &wrong_text));
            let gap = if width(&first) + width(&second) < WIDTH { " " } else { "\n        " };
            lines.push([first, second].join(gap));
        }
    }
    if lines.len() > MOST_DIFFERENCES {
        let more = lines.split_off(MOST_DIFFERENCES).len();
        lines.push(format!("    and {more} more"));
    }
    lines
}

/// Names the function at fault, and then shows the calls that lead to it.
pub fn way_down(evidence: &Evidence, culprit: usize, lab: &Lab, good: Option<&Good<'_>>) {
    say(format!("\nThe defect is in, or next to, {}.", location(evidence, culprit, lab)));
    good.into_iter().flat_map(|good| differing_fields(evidence, culprit, good)).for_each(say);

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
    for call in way {
        say(step(evidence, call, 4, good));
    }
}

pub fn location(evidence: &Evidence, index: usize, lab: &Lab) -> String {
    let function = evidence.function_of(index);
    let file = lab.shown(&evidence.catalog.files[function.file].path);
    format!("`{}` ({file}:{})", function.name, function.lines.start)
}

/// Shows the test's last calls, which are nearest to the failure.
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
        // The call gives way first, so that there is always room for its result.
        let room = WIDTH - indent.len();
        let result = outcome(evidence, index, &calls[index].outcome, None);
        let call = cut_to(&call(evidence, index), room - 1 - width(&result).min(room / 2));
        say(cut_to(&format!("{indent}{call} {result}"), WIDTH));
    }
}
