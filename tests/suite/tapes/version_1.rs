//! A tape that the first release wrote, with its heaps, sets and maps in that release's order.

use std::collections::{BTreeMap, BinaryHeap, HashSet};

use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::*;

struct Iterated(HashSet<u32>, HashMap<String, u8>);

impl Serialize for Iterated {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        struct Set<'s>(&'s HashSet<u32>);
        struct Map<'m>(&'m HashMap<String, u8>);
        impl Serialize for Set<'_> {
            fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_seq(self.0.iter())
            }
        }
        impl Serialize for Map<'_> {
            fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_map(self.0.iter())
            }
        }
        (Set(&self.0), Map(&self.1)).serialize(to)
    }
}

type Odd = (f64, f32, u128, Option<Option<u8>>, BTreeMap<i8, char>);

#[imposter(tape)]
trait Archive {
    fn heaps(&self, heaps: &[BinaryHeap<u32>]) -> BinaryHeap<u32>;
    fn iterated(&self, value: &Iterated) -> HashMap<(u8, bool), HashSet<String>>;
    fn json(&self, value: &Value, raw: &RawValue) -> Value;
    fn odd(&self, value: &mut Odd) -> Result<(), String>;
}

impl Archive for () {
    fn heaps(&self, heaps: &[BinaryHeap<u32>]) -> BinaryHeap<u32> {
        heaps[0].clone()
    }

    fn iterated(&self, _: &Iterated) -> HashMap<(u8, bool), HashSet<String>> {
        [((10, true), ["b".into(), "a".into()].into()), ((9, false), [].into())].into()
    }

    fn json(&self, value: &Value, _: &RawValue) -> Value {
        value.clone()
    }

    fn odd(&self, value: &mut Odd) -> Result<(), String> {
        value.3 = Some(None);
        Err("é\n".into())
    }
}

#[test]
fn it_still_opens_and_matches() {
    let archive =
        SpyArchive::<()>::taped("tests/tapes/version-1/collections.jsonl", || panic!("no tape"));
    let heaps = [(0..12).collect(), [3, 1, 3].into()];
    assert_eq!(archive.heaps(&heaps).into_sorted_vec(), Vec::from_iter(0..12));
    let iterated = Iterated((0..12).collect(), (0..6).map(|n| (n.to_string(), n)).collect());
    assert_eq!(archive.iterated(&iterated), ().iterated(&iterated));
    let value = json!({"z": 1.0, "$a": [1e21, null]});
    assert_eq!(archive.json(&value, &RawValue::from_string("[1.50]".into()).unwrap()), value);
    let mut odd =
        (f64::NEG_INFINITY, 0.1, u128::MAX, None, [(-1, 'a'), (10, 'b'), (9, 'c')].into());
    assert_eq!((archive.odd(&mut odd), odd.3), (Err("é\n".into()), Some(None)));
}
