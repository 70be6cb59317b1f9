//! Time and memory of very many blocks on one impostor.

use std::time::Instant;

use imposterize::prelude::*;

use crate::limits::resident_kilobytes;

#[imposter]
trait Store {
    fn get(&self, key: u32) -> u32;
    fn size(&self) -> usize;
}

type Round = fn(&MockStore, u32);

const ROUNDS: [(&str, Round); 3] = [
    ("a `one` line, and a call for an older line", |store, key| {
        expectations! { one(store).get(key).returns(key + 1); }
        assert_eq!((store.get(key), store.get(0)), (key + 1, 0));
    }),
    ("an `allowing` line that replaces the last", |store, _| {
        let page = vec![0_u8; 1000];
        expectations! { allowing(store).size().answers(move || page.len()); }
        assert_eq!(store.size(), 1000);
    }),
    ("a helper's `at_most` line", |store, key| {
        {
            expectations! { at_most(1).of(store).get(key).returns(key); }
        }
        assert_eq!((store.get(key), store.get(0)), (key, 0));
    }),
];

fn cell(round: Round, blocks: u32) -> String {
    let store = MockStore::new();
    expectations! { allowing(store).get(0).returns(0); }
    (1..=100).for_each(|key| round(&store, key));
    let (start, before) = (Instant::now(), resident_kilobytes());
    (1..=blocks).for_each(|key| round(&store, key));
    format!("{:.2} s, {:.0} kB", start.elapsed().as_secs_f64(), resident_kilobytes() - before)
}

pub fn measure() {
    println!("\n| Each block has | 10,000 blocks | 100,000 blocks |\n|---|---|---|");
    for (title, round) in ROUNDS {
        println!("| {title} | {} | {} |", cell(round, 10_000), cell(round, 100_000));
    }
}
