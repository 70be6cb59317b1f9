//! Tapes as editors, merges and accidents leave them.

use super::*;

#[test]
fn harmless_changes_replay_the_same() {
    let reordered = TWO_WITHDRAWALS
        .replace(
            r#""imposterize_tape":1,"trait":"Bank""#,
            r#""trait": "Bank", "imposterize_tape": 1"#,
        )
        .replace(
            r#""call":"withdraw","args":{"amount":3}"#,
            r#""args":{"amount":3},"call":"withdraw""#,
        );
    for text in [
        TWO_WITHDRAWALS.replace('\n', "\r\n"),
        format!("\u{FEFF}{TWO_WITHDRAWALS}"),
        format!("\n{}", TWO_WITHDRAWALS.replace('\n', " \n\n\t\n")),
        TWO_WITHDRAWALS.trim_end().to_owned(),
        reordered,
    ] {
        withdraw_twice(Shelf::holding(text).player());
    }
}

#[test]
fn damage_is_reported_with_its_line_and_a_remedy() {
    let changed = |from, to| TWO_WITHDRAWALS.replacen(from, to, 1).into_bytes();
    let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{bom}{TWO_WITHDRAWALS}").encode_utf16().flat_map(bytes).collect()
    };
    let cases: Vec<(Vec<u8>, usize, &str)> = vec![
        (TWO_WITHDRAWALS.as_bytes()[..TWO_WITHDRAWALS.len() - 9].into(), 3, "cut short"),
        (changed(":3}", ":3]"), 2, "garbled at column"),
        (changed("{\"call\"", "<<<<<<< HEAD\n{\"call\""), 2, "merge conflict"),
        (changed("{\"call\"", "[]\n{\"call\""), 2, "not a JSON object"),
        (changed("\"returns\"", "\"return\""), 2, "neither \"returns\" nor \"panics\""),
        (changed("\"returns\"", "\"extra\":1,\"returns\""), 2, "\"extra\" does not belong"),
        (changed("\"Bank\"", "\"Shop\""), 1, "a tape of `Shop`, not of `Bank`"),
        (changed("tape\":1", "tape\":2"), 1, "upgrade imposterize"),
        (changed("imposterize_tape", "other"), 1, "not the header"),
        (changed("amount: u64", "amount: u32"), 1, "the signature of `withdraw` has changed"),
        (
            changed("{\"Ok\":7}", "{\"Ok\":\"7\"}"),
            2,
            "the result cannot be read as a `Result<u64, String>`",
        ),
        (utf16("\u{FEFF}", u16::to_le_bytes), 1, "UTF-16"),
        (utf16("", u16::to_be_bytes), 1, "UTF-16"),
        ([TWO_WITHDRAWALS.as_bytes(), b"\xE9"].concat(), 4, "not UTF-8"),
        ([TWO_WITHDRAWALS.as_bytes(), &vec![b'x'; 17 << 20]].concat(), 4, "longer than the 16 MiB"),
        ([TWO_WITHDRAWALS.as_bytes(), &vec![b'['; 100_000]].concat(), 4, "garbled"),
        (Vec::new(), 1, "the file is empty"),
    ];
    for (bytes, line, why) in cases {
        let shelf = Shelf::holding(&bytes);
        fails_with(&[&format!("bank.jsonl:{line}"), why, "IMPOSTERIZE_TAPE=record"], || {
            withdraw_twice(shelf.player())
        });
        assert!(std::fs::read(&shelf.path).unwrap() == bytes);
    }
}
