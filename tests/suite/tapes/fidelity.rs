//! A value replays as it was, or fails the recording by name.

use std::collections::{BTreeMap, BinaryHeap, HashSet};
use std::fmt::{self, Debug, Formatter};

use serde::de::{MapAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::*;

/// Gives a tape's text, and what replays from it after `edit`. The types are spelt out for the mock
/// to know what they implement.
macro_rules! replayed {
    ($ty:ty, $value:expr) => {
        replayed!($ty, $value, |text| text)
    };
    ($ty:ty, $value:expr, $edit:expr) => {{
        #[imposter(tape)]
        trait Source {
            fn get(&self) -> $ty;
        }
        impl Source for fn() -> $ty {
            fn get(&self) -> $ty {
                self()
            }
        }
        let (shelf, real): (_, fn() -> $ty) = (Shelf::new(), || $value);
        let _ = SpySource::taped(&shelf.path, || real).get();
        let (text, edit): (_, fn(String) -> String) = (shelf.text(), $edit);
        std::fs::write(&shelf.path, edit(text.clone())).unwrap();
        (text, SpySource::taped(&shelf.path, || real).get())
    }};
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Skips {
    size: f32,
    #[serde(skip)]
    is_admin: bool,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Contact {
    Phone(String),
    Email(String),
}

#[derive(Debug, Serialize, Deserialize)]
struct Cached {
    key: u8,
    #[serde(skip)]
    hits: u8,
}

impl PartialEq for Cached {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

#[test]
fn what_serde_skips_or_confuses_is_refused() {
    recording(|| {
        let says = &["SpySource.get()", "is_admin: true }", "come back as", "is_admin: false }"];
        fails_with(says, || replayed!(Skips, Skips { size: 1.0, is_admin: true }));
        fails_with(says, || replayed!(Skips, Skips { size: f32::NAN, is_admin: true }));
        fails_with(says, || replayed!(io::Result<Skips>, Ok(Skips { size: 1.0, is_admin: true })));
        fails_with(&[r#"is Email("a"), which would come back as Phone("a")"#], || {
            replayed!(Contact, Contact::Email("a".into()))
        });
    });
}

#[test]
fn neither_nan_nor_a_harmless_cache_is() {
    recording(|| {
        assert!(replayed!(Skips, Skips { size: f32::NAN, is_admin: false }).1.size.is_nan());
        let (_, back) = replayed!(Cached, Cached { key: 1, hits: 9 });
        assert_eq!((back.key, back.hits), (1, 0));
    });
}

#[imposter(tape)]
trait Promotes {
    fn promote(&self, user: &mut Skips, to_admin: bool);
    fn lent(&self) -> &[Cached];
}

impl Clone for Cached {
    fn clone(&self) -> Self {
        Cached { key: self.key, hits: 0 }
    }
}

impl Promotes for Vec<Cached> {
    fn promote(&self, user: &mut Skips, to_admin: bool) {
        user.is_admin |= to_admin;
    }

    fn lent(&self) -> &[Cached] {
        self
    }
}

#[test]
fn a_change_to_a_skipped_field_is_refused() {
    recording(|| {
        let spy =
            |shelf: &Shelf| SpyPromotes::taped(&shelf.path, || vec![Cached { key: 1, hits: 1 }]);
        spy(&Shelf::new()).promote(&mut Skips { size: 1.0, is_admin: true }, false);
        assert_eq!(spy(&Shelf::new()).lent().len(), 1);
        fails_with(&["`user` is Skips { size: 1.0, is_admin: true }"], || {
            spy(&Shelf::new()).promote(&mut Skips { size: 1.0, is_admin: false }, true);
        });
    });
}

/// A map that is written entry by entry, which does not tell whether it has an order.
struct Entries<Held>(Held);

impl<Held> Serialize for Entries<Held>
where
    Held: Clone + IntoIterator<Item = (String, u8)>,
{
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let mut map = to.serialize_map(None)?;
        self.0
            .clone()
            .into_iter()
            .try_for_each(|(key, value)| map.serialize_entry(&key, &value))?;
        map.end()
    }
}

impl<'de, Held: Default + Extend<(String, u8)>> Deserialize<'de> for Entries<Held> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Entries(Held::default()))
    }
}

impl<'de, Held: Extend<(String, u8)>> Visitor<'de> for Entries<Held> {
    type Value = Self;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(pair) = map.next_entry()? {
            self.0.extend([pair]);
        }
        Ok(self)
    }
}

fn ranking<Held: FromIterator<(String, u8)>>() -> Entries<Held> {
    Entries([("zoe".to_owned(), 9), ("ann".to_owned(), 3)].into_iter().collect())
}

