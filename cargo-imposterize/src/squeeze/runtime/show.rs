//! Values whose structure is known: std's, and the workspace's own.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::probe::debugged;
use crate::{Kind, Value};

pub trait Show {
    fn show(&self, room: &mut Room) -> Value;
}

/// What is left of the bound on one value, which may be huge, or hold itself.
#[derive(Default)]
pub struct Room {
    parts: usize,
    depth: usize,
}

impl Room {
    pub(crate) const BYTES: usize = 16 * 1024;
    const PARTS: usize = 2000;
    const DEPTH: usize = 100;

    pub fn show(&mut self, value: &(impl Show + ?Sized)) -> Value {
        if self.parts > Room::PARTS || self.depth > Room::DEPTH {
            return cut();
        }
        (self.parts, self.depth) = (self.parts + 1, self.depth + 1);
        let shown = value.show(self);
        self.depth -= 1;
        shown
    }

    fn list<T: Show>(&mut self, kind: Kind, items: impl ExactSizeIterator<Item = T>) -> Value {
        if self.parts + items.len() > Room::PARTS {
            return cut();
        }
        // The iterator's `&` is no part of the item.
        let without_ref =
            |mut item: Value| if item.kind == Kind::Ref { item.parts.remove(0) } else { item };
        Value::new(kind, "", items.map(|item| without_ref(item.show(self))).collect())
    }
}

fn cut() -> Value {
    Value::leaf(Kind::Cut, "")
}

fn made(function: &str, part: Value) -> Value {
    Value::new(Kind::Made, function, vec![part])
}

fn collection(name: &str, mut items: Value) -> Value {
    if name.starts_with("Hash") {
        items.parts.sort();
    }
    made(&format!("std::collections::{name}::from"), items)
}

#[derive(Default)]
pub struct Fields(Vec<Value>);

impl Fields {
    pub fn none() -> Self {
        Fields::default()
    }

    pub fn add(&mut self, name: &str, value: Value) {
        self.0.push(Value::new(Kind::Field, name, vec![value]));
    }

    pub fn of(self, module: &str, name: &str, debug: impl FnOnce() -> Option<String>) -> Value {
        let own = Value::new(Kind::Own, format!("{module} {name}"), self.0);
        own.has(Kind::Opaque).then(debug).flatten().map_or(own, |text| debugged(&text))
    }
}

macro_rules! shown {
    ($(impl[$($generics:tt)*] $ty:ty => |$value:pat, $room:pat_param| $body:expr;)*) => {$(
        impl<$($generics)*> Show for $ty {
            fn show(&self, $room: &mut Room) -> Value {
                let $value = self;
                $body
            }
        }
    )*};
}

macro_rules! literals {
    ($($ty:ty)*) => {
        shown! { $(impl[] $ty => |value, _| Value::leaf(Kind::Literal, format!("{value:?}"));)* }
    };
}

macro_rules! floats {
    ($($ty:ident)*) => {
        shown! { $(impl[] $ty => |value, _| match &*format!("{value:?}") {
            "NaN" => Value::leaf(Kind::Code, concat!(stringify!($ty), "::NAN")),
            "inf" => Value::leaf(Kind::Code, concat!(stringify!($ty), "::INFINITY")),
            "-inf" => Value::leaf(Kind::Code, concat!(stringify!($ty), "::NEG_INFINITY")),
            number => Value::leaf(Kind::Code, number),
        };)* }
    };
}

macro_rules! tuples {
    ($(($($part:ident $index:tt)*))*) => {
        shown! { $(impl[$($part: Show),*] ($($part,)*) => |value, room| {
            Value::new(Kind::Form, "", vec![$(room.show(&value.$index)),*])
        };)* }
    };
}

