//! Runs random programs on mockall's mocks and on `migrated` ones, and compares all that happens.
//!
//! A program ends at its first failure, as a test does. So the comparison leaves out the one kind of
//! failure that only mockall loses: a wrong call whose panic is swallowed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::{Arc, Mutex};

use futures::executor::block_on;
use imposterize::{expectations, verify_and_clear};
use proptest::prelude::*;

use crate::support::seeded;

/// The number of the expectation that has answered. It is not `Clone`, so it can be given only once.
#[derive(Debug, PartialEq)]
pub struct Ticket(usize);

macro_rules! desk {
    ($module:ident, $attribute:meta) => {
        #[allow(dead_code, reason = "mockall generates more than this test uses")]
        mod $module {
            use super::Ticket;

            #[$attribute]
            pub trait Desk {
                fn plain(&self, key: u8) -> Ticket;
                fn provided(&self, _key: u8) -> Ticket {
                    Ticket(usize::MAX)
                }
                fn eager(&self, key: u8) -> impl Future<Output = Ticket> + Send;
                async fn lazy(&self, key: u8) -> Ticket;
            }
        }
    };
}

desk!(theirs, mockall::automock);
desk!(ours, imposterize::imposter(migrated));

#[derive(Debug, Clone, Copy)]
enum Method {
    Plain,
    Provided,
    Eager,
    Lazy,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Answer {
    Repeated,
    Once,
    Missing,
}

#[derive(Debug, Clone, Copy)]
struct Expectation {
    desk: usize,
    method: Method,
    /// The least and the most calls, or `None` for `never`.
    count: Option<(usize, usize)>,
    /// It matches the keys from the first to the second.
    keys: (u8, u8),
    sequence: Option<usize>,
    answer: Answer,
}

#[derive(Debug, Clone)]
enum Step {
    Block(Vec<Expectation>),
    /// Calls a method. A future waits in a list for one of the next two steps.
    Call(usize, Method, u8),
    AwaitNewest,
    DropOldest,
    Checkpoint(usize),
}

#[derive(Debug, PartialEq)]
enum Event {
    /// The matcher of this expectation has run.
    Matched(usize),
    Answered(Ticket),
    /// The program has got past this step.
    Passed(usize),
}

type Log = Arc<Mutex<Vec<Event>>>;
type Reply<'f> = Pin<Box<dyn Future<Output = Ticket> + 'f>>;

fn matcher(number: usize, (low, high): (u8, u8), log: &Log) -> impl Fn(&u8) -> bool + use<> {
    let log = Arc::clone(log);
    move |key| {
        log.lock().unwrap().push(Event::Matched(number));
        (low..=high).contains(key)
    }
}

/// Two mocks and two sequences of one library.
trait Library: Default {
    fn state(&mut self, block: &[(usize, Expectation)], log: &Log);
    fn call(&self, desk: usize, method: Method, key: u8) -> Reply<'_>;
    fn checkpoint(&mut self, desk: usize);
}

macro_rules! call {
    ($module:ident) => {
        fn call(&self, desk: usize, method: Method, key: u8) -> Reply<'_> {
            use $module::Desk;
            let desk = &self.desks[desk];
            match method {
                Method::Plain => Box::pin(std::future::ready(desk.plain(key))),
                Method::Provided => Box::pin(std::future::ready(desk.provided(key))),
                Method::Eager => Box::pin(desk.eager(key)),
                Method::Lazy => Box::pin(desk.lazy(key)),
            }
        }
    };
}

#[derive(Default)]
struct Mockall {
    desks: [theirs::MockDesk; 2],
    sequences: [mockall::Sequence; 2],
}

impl Library for Mockall {
    call!(theirs);

    fn state(&mut self, block: &[(usize, Expectation)], log: &Log) {
        for &(number, Expectation { desk, method, count, keys, sequence, answer }) in block {
            macro_rules! state {
                ($expect:ident, $result:expr) => {{
                    let stated = self.desks[desk].$expect().withf(matcher(number, keys, log));
                    match count {
                        Some((least, most)) => stated.times(least..=most),
                        None => stated.never(),
                    };
                    if let Some(sequence) = sequence {
                        stated.in_sequence(&mut self.sequences[sequence]);
                    }
                    match answer {
                        Answer::Repeated => stated.returning(move |_| $result),
                        Answer::Once => stated.return_once(move |_| $result),
                        Answer::Missing => stated,
                    };
                }};
            }
            match method {
                Method::Plain => state!(expect_plain, Ticket(number)),
                Method::Provided => state!(expect_provided, Ticket(number)),
                Method::Eager => state!(expect_eager, Box::pin(async move { Ticket(number) })),
                Method::Lazy => state!(expect_lazy, Ticket(number)),
            }
        }
    }

    fn checkpoint(&mut self, desk: usize) {
        self.desks[desk].checkpoint();
    }
}

struct Imposterize {
    desks: [ours::MockDesk; 2],
    sequences: [imposterize::Sequence; 2],
}

impl Default for Imposterize {
    fn default() -> Self {
        let sequences = ["first", "second"].map(imposterize::Sequence::new);
        Imposterize { desks: Default::default(), sequences }
    }
}

impl Library for Imposterize {
    call!(ours);

