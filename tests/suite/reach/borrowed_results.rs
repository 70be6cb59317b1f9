//! Owned values for results that borrow from `self`.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use futures::future::BoxFuture;

use super::*;

trait Codec {
    fn level(&self) -> u8;
}

struct Gzip(u8);

impl Codec for Gzip {
    fn level(&self) -> u8 {
        self.0
    }
}

fn gzip(level: u8) -> Box<dyn Codec + Send + Sync> {
    Box::new(Gzip(level))
}

#[imposter(record)]
trait Directory {
    fn name(&self, id: u32) -> &str;
    fn user(&mut self) -> &User;
    fn nickname(&self, id: u32) -> Option<&str>;
    fn read(&self, id: u32) -> io::Result<&[u8]>;
    async fn later(&self, id: u32) -> &str;
    fn boxed(&self, id: u32) -> BoxFuture<'_, Option<&str>>;
    fn codec(&self) -> &dyn Codec;
    fn any_codec(&self) -> Option<&dyn Codec>;
    fn ids(&self) -> Box<dyn Iterator<Item = &u32> + '_>;
    fn entries(&self) -> io::Result<impl Iterator<Item = (&u32, &String)>>;
    fn pick<'a>(&'a self, fallback: &'a str) -> &'a str;
}

#[imposter(extends(Directory))]
trait Server: Directory {}

#[test]
fn a_returned_value_is_kept_and_lent() {
    let (mut server, nickname) = (MockServer::new(), Some(String::from("c")));
    expectations! {
        allowing(server).name(1).returns(1.to_string());
        one(server).user().returns(ann());
        allowing(server).nickname(1).returns(Some(String::from("b")));
        allowing(server).nickname(2).returns(nickname);
        one(server).read(1).returns(Ok(vec![1, 2]));
        allowing(server).later(1).returns(String::from("d"));
    }
    assert!(std::ptr::eq(server.name(1), server.name(1)));
    assert_eq!(server.user(), &ann());
    assert_eq!([1, 2, 2].map(|id| server.nickname(id)), [Some("b"), Some("c"), Some("c")]);
    assert_eq!((server.read(1).unwrap(), block_on(server.later(1))), (&[1, 2][..], "d"));
}

fn user_name(id: u32) -> String {
    format!("user-{id}")
}

#[test]
fn so_is_a_computed_one() {
    let (directory, known) = (MockDirectory::new(), BTreeMap::from([(1, String::from("a"))]));
    expectations! {
        one(directory).name(1).answers(user_name);
        allowing(directory).name(_).answers(|id| format!("n{id}"));
        allowing(directory).nickname(_).answers(move |id| known.get(&id).cloned());
        allowing(directory).read(_).answers(|id| Ok(vec![u8::try_from(id).map_err(io::Error::other)?]));
        one(directory).later(1).answers(async |id| user_name(id));
        one(directory).later(2).answers(|id| async move { user_name(id) });
        one(directory).boxed(3).answers(async |id| Some(user_name(id)));
    }
    assert_eq!([1, 2, 3].map(|id| directory.name(id)), ["user-1", "n2", "n3"]);
    assert_eq!([1, 2].map(|id| directory.nickname(id)), [Some("a"), None]);
    assert_eq!([1, 300].map(|id| directory.read(id).ok()), [Some(&[1][..]), None]);
    assert_eq!([1, 2].map(|id| block_on(directory.later(id))), ["user-1", "user-2"]);
    assert_eq!(block_on(directory.boxed(3)), Some("user-3"));
}

static NAME: String = String::new();

fn missing<T>() -> io::Result<T> {
    Err(io::ErrorKind::NotFound.into())
}

#[test]
fn what_is_a_borrow_already_stays_one() {
    let (directory, leaked) = (MockDirectory::new(), &*String::from("a").leak());
    expectations! {
        one(directory).name(1).returns(leaked);
        one(directory).name(2).returns(Default::default());
        one(directory).name(3).answers(|| Default::default());
        one(directory).name(4).returns(String::from("b").leak());
        allowing(directory).name(5).answers(|| unreachable!());
        one(directory).pick(_).answers(|fallback| fallback.trim());
        one(directory).read(1).returns(missing());
        one(directory).read(2).answers(|| missing());
        one(directory).boxed(1).answers(async || Some(NAME.as_str()));
        one(directory).nickname(1).answers(|| None);
    }
    assert_eq!([1, 2, 3, 4].map(|id| directory.name(id)), ["a", "", "", "b"]);
    assert_eq!((directory.pick(&String::from(" c")), directory.nickname(1)), ("c", None));
    assert!(directory.read(1).is_err() && directory.read(2).is_err());
    assert_eq!(block_on(directory.boxed(1)), Some(""));
}

#[test]
fn an_object_is_lent_from_a_value_or_a_box() {
    let directory = MockDirectory::new();
    expectations! {
        exactly(6).of(directory).codec()
            .returns(&Gzip(1))
            .returns(Gzip(2))
            .returns(&gzip(3))
            .answers(|| gzip(4))
            .returns(Arc::<dyn Codec + Send + Sync>::from(gzip(5)));
        exactly(2).of(directory).any_codec().returns(Some(&gzip(6))).returns(Some(gzip(7)));
    }
    assert_eq!([(); 6].map(|()| directory.codec().level()), [1, 2, 3, 4, 5, 5]);
    assert_eq!([(); 2].map(|()| directory.any_codec().unwrap().level()), [6, 7]);
}

#[test]
fn an_iterator_of_borrows_walks_a_list_afresh() {
    let (directory, ids) = (MockDirectory::new(), vec![1, 2]);
    let names = BTreeMap::from([(1, String::from("a"))]);
    expectations! {
        exactly(6).of(directory).ids()
            .returns(&ids)
            .returns(&[3])
            .returns(Box::new([4].iter()))
            .answers(|| vec![5])
            .returns(vec![6]);
        exactly(3).of(directory).entries().returns(Ok(&names)).returns(Ok(names.clone()));
    }
    assert_eq!([(); 6].map(|()| directory.ids().sum::<u32>()), [3, 3, 4, 5, 6, 6]);
    for _ in 0..3 {
        assert!(directory.entries().unwrap().eq(&names));
    }
}

#[test]
fn what_was_lent_is_dropped_with_the_impostor() {
    #[imposter]
    trait Keeps {
        fn get(&self) -> &Arc<()>;
    }
    let counted = Arc::new(());
    {
        let (keeps, held) = (MockKeeps::new(), Arc::clone(&counted));
        expectations! { one(keeps).get().answers(move || held); }
        assert_eq!(Arc::strong_count(keeps.get()), 2);
    }
    assert_eq!(Arc::strong_count(&counted), 1);
}
