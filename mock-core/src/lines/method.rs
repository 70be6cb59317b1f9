//! What the runtime knows of a mocked method.

use std::any::{TypeId, type_name};
use std::collections::BTreeMap;
use std::fmt::Debug;

use parking_lot::Mutex;

use crate::text::short_type_name;

/// Lives in a `static`, so that its address identifies the method.
pub struct Method {
    pub(crate) name: &'static str,
    pub(crate) params: &'static [&'static str],
    flags: u8,
    /// Its trait, such as `Table<User>`, where another may well have a method of its name.
    pub(crate) owner: Option<&'static str>,
}

impl Method {
    pub const NO_RECEIVER: u8 = 1;
    pub const HAS_BODY: u8 = 2;
    /// A call of the method is matched at once, but meets an expectation only when its future is polled.
    pub const EAGER_FUTURE: u8 = 4;
    /// An expectation without an answer compiles even if the result has no default. A spy forwards
    /// such a call, and a `migrated` mock fails it.
    pub const MAY_LACK_ANSWER: u8 = 8;
    /// It belongs to a std supertrait, which each mock in an `extends` family restates.
    pub const RESTATED: u8 = 16;
    /// It is `Drop::drop`.
    pub const DESTRUCTOR: u8 = 32;

    #[must_use]
    pub const fn new(name: &'static str, params: &'static [&'static str], flags: u8) -> Self {
        Method { name, params, flags, owner: None }
    }

    #[must_use]
    pub const fn of(&self, owner: &'static str) -> Self {
        Method { owner: Some(owner), ..*self }
    }

    /// The methods of `Table<User>`, as opposed to those of `Table<Order>`, which share the `static`.
    ///
    /// The closure's type tells the instances apart.
    pub fn of_instance<Arguments: FnOnce() -> Turbofish + 'static>(
        generic: &'static [Method],
        name: &str,
        arguments: Arguments,
    ) -> &'static [Method] {
        static KNOWN: Mutex<BTreeMap<TypeId, &[Method]>> = Mutex::new(BTreeMap::new());
        KNOWN.lock().entry(TypeId::of::<Arguments>()).or_insert_with(|| {
            let owner = &*format!("{name}<{}>", arguments().text).leak();
            Vec::leak(generic.iter().map(|method| method.of(owner)).collect())
        })
    }

    pub(crate) fn is_same(&self, other: &Method) -> bool {
        &raw const *self == &raw const *other
            || self.flags & other.flags & Self::RESTATED != 0 && self.name == other.name
    }

    pub(crate) fn is(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }
}

/// The `'static` type arguments and the const arguments of a call, which key its lines.
#[derive(Clone, Default, PartialEq)]
pub struct Turbofish {
    types: Vec<TypeId>,
    text: String,
}

impl Turbofish {
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    #[must_use]
    pub fn with_type<T: ?Sized + 'static>(mut self) -> Self {
        self.types.push(TypeId::of::<T>());
        self.with_text(&short_type_name(type_name::<T>()))
    }

    #[must_use]
    pub fn with_const(self, value: impl Debug) -> Self {
        self.with_text(&format!("{value:?}"))
    }

    fn with_text(mut self, text: &str) -> Self {
        self.text.push_str(if self.text.is_empty() { "" } else { ", " });
        self.text.push_str(text);
        self
    }

    pub(crate) fn text(turbofish: Option<&Self>) -> String {
        turbofish.map_or_else(String::new, |turbofish| format!("::<{}>", turbofish.text))
    }
}
