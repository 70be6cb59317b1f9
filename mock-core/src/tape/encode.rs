//! From a user's value to JSON, with tags for what JSON would lose.
//!
//! `serde_json` turns NaN and `Some(None)` into `null`, and refuses large integers and most map keys.

use std::any::type_name;

use serde::ser::{self, Serialize};
use serde_json::{Error, Value};

pub(super) const SOME: &str = "$some";
pub(super) const FLOAT: &str = "$float";
pub(super) const INTEGER: &str = "$int";
pub(super) const MAP: &str = "$map";

pub(super) fn encode(value: &(impl Serialize + ?Sized)) -> Result<Value, Error> {
    value.serialize(Encoder)
}

pub(super) fn tagged(tag: &str, value: Value) -> Value {
    Value::Object([(tag.to_owned(), value)].into_iter().collect())
}

/// The only entry of an object.
pub(super) fn tag_of(value: &Value) -> Option<(&str, &Value)> {
    let entries = value.as_object().filter(|entries| entries.len() == 1)?;
    entries.iter().next().map(|(tag, inside)| (tag.as_str(), inside))
}

/// Serde does not say whether a collection has an order, but its type's name does.
fn is_unordered<Collection>() -> bool {
    let outermost = type_name::<Collection>().split('<').next().unwrap_or_default();
    ["HashMap", "HashSet", "DashMap", "DashSet"].iter().any(|name| outermost.ends_with(name))
        && !outermost.contains("Linked")
}

struct Encoder;

macro_rules! plainly {
    ($($method:ident($type:ty)),*) => {$(
        fn $method(self, value: $type) -> Result<Value, Error> {
            Ok(value.into())
        }
    )*};
}

impl ser::Serializer for Encoder {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = List;
    type SerializeTuple = List;
    type SerializeTupleStruct = List;
    type SerializeTupleVariant = List;
    type SerializeMap = Pairs;
    type SerializeStruct = Pairs;
    type SerializeStructVariant = Pairs;

    plainly! {
        serialize_bool(bool), serialize_str(&str), serialize_bytes(&[u8]),
        serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64),
        serialize_u8(u8), serialize_u16(u16), serialize_u32(u32), serialize_u64(u64)
    }

    fn serialize_i128(self, value: i128) -> Result<Value, Error> {
        Ok(i64::try_from(value)
            .map_or_else(|_| tagged(INTEGER, value.to_string().into()), Value::from))
    }

    fn serialize_u128(self, value: u128) -> Result<Value, Error> {
        Ok(u64::try_from(value)
            .map_or_else(|_| tagged(INTEGER, value.to_string().into()), Value::from))
    }

    fn serialize_f32(self, value: f32) -> Result<Value, Error> {
        // 0.1 reads better than 0.10000000149011612, where it leads back to the same number.
        let short = value
            .to_string()
            .parse::<f64>()
            .ok()
            .filter(|short| (*short as f32).to_bits() == value.to_bits());
        self.serialize_f64(short.unwrap_or(value.into()))
    }

    fn serialize_f64(self, value: f64) -> Result<Value, Error> {
        Ok(match value {
            _ if value.is_finite() => value.into(),
            _ if value.is_nan() && value.to_bits() != f64::NAN.to_bits() => {
                tagged(FLOAT, format!("{:#x}", value.to_bits()).into())
            }
            _ => tagged(FLOAT, value.to_string().into()),
        })
    }

    fn serialize_char(self, value: char) -> Result<Value, Error> {
        Ok(value.to_string().into())
    }

    fn serialize_none(self) -> Result<Value, Error> {
        Ok(Value::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Value, Error> {
        let inside = encode(value)?;
        Ok(if inside.is_null() || matches!(tag_of(&inside), Some((SOME, _))) {
            tagged(SOME, inside)
        } else {
            inside
        })
    }

    fn serialize_unit(self) -> Result<Value, Error> {
        Ok(Value::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<Value, Error> {
        Ok(Value::Null)
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<Value, Error> {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<Value, Error> {
        encode(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Value, Error> {
        Ok(tagged(variant, encode(value)?))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<List, Error> {
        Ok(List::default())
    }

    fn serialize_tuple(self, _: usize) -> Result<List, Error> {
        Ok(List::default())
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<List, Error> {
        Ok(List::default())
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<List, Error> {
        Ok(List { variant: Some(variant), ..List::default() })
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Pairs, Error> {
        Ok(Pairs::default())
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Pairs, Error> {
        Ok(Pairs::default())
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Pairs, Error> {
        Ok(Pairs { variant: Some(variant), ..Pairs::default() })
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<Value, Error> {
        let mut items =
            items.into_iter().map(|item| encode(&item)).collect::<Result<Vec<_>, _>>()?;
        if is_unordered::<I>() {
            items.sort_by_cached_key(Value::to_string);
        }
        Ok(items.into())
    }

    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<Value, Error> {
        let pairs = entries.into_iter().map(|(key, value)| Ok((encode(&key)?, encode(&value)?)));
        Ok(Pairs { pairs: pairs.collect::<Result<_, Error>>()?, variant: None }
            .finish(!is_unordered::<I>()))
    }
}

fn in_variant(variant: Option<&str>, value: Value) -> Value {
    match variant {
        Some(variant) => tagged(variant, value),
        None => value,
    }
}

#[derive(Default)]
struct List {
    items: Vec<Value>,
    variant: Option<&'static str>,
}

macro_rules! lists {
    ($($trait:ident::$method:ident),*) => {$(
        impl ser::$trait for List {
            type Ok = Value;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), Error> {
                encode(item).map(|item| self.items.push(item))
            }

            fn end(self) -> Result<Value, Error> {
                Ok(in_variant(self.variant, self.items.into()))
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

#[derive(Default)]
struct Pairs {
    pairs: Vec<(Value, Value)>,
    variant: Option<&'static str>,
}

impl Pairs {
    /// An object has only plain strings as keys, and no order but the sorted one.
    fn finish(mut self, keeps_order: bool) -> Value {
        let text = |key: &Value| key.as_str().map_or_else(|| key.to_string(), str::to_owned);
        if !keeps_order {
            self.pairs.sort_by_cached_key(|(key, _)| text(key));
        }
        let is_plain =
            self.pairs.iter().all(|(key, _)| key.as_str().is_some_and(|key| !key.starts_with('$')));
        let map = if is_plain && self.pairs.is_sorted_by(|(a, _), (b, _)| a.as_str() < b.as_str()) {
            Value::Object(self.pairs.into_iter().map(|(key, value)| (text(&key), value)).collect())
        } else {
            tagged(MAP, self.pairs.into_iter().map(|(key, value)| vec![key, value]).collect())
        };
        in_variant(self.variant, map)
    }
}

impl ser::SerializeMap for Pairs {
    type Ok = Value;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        encode(key).map(|key| self.pairs.push((key, Value::Null)))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        let last = self
            .pairs
            .last_mut()
            .ok_or_else(|| <Error as ser::Error>::custom("a map value came before its key"))?;
        encode(value).map(|value| last.1 = value)
    }

    fn end(self) -> Result<Value, Error> {
        Ok(self.finish(false))
    }
}

macro_rules! structs {
    ($($trait:ident),*) => {$(
        impl ser::$trait for Pairs {
            type Ok = Value;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(
                &mut self,
                name: &'static str,
                value: &T,
            ) -> Result<(), Error> {
                ser::SerializeMap::serialize_entry(self, name, value)
            }

            fn end(self) -> Result<Value, Error> {
                Ok(self.finish(false))
            }
        }
    )*};
}

structs!(SerializeStruct, SerializeStructVariant);
