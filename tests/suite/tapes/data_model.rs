//! Whatever records, replays equal: a seeded property over serde's whole data model.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::CString;

use proptest::collection::{btree_map, btree_set, hash_map, vec};
use proptest::prelude::*;
use serde::{Deserialize, Serialize};

use super::*;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Unit;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Key(String);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Pair(Box<Model>, Unit);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Record {
    z: Box<Model>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    a: Option<u8>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Flat {
    id: u8,
    #[serde(flatten)]
    rest: HashMap<String, i8>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type")]
enum Internal {
    Holds { inside: Box<Model> },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    Holds(Box<Model>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Whole(i64),
    Real(f64),
    Text(String),
    Letter(char),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Model {
    Nothing,
    Small(bool, i8, i16, i32, u8, u16, u32, char, ()),
    Large { signed: i64, unsigned: u64, wide: (i128, u128) },
    Floats(f32, f64),
    Text(String),
    Bytes(CString),
    Set(BTreeSet<i16>),
    Flat(Flat),
    Untagged(Untagged),
    Optional(Option<Option<Box<Model>>>),
    List(Vec<Model>),
    Pair(Pair),
    Record(Record),
    ByName(BTreeMap<Key, Model>),
    ByTuple(HashMap<(i8, Option<char>), Model>),
    Internal(Internal),
    Adjacent(Adjacent),
}

fn leaf() -> impl Strategy<Value = Model> {
    let float = || prop_oneof![any::<f64>(), (-9..9).prop_map(f64::from), Just(f64::INFINITY)];
    let text = || prop_oneof![any::<String>(), r#"\$(some|map|int)|[\\"\t:,\[{a]{0,4}"#];
    prop_oneof![
        Just(Model::Nothing),
        any::<(bool, i8, i16, i32, u8, u16, u32, char)>()
            .prop_map(|(a, b, c, d, e, f, g, h)| Model::Small(a, b, c, d, e, f, g, h, ())),
        any::<(i64, u64, (i128, u128))>().prop_map(|(signed, unsigned, wide)| Model::Large {
            signed,
            unsigned,
            wide
        }),
        (any::<f32>(), float()).prop_map(|(short, long)| Model::Floats(short, long)),
        text().prop_map(Model::Text),
        vec(1..=u8::MAX, 0..4).prop_map(|bytes| Model::Bytes(CString::new(bytes).unwrap())),
        btree_set(any::<i16>(), 0..4).prop_map(Model::Set),
        hash_map(text(), any::<i8>(), 0..4).prop_map(|rest| Model::Flat(Flat { id: 1, rest })),
        prop_oneof![
            any::<i64>().prop_map(Untagged::Whole),
            float().prop_map(Untagged::Real),
            text().prop_map(Untagged::Text),
            any::<char>().prop_map(Untagged::Letter),
        ]
        .prop_map(Model::Untagged),
    ]
}

fn model() -> impl Strategy<Value = Model> {
    leaf().prop_recursive(4, 24, 3, |inner| {
        let boxed = || inner.clone().prop_map(Box::new);
        prop_oneof![
            proptest::option::of(proptest::option::of(boxed())).prop_map(Model::Optional),
            vec(inner.clone(), 0..3).prop_map(Model::List),
            boxed().prop_map(|inside| Model::Pair(Pair(inside, Unit))),
            (boxed(), any::<Option<u8>>()).prop_map(|(z, a)| Model::Record(Record { z, a })),
            btree_map(r"\$?[a-c\n]{0,4}".prop_map(Key), inner.clone(), 0..3)
                .prop_map(Model::ByName),
            hash_map(any::<(i8, Option<char>)>(), inner.clone(), 0..3).prop_map(Model::ByTuple),
            boxed().prop_map(|inside| Model::Internal(Internal::Holds { inside })),
            boxed().prop_map(|inside| Model::Adjacent(Adjacent::Holds(inside))),
        ]
    })
}

#[imposter(tape)]
trait Mirror {
    fn reflect(&self, value: &Model, into: &mut Option<Model>) -> Model;
}

impl Mirror for () {
    fn reflect(&self, value: &Model, into: &mut Option<Model>) -> Model {
        into.insert(value.clone()).clone()
    }
}

/// serde itself loses a letter among texts, and wide integers under an internal tag.
fn may_be_refused(value: &Model) -> bool {
    let text = format!("{value:?}");
    text.contains("Letter(") || text.contains("Internal(") && text.contains("Large {")
}

#[test]
fn whatever_records_replays_equal() {
    recording(|| {
        proptest!(seeded(300), |(value in model())| {
            let (shelf, mut into) = (Shelf::new(), None);
            let record = || SpyMirror::taped(&shelf.path, || ()).reflect(&value, &mut None);
            if std::panic::catch_unwind(std::panic::AssertUnwindSafe(record)).is_err() {
                prop_assert!(may_be_refused(&value) && !shelf.path.exists());
                return Ok(());
            }
            let player = SpyMirror::<()>::taped(&shelf.path, || panic!("a replay must not connect"));
            prop_assert_eq!(&player.reflect(&value.clone(), &mut into), &value);
            prop_assert_eq!(into, Some(value));
        });
    });
}
