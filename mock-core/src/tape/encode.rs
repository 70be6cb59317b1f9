//! From a user's value to JSON, with tags for what JSON would lose.
//!
//! `serde_json` turns NaN and `Some(None)` into `null`, and refuses large integers and most map keys.

use std::any::type_name;
use std::fmt::Display;

use serde::de::value::Error;
use serde::ser::{self, Error as _, Serialize};

use super::collections::{Entries, List, has_no_order};
use super::json::{FLOAT, INTEGER, Json, MOST_DEPTH, Node, SOME, UNORDERED, quoted};

/// An `Option` or a newtype takes a level of the stack, and none of the JSON.
const MOST_NESTED_VALUES: usize = 4 * MOST_DEPTH;

/// What is to be kept that most values do not need, and that makes a tape less plain.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// That of a map which is written entry by entry, and does not tell whether it has one.
    pub(super) keeps_order: bool,
    /// That a float such as `10.0` is no integer, and all digits of a `serde_json::Number`.
    pub(super) keeps_spelling: bool,
}

pub(super) fn encode(value: &(impl Serialize + ?Sized), style: Style) -> Result<Json, Error> {
    let mut text = String::new();
    Encoder { text: &mut text, context: Context { style, depth: 0 } }.nested(value)?;
    Ok(Json(text))
}

#[derive(Clone, Copy)]
pub(super) struct Context {
    pub style: Style,
    depth: usize,
}

impl Context {
    /// Adds a value that stands inside the current one to `text`.
    pub fn write<T: Serialize + ?Sized>(self, text: &mut String, value: &T) -> Result<(), Error> {
        Encoder { text, context: self }.nested(value)
    }

    pub fn text_of(self, value: &(impl Serialize + ?Sized)) -> Result<String, Error> {
        let mut text = String::new();
        self.write(&mut text, value).map(|()| text)
    }
}

struct Encoder<'t> {
    text: &'t mut String,
    context: Context,
}

impl Encoder<'_> {
    fn nested<T: Serialize + ?Sized>(mut self, value: &T) -> Result<(), Error> {
        self.context.depth += 1;
        if self.context.depth > MOST_NESTED_VALUES {
            return Err(Error::custom(format!("it has more than {MOST_DEPTH} levels of nesting")));
        }
        // Their maps have an order only under a feature of serde_json's, and are equal without it.
        let style = &mut self.context.style;
        style.keeps_order = style.keeps_order
            && !type_name::<T>().trim_start_matches('&').starts_with("serde_json::");
        value.serialize(self)
    }

    fn push(self, text: &str) -> Result<(), Error> {
        self.text.push_str(text);
        Ok(())
    }

    fn push_tagged(self, tag: &str, value: impl Display) -> Result<(), Error> {
        self.push(&Json::tagged(tag, &quoted(&value.to_string())).0)
    }
}

macro_rules! plainly {
    ($($method:ident($type:ty)),*) => {$(
        fn $method(self, value: $type) -> Result<(), Error> {
            self.push(&value.to_string())
        }
    )*};
}

impl<'t> ser::Serializer for Encoder<'t> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = List<'t>;
    type SerializeTuple = List<'t>;
    type SerializeTupleStruct = List<'t>;
    type SerializeTupleVariant = List<'t>;
    type SerializeMap = Entries<'t>;
    type SerializeStruct = Entries<'t>;
    type SerializeStructVariant = Entries<'t>;

    plainly! {
        serialize_bool(bool),
        serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64),
        serialize_u8(u8), serialize_u16(u16), serialize_u32(u32), serialize_u64(u64)
    }

    fn serialize_i128(self, value: i128) -> Result<(), Error> {
        match i64::try_from(value) {
            Ok(small) => self.serialize_i64(small),
            Err(_) => self.push_tagged(INTEGER, value),
        }
    }

    fn serialize_u128(self, value: u128) -> Result<(), Error> {
        match u64::try_from(value) {
            Ok(small) => self.serialize_u64(small),
            Err(_) => self.push_tagged(INTEGER, value),
        }
    }

    fn serialize_f32(self, value: f32) -> Result<(), Error> {
        // 0.1 reads better than 0.10000000149011612, where it leads back to the same number.
        let short = value.to_string().parse::<f64>().ok();
        let short = short.filter(|short| (*short as f32).to_bits() == value.to_bits());
        self.serialize_f64(short.unwrap_or(value.into()))
    }

    fn serialize_f64(self, value: f64) -> Result<(), Error> {
        if value.is_nan() && value.to_bits() != f64::NAN.to_bits() {
            self.push_tagged(FLOAT, format_args!("{:#x}", value.to_bits()))
        } else if !value.is_finite() || self.context.style.keeps_spelling && value.fract() == 0.0 {
            self.push_tagged(FLOAT, format_args!("{value:?}"))
        } else {
            self.push(&serde_json::to_string(&value).map_err(Error::custom)?)
        }
    }

    fn serialize_char(self, value: char) -> Result<(), Error> {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, value: &str) -> Result<(), Error> {
        self.push(&quoted(value))
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<(), Error> {
        self.collect_seq(value)
    }

    fn serialize_none(self) -> Result<(), Error> {
        self.push("null")
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Error> {
        let start = self.text.len();
        self.context.write(self.text, value)?;
        let inside = Node(&self.text[start..]);
        if inside.0 != "null" && inside.under(SOME).is_none() {
            return Ok(());
        }
        let inside = self.text.split_off(start);
        self.push(&Json::tagged(SOME, &inside).0)
    }

    fn serialize_unit(self) -> Result<(), Error> {
        self.push("null")
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<(), Error> {
        self.push("null")
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<(), Error> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<(), Error> {
        self.nested(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<(), Error> {
        self.text.extend(["{", &quoted(variant), ":"]);
        self.context.write(self.text, value)?;
        self.push("}")
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<List<'t>, Error> {
        Ok(List::open(self.text, self.context, None))
    }

    fn serialize_tuple(self, _: usize) -> Result<List<'t>, Error> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<List<'t>, Error> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<List<'t>, Error> {
        Ok(List::open(self.text, self.context, Some(variant)))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Entries<'t>, Error> {
        Ok(Entries::new(self.text, self.context, self.context.style.keeps_order))
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Entries<'t>, Error> {
        Ok(Entries::new(self.text, self.context, false))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Entries<'t>, Error> {
        Ok(Entries::new(self.text, self.context, false).in_variant(variant))
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<(), Error> {
        if !has_no_order(type_name::<I>()) {
            let mut list = self.serialize_seq(None)?;
            items.into_iter().try_for_each(|item| list.add(&item))?;
            return list.close();
        }
        let each = items.into_iter().map(|item| self.context.text_of(&item));
        let mut items = each.collect::<Result<Vec<_>, _>>()?;
        items.sort_unstable();
        self.push(&format!("{UNORDERED}[{}]", items.join(",")))
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        pairs: I,
    ) -> Result<(), Error> {
        let mut entries = Entries::new(self.text, self.context, !has_no_order(type_name::<I>()));
        pairs.into_iter().try_for_each(|(key, value)| entries.add(&key, &value))?;
        entries.close()
    }
}
