//! The line that would have allowed an unexpected call, ready to paste.

use super::diagnosis::ambiguous_owner;
use super::{Fallback, Site, Table};
use crate::lines::{Method, Name, Obstacle, Turbofish};
use crate::report::Cause;
use crate::text::as_argument;

/// The keywords of all editions. A method that is named after one is written with `r#`.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub ref \
    return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// `None` if the test has forbidden the call, or has put it in another order or state.
pub(super) fn allowing_line(
    name: &Name,
    table: &Table,
    site: &Site<'_>,
    cause: &Cause,
) -> Option<String> {
    match cause {
        Cause::NoLine { .. } | Cause::Unmatched { .. } => {}
        Cause::Blocked(lines) if lines.iter().all(|(_, why)| matches!(why, Obstacle::UsedUp)) => {}
        _ => return None,
    }
    let impostor = variable(name, table, site.method);
    let facet = ambiguous_owner(table, site).map(|owner| format!(" as {owner}"));
    let (facet, method) = (facet.unwrap_or_default(), site.method.name);
    let raw = if KEYWORDS.split(' ').any(|keyword| keyword == method) { "r#" } else { "" };
    let turbofish = Turbofish::text(site.turbofish);
    let arguments = site.shown.iter().map(|shown| as_argument(shown).unwrap_or("_".to_owned()));
    let arguments = arguments.collect::<Vec<_>>().join(", ");
    let answer = if site.fallback == Fallback::Nothing { ".answers(|| todo!())" } else { "" };
    Some(format!("one({impostor}{facet}).{raw}{method}{turbofish}({arguments}){answer};"))
}

/// What the test's lines call the impostor, or else a likely name.
fn variable(name: &Name, table: &Table, method: &Method) -> String {
    if method.is(Method::NO_RECEIVER) {
        return format!("{}::statics()", name.type_name);
    }
    let is_a_variable = |text: &&str| {
        text.starts_with(char::is_lowercase)
            && text.chars().all(|c| c.is_alphanumeric() || "_.".contains(c))
    };
    let in_a_line = table.lines().iter().rev().find_map(|line| line.variable);
    in_a_line.or(Some(name.text()).filter(is_a_variable)).unwrap_or("mock").to_owned()
}
