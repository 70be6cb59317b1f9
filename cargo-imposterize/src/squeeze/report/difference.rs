//! Finds the parts in which two values differ, and shortens a value to what matters.

use crate::squeeze::value::{Kind, Value};

/// The number of characters that a long text shows before the first one that differs.
const CONTEXT: usize = 30;

/// The innermost parts at which two values differ.
pub struct Difference<'v> {
    /// The way from the whole value to the parts, such as `.items[2].price`.
    pub path: String,
    pub wrong: &'v Value,
    pub right: &'v Value,
}

impl Difference<'_> {
    fn below(self, step: &str) -> Self {
        Difference { path: format!("{step}{}", self.path), ..self }
    }
}

/// The keys and values of a map, if each of its keys is a number, a text or the like.
fn entries_of(map: &Value) -> Option<Vec<(&str, &Value)>> {
    fn simple(key: &Value) -> Option<&str> {
        match &key.parts[..] {
            [] => Some(&key.text),
            [inner] => simple(inner),
            _ => None,
        }
    }
    let pairs = map.parts.first().filter(|_| map.kind == Kind::Made && map.text.contains("Map"))?;
    let entries =
        pairs.parts.iter().map(|pair| Some((simple(pair.parts.first()?)?, pair.parts.get(1)?)));
    entries.collect()
}

/// Whether two values have the same shape, so that their parts can be compared one by one.
fn are_alike(one: &Value, other: &Value) -> bool {
    one.kind == other.kind
        && one.kind != Kind::Debug
        && one.text == other.text
        && one.parts.len() == other.parts.len()
}

fn is_list(value: &Value) -> bool {
    matches!(value.kind, Kind::Vec | Kind::Slice | Kind::Array)
}

pub fn differences<'v>(wrong: &'v Value, right: &'v Value) -> Vec<Difference<'v>> {
    if wrong == right {
        return Vec::new();
    } else if !are_alike(wrong, right) {
        return vec![Difference { path: String::new(), wrong, right }];
    }
    let mut found = Vec::new();
    if let (Some(wrong), Some(right)) = (entries_of(wrong), entries_of(right))
        && wrong.iter().map(|(key, _)| key).eq(right.iter().map(|(key, _)| key))
    {
        for ((key, one), (_, other)) in wrong.into_iter().zip(right) {
            found.extend(
                differences(one, other).into_iter().map(|inner| inner.below(&format!("[{key}]"))),
            );
        }
        return found;
    }
    for (index, (one, other)) in wrong.parts.iter().zip(&right.parts).enumerate() {
        let step = match wrong.kind {
            _ if is_list(wrong) => format!("[{index}]"),
            Kind::Field => format!(".{}", wrong.text),
            Kind::Form if wrong.text.is_empty() => format!(".{index}"),
            // A reference, a box or a `Some` has only one part, which needs no name.
            _ => String::new(),
        };
        found.extend(differences(one, other).into_iter().map(|inner| inner.below(&step)));
    }
    found
}

/// Leaves out the fields and items of `value` that `other` has too.
pub fn focused(value: &Value, other: &Value) -> Value {
    let has_named_fields = value.kind == Kind::Own
        && value.text == other.text
        && value.parts.first().is_some_and(|field| field.text != "0");
    let can_leave_out = has_named_fields || is_list(value) && is_list(other);
    if value == other || !can_leave_out && !are_alike(value, other) {
        return value.clone();
    }
    let mut parts = Vec::new();
    for (index, part) in value.parts.iter().enumerate() {
        match other.parts.get(index) {
            Some(same) if can_leave_out && same == part => {
                if parts.last() != Some(&ellipsis()) {
                    parts.push(ellipsis());
                }
            }
            Some(differing) => parts.push(focused(part, differing)),
            None => parts.push(part.clone()),
        }
    }
    if has_named_fields && parts.contains(&ellipsis()) {
        parts.retain(|part| *part != ellipsis());
        parts.push(ellipsis());
    }
    Value::new(value.kind, &value.text, parts)
}

/// Keeps at most `most` items of each list and fields of each struct, and cuts long texts.
pub fn shortened(value: &Value, most: usize) -> Value {
    let mut parts: Vec<_> =
        value.parts.iter().take(most).map(|part| shortened(part, most)).collect();
    if value.parts.len() > most {
        parts.push(Value::leaf(Kind::Code, format!(".. {} more", value.parts.len() - most)));
    }
    let text = match (value.kind, value.text.char_indices().nth(40 + 10 * most)) {
        (Kind::Str, Some((end, _))) => format!("{}…\"", &value.text[..end]),
        (Kind::Debug, Some((end, _))) => format!("{}…", &value.text[..end]),
        _ => value.text.clone(),
    };
    Value::new(value.kind, text, parts)
}

fn ellipsis() -> Value {
    Value::leaf(Kind::Code, "..")
}

/// Leaves out the start that `text` has in common with `other`, if that is long.
pub fn from_first_difference(text: &str, other: &str) -> String {
    let common = text.chars().zip(other.chars()).take_while(|(one, other)| one == other).count();
    match common > 2 * CONTEXT {
        true => format!("…{}", text.chars().skip(common - CONTEXT).collect::<String>()),
        false => text.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(number: u8) -> Value {
        Value::leaf(Kind::Literal, number.to_string())
    }

    fn order(id: u8, prices: &[u8]) -> Value {
        let prices = Value::new(Kind::Vec, "", prices.iter().copied().map(number).collect());
        let field = |name: &str, value| Value::new(Kind::Field, name, vec![value]);
        Value::new(Kind::Own, "Order", vec![field("id", number(id)), field("prices", prices)])
    }

    #[test]
    fn each_difference_has_its_path() {
        let paths = |wrong: &Value, right: &Value| {
            Vec::from_iter(differences(wrong, right).into_iter().map(|difference| difference.path))
        };
        assert_eq!(paths(&order(1, &[5, 6]), &order(2, &[5, 7])), [".id", ".prices[1]"]);
        assert_eq!(paths(&order(1, &[5]), &order(1, &[5, 7])), [".prices"]);
        assert_eq!(paths(&order(1, &[5]), &order(1, &[5])), [""; 0]);
    }

    #[test]
    fn an_entry_of_a_map_is_named_by_its_key() {
        let map = |value| {
            let pair =
                Value::new(Kind::Form, "", vec![Value::leaf(Kind::Str, "\"k\""), number(value)]);
            Value::new(Kind::Made, "HashMap::from", vec![pair.inside(Kind::Array)])
        };
        assert_eq!(differences(&map(1), &map(2))[0].path, "[\"k\"]");
    }

    #[test]
    fn equal_parts_give_way_to_one_ellipsis() {
        let focused = focused(&order(1, &[5, 5, 6]), &order(1, &[5, 5, 7]));
        assert_eq!(focused.parts[0].parts[0].parts, [ellipsis(), number(6)]);
        assert_eq!(focused.parts[1..], [ellipsis()]);
    }

    #[test]
    fn a_long_text_starts_near_its_difference() {
        let start = "a".repeat(100);
        let shown = from_first_difference(&format!("{start}b"), &format!("{start}c"));
        assert_eq!(shown, format!("…{}b", "a".repeat(CONTEXT)));
    }
}
