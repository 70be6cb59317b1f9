//! Recording a real object to a tape, and replaying that.

mod damage;
mod data_model;
mod fidelity;
mod modes;
mod outcomes;
mod replay;
mod values;
mod version_1;

use std::collections::HashMap;
use std::io;
use std::path::PathBuf;
use std::process::Command;

use futures::future::BoxFuture;
use imposterize::prelude::*;

use crate::support::*;

#[derive(serde::Serialize, serde::Deserialize)]
struct Label<'a>(&'a str);

#[imposter(tape)]
trait Bank {
    fn withdraw(&mut self, amount: u64) -> Result<u64, String>;
    fn log_in(&self, user: &str, token: &str) -> bool;
    fn owner(&self) -> Option<&str>;
    fn fill(&self, buffer: &mut [u8], log: &mut Vec<String>);
    fn rates(&self, weights: &HashMap<u8, f64>) -> usize;
    fn read(&self, succeeds: bool) -> io::Result<u8>;
    fn opaque(&self, value: Opaque);
    fn ids(&self) -> impl Iterator<Item = u8>;
    fn crash(&self);
    fn motto(&self) -> &'static str {
        "safe"
    }
    fn first<'a>(&self, text: &'a str) -> Result<&'a str, io::Error> {
        Ok(&text[..1])
    }
    fn label(&self) -> Label<'_> {
        Label("borrowed")
    }
    async fn later(&self, n: u8) -> u8;
    fn detached(&self, n: u8) -> BoxFuture<'static, u8>;
}

struct Real(u64);

impl Bank for Real {
    fn withdraw(&mut self, amount: u64) -> Result<u64, String> {
        self.0 = self.0.checked_sub(amount).ok_or("overdrawn")?;
        Ok(self.0)
    }

    fn log_in(&self, _: &str, token: &str) -> bool {
        token == "secret"
    }

    fn owner(&self) -> Option<&str> {
        Some("Ann")
    }

    fn fill(&self, buffer: &mut [u8], log: &mut Vec<String>) {
        buffer.fill(7);
        log.push("filled".into());
    }

    fn rates(&self, weights: &HashMap<u8, f64>) -> usize {
        weights.len()
    }

    fn read(&self, succeeds: bool) -> io::Result<u8> {
        succeeds.then_some(1).ok_or_else(|| io::Error::other("broken"))
    }

    fn opaque(&self, _: Opaque) {}

    fn ids(&self) -> impl Iterator<Item = u8> {
        0..1
    }

    fn crash(&self) {
        panic!("the vault is on fire");
    }

    async fn later(&self, n: u8) -> u8 {
        n + 1
    }

    fn detached(&self, n: u8) -> BoxFuture<'static, u8> {
        Box::pin(async move { n + 2 })
    }
}

struct Shelf {
    _folder: tempfile::TempDir,
    path: PathBuf,
}

impl Shelf {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Shelf { path: folder.path().join("tapes/bank.jsonl"), _folder: folder }
    }

    fn holding(contents: impl AsRef<[u8]>) -> Self {
        let shelf = Shelf::new();
        std::fs::create_dir_all(shelf.path.parent().unwrap()).unwrap();
        std::fs::write(&shelf.path, contents).unwrap();
        shelf
    }

    fn recorder(&self) -> SpyBank<Real> {
        SpyBank::taped(&self.path, || Real(10))
    }

    fn player(&self) -> SpyBank<Real> {
        SpyBank::taped(&self.path, || panic!("a replay must not connect"))
    }

    fn text(&self) -> String {
        std::fs::read_to_string(&self.path).unwrap()
    }
}

const TWO_WITHDRAWALS: &str = r#"{"imposterize_tape":1,"trait":"Bank","signatures":{"withdraw":"(amount: u64) -> Result<u64, String>"}}
{"call":"withdraw","args":{"amount":3},"returns":{"Ok":7}}
{"call":"withdraw","args":{"amount":8},"returns":{"Err":"overdrawn"}}
"#;

fn withdraw_twice(mut bank: impl Bank) {
    assert_eq!((bank.withdraw(3), bank.withdraw(8)), (Ok(7), Err("overdrawn".into())));
}

/// `CI=true` forbids recording, so there the current test runs in a process without it.
fn recording(test: impl FnOnce()) {
    if std::env::var_os("CI").is_none() {
        return test();
    }
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command
        .args(["--exact", std::thread::current().name().unwrap()])
        .env_remove("CI")
        .output()
        .unwrap();
    assert_holds(&String::from_utf8_lossy(&output.stdout), &["ok. 1 passed"]);
}