literals!(() bool char u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
floats!(f32 f64);
tuples!((A 0) (A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3) (A 0 B 1 C 2 D 3 E 4) (A 0 B 1 C 2 D 3 E 4 F 5));

/// A map's entry.
struct Pair<'m, K, V>((&'m K, &'m V));

shown! {
    impl[] str => |text, room| {
        room.parts += text.len() / 16;
        if text.len() > Room::BYTES { cut() } else { Value::leaf(Kind::Str, format!("{text:?}")) }
    };
    impl[] String => |text, room| made("String::from", text.as_str().show(room).inside(Kind::Ref));
    impl[] Cow<'_, str> => |text, room| made("std::borrow::Cow::from", room.show(&&**text));
    impl[] &Path => |path, room| {
        path.to_str().map_or_else(cut, |text| made("std::path::Path::new", room.show(&text)))
    };
    impl[] PathBuf => |path, room| {
        path.to_str().map_or_else(cut, |text| made("std::path::PathBuf::from", room.show(&text)))
    };
    impl[] Duration => |time, _| {
        let (seconds, nanos) = (time.as_secs(), time.subsec_nanos());
        Value::leaf(Kind::Code, format!("std::time::Duration::new({seconds}, {nanos})"))
    };
    impl[] SystemTime => |time, room| {
        // One that is near the present was probably read from the clock.
        let distance = time.elapsed().unwrap_or_else(|ahead| ahead.duration());
        match time.duration_since(UNIX_EPOCH).ok().filter(|_| distance.as_secs() > 7 * 24 * 60 * 60) {
            Some(since) => {
                Value::leaf(Kind::Code, format!("std::time::UNIX_EPOCH + {}", room.show(&since).text))
            }
            None => Value::leaf(Kind::Debug, "SystemTime { .. }"),
        }
    };
    impl[] std::cmp::Ordering => |order, _| {
        Value::leaf(Kind::Literal, format!("std::cmp::Ordering::{order:?}"))
    };
    impl[] std::ops::Range<usize> => |range, _| Value::leaf(Kind::Code, format!("({range:?})"));
    impl[T: ?Sized] std::marker::PhantomData<T> => |_, _| Value::leaf(Kind::Code, "std::marker::PhantomData");
    impl[T: Show + ?Sized] &T => |value, room| room.show(*value).inside(Kind::Ref);
    impl[T: Show + ?Sized] &mut T => |value, room| room.show(&**value).inside(Kind::Mut);
    impl[T: Show + ?Sized] Box<T> => |value, room| made("Box::new", room.show(&**value));
    impl[T: Show + ?Sized] Rc<T> => |value, room| made("std::rc::Rc::new", room.show(&**value));
    impl[T: Show + ?Sized] Arc<T> => |value, room| made("std::sync::Arc::new", room.show(&**value));
    impl[T: Show + Copy] Cell<T> => |cell, room| made("std::cell::Cell::new", room.show(&cell.get()));
    impl[T: Show] RefCell<T> => |cell, room| {
        cell.try_borrow().map_or_else(|_| cut(), |own| made("std::cell::RefCell::new", room.show(&*own)))
    };
    impl[T: Show] Mutex<T> => |lock, room| {
        lock.try_lock().map_or_else(|_| cut(), |own| made("std::sync::Mutex::new", room.show(&*own)))
    };
    impl[T: Show] Option<T> => |option, room| match option {
        Some(value) => Value::new(Kind::Form, "Some", vec![room.show(value)]),
        None => Value::leaf(Kind::Literal, "None"),
    };
    impl[T: Show, E: Show] Result<T, E> => |result, room| match result {
        Ok(value) => Value::new(Kind::Form, "Ok", vec![room.show(value)]),
        Err(error) => Value::new(Kind::Form, "Err", vec![room.show(error)]),
    };
    impl[T: Show] [T] => |items, room| room.list(Kind::Slice, items.iter());
    impl[T: Show, const N: usize] [T; N] => |items, room| room.list(Kind::Array, items.iter());
    impl[T: Show] Vec<T> => |items, room| room.list(Kind::Vec, items.iter());
    impl[T: Show] VecDeque<T> => |items, room| collection("VecDeque", room.list(Kind::Array, items.iter()));
    impl[T: Show] BTreeSet<T> => |set, room| collection("BTreeSet", room.list(Kind::Array, set.iter()));
    impl[T: Show, S] HashSet<T, S> => |set, room| collection("HashSet", room.list(Kind::Array, set.iter()));
    impl[K: Show, V: Show] BTreeMap<K, V> => |map, room| {
        collection("BTreeMap", room.list(Kind::Array, map.iter().map(Pair)))
    };
    impl[K: Show, V: Show, S] HashMap<K, V, S> => |map, room| {
        collection("HashMap", room.list(Kind::Array, map.iter().map(Pair)))
    };
    impl[K: Show, V: Show] Pair<'_, K, V> => |Pair((key, value)), room| {
        Value::new(Kind::Form, "", vec![room.show(*key), room.show(*value)])
    };
}
