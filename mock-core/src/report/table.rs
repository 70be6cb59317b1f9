//! The two lists that end a report: the test's lines, and its calls.

use std::sync::Arc;

use super::{Surroundings, place};
use crate::lines::{Line, times};
use crate::sorting::sort_by_number;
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
    let mut shown: Vec<&Arc<Line>> = marked.iter().take(MOST_ROWS / 2).collect();
    for wanted in [true, false] {
        let fresh = |line: &&Arc<Line>| !shown.iter().any(|other| other.serial == line.serial);
        let more = lines.iter().filter(|line| line.is_unmet() == wanted).filter(fresh);
        shown.extend(more.take(MOST_ROWS - shown.len()).collect::<Vec<_>>());
    }
    sort_by_number(&mut shown, |line| line.serial);

    let rows: Vec<[String; 2]> = shown.iter().map(|line| [source(line), progress(line)]).collect();
    let [left, middle] = [0, 1].map(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0)
    });
    let mut text = vec![format!("expectations:{}", if rows.is_empty() { " none" } else { "" })];
    for (line, [source, progress]) in shown.iter().zip(&rows) {
        let mark = if marked.iter().any(|other| other.serial == line.serial) { '!' } else { ' ' };
        text.push(format!("{mark} {source:left$}    {progress:middle$}    {}", place(line.place)));
    }
    if lines.len() > shown.len() {
        text.push(format!("  ... and {}", counted(lines.len() - shown.len(), "more line")));
    }
    text.join("\n")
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
