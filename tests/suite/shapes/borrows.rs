//! Results that borrow.

use std::borrow::Cow;
use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use imposterize::prelude::*;

use super::{Draft, Ticket};
use crate::support::*;

struct Pair<'a, 'b>(&'b &'a str);

#[imposter]
#[allow(mismatched_lifetime_syntaxes)]
trait Archive {
    fn title(&self) -> &str;
    fn raw(&self) -> &[u8];
    fn find(&self, id: u32) -> Option<&Ticket>;
    fn locate(&self, key: &str) -> Result<&Path, io::Error>;
    fn all(&self) -> Vec<&Ticket>;
    fn entry(&self) -> (&str, u8);
    fn label(&self) -> &dyn Display;
    fn edit(&mut self) -> &mut Ticket;
    fn try_edit(&mut self) -> Option<&mut Ticket>;
    fn edit_both(&mut self) -> (&mut u8, &mut u8, &str);
    fn draft(&self) -> Draft<'_>;
    fn hidden(&self, key: &str) -> Cow<str>;
    fn split<'a>(&self, text: &'a str) -> Vec<&'a str>;
    fn either<'a>(&'a self, key: &'a str) -> Draft<'a>;
    fn inside<'a: 'b, 'b>(&self, draft: &'b mut Draft<'a>) -> &'b str;
    fn tied<'a>(&'a self, into: &mut Vec<&'a str>) -> Result<(), String>;
    fn two<'a: 'b, 'b>(
        &'a self,
        pair: Pair<'a, 'b>,
        hidden: &Pair,
        visit: &mut dyn Iterator<Item = &'a str>,
    ) -> Pair<'a, 'b>;
    fn shared(&self) -> &Rc<Ticket>;
    fn forever(&self) -> &'static str;
    fn trim(text: &str) -> &str;
}

#[test]
fn the_impostor_lends_what_a_line_keeps() {
    let (archive, title, ticket) = (MockArchive::new(), String::from("minutes"), Ticket(1));
    expectations! {
        allowing(archive).title().returns(&title);
        allowing(archive).raw().returns(&Vec::from([1, 2]));
        allowing(archive).find(1).returns(Some(&ticket));
        allowing(archive).find(_).returns(None);
        allowing(archive).locate("a").returns(Ok(&PathBuf::from("/a")));
        allowing(archive).all().returns(vec![&ticket, &Ticket(2)]);
        allowing(archive).entry().returns((&title, 7));
        allowing(archive).label().returns(&title);
        allowing(archive).draft().returns(Draft(&title));
        allowing(archive).hidden(_).returns(Cow::Borrowed(&title));
        allowing(archive).forever().returns("always");
        allowing(archive).shared().returns(&Rc::new(Ticket(3))).local();
    }
    assert_eq!((archive.title(), archive.raw()), (title.as_str(), &[1, 2][..]));
    assert_eq!((archive.find(1), archive.find(2)), (Some(&ticket), None));
    assert_eq!(archive.locate("a").unwrap(), Path::new("/a"));
    assert_eq!((archive.all(), archive.entry()), (vec![&Ticket(1), &Ticket(2)], ("minutes", 7)));
    assert_eq!((archive.label().to_string(), archive.draft()), (title.clone(), Draft("minutes")));
    assert_eq!(
        (&*archive.hidden("key"), archive.forever(), archive.shared().0),
        ("minutes", "always", 3)
    );
    assert!(std::ptr::eq(archive.title(), archive.clone().title()));
}

#[test]
fn many_lent_values_stay_apart() {
    let archive = MockArchive::new();
    expectations! { for id in 0..100 { one(archive).find(id).returns(Some(&Ticket(id))); } }
    assert!((0..100).all(|id| archive.find(id) == Some(&Ticket(id))));
}

#[test]
fn a_mutable_value_keeps_its_changes() {
    let (mut archive, ticket) = (MockArchive::new(), Ticket(1));
    expectations! {
        allowing(archive).edit().returns(&mut ticket);
        allowing(archive).try_edit().returns(Some(&mut Ticket(7))).local();
        one(archive).edit_both().returns((&mut 1, &mut 2, &String::from("both")));
    }
    archive.edit().0 += 1;
    assert_eq!((archive.edit().0, ticket.0), (2, 1));
    assert_eq!(archive.try_edit(), Some(&mut Ticket(7)));
    assert_eq!(archive.edit_both(), (&mut 1, &mut 2, "both"));
}

#[test]
fn a_mutable_value_stays_with_the_first_clone_to_ask() {
    fails_with(&["unexpected call: archive.edit", "moved into another clone"], || {
        let mut archive = MockArchive::new();
        expectations! { allowing(archive).edit().returns(&mut Ticket(1)); }
        let mut other = archive.clone();
        other.edit();
        swallow(|| archive.edit().0);
    });
}

#[test]
fn an_answer_may_borrow_from_the_arguments() {
    let (archive, text) = (MockArchive::new(), String::from(" a b"));
    expectations! {
        one(archive).split(" a b").answers(|text| text.split_whitespace().collect());
        one(archive).either(_).answers(|key| Draft(key));
        one(archive).inside(|draft| draft.0.len() == 4).answers(|draft| draft.0);
        one(MockArchive::statics()).trim(_).answers(|text| text.trim());
    }
    assert_eq!(archive.split(&text), ["a", "b"]);
    assert_eq!(archive.either(&text), Draft(&text));
    assert_eq!(archive.inside(&mut Draft(&text)), text);
    assert_eq!(MockArchive::trim(&text), "a b");
}

#[test]
fn assert_thrown_works_on_borrows() {
    let mut archive = MockArchive::new();
    expectations! {
        one(archive).locate(_).returns(Err(io::Error::other("lost")));
        one(archive).tied(_).returns(Err("untied".into()));
        one(archive).edit().panics("locked");
        one(archive).either(_).panics("neither");
        one(archive).hidden(_).panics("hidden");
    }
    assert_thrown!("lost").when(&archive).locate("a");
    assert_thrown!("untied").when(&archive).tied(&mut Vec::new());
    assert_thrown!("locked").when(&mut archive).edit();
    assert_thrown!("neither").when(&archive).either("a");
    assert_thrown!("hidden").when(&archive).hidden("a");
}
