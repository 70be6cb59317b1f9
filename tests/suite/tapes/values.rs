//! Values come back exactly.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt::Debug;

use proptest::prelude::{Just, Strategy, any, prop, prop_oneof};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::*;

#[imposter(tape)]
trait Echo<T: Serialize + DeserializeOwned> {
    fn echo(&self, value: T) -> T;
}

impl<T: Serialize + DeserializeOwned> Echo<T> for Real {
    fn echo(&self, value: T) -> T {
        value
    }
}

/// What the replay gives, and the tape.
fn round_trip<T: Serialize + DeserializeOwned + Clone + 'static>(values: &[T]) -> (Vec<T>, String) {
    let shelf = Shelf::new();
    let session = |connect: fn() -> Real| {
        let spy = SpyEcho::taped(&shelf.path, connect);
        values.iter().map(|value| spy.echo(value.clone())).collect::<Vec<_>>()
    };
    session(|| Real(0));
    (session(|| panic!("a replay must not connect")), shelf.text())
}

#[track_caller]
fn is_written_as<T: Serialize + DeserializeOwned + Clone + Debug + 'static>(value: T, json: &str) {
    let expected = format!("{:?}", [&value]);
    let (back, tape) = round_trip(&[value]);
    assert_eq!(format!("{back:?}"), expected);
    assert_holds(&tape, &[&format!("\"returns\":{json}}}\n")]);
}

#[derive(Debug, Clone, Serialize, Deserialize)]
enum Shape {
    Unit,
    Float(f64),
    Single(f32),
    Wide(u128, i128),
    Text { text: String, letter: char },
    Maybe(Option<Option<()>>),
    Keyed(BTreeMap<(u8, bool), Shape>),
    Named(BTreeMap<String, Shape>),
    List(Vec<Shape>),
}

#[test]
fn what_json_would_lose_is_tagged() {
    recording(|| {
        is_written_as(
            [0.1, -0.0, f64::NAN, f64::NEG_INFINITY],
            r#"[0.1,-0.0,{"$float":"NaN"},{"$float":"-inf"}]"#,
        );
        is_written_as(0.1_f32, "0.1");
        is_written_as(
            (u64::MAX, 1_u128, i128::MIN),
            r#"[18446744073709551615,1,{"$int":"-170141183460469231731687303715884105728"}]"#,
        );
        is_written_as([None, Some(None), Some(Some(1))], r#"[null,{"$some":null},1]"#);
        is_written_as(BTreeMap::from([(2, 'b'), (10, 'a')]), r#"{"$map":[[2,"b"],[10,"a"]]}"#);
        is_written_as(BTreeMap::from([("$some".to_owned(), ())]), r#"{"$map":[["$some",null]]}"#);
        is_written_as(
            Shape::Text { text: "\"\n\0ü".into(), letter: '🦀' },
            r#"{"Text":{"letter":"🦀","text":"\"\n\u0000ü"}}"#,
        );
        assert_eq!(round_trip(&[-f64::NAN]).0[0].to_bits(), (-f64::NAN).to_bits());
        assert_holds(&round_trip(&[HashSet::<u8>::from_iter(0..9)]).1, &["[0,1,2,3,4,5,6,7,8]"]);
        assert_holds(&round_trip(&[BTreeSet::from([2, 10])]).1, &["[2,10]"]);
    });
}

#[test]
fn a_value_that_would_come_back_changed_fails_the_recording() {
    #[derive(Clone, Serialize, Deserialize)]
    struct Lossy {
        #[serde(skip_deserializing)]
        count: u8,
    }

    recording(|| {
        fails_with(&[r#"the result is {"count":1}, which would come back as {"count":0}"#], || {
            round_trip(&[Lossy { count: 1 }])
        });
        let deep = (0..70).fold(Shape::Unit, |inner, _| Shape::List(vec![inner]));
        fails_with(&["could not be read back"], || round_trip(&[deep]));
    });
}

fn shape() -> impl Strategy<Value = Shape> {
    let leaf = prop_oneof![
        Just(Shape::Unit),
        any::<u64>().prop_map(|bits| Shape::Float(f64::from_bits(bits))),
        (prop::num::f32::ANY).prop_map(Shape::Single),
        any::<(u128, i128)>().prop_map(|(a, b)| Shape::Wide(a, b)),
        any::<(Vec<char>, char)>()
            .prop_map(|(text, letter)| Shape::Text { text: text.into_iter().collect(), letter }),
        any::<Option<Option<()>>>().prop_map(Shape::Maybe),
    ];
    leaf.prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            prop::collection::btree_map(any::<(u8, bool)>(), inner.clone(), 0..3)
                .prop_map(Shape::Keyed),
            prop::collection::btree_map("[$]?(some|map|int|a)", inner.clone(), 0..3)
                .prop_map(Shape::Named),
            prop::collection::vec(inner, 0..3).prop_map(Shape::List),
        ]
    })
}

#[test]
fn any_sequence_of_calls_survives_the_round_trip() {
    recording(|| {
        let outcome = proptest::test_runner::TestRunner::new(seeded(100)).run(
            &prop::collection::vec(shape(), 0..6),
            |values| {
                assert_eq!(format!("{:?}", round_trip(&values).0), format!("{values:?}"));
                Ok(())
            },
        );
        outcome.unwrap();
    });
}
