//! From the JSON that [`encode`](super::encode) writes back to a user's value.

use std::borrow::Cow;
use std::sync::LazyLock;

use serde::de::value::{Error, MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor};

use super::json::{FLOAT, INTEGER, Node, SOME};
use super::numbers::Number;
use crate::text::cut;

const RAW_VALUE: &str = "$serde_json::private::RawValue";

/// Whether some crate has turned on that feature of serde_json's.
static HAS_ARBITRARY_PRECISION: LazyLock<bool> = LazyLock::new(|| {
    serde_json::from_str::<serde_json::Number>("1.50").is_ok_and(|read| read.to_string() == "1.50")
});

pub(super) fn decode<T: DeserializeOwned>(node: Node<'_>) -> Result<T, Error> {
    T::deserialize(node)
}

impl<'j> IntoDeserializer<'j, Error> for Node<'j> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl Number {
    fn visit<'j, V: Visitor<'j>>(self, visitor: V) -> Result<V::Value, Error> {
        match self {
            Number::Unsigned(number) => match u64::try_from(number) {
                Ok(small) => visitor.visit_u64(small),
                Err(_) => visitor.visit_u128(number),
            },
            Number::Negative(number) => match i64::try_from(number) {
                Ok(small) => visitor.visit_i64(small),
                Err(_) => visitor.visit_i128(number),
            },
            Number::Float(number) => visitor.visit_f64(number),
        }
    }
}

impl<'j> Node<'j> {
    fn malformed(self) -> Error {
        Error::custom(format_args!("malformed value {}", cut(&self.to_json().to_string(), 200)))
    }

    fn visit_object<V: Visitor<'j>>(self, first: &[&str], visitor: V) -> Result<V::Value, Error> {
        let is_a_map = || *HAS_ARBITRARY_PRECISION && self.exact_number().is_some();
        match (self.tag(), Number::of(self)) {
            (_, Some(number)) if !is_a_map() => number.visit(visitor),
            (Some((tag, inside)), _) if tag == SOME => visitor.visit_some(inside),
            (Some((tag, _)), _) if tag == FLOAT || tag == INTEGER => Err(self.malformed()),
            _ => {
                let mut entries = self.entries().ok_or_else(|| self.malformed())?;
                // An enum's tag has to come before its content, or serde buffers that, with losses.
                let place = |key: Node<'_>| {
                    first.iter().position(|name| key.text().is_some_and(|key| key == *name))
                };
                entries.sort_by_key(|(key, _)| place(*key).unwrap_or(first.len()));
                MapDeserializer::new(entries.into_iter()).deserialize_any(visitor)
            }
        }
    }
}

/// The type tells what a number is, however a tool has spelt it.
macro_rules! numbers {
    ($($($method:ident)+ => $convert:expr;)*) => {$($(
        fn $method<V: Visitor<'j>>(self, visitor: V) -> Result<V::Value, Error> {
            match Number::of(self) {
                Some(number) => $convert(number).visit(visitor),
                None => self.deserialize_any(visitor),
            }
        }
    )+)*};
}

impl<'j> Deserializer<'j> for Node<'j> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'j>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0.trim_start().as_bytes()[0] {
            b'n' => visitor.visit_unit(),
            b't' => visitor.visit_bool(true),
            b'f' => visitor.visit_bool(false),
            b'"' => match self.text().ok_or_else(|| self.malformed())? {
                Cow::Borrowed(text) => visitor.visit_borrowed_str(text),
                Cow::Owned(text) => visitor.visit_string(text),
            },
            b'[' => {
                let items = self.items().ok_or_else(|| self.malformed())?;
                SeqDeserializer::new(items).deserialize_any(visitor)
            }
            b'{' => self.visit_object(&[], visitor),
            _ => Number::parse(self.0).ok_or_else(|| self.malformed())?.visit(visitor),
        }
    }

    numbers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
            => Number::whole_if_exact;
        deserialize_f32 deserialize_f64 => |number: Number| Number::Float(number.as_float());
    }

    fn deserialize_option<V: Visitor<'j>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0 {
            "null" => visitor.visit_none(),
            _ => visitor.visit_some(self.under(SOME).unwrap_or(self)),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'j>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        if name == RAW_VALUE {
            self.deserialize_any(visitor)
        } else {
            visitor.visit_newtype_struct(self)
        }
    }

    fn deserialize_struct<V: Visitor<'j>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match self.fields() {
            Some(_) => self.visit_object(fields, visitor),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'j>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match (self.text(), self.fields().filter(|_| self.tag().is_some())) {
            (Some(variant), _) => visitor.visit_enum(variant.into_deserializer()),
            (_, Some(only)) => {
                visitor.visit_enum(MapAccessDeserializer::new(MapDeserializer::new(only)))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'j>>
        bool char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map identifier
        ignored_any
    }
}
