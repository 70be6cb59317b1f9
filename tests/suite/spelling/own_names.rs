//! Functions of the user's that are named like a matcher or a count.

use std::sync::Arc;

use super::*;

#[derive(Debug, Clone, PartialEq)]
struct Reply(String);

#[derive(Debug, PartialEq)]
struct Filter<T>(&'static str, T);

#[derive(Debug, PartialEq)]
struct Envelope(Reply);

impl Reply {
    fn or(&self, other: &str) -> Reply {
        Reply(format!("{} or {other}", self.0))
    }
}

#[imposter(name = Mocked)]
trait Socket {
    fn send(&self, reply: Reply);
    fn post(&self, envelope: Envelope);
    fn find(&self, filter: Filter<&'static str>);
    fn all(&self, replies: Vec<Reply>);
}

fn reply(text: &str) -> Reply {
    Reply(text.to_owned())
}

#[test]
fn a_function_gets_its_inputs_as_they_are_written() {
    use reply as ok;
    fn eq<T>(column: &'static str, value: T) -> Filter<T> {
        Filter(column, value)
    }
    fn some(text: Option<&str>) -> Reply {
        reply(text.unwrap_or_default())
    }
    fn is_one_of(texts: [&str; 2]) -> Reply {
        reply(&texts.concat())
    }

    let body = String::from("a");
    let name = "a";
    let maybe = Some(name);
    takes!(send(ok(&body)): reply("a"), not reply("b"));
    takes!(send(ok(body.as_str()).or(name)): reply("a or a"), not reply("a"));
    takes!(send(some(maybe)): reply("a"), not reply(""));
    takes!(send(is_one_of([&body, name])): reply("aa"), not reply("a"));
    takes!(find(eq("name", name)): Filter("name", "a"), not Filter("name", "b"));
    takes!(post(Envelope(ok(&body))): Envelope(reply("a")), not Envelope(reply("b")));
    takes!(all(has_item(ok(&body))): vec![reply("a")], not vec![reply("b")]);
}

#[test]
fn so_does_one_whose_namesake_has_a_rule_of_its_own() {
    use {reply as contains, reply as is_a};
    fn same_instance(text: &Arc<String>) -> Reply {
        reply(text)
    }

    let shared = Arc::new(String::from("a"));
    takes!(send(contains("a")): reply("a"), not reply("ab"));
    takes!(send(is_a("a")): reply("a"), not reply("b"));
    takes!(send(same_instance(&shared)): reply("a"), not reply("b"));
}

#[test]
fn it_may_return_a_matcher() {
    fn ok(text: &str) -> impl Matcher<Reply> + use<> {
        eq(reply(text))
    }
    let body = String::from("a");
    takes!(send(ok(&body)): reply("a"), not reply("b"));
}

#[cfg(feature = "googletest")]
#[test]
fn a_matcher_of_another_library_still_gets_a_copy() {
    #[imposter(name = Mocked)]
    trait Counter {
        fn add(&self, step: u8);
    }
    let step = 2;
    takes!(add(from_googletest(googletest::matchers::eq(&step))): 2, not 3);
}

#[test]
fn assert_thrown_compares_its_value_with_the_error() {
    use {reply as contains, reply as eq, reply as not};
    let fails = || Err::<(), _>(reply("ab"));
    assert_thrown!(contains("ab"), fails());
    assert_thrown!(eq("ab"), fails());
    assert_thrown!(not("ab").or("c"), Err::<(), _>(reply("ab or c")));
    fails_with(&["`assert_thrown!` failed"], || assert_thrown!(contains("a"), fails()));
}

#[test]
fn a_statement_that_resembles_an_expectation_is_ordinary_code() {
    use std::iter::once;
    fn done(text: &mut String) -> &mut String {
        text
    }

    let socket = Mocked::new();
    let mut text = String::new();
    expectations!({
        done(&mut text).push('a');
        let count = if text.is_empty() { 0 } else { once(1).count() };
        exactly(count).of(socket).send(reply(&text));
    });
    socket.send(reply("a"));
}

#[test]
fn its_inputs_are_still_coerced() {
    fn some(text: Option<&str>) -> Reply {
        reply(text.unwrap_or_default())
    }
    let body = String::from("a");
    takes!(send(some(Some(&body))): reply("a"), not reply(""));
}

#[test]
fn a_struct_that_holds_its_result_is_compared_by_its_own_partial_eq() {
    #[derive(Debug)]
    struct Mail<'a> {
        to: &'a str,
        body: Option<Reply>,
    }

    impl PartialEq for Mail<'_> {
        fn eq(&self, other: &Self) -> bool {
            self.to.eq_ignore_ascii_case(other.to) && self.body == other.body
        }
    }

    #[imposter(name = Mocked)]
    trait Post {
        fn send(&self, mail: Mail<'_>);
    }

    use reply as message;
    let mail = |to, body| Mail { to, body: Some(reply(body)) };
    takes!(send(Mail { to: "ann", body: Some(message("a")) }): mail("ANN", "a"), not mail("ann", "b"));
    takes!(send(Mail { to: "ann".into(), body: anything() }): mail("ann", "a"), not mail("ANN", "a"));
}

#[test]
fn that_partial_eq_may_be_stricter_than_its_fields() {
    #[derive(Debug)]
    struct Token(Arc<u8>);

    impl PartialEq for Token {
        fn eq(&self, other: &Self) -> bool {
            Arc::ptr_eq(&self.0, &other.0)
        }
    }

    fn ok(number: u8) -> Arc<u8> {
        Arc::new(number)
    }

    fails_with(&["like `Token(ok(1))`"], || assert_that!(Token(ok(1)), Token(ok(1))));
}

#[test]
fn it_may_return_the_predicate_of_with() {
    fn eq(text: &'static str) -> impl Fn(&Reply) -> bool {
        move |reply| reply.0 == text
    }
    let socket = Mocked::new();
    expectations! { one(socket).send(_).with(eq("a")); }
    fails_with(&["do not satisfy"], || socket.send(reply("b")));
    take_failures(&socket);
    socket.send(reply("a"));
}

#[test]
fn a_full_range_in_an_ordinary_statement_is_no_hole() {
    let socket = Mocked::new();
    let mut selections = Vec::new();
    expectations!({
        selections.push((.., 0));
        exactly(selections.len()).of(socket).send(_);
    });
    socket.send(reply("a"));
}
