//! A test for each row of a spreadsheet: `cargo test --example prices`.
//!
//! `PRICES` may name another file than `prices.csv`.

use imposterize::{assert_that, rules::timeout, runner::Runner};
use std::error::Error;
use std::path::PathBuf;
use std::time::Duration;

/// In cents. Every third of an item is free.
fn price(item: &str, count: u32) -> Option<u32> {
    let each = match item {
        "apple" => 40,
        "crème, fraîche" => 250,
        _ => return None,
    };
    Some(each * (count - count / 3))
}

pub fn main() -> Result<(), Box<dyn Error>> {
    let usual = || PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/prices.csv"));
    let path = std::env::var_os("PRICES").map_or_else(usual, PathBuf::from);
    let text = std::fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let mut runner = Runner::new().rule(timeout(Duration::from_secs(10)));
    let mut reader = csv::Reader::from_reader(&text[..]);
    for record in reader.records() {
        let record = record?;
        // A spreadsheet saves an empty row as its commas.
        if record.iter().all(str::is_empty) {
            continue;
        }
        let row = row_at(&text, record.position().map_or(0, csv::Position::byte));
        let name = format!("row {row}: {} {}", &record[1], &record[0]);
        runner = runner.test(name, move || -> Result<(), csv::Error> {
            let (item, count, total): (&str, u32, u32) = record.deserialize(None)?;
            assert_that!(price(item, count), Some(total));
            Ok(())
        });
    }
    runner.run()
}

/// The reader's own count of lines is behind after CRLF, and after blank lines.
fn row_at(text: &[u8], offset: u64) -> usize {
    let (before, after) = text.split_at(offset as usize);
    let blank = after.iter().take_while(|byte| b"\r\n".contains(byte));
    1 + before.iter().chain(blank).filter(|&&byte| byte == b'\n').count()
}
