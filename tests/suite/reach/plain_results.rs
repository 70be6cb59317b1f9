//! Literals, `Poll`, and closures without parameters.

use std::borrow::Cow;
use std::error::Error;
use std::fmt::Display;
use std::io;
use std::path::{Path, PathBuf};
use std::task::Poll;

use super::*;

#[imposter(record)]
trait Names<T> {
    fn name(&self) -> String;
    async fn home(&self) -> Option<PathBuf>;
    fn path(&self) -> &Path;
    fn pair(&self) -> Result<(Cow<'_, str>, Option<String>), Box<dyn Error>>;
    fn shown(&self) -> Result<impl Display, String>;
    fn generic(&self) -> T;
}

#[test]
fn a_string_literal_becomes_what_is_wanted() {
    let names = MockNames::new();
    expectations! {
        exactly(2).of(names).name().returns("a");
        one(names).home().returns(Some("b"));
        one(names).path().returns("c");
        exactly(2).of(names).pair().returns(Ok(("d", Some("e")))).returns(Err("f"));
        exactly(2).of(names).shown().returns(Ok("g")).returns(Err("h"));
        one(names).generic().returns("only this tells the type");
    }
    assert_eq!([names.name(), names.name()], ["a", "a"]);
    assert_eq!((block_on(names.home()), names.path()), (Some("b".into()), Path::new("c")));
    assert_eq!(names.pair().unwrap(), ("d".into(), Some("e".into())));
    assert_eq!(names.pair().unwrap_err().to_string(), "f");
    assert_eq!(names.shown().unwrap().to_string(), "g");
    assert_eq!(names.shown().err().unwrap(), "h");
    assert_eq!(names.generic().len(), 24);
}

#[imposter]
trait Disk {
    fn poll_size(&self) -> Poll<u8>;
    fn poll_read(&self) -> Poll<io::Result<Option<u8>>>;
    fn remove(&self, path: &str, force: bool) -> io::Result<u8>;
    async fn sync(&self, path: &str) -> u8;
    fn open(&self, path: &str) -> Result<Box<dyn Display>, Box<dyn Error>>;
    fn sizes(&self) -> impl Iterator<Item = u8>;
}

#[test]
fn a_poll_is_ready_by_default() {
    let (disk, ignored) = (MockDisk::new(), MockDisk::new());
    expectations! { one(disk).poll_size(); one(disk).poll_read(); ignoring(ignored); }
    for disk in [disk, ignored] {
        assert_eq!(disk.poll_size(), Poll::Ready(0));
        assert!(matches!(disk.poll_read(), Poll::Ready(Ok(None))));
    }
}

#[test]
fn a_closure_without_parameters_ignores_the_arguments() {
    let (disk, mut calls) = (MockDisk::new(), 0);
    expectations! {
        allowing(disk).remove("a", _).answers(|| Err(io::Error::other("read-only")));
        allowing(disk).remove(_, _).answers(move || {
            calls += 1;
            Ok(calls)
        });
        exactly(2).of(disk).sync(_).answers(async || 1).answers(|| async { 2 });
    }
    assert!(disk.remove("a", true).is_err() && disk.remove("a", false).is_err());
    assert_eq!([1, 2].map(|_| disk.remove("b", true).unwrap()), [1, 2]);
    assert_eq!([1, 2].map(|_| block_on(disk.sync("a"))), [1, 2]);
}

#[imposter]
trait Compiler {
    fn pointer(&self) -> fn(u8) -> u8;
    fn opaque(&self) -> impl Fn(u8) -> u8;
}

#[test]
fn a_closure_may_still_be_the_result() {
    let compiler = MockCompiler::new();
    expectations! {
        one(compiler).pointer().returns(|n: u8| n + 1);
        one(compiler).opaque().returns(|n: u8| n * 2);
    }
    assert_eq!(compiler.opaque()(compiler.pointer()(1)), 4);
}

#[test]
fn a_closure_knows_the_type_that_is_wanted() {
    let disk = MockDisk::new();
    expectations! {
        one(disk).open(_).answers(|path| Ok(Box::new(path.parse::<u8>()?)));
        one(disk).sizes().returns(vec![1, 2]);
    }
    assert_eq!((disk.open("7").unwrap().to_string(), disk.sizes().sum::<u8>()), ("7".into(), 3));
}
