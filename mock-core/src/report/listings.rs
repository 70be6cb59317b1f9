//! The two lists that end a report: the test's lines, and its calls.

use std::sync::Arc;

use super::{Surroundings, place};
use crate::lines::{Line, times};
use crate::text::{counted, cut, one_line};

const MOST_ROWS: usize = 20;
const SOURCE_BYTES: usize = 160;
const CALL_BYTES: usize = 220;
/// One long line is not allowed to push every row's other columns out of view.
const WIDEST_COLUMN: usize = 60;

pub(super) fn source(line: &Line) -> String {
    one_line(&cut(line.text, SOURCE_BYTES))
}

pub(super) fn progress(line: &Line) -> String {
    match line.calls() {
        _ if line.count.forbids => line.count.to_string(),
        0 => format!("{}, never called", line.count),
        calls => format!("{}, called {}", line.count, times(calls)),
    }
}

/// When there are too many lines, keeps the marked ones, then the unmet ones.
pub(super) fn line_table(lines: &[Arc<Line>], marked: &[Arc<Line>]) -> String {
    let mut shown: Vec<_> =
        marked[..marked.len().min(MOST_ROWS / 2)].iter().map(Arc::clone).collect();
    for wanted in [true, false] {
        for line in lines {
            if shown.len() < MOST_ROWS && line.is_unmet() == wanted && !has(&shown, line) {
                shown.push(Arc::clone(line));
            }
        }
    }
    shown.sort_by_key(|line| line.serial);

    let (sources, progresses) = (column(&shown, source), column(&shown, progress));
    let mut text = vec![format!("expectations:{}", if shown.is_empty() { " none" } else { "" })];
    for (row, line) in shown.iter().enumerate() {
        let mark = if has(marked, line) { '!' } else { ' ' };
        text.push(format!(
            "{mark} {}    {}    {}",
            sources[row],
            progresses[row],
            place(line.place)
        ));
    }
    if lines.len() > shown.len() {
        text.push(format!("  ... and {}", counted(lines.len() - shown.len(), "more line")));
    }
    text.join("\n")
}

fn has(lines: &[Arc<Line>], line: &Line) -> bool {
    lines.iter().any(|other| other.serial == line.serial)
}

/// A cell for each line, padded to the widest one that is not too wide.
fn column(lines: &[Arc<Line>], cell: fn(&Line) -> String) -> Vec<String> {
    let cells: Vec<_> = lines.iter().map(|line| cell(line)).collect();
    let widths = cells.iter().map(|cell| cell.chars().count());
    let width = widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
    cells.iter().map(|cell| format!("{cell:width$}")).collect()
}

pub(super) fn history(surroundings: &Surroundings) -> String {
    if surroundings.recent_calls.is_empty() {
        return "what happened before this: nothing".to_owned();
    }
    let mut text = vec!["what happened before this:".to_owned()];
    if surroundings.earlier_calls > 0 {
        text.push(format!("  ... {}", counted(surroundings.earlier_calls, "earlier call")));
    }
    for call in &surroundings.recent_calls {
        let omitted = if call.method.params.is_empty() { "()" } else { "(..)" };
        let arguments = call.arguments.as_deref().unwrap_or(omitted);
        let shown =
            cut(&format!("{}.{}{arguments}", call.impostor.text(), call.method.name), CALL_BYTES);
        let refused = if call.refused { "   (refused)" } else { "" };
        let repeats =
            if call.repeats > 1 { format!("   ({} times)", call.repeats) } else { String::new() };
        text.push(format!("  {shown}{refused}{repeats}"));
    }
    text.join("\n")
}
