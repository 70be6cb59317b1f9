//! Refusing at recording what would come back changed, or not at all.

use std::borrow::Borrow;

use super::encode::Style;
use super::json::{Json, MOST_DEPTH, Node, UNORDERED};
use super::numbers::with_whole_numbers;
use super::witness::Witness;
use crate::text::cut;

pub type Encoded = Result<Json, String>;

const SHOWN_BYTES: usize = 200;
/// A small hash table often comes out in one order by chance, but not so many times in a row.
const ORDER_TRIALS: usize = 24;
const SMALL_BYTES: usize = 4096;

/// A value on its way to a tape, and what a replay would make of it.
pub(super) struct RoundTrip<'a, T: ?Sized, Back> {
    pub value: &'a T,
    pub witness: &'a Witness<T>,
    pub encode: &'a dyn Fn(&T, Style) -> Encoded,
    pub decode: &'a dyn Fn(Node<'_>) -> Result<Back, String>,
}

impl<T: ?Sized, Back: Borrow<T>> RoundTrip<'_, T, Back> {
    /// The plainest text from which the value comes back the same.
    pub fn faithful(&self) -> Encoded {
        let plain = (self.encode)(self.value, Style::default())?;
        if plain.depth() > MOST_DEPTH {
            return Err(format!(
                "could not be read back: it has more than {MOST_DEPTH} levels of nesting"
            ));
        }
        let (mut style, mut verdict) = (Style::default(), self.comes_back(&plain));
        if plain.0.contains(UNORDERED) && (verdict.is_err() || !self.has_equality()) {
            style.keeps_order = self.keeps_its_order(&plain)?;
        }
        let mut json = plain;
        if style.keeps_order {
            json = (self.encode)(self.value, style)?;
            verdict = self.comes_back(&json);
        }
        // A tool that rewrites `10.0` as `10` must not change what a type makes of it.
        let is_fragile =
            || with_whole_numbers(&json).is_some_and(|whole| self.comes_back(&whole).is_err());
        if verdict.is_err() || is_fragile() {
            let spelt_out = (self.encode)(self.value, Style { keeps_spelling: true, ..style })?;
            if spelt_out != json && self.comes_back(&spelt_out).is_ok() {
                return Ok(spelt_out);
            }
        }
        verdict.map(|()| json)
    }

    /// A NaN does not equal itself, so there `PartialEq` tells nothing.
    fn has_equality(&self) -> bool {
        (self.witness.equals)(self.value, self.value) == Some(true)
    }

    fn comes_back(&self, json: &Json) -> Result<(), String> {
        let shown = |json: &Json| cut(&json.to_string(), SHOWN_BYTES);
        let back =
            (self.decode)(json.node()).map_err(|why| format!("is {}, which {why}", shown(json)))?;
        let (value, back, witness) = (self.value, back.borrow(), self.witness);
        let has_equality = self.has_equality();
        if has_equality && (witness.equals)(value, back) == Some(true) {
            return Ok(());
        }
        let (plain, again) =
            ((self.encode)(value, Style::default())?, (self.encode)(back, Style::default())?);
        let (was, becomes) = match witness.show(value).zip(witness.show(back)) {
            _ if again != plain => (shown(&plain), shown(&again)),
            _ if !has_equality && witness.fingerprint(value) == witness.fingerprint(back) => {
                return Ok(());
            }
            Some(both) => both,
            None => (shown(&plain), "a value that does not equal it".to_owned()),
        };
        Err(format!("is {was}, which would come back as {becomes}"))
    }

    /// Whether the sorted text would change the order of a map, which the value's own would keep.
    fn keeps_its_order(&self, sorted: &Json) -> Result<bool, String> {
        let in_order =
            |value: &T| (self.encode)(value, Style { keeps_order: true, ..Style::default() });
        let own = in_order(self.value)?;
        let gives_own_order = |json: &Json| {
            (self.decode)(json.node())
                .and_then(|back| in_order(back.borrow()))
                .is_ok_and(|again| again == own)
        };
        let trials = if own.0.len() < SMALL_BYTES { ORDER_TRIALS } else { 2 };
        Ok(!gives_own_order(sorted) && (0..trials).all(|_| gives_own_order(&own)))
    }
}
