//! Parameters of every kind.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::io;
use std::rc::Rc;
use std::sync::{Mutex, MutexGuard};

use imposterize::prelude::*;

use super::{Draft, Ticket};
use crate::support::*;

#[imposter]
trait Desk {
    fn annotate(&self, note: Option<&str>, tags: &[&str], text: Cow<'_, str>);
    fn review(&self, draft: &Draft);
    fn print(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result;
    fn scan(&self, into: &mut [u8]) -> io::Result<usize>;
    fn file(&self, value: Opaque, guard: MutexGuard<'_, Ticket>, shared: Rc<Ticket>);
    fn delegate(
        &self,
        title: &dyn Display,
        visit: &mut dyn FnMut(&Ticket),
        job: Box<dyn FnOnce() + Send>,
    );
    fn skip(&self, _: u8, _: u8);
    fn r#move(&self, r#in: u8);
    fn sum(&self, (a, b): (u8, u8), mut start: u8) -> u8 {
        start += a + b;
        start
    }
    unsafe fn poke(&self, at: *mut u8) -> *const u8;
    #[expect(clippy::too_many_arguments)]
    fn many(
        &self,
        a: u8,
        b: u8,
        c: u8,
        d: u8,
        e: u8,
        f: u8,
        g: u8,
        h: u8,
        i: u8,
        j: u8,
        k: u8,
        l: u8,
        m: u8,
        n: u8,
    );
}

#[test]
fn nested_and_hidden_lifetimes() {
    let (desk, text) = (MockDesk::new(), String::from("text"));
    expectations! {
        one(desk).annotate(Some("text"), &["text"], "text");
        one(desk).review(Draft("text"));
        one(desk).review(|draft| draft.0.len() == 2);
    }
    desk.annotate(Some(&text), &[&text], Cow::Borrowed(&text));
    desk.review(&Draft(&text));
    desk.review(&Draft(&text[..2]));
}

#[test]
fn mutable_and_invariant_parameters() {
    struct Shown(MockDesk);
    impl Display for Shown {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.0.print(f)
        }
    }
    let (desk, mut buffer) = (MockDesk::new(), [0; 2]);
    expectations! {
        one(desk).print(|out| out.alternate()).answers(|out| out.write_str("printed"));
        one(desk).scan(has_len(2)).answers(|into| { into[1] = 9; Ok(2) });
    }
    assert_eq!((desk.scan(&mut buffer).unwrap(), buffer), (2, [0, 9]));
    assert_eq!(format!("{:#}", Shown(desk)), "printed");
}

#[test]
fn types_without_traits() {
    let (desk, ticket) = (MockDesk::new(), Mutex::new(Ticket(1)));
    expectations! { one(desk).file(_, |guard| guard.0 == 1, |shared| shared.0 == 2).answers(|_, mut guard, _| guard.0 = 5); }
    desk.file(Opaque, ticket.lock().unwrap(), Rc::new(Ticket(2)));
    assert_eq!(*ticket.lock().unwrap(), Ticket(5));
}

#[test]
fn trait_objects() {
    let (desk, mut seen, (done, finished)) = (MockDesk::new(), 0, std::sync::mpsc::channel());
    expectations! { one(desk).delegate(displays_as("7"), _, _).answers(|_, visit, job| { visit(&Ticket(3)); job() }); }
    desk.delegate(&7, &mut |ticket| seen = ticket.0, Box::new(move || done.send("done").unwrap()));
    assert_eq!((seen, finished.try_recv()), (3, Ok("done")));
}

#[test]
fn unusual_names_and_patterns() {
    let desk = MockDesk::new();
    assert_eq!(desk.sum((1, 2), 3), 6);
    expectations! {
        one(desk).skip(1, 2);
        one(desk).r#move(3);
        one(desk).sum((1, _), 3).returns(0);
        one(desk).many(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14);
    }
    fails_with(&["argument 2 differs"], || desk.skip(1, 3));
    fails_with(&["desk.move(4)", "in differs"], || desk.r#move(4));
    take_failures(&desk);
    desk.skip(1, 2);
    desk.r#move(3);
    desk.many(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14);
    assert_eq!(desk.sum((1, 2), 3), 0);
}

#[test]
fn raw_pointers() {
    let (desk, mut byte) = (MockDesk::new(), 0);
    expectations! { allowing(desk).poke(|at| !at.is_null()).answers(|at| at.cast_const()).panics("again"); }
    // SAFETY: the impostor does not follow the pointer.
    unsafe {
        assert_eq!(desk.poke(&raw mut byte), &raw const byte);
        assert_thrown!("again").when(&desk).poke(&raw mut byte);
    }
}
