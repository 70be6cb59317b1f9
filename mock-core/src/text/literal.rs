//! Writing a value as an argument of a line, where its `Debug` text is known to be Rust.

use super::shown::{Shown, guarded, short_type_name};

const MOST_BYTES: usize = 100;
const SCALARS: [&str; 18] = [
    "bool", "char", "str", "String", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize",
    "u8", "u16", "u32", "u64", "u128", "usize",
];
const WRAPPERS: [&str; 8] =
    ["Option", "Result", "Vec", "AnyRange", "Range", "RangeFrom", "RangeInclusive", "RangeTo"];

pub(crate) fn as_argument(shown: &Shown<'_>) -> Option<String> {
    let Shown::Value(value, type_name) = shown else { return None };
    let type_name = short_type_name(type_name());
    let text = guarded(MOST_BYTES, format_args!("{value:?}"));
    let has_no_literal = (type_name.contains("f32") || type_name.contains("f64"))
        && (text.contains("NaN") || text.contains("inf"));
    (is_writable(&type_name) && text.len() <= MOST_BYTES && !has_no_literal).then_some(text)
}

/// Scalars in options, results, ranges and tuples, or one list of scalars. A line takes the former apart,
/// and compares the latter as a whole.
fn is_writable(type_name: &str) -> bool {
    let words = type_name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let mut others = words.filter(|word| !SCALARS.contains(word) && word.parse::<usize>().is_err());
    let list_start = type_name.find('[').or(type_name.find("Vec<"));
    let is_flat = list_start.is_none_or(|start| {
        let items = type_name[start..].trim_start_matches("Vec");
        !items[1..].contains(['[', '<', '('])
    });
    is_flat && others.all(|word| WRAPPERS.contains(&word))
}
