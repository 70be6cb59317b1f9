use imposterize::prelude::*;

struct Colour;

#[derive(DataPoints)]
struct Pen(Colour);

#[derive(DataPoints)]
struct Chain(Option<Box<Chain>>);

#[theory]
fn empty_list(#[points()] n: u8) {}

#[theory(dept = 3)]
fn unknown_option(n: u8) {}

#[theory]
async fn without_a_runtime(flag: bool) {
    let _ = flag;
}

#[rules(repeat(2))]
fn with_a_parameter(_n: u8) {}

#[rules(3)]
fn not_a_rule() {}

#[theory]
struct NotAFunction;

fn main() {}
