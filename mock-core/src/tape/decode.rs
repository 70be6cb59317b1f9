//! From the JSON that [`encode`](super::encode) writes back to a user's value.

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, Error as _, IntoDeserializer, Visitor};
use serde_json::{Error, Value};

use super::encode::{FLOAT, INTEGER, MAP, SOME, tag_of};

pub(super) fn decode<T: DeserializeOwned>(value: &Value) -> Result<T, Error> {
    T::deserialize(Decoder(value))
}

struct Decoder<'v>(&'v Value);

impl<'v> IntoDeserializer<'v, Error> for Decoder<'v> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

fn float(text: &str) -> Option<f64> {
    match text.strip_prefix("0x") {
        Some(bits) => u64::from_str_radix(bits, 16).ok().map(f64::from_bits),
        None => text.parse().ok(),
    }
}

fn pair(value: &Value) -> Option<(Decoder<'_>, Decoder<'_>)> {
    let [key, value] = value.as_array()?.as_slice() else { return None };
    Some((Decoder(key), Decoder(value)))
}

impl<'v> Deserializer<'v> for Decoder<'v> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'v>>(self, visitor: V) -> Result<V::Value, Error> {
        let malformed = || Error::custom(format_args!("malformed value {}", self.0));
        match (tag_of(self.0), self.0) {
            (Some((SOME, inside)), _) => visitor.visit_some(Decoder(inside)),
            (Some((FLOAT, text)), _) => {
                visitor.visit_f64(text.as_str().and_then(float).ok_or_else(malformed)?)
            }
            (Some((INTEGER, Value::String(digits))), _) => match digits.parse::<u128>() {
                Ok(number) => visitor.visit_u128(number),
                Err(_) => visitor.visit_i128(digits.parse().map_err(|_| malformed())?),
            },
            (Some((MAP, Value::Array(pairs))), _) => {
                let pairs =
                    pairs.iter().map(pair).collect::<Option<Vec<_>>>().ok_or_else(malformed)?;
                MapDeserializer::new(pairs.into_iter()).deserialize_any(visitor)
            }
            (_, Value::Object(entries)) => MapDeserializer::new(
                entries.iter().map(|(key, value)| (key.as_str(), Decoder(value))),
            )
            .deserialize_any(visitor),
            (_, Value::Array(items)) => {
                SeqDeserializer::new(items.iter().map(Decoder)).deserialize_any(visitor)
            }
            (_, plain) => plain.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'v>>(self, visitor: V) -> Result<V::Value, Error> {
        match tag_of(self.0) {
            _ if self.0.is_null() => visitor.visit_none(),
            Some((SOME, inside)) => visitor.visit_some(Decoder(inside)),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'v>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'v>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        match tag_of(self.0) {
            Some((variant, inside)) => visitor.visit_enum(MapAccessDeserializer::new(
                MapDeserializer::new([(variant, Decoder(inside))].into_iter()),
            )),
            None => self.0.deserialize_enum(name, variants, visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'v>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
