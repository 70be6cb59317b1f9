//! Numbers, which tools spell in many ways: `10.0`, `10`, `1e1`.

use super::json::{FLOAT, INTEGER, Json, Node, UNORDERED};

/// Past this size, an `f64` no longer holds every integer.
const MOST_EXACT: f64 = (1_u64 << 53) as f64;

#[derive(Clone, Copy)]
pub(super) enum Number {
    Unsigned(u128),
    Negative(i128),
    Float(f64),
}

impl Number {
    pub fn parse(digits: &str) -> Option<Self> {
        if let Ok(unsigned) = digits.parse() {
            return Some(Number::Unsigned(unsigned));
        }
        match digits.parse() {
            Ok(negative) if negative < 0 => Some(Number::Negative(negative)),
            _ => digits.parse().ok().map(Number::Float),
        }
    }

    /// A plain number, or one under a tag.
    pub fn of(node: Node<'_>) -> Option<Self> {
        if matches!(node.0.as_bytes()[0], b'-' | b'0'..=b'9') {
            return Number::parse(node.0);
        }
        if let Some(digits) = node.exact_number() {
            return Number::parse(&digits);
        }
        let (tag, inside) = node.tag()?;
        match (&*tag, inside.text()?) {
            (INTEGER, digits) => Number::parse(&digits),
            (FLOAT, text) => Some(Number::Float(match text.strip_prefix("0x") {
                Some(bits) => f64::from_bits(u64::from_str_radix(bits, 16).ok()?),
                None => text.parse().ok()?,
            })),
            _ => None,
        }
    }

    pub fn as_float(self) -> f64 {
        match self {
            Number::Unsigned(number) => number as f64,
            Number::Negative(number) => number as f64,
            Number::Float(number) => number,
        }
    }

    /// A float becomes an integer if it can only stand for that one.
    pub fn whole_if_exact(self) -> Self {
        match self {
            Number::Float(number) if number.fract() == 0.0 && number.abs() < MOST_EXACT => {
                if number < 0.0 {
                    Number::Negative(number as i128)
                } else {
                    Number::Unsigned(number as u128)
                }
            }
            other => other,
        }
    }

    /// Whether `taped` is a spelling of this number.
    pub fn is_spelt(self, taped: Number) -> bool {
        match (self, taped.whole_if_exact()) {
            (Number::Float(now), _) => {
                now == taped.as_float() || now.to_bits() == taped.as_float().to_bits()
            }
            (Number::Unsigned(now), Number::Unsigned(taped)) => now == taped,
            (Number::Negative(now), Number::Negative(taped)) => now == taped,
            _ => false,
        }
    }
}

/// The text as jq writes it, if that differs: with an integer for each whole float.
pub(super) fn with_whole_numbers(json: &Json) -> Option<Json> {
    json.0.contains(['.', 'e']).then_some(())?;
    let mut whole = String::new();
    write_whole(json.node(), &mut whole);
    (whole.len() != json.0.len() - json.0.matches(UNORDERED).count()).then_some(Json(whole))
}

fn write_whole(node: Node<'_>, text: &mut String) {
    if let Some(items) = node.items() {
        text.push('[');
        for (index, item) in items.enumerate() {
            text.push_str(if index == 0 { "" } else { "," });
            write_whole(item, text);
        }
        text.push(']');
    } else if let Some(fields) = node.fields() {
        text.push('{');
        for (index, (key, value)) in fields.enumerate() {
            text.extend([if index == 0 { "" } else { "," }, key.0, ":"]);
            write_whole(value, text);
        }
        text.push('}');
    } else {
        match Number::of(node) {
            Some(Number::Float(number)) if number.fract() == 0.0 => {
                text.push_str(&number.to_string())
            }
            _ => text.push_str(node.0),
        }
    }
}
