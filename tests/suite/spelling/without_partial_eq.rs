//! Structs and variants that are spelt out as plain values, with or without `PartialEq`.

use std::fmt::{self, Formatter};
use std::io;
use std::ops::Bound;

use super::*;

#[derive(Debug)]
#[expect(dead_code, reason = "the `io::Error` only rules out `PartialEq`")]
enum Error {
    NotFound(u64),
    Gone(u64),
    Invalid { field: String, at: (u8, u8) },
    Frozen,
    Closed,
    Caused(Option<Cause>),
    Several(Vec<Cause>),
    Io(io::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl std::error::Error for Error {}

/// Has no trait but `Debug`.
#[derive(Debug)]
struct Cause(u8);

/// Equals any name that differs only in case.
#[derive(Debug)]
struct Name(String);

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(&other.0)
    }
}

#[derive(Debug)]
struct Login(Name);

#[imposter(name = Mocked)]
trait Log {
    fn error(&self, error: Error);
    fn borrowed(&self, error: &Error);
    fn boxed(&self, error: Box<Error>);
    fn causes(&self, causes: &[Cause]);
    fn name(&self, name: Name);
    fn login(&self, login: Login);
    fn opaque(&self, value: Opaque);
    fn number(&self, number: u8);
}

fn invalid(field: &str, at: (u8, u8)) -> Error {
    Error::Invalid { field: field.to_owned(), at }
}

#[test]
fn it_is_compared_field_by_field() {
    let id = 7;
    takes!(error(Error::NotFound(id)): Error::NotFound(7), not Error::NotFound(8), not Error::Gone(7));
    takes!(error(Error::Frozen): Error::Frozen, not Error::Closed);
    takes!(error(Error::Invalid { field: "age".into(), at: (1, 2) }):
        invalid("age", (1, 2)), not invalid("name", (1, 2)), not invalid("age", (1, 3)));
    takes!(error(Error::Invalid { field: "age", at: (1, 2) }): invalid("age", (1, 2)), not invalid("", (1, 2)));
    takes!(borrowed(&Error::NotFound(7)): &Error::NotFound(7), not &Error::NotFound(8));
    takes!(boxed(Error::NotFound(7)): Box::new(Error::NotFound(7)), not Box::new(Error::Frozen));
    takes!(opaque(Opaque): Opaque);
}

#[test]
fn so_is_what_it_holds() {
    takes!(error(Error::Caused(Some(Cause(1)))):
        Error::Caused(Some(Cause(1))), not Error::Caused(Some(Cause(2))), not Error::Caused(None));
    takes!(error(Error::Caused(None)): Error::Caused(None), not Error::Caused(Some(Cause(2))));
    takes!(error(Error::Several(vec![Cause(1)])):
        Error::Several(vec![Cause(1)]), not Error::Several(vec![Cause(1), Cause(1)]));
}

#[test]
fn it_stands_inside_a_matcher() {
    takes!(causes(has_item(Cause(2))): &[Cause(1), Cause(2)], not &[Cause(1)]);
    takes!(causes(elements_are![Cause(1), ne(Cause(1))]): &[Cause(1), Cause(2)], not &[Cause(1), Cause(1)]);
}

#[test]
fn assertions_take_it_and_show_the_difference() {
    let find = |id| Err::<(), _>(Error::NotFound(id));
    assert_thrown!(Error::NotFound(7), find(7));
    assert_that!(find(7), Err(Error::NotFound(7)));
    assert_that!(find(7), err(Error::NotFound(7)));
    fails_with(&["equal to NotFound(7)", "NotFound(8)"], || {
        assert_thrown!(Error::NotFound(7), find(8))
    });
    fails_with(&["equal to Frozen"], || assert_that!(Error::Closed, Error::Frozen));
}

#[test]
fn a_type_that_has_partial_eq_is_compared_by_it() {
    let name = |text: &str| Name(text.to_owned());
    takes!(name(Name("ann".into())): name("ANN"), not name("bob"));
    takes!(login(Login(Name("ann".into()))): Login(name("ANN")), not Login(name("bob")));
}

#[test]
fn a_struct_may_still_be_a_matcher_or_equal_another_type() {
    struct Near(u8);

    impl Matcher<u8> for Near {
        fn matches(&self, actual: &u8) -> bool {
            actual.abs_diff(self.0) <= 1
        }

        fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
            write!(f, "near {}", self.0)
        }
    }

    struct Dozens(u8);

    impl PartialEq<Dozens> for u8 {
        fn eq(&self, other: &Dozens) -> bool {
            *self == other.0 * 12
        }
    }

    takes!(number(Near(5)): 6, not 7);
    takes!(number(not(Near(5))): 7, not 6);
    takes!(number(Dozens(2)): 24, not 2);
}

#[test]
fn values_that_a_pattern_cannot_take_apart_still_compile() {
    #[derive(Debug, Clone, Copy, PartialEq)]
    #[repr(C, packed)]
    struct Header {
        kind: u8,
        length: u32,
    }

    #[derive(Debug, PartialEq)]
    struct Frame(Header, String);

    impl Drop for Frame {
        fn drop(&mut self) {}
    }

    #[derive(Debug, PartialEq)]
    struct View<'a>(&'a str);

    let header = Header { kind: 1, length: 2 };
    assert_that!(header, Header { kind: 1, length: 2 });
    assert_that!(header, not(Header { kind: 2, ..header }));
    assert_that!(Frame(header, String::new()), Frame(Header { kind: 1, length: 2 }, String::new()));
    assert_that!(View("7"), View(&7.to_string()));
    assert_that!(Bound::<String>::Unbounded, Bound::Unbounded);
}

#[test]
fn a_field_is_still_coerced_and_inferred() {
    #[derive(Debug, PartialEq)]
    struct Row<'a> {
        name: &'a str,
        cells: Option<Box<[u8]>>,
        total: u64,
    }

    fn zero<T: Default>() -> T {
        T::default()
    }

    let name = &String::from("a");
    let cells = Box::new([1]);
    let row = Row { name, cells: Some(cells.clone()), total: 0 };
    assert_that!(row, Row { name, cells: Some(cells), total: zero() });
}

#[test]
fn a_matcher_of_the_users_stands_in_a_variant_that_has_two_dots() {
    fn is_even() -> impl Matcher<u64> {
        satisfies("even", |number: &u64| number.is_multiple_of(2))
    }
    takes!(error(Error::NotFound(is_even(), ..)): Error::NotFound(2), not Error::NotFound(3));
}

#[test]
fn it_may_have_a_lifetime() {
    #[derive(Debug)]
    struct Word<'a>(&'a str);

    #[imposter(name = Mocked)]
    trait Parser {
        fn take(&self, word: Word<'_>);
    }
    takes!(take(Word("a")): Word("a"), not Word("b"));
}

#[test]
fn it_may_be_the_cause_of_an_error() {
    let wrapped = |error: Error| Err::<(), _>(anyhow::Error::new(error).context("loading"));
    assert_thrown!(caused_by::<Error>(Error::NotFound(7)), wrapped(Error::NotFound(7)));
    assert_thrown!(caused_by::<Error>(Error::Frozen), wrapped(Error::Frozen));
    fails_with(&["Closed"], || {
        assert_thrown!(caused_by::<Error>(Error::Frozen), wrapped(Error::Closed))
    });
}
