//! `as_dyn`

use std::sync::Arc;

use super::*;

mod geometry {
    pub trait Shape {
        fn area(&self) -> u32;
        fn grow(&mut self);
    }
}

use geometry::Shape;

struct Square(u32);

impl Shape for Square {
    fn area(&self) -> u32 {
        self.0 * self.0
    }

    fn grow(&mut self) {
        self.0 += 1;
    }
}

#[imposter(record, as_dyn(geometry::Shape))]
trait Canvas {
    fn draw(&self, shape: impl Shape) -> u32;
    fn lent<S: Shape + 'static>(&self, shape: &S) -> u32;
    fn change<S: Shape>(&self, shape: &mut S);
    async fn later(&self, shape: impl Shape + Send + Sync) -> u32;
    fn optional(&self, shape: Option<&impl Shape>) -> u32;
    fn fallible<S: Shape>(&self, shape: Result<S, u8>) -> u32;
    fn many<S: Shape>(&self, lent: &[S], owned: Vec<Arc<S>>) -> u32;
    fn back<S: Shape>(&self, shape: S) -> S;
    fn of_any_size<S: Shape + ?Sized>(&self, shape: &S);
}

#[imposter(extends(Canvas))]
trait Window: Canvas {}

#[test]
fn lines_see_a_dyn_reference() {
    let window = MockWindow::new();
    expectations! {
        one(window).draw(|shape| shape.area() == 9).answers(|shape| shape.area() + 1);
        one(window).lent(|shape| shape.area() == 4).answers(|shape| shape.area());
        one(window).change(_).answers(|shape| shape.grow());
        one(window).later(_).answers(async |shape| shape.area());
        one(window).back(|shape| shape.area() == 1).answers(|shape| shape);
        one(window).of_any_size(_);
    }
    let mut square = Square(1);
    window.change(&mut square);
    window.of_any_size(&square as &dyn Shape);
    assert_eq!((window.draw(Square(3)), window.lent(&square)), (10, 4));
    assert_eq!((block_on(window.later(Square(5))), window.back(Square(1)).0), (25, 1));
}

#[test]
fn also_inside_other_types() {
    let canvas = MockCanvas::new();
    expectations! {
        one(canvas).optional(Some(|shape| shape.area() == 4)).returns(1);
        one(canvas).optional(None).returns(2);
        one(canvas).fallible(Ok(_)).answers(|shape| shape.unwrap().area());
        one(canvas).fallible(Err(7)).returns(4);
        one(canvas).many(_, _).answers(|lent, owned| lent.iter().chain(&owned).map(|s| s.area()).sum());
    }
    assert_eq!((canvas.optional(Some(&Square(2))), canvas.optional(None::<&Square>)), (1, 2));
    assert_eq!((canvas.fallible(Ok(Square(3))), canvas.fallible(Err::<Square, _>(7))), (9, 4));
    assert_eq!(canvas.many(&[Square(1)], vec![Arc::new(Square(2))]), 5);
}

#[test]
fn another_shape_is_refused() {
    fails_with(&["shape differs"], || {
        let canvas = MockCanvas::new();
        expectations! { allowing(canvas).draw(|shape| shape.area() == 9); }
        canvas.draw(Square(4))
    });
}