    fn state(&mut self, block: &[(usize, Expectation)], log: &Log) {
        // A block has to see its expectations spelt out, so the macro writes the whole of it.
        macro_rules! block {
            ($($variant:ident => $method:ident),*) => {
                expectations!({
                    for &(number, Expectation { desk, method, count, keys, sequence, answer }) in block {
                        let desk = &self.desks[desk];
                        let matches = matcher(number, keys, log);
                        let alone = imposterize::Sequence::new("alone");
                        let order = sequence.map_or(&alone, |sequence| &self.sequences[sequence]);
                        match (method, count, answer) {$(
                            (Method::$variant, None, _) => {
                                never(desk).$method(_).with(matches).in_sequence(order);
                            }
                            (Method::$variant, Some((least, most)), Answer::Repeated) => {
                                between(least, most).of(desk).$method(_).with(matches)
                                    .in_sequence(order).answers(move |_| Ticket(number));
                            }
                            (Method::$variant, Some((least, most)), Answer::Once) => {
                                between(least, most).of(desk).$method(_).with(matches)
                                    .in_sequence(order).returns(Ticket(number));
                            }
                            (Method::$variant, Some((least, most)), Answer::Missing) => {
                                between(least, most).of(desk).$method(_).with(matches).in_sequence(order);
                            }
                        )*}
                    }
                });
            };
        }
        block!(Plain => plain, Provided => provided, Eager => eager, Lazy => lazy);
    }

    fn checkpoint(&mut self, desk: usize) {
        verify_and_clear(&self.desks[desk]);
    }
}

fn run_steps<L: Library>(program: &[Step], log: &Log) {
    let note = |event| log.lock().unwrap().push(event);
    let mut library = L::default();
    let mut numbers = 0..;
    let mut steps = program.iter().enumerate().peekable();
    while steps.peek().is_some() {
        // A future borrows its mock, so it lasts only up to the next block or checkpoint.
        let mut futures = Vec::new();
        let only_borrows =
            |(_, step): &(_, &Step)| !matches!(step, Step::Block(_) | Step::Checkpoint(_));
        while let Some((index, step)) = steps.next_if(only_borrows) {
            match *step {
                Step::Call(desk, method @ (Method::Eager | Method::Lazy), key) => {
                    futures.push(library.call(desk, method, key));
                }
                Step::Call(desk, method, key) => {
                    note(Event::Answered(block_on(library.call(desk, method, key))));
                }
                Step::AwaitNewest if !futures.is_empty() => {
                    note(Event::Answered(block_on(futures.pop().unwrap())));
                }
                Step::DropOldest if !futures.is_empty() => drop(futures.remove(0)),
                _ => {}
            }
            note(Event::Passed(index));
        }
        drop(futures);
        let Some((index, step)) = steps.next() else { break };
        match step {
            Step::Block(block) => {
                library.state(&Vec::from_iter(numbers.by_ref().zip(block.iter().copied())), log);
            }
            Step::Checkpoint(desk) => library.checkpoint(*desk),
            _ => unreachable!("the inner loop takes all other steps"),
        }
        note(Event::Passed(index));
    }
}

/// What has happened, and whether the program has passed.
fn run<L: Library>(program: &[Step]) -> (Vec<Event>, bool) {
    let log = Log::default();
    let has_passed = catch_unwind(AssertUnwindSafe(|| run_steps::<L>(program, &log))).is_ok();
    let mut events = std::mem::take(&mut *log.lock().unwrap());
    // Each library runs matchers once more to write its report.
    while !has_passed && matches!(events.last(), Some(Event::Matched(_))) {
        events.pop();
    }
    (events, has_passed)
}

fn method() -> impl Strategy<Value = Method> {
    prop_oneof![
        3 => Just(Method::Plain),
        1 => Just(Method::Provided),
        2 => Just(Method::Eager),
        1 => Just(Method::Lazy),
    ]
}

fn desk() -> impl Strategy<Value = usize> {
    prop_oneof![4 => Just(0), 1 => Just(1)]
}

fn expectation() -> impl Strategy<Value = Expectation> {
    let least = prop_oneof![4 => Just(0), 3 => Just(1), 1 => Just(2_usize)];
    let count =
        (least, prop_oneof![0..2_usize, Just(99)]).prop_map(|(least, more)| (least, least + more));
    let keys = (0..2_u8, 0..3_u8).prop_map(|(low, width)| (low, low + width));
    let sequence = prop::option::weighted(0.4, prop_oneof![4 => Just(0), 1 => Just(1)]);
    let answer = prop_oneof![12 => Just(Answer::Repeated), 4 => Just(Answer::Once), 1 => Just(Answer::Missing)];
    (desk(), method(), prop::option::weighted(0.9, count), keys, sequence, answer).prop_map(
        |(desk, method, count, keys, sequence, answer)| Expectation {
            desk,
            method,
            count,
            keys,
            sequence,
            answer,
        },
    )
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let step = prop_oneof![
        4 => prop::collection::vec(expectation(), 1..5).prop_map(Step::Block),
        20 => (desk(), method(), 0..3_u8).prop_map(|(desk, method, key)| Step::Call(desk, method, key)),
        5 => Just(Step::AwaitNewest),
        1 => Just(Step::DropOldest),
        1 => desk().prop_map(Step::Checkpoint),
    ];
    prop::collection::vec(step, 1..30)
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Most random steps fail, so each is tried at the end of the program, and is kept only if it
    /// passes. That gives long programs, and tries each one's verdict at every length.
    #[test]
    fn answers_and_verdicts_are_mockalls(steps in steps()) {
        let mut program = Vec::new();
        for step in steps {
            program.push(step);
            let (events, has_passed) = run::<Mockall>(&program);
            let is_kept = events.contains(&Event::Passed(program.len() - 1));
            prop_assert_eq!(run::<Imposterize>(&program), (events, has_passed), "{:#?}", program);
            if !is_kept {
                program.pop();
            }
        }
    }
}
