//! Theories about a bowling game: `cargo test --example bowling`.
//!
//! The game has a bug that the chosen points miss, and that exploration finds.

use imposterize::prelude::*;

/// One frame, without bonuses.
#[derive(Default)]
struct Frame {
    rolls: Vec<u8>,
}

impl Frame {
    fn roll(&mut self, pins: u8) -> Result<(), &'static str> {
        // The bug: it should compare with the pins that are left standing.
        if pins > 10 || self.is_over() {
            return Err("impossible roll");
        }
        self.rolls.push(pins);
        Ok(())
    }

    fn is_over(&self) -> bool {
        self.rolls.len() == 2 || self.score() == 10
    }

    fn score(&self) -> u8 {
        self.rolls.iter().sum()
    }
}

#[theory]
fn a_roll_adds_its_pins(pins: u8) {
    let mut frame = Frame::default();
    assume_ok!(frame.roll(pins));
    assert_that!(frame.score(), pins);
}

#[theory]
fn only_a_strike_ends_a_frame_at_once(#[points_from(0..=10)] pins: u8) {
    let mut frame = Frame::default();
    assume_ok!(frame.roll(pins));
    assert_eq!(frame.is_over(), pins == 10);
}

#[theory]
fn a_frame_has_ten_pins(#[points(0, 3, 10)] first: u8, #[points(0, 7)] second: u8) {
    assert_that!(score_of(first, second), le(10));
}

#[theory(explore = 100_000)]
#[should_panic(expected = "exploration found this case")]
fn exploration_finds_an_impossible_roll(#[points(0, 3, 10)] first: u8, #[points(0, 7)] second: u8) {
    assert_that!(score_of(first, second), le(10));
}

/// Refused rolls count for nothing.
fn score_of(first: u8, second: u8) -> u8 {
    let mut frame = Frame::default();
    let _refusals = [first, second].map(|pins| frame.roll(pins));
    frame.score()
}

fn main() {
    println!(
        "Rolls of 7 and 4 score {} in a frame of ten pins. To see a theory find that:",
        score_of(7, 4)
    );
    println!("  cargo test --example bowling -- --nocapture");
}
