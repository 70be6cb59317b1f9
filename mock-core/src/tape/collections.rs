//! Writing lists and maps, so that equal ones give equal text.

use std::borrow::Cow;

use serde::de::value::Error;
use serde::ser::{self, Error as _, Serialize};

use super::encode::Context;
use super::json::{EXACT_NUMBER, MAP, Node, UNORDERED, quoted};
use super::numbers::Number;

const COLLECTIONS: [&str; 5] = ["HashMap", "HashSet", "DashMap", "DashSet", "BinaryHeap"];
/// The modules of their iterators.
const MODULES: [&str; 7] = [
    "std::collections::hash::",
    "alloc::collections::binary_heap::",
    "hashbrown::map::",
    "hashbrown::set::",
    "dashmap::iter::",
    "dashmap::iter_set::",
    "im::hash::",
];
/// Iterators whose items do not depend on their places.
const ADAPTERS: [&str; 6] =
    ["::Map", "::Cloned", "::Copied", "::Filter", "::FilterMap", "::Inspect"];

/// Serde does not say whether a collection has an order, but its type's name does.
pub(super) fn has_no_order(type_name: &str) -> bool {
    let type_name = type_name.trim_start_matches('&').trim_start_matches("mut ");
    let (outermost, arguments) = type_name.split_once('<').unwrap_or((type_name, ""));
    if outermost.starts_with("core::iter::") {
        return ADAPTERS.iter().any(|name| outermost.ends_with(name)) && has_no_order(arguments);
    }
    let is_known = COLLECTIONS.iter().any(|name| outermost.ends_with(name))
        || MODULES.iter().any(|module| outermost.starts_with(module));
    is_known && !outermost.contains("Linked") && !outermost.contains("Sorted")
}

pub(super) struct List<'t> {
    text: &'t mut String,
    context: Context,
    separator: &'static str,
    end: &'static str,
}

impl<'t> List<'t> {
    pub fn open(text: &'t mut String, context: Context, variant: Option<&str>) -> Self {
        if let Some(variant) = variant {
            text.extend(["{", &quoted(variant), ":"]);
        }
        text.push('[');
        List { text, context, separator: "", end: if variant.is_some() { "]}" } else { "]" } }
    }

    pub fn add(&mut self, item: &(impl Serialize + ?Sized)) -> Result<(), Error> {
        self.text.push_str(std::mem::replace(&mut self.separator, ","));
        self.context.write(self.text, item)
    }

    pub fn close(self) -> Result<(), Error> {
        self.text.push_str(self.end);
        Ok(())
    }
}

macro_rules! lists {
    ($($trait:ident::$method:ident),*) => {$(
        impl ser::$trait for List<'_> {
            type Ok = ();
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), Error> {
                self.add(item)
            }

            fn end(self) -> Result<(), Error> {
                self.close()
            }
        }
    )*};
}

lists!(
    SerializeSeq::serialize_element,
    SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field,
    SerializeTupleVariant::serialize_field
);

pub(super) struct Entries<'t> {
    text: &'t mut String,
    context: Context,
    has_order: bool,
    variant: Option<&'static str>,
    pairs: Vec<(String, String)>,
}

impl<'t> Entries<'t> {
    pub fn new(text: &'t mut String, context: Context, has_order: bool) -> Self {
        Entries { text, context, has_order, variant: None, pairs: Vec::new() }
    }

    pub fn in_variant(self, variant: &'static str) -> Self {
        Entries { variant: Some(variant), ..self }
    }

    pub fn add(
        &mut self,
        key: &(impl Serialize + ?Sized),
        value: &(impl Serialize + ?Sized),
    ) -> Result<(), Error> {
        self.pairs.push((self.context.text_of(key)?, self.context.text_of(value)?));
        Ok(())
    }

    /// An object has only plain strings as keys, and no order but the sorted one.
    pub fn close(self) -> Result<(), Error> {
        if let Some(number) = self.as_plain_number() {
            return match number {
                Number::Unsigned(number) => self.context.write(self.text, &number),
                Number::Negative(number) => self.context.write(self.text, &number),
                Number::Float(number) => self.context.write(self.text, &number),
            };
        }
        let Entries { text, mut pairs, has_order, variant, .. } = self;
        if !has_order {
            pairs.sort_by(|(one, _), (other, _)| sort_key(one).cmp(&sort_key(other)));
        }
        let is_object =
            pairs.iter().all(|(key, _)| key.starts_with('"') && !key.starts_with("\"$"))
                && pairs.is_sorted_by(|(one, _), (other, _)| sort_key(one) < sort_key(other));
        let (start, [open, between, close], end) = match is_object {
            true => ("{".to_owned(), ["", ":", ""], "}"),
            false => (format!("{{\"{MAP}\":["), ["[", ",", "]"], "]}"),
        };
        text.extend(variant.map(|variant| format!("{{{}:", quoted(variant))));
        text.extend((!has_order).then_some(UNORDERED));
        text.push_str(&start);
        for (index, (key, value)) in pairs.into_iter().enumerate() {
            text.extend([if index == 0 { "" } else { "," }, open, &key, between, &value, close]);
        }
        text.extend([end, variant.map_or("", |_| "}")]);
        Ok(())
    }

    /// A `serde_json::Number` is written in one way, whether or not it has arbitrary precision.
    fn as_plain_number(&self) -> Option<Number> {
        let [(key, digits)] = &self.pairs[..] else { return None };
        let digits = Node(digits).text().filter(|_| sort_key(key) == EXACT_NUMBER)?;
        let number = Number::parse(&digits)?;
        let is_plain = match number {
            Number::Unsigned(number) => u64::try_from(number).is_ok(),
            Number::Negative(number) => i64::try_from(number).is_ok(),
            Number::Float(number) => {
                serde_json::to_string(&number).is_ok_and(|shortest| shortest == digits)
                    || !self.context.style.keeps_spelling
                        && digits.len() <= f64::DIGITS as usize
                        && number.is_finite()
            }
        };
        is_plain.then_some(number)
    }
}

fn sort_key(key: &str) -> Cow<'_, str> {
    Node(key).text().unwrap_or(Cow::Borrowed(key))
}

impl ser::SerializeMap for Entries<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        self.add(key, &())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        let last = self.pairs.last_mut();
        let last = last.ok_or_else(|| Error::custom("a map value came before its key"))?;
        self.context.text_of(value).map(|value| last.1 = value)
    }

    fn end(self) -> Result<(), Error> {
        self.close()
    }
}

macro_rules! structs {
    ($($trait:ident),*) => {$(
        impl ser::$trait for Entries<'_> {
            type Ok = ();
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(
                &mut self,
                name: &'static str,
                value: &T,
            ) -> Result<(), Error> {
                self.add(name, value)
            }

            fn end(self) -> Result<(), Error> {
                self.close()
            }
        }
    )*};
}

structs!(SerializeStruct, SerializeStructVariant);
