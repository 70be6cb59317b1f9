//! What rust-analyzer shows and offers. It needs `rustup component add rust-analyzer rust-src`.

mod server;

use serde_json::Value;
use server::Server;

const FILE: &str = r#"use imposterize::prelude::*;

pub struct Parcel { pub grams: u32 }

#[imposter]
pub trait Post {
    /// Hands a parcel over.
    fn send(&mut self, parcel: &Parcel, address: &str) -> bool;
    fn opens_at() -> u8;
    fn keep<const DAYS: usize>(&self);
}

#[imposter]
pub trait Door { fn shut(&self); }

#[imposter]
pub trait Lid { fn shut(&self); }

#[imposter(extends(Door, Lid))]
pub trait Locker: Door + Lid {}

imposterize::declare_mock! {
    pub Van { pub fn load(&self); }
}

pub fn sends() {
    let mut post = MockPost::new();
    let town = "Ely";
    expectations!({
        one(post).send(Parcel { grams: gt(1) }, town).returns(true);
        allowing(MockPost::statics()).opens_at().returns(9);
        at_most(3_u32).of(post).keep::<2>();
        allowing(MockLocker::new() as Lid).shut();
        allowing(MockVan::new()).load();
        // typing
    });
    post.send(&Parcel { grams: 2 }, town);
}
"#;

/// The file with the cursor at the `$` of `marked`, a piece of its text.
fn at(marked: &str) -> String {
    FILE.replacen(&marked.replace('$', ""), marked, 1)
}

fn typing(text: &str) -> String {
    FILE.replace("// typing", text)
}

fn lines_of(places: &Value) -> Vec<&'static str> {
    let numbers =
        places.as_array().unwrap().iter().map(|place| place["range"]["start"]["line"].as_u64());
    numbers.map(|number| FILE.lines().nth(number.unwrap() as usize).unwrap().trim()).collect()
}

fn assert_hover(server: &mut Server, marked: &str, wanted: &str) {
    let text = server.ask("hover", &at(marked))["contents"].to_string();
    assert!(text.contains(wanted) && !text.contains("__"), "{marked}: {text}");
}

fn assert_offers(server: &mut Server, typed: &str, wanted: &str) {
    let reply = server.ask("completion", &typing(typed));
    let names = reply["items"]
        .as_array()
        .expect(typed)
        .iter()
        .map(|item| item["filterText"].as_str().unwrap());
    let names = Vec::from_iter(names);
    assert!(names.contains(&wanted), "{typed}: {names:?}");
    assert!(
        !typed.contains(".$") || !names.iter().any(|name| name.starts_with("__")),
        "{typed}: {names:?}"
    );
}

/// One test asks every question, since the server takes a while to start.
#[test]
#[ignore = "it needs rust-analyzer"]
fn a_block_reads_as_calls_of_the_users_own_methods() {
    let server = &mut Server::with_file(FILE);
    assert_eq!(server.ask("diagnostic", &at("$use"))["items"], serde_json::json!([]));
    let errors = server.ask("diagnostic", &typing("once(post).send(_, _);$")).to_string();
    assert!(errors.contains("`once` is not a count"), "{errors}");

    assert_hover(server, "trait Po$st", "trait Post");
    assert_hover(server, "(post).se$nd", "Hands a parcel over.");
    assert_hover(server, "(post).se$nd", "address: &str");
    assert_hover(server, "}, to$wn).returns", "let town");
    assert_hover(server, "on$e(post)", "exactly one call");
    assert_hover(server, ".ret$urns(true)", "Answers with a value");
    assert_eq!(lines_of(&server.ask("definition", &at(").opens$_at"))), ["fn opens_at() -> u8;"]);
    let signature = server.ask("signatureHelp", &typing("one(post).send(_,$);")).to_string();
    assert!(signature.contains("parcel: &Parcel, address: &str"), "{signature}");

    let renamed = [
        ("fn se$nd", 3),
        ("(post).se$nd", 3),
        ("post.se$nd", 3),
        ("Lid).sh$ut", 2),
        ("fn lo$ad", 2),
    ];
    for (marked, places) in renamed {
        let reply = server.ask("rename", &at(marked));
        let edits = &reply["documentChanges"][0]["edits"];
        assert_eq!(lines_of(edits).len(), places, "{marked}: {reply}");
    }

    assert_offers(server, "at_m$", "at_most");
    assert_offers(server, "exactly(2).$", "of");
    assert_offers(server, "one(post).$", "send");
    assert_offers(server, "one(MockLocker::new() as Door).$", "shut");
    assert_offers(server, "one(post).send(_, String::$);", "new");
    assert_offers(server, "one(post).send($);", "town");
    assert_offers(server, "one(post).send(|parcel| parcel.$, _);", "grams");
    assert_offers(server, "one(post).send(_, _).$", "answers");
    assert_offers(server, "one(post).send(_, _).answers(|parcel, _| parcel.$);", "grams");
}