#[test]
fn a_map_keeps_an_order_of_its_own_and_no_other() {
    recording(|| {
        assert_eq!(replayed!(Entries<Vec<(String, u8)>>, ranking()).1.0, ranking::<Vec<_>>().0);
        for _ in 0..10 {
            let (text, _) = replayed!(Entries<HashMap<String, u8>>, ranking());
            assert_holds(&text, &[r#"{"ann":3,"zoe":9}"#]);
        }
    });
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Sku(String);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", content = "data")]
enum Entry {
    Credit(u128),
}

#[test]
fn what_serde_json_handles_replays() {
    recording(|| {
        let (_, stock) = replayed!(BTreeMap<Sku, u8>, [(Sku("jam".into()), 1)].into());
        assert_eq!(stock[&Sku("jam".into())], 1);
        assert_eq!(replayed!(Entry, Entry::Credit(u128::MAX)).1, Entry::Credit(u128::MAX));
        let (_, raw) = replayed!(Box<RawValue>, RawValue::from_string("[1.50 ]".into()).unwrap());
        assert_eq!(raw.get(), "[1.50 ]");
    });
}

/// CI also runs this with serde_json's `arbitrary_precision` and `preserve_order`.
#[test]
fn a_json_value_is_written_in_one_way() {
    recording(|| {
        let (text, back) = replayed!(Value, json!({"b": [1, -2, 0.5], "a": null}));
        assert_holds(&text, &[r#""returns":{"a":null,"b":[1,-2,0.5]}}"#]);
        assert_eq!(back, json!({"a": null, "b": [1, -2, 0.5]}));
        let (_, back) = replayed!(Value, json!(7), |text| {
            text.replace(":7}", r#":{"$map":[["$serde_json::private::Number","7"]]}}"#)
        });
        assert_eq!(back, json!(7));
    });
}

struct Ids(HashSet<u32>);

impl Serialize for Ids {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.0.iter().map(|id| id + 1))
    }
}

#[imposter(tape)]
trait Saves {
    fn save(&self, heap: &BinaryHeap<u32>, ids: &Ids, list: &[f64]);
}

impl Saves for () {
    fn save(&self, _: &BinaryHeap<u32>, _: &Ids, _: &[f64]) {}
}

fn save(shelf: &Shelf, numbers: impl Iterator<Item = u32> + Clone, list: &[f64]) {
    SpySaves::taped(&shelf.path, || ()).save(
        &numbers.clone().collect(),
        &Ids(numbers.collect()),
        list,
    );
}

#[test]
fn heaps_and_sets_are_taped_by_their_items() {
    recording(|| {
        let (first, second) = (Shelf::new(), Shelf::new());
        save(&first, 0..40, &[1.0, 2.0]);
        save(&second, (0..40).rev(), &[1.0, 2.0]);
        assert_eq!(first.text(), second.text());
        fails_with(&["heap differs", "ids differs"], || save(&first, 1..41, &[1.0, 2.0]));
        fails_with(&["list differs"], || save(&first, 0..40, &[2.0, 1.0]));
    });
}

fn as_jq_writes_it(text: String) -> String {
    let values = serde_json::Deserializer::from_str(&text).into_iter::<Value>();
    let pretty: String = values.map(|value| format!("{:#}\n", value.unwrap())).collect();
    pretty.replace(".0\n", "\n").replace(".0,", ",")
}

#[test]
fn a_formatter_changes_nothing() {
    recording(|| {
        let shelf = Shelf::new();
        save(&shelf, 0..3, &[10.0, -0.0, 0.5]);
        std::fs::write(&shelf.path, as_jq_writes_it(shelf.text())).unwrap();
        save(&shelf, 0..3, &[10.0, -0.0, 0.5]);
        fails_with(&["bank.jsonl:8", "list differs"], || save(&shelf, 0..3, &[10.5, -0.0, 0.5]));

        assert_eq!(replayed!(f64, 10.0, as_jq_writes_it).1, 10.0);
        assert_eq!(replayed!(u8, 10, |text| text.replace(":10}", ":1.0e1}")).1, 10);
        assert_eq!(replayed!(Value, json!([10.0, 10]), as_jq_writes_it).1, json!([10.0, 10]));
    });
}

#[test]
fn what_json_does_not_allow_is_named() {
    let pretty = as_jq_writes_it(TWO_WITHDRAWALS.to_owned());
    for (text, why) in [
        (format!("// A comment\n{TWO_WITHDRAWALS}"), "1\n  JSON has no comments"),
        (format!("```json\n{TWO_WITHDRAWALS}```"), "code fence"),
        (TWO_WITHDRAWALS.replace(":3}", ":NaN}"), "JSON has no such number"),
        (TWO_WITHDRAWALS.replace(":1,", ":\"1\","), "numbers in quotes"),
        (TWO_WITHDRAWALS.replace(":3}", ":3,}"), "2\n  JSON allows no comma"),
        (TWO_WITHDRAWALS.replace("7}}", "7"), "2\n  the line is cut short"),
        (format!("[{}]", TWO_WITHDRAWALS.trim().replace('\n', ",")), "wrapped in a list"),
        (pretty.replacen("  \"call\"", "=======\n", 1), "merge conflict"),
        (TWO_WITHDRAWALS.replace(":3}", ":3,\"amount\":4}"), "stands twice"),
        (TWO_WITHDRAWALS.replace('7', &("[".repeat(200) + &"]".repeat(200))), "128 levels"),
    ] {
        fails_with(&[why], || Shelf::holding(text).player());
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Thread(Vec<Thread>);

#[derive(Serialize, Deserialize)]
struct Chain(Option<Box<Chain>>);

fn nested(levels: usize) -> Thread {
    (1..levels).fold(Thread(Vec::new()), |inner, _| Thread(vec![inner]))
}

#[imposter(tape)]
trait Posts {
    fn post(&self, thread: &Thread);
}

impl Posts for () {
    fn post(&self, _: &Thread) {}
}

#[test]
fn nesting_past_the_limit_fails_by_name() {
    recording(|| {
        assert_eq!(replayed!(Thread, nested(127)).1, nested(127));
        let says = &["SpySource.get()", "levels of nesting"];
        fails_with(says, || replayed!(Thread, nested(128)));
        fails_with(says, || replayed!(Thread, nested(3000)));
        fails_with(says, || {
            replayed!(Chain, (0..3000).fold(Chain(None), |inner, _| Chain(Some(Box::new(inner)))))
        });
        fails_with(&["`thread` cannot be serialised", "128 levels"], || {
            SpyPosts::taped(&Shelf::new().path, || ()).post(&nested(3000));
        });
    });
}
