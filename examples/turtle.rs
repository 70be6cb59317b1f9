//! Sequences and states: a square is drawn side by side, and only while the pen is down.

use std::panic::catch_unwind;

use imposterize::prelude::*;

#[imposter]
trait Turtle {
    fn pen_down(&self);
    fn pen_up(&self);
    fn forward(&self, steps: u32);
    fn turn(&self, degrees: i32);
}

#[imposter]
trait Gallery {
    fn hang(&self, title: &str);
}

fn draw_square(turtle: &dyn Turtle, gallery: &dyn Gallery) {
    turtle.pen_down();
    for _ in 0..4 {
        turtle.forward(10);
        turtle.turn(90);
    }
    turtle.pen_up();
    gallery.hang("a square");
}

fn forgets_the_pen(turtle: &dyn Turtle, _: &dyn Gallery) {
    turtle.forward(10);
}

fn check(artist: fn(&dyn Turtle, &dyn Gallery)) {
    let (turtle, gallery) = (MockTurtle::new(), MockGallery::new());
    let (pen, finishing) = (States::new("pen", "up"), Sequence::new("finishing"));
    expectations! {
        one(turtle).pen_down().then(pen.is("down"));
        in_order! {
            for _ in 0..4 {
                one(turtle).forward(10).when(pen.is("down"));
                one(turtle).turn(90);
            }
            one(turtle).pen_up().then(pen.is("up")).in_sequence(&finishing);
        }
        one(gallery).hang(contains("square")).in_sequence(&finishing);
    }
    artist(&turtle, &gallery);
}

fn main() {
    check(draw_square);

    std::panic::set_hook(Box::new(|_| ()));
    let mistake = catch_unwind(|| check(forgets_the_pen)).expect_err("the pen is up");
    println!("The square passed. This is the report for an artist who forgets the pen:\n");
    println!("{}", mistake.downcast_ref::<String>().expect("a report is a `String`"));
}
