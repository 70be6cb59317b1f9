//! Choosing by autoref how a value is shown. The more `&`s, the sooner an impl is tried.

use std::any::type_name;
use std::fmt::{self, Arguments, Debug, Display, Write};
use std::str::FromStr;

use crate::steady::{ADDRESS, steady};
use crate::{Kind, Room, Show, Value};

pub struct Probe<'v, T: ?Sized>(pub &'v T);

macro_rules! way {
    ($name:ident for $probe:ty where T: [$($bound:tt)*], |$value:pat, $room:pat_param| $body:expr) => {
        pub trait $name {
            fn squeeze_show(&self, room: &mut Room) -> Value;
        }

        impl<T: ?Sized + $($bound)*> $name for $probe {
            fn squeeze_show(&self, $room: &mut Room) -> Value {
                let $value = self.0;
                $body
            }
        }
    };
}

way!(ByShow for &&&&Probe<'_, T> where T: [Show], |value, room| room.show(value));
way!(ByDebug for &&&Probe<'_, T> where T: [Debug], |value, _| {
    of_type(type_name::<T>(), bounded(format_args!("{value:?}")))
});
way!(ByStr for &&Probe<'_, T> where T: [AsRef<str>], |value, room| room.show(&value.as_ref()));
way!(ByDisplay for &Probe<'_, T> where T: [Display], |value, _| {
    let text = bounded(format_args!("{value}"));
    let is_text = ["str", "String"].iter().any(|name| type_name::<T>().ends_with(name));
    of_type(type_name::<T>(), text.map(|text| if is_text { format!("{text:?}") } else { text }))
});
way!(ByNothing for Probe<'_, T> where T: [], |_, _| Value::leaf(Kind::Opaque, ""));

macro_rules! optional {
    ($method:ident, $with:ident, $without:ident, $format:literal, $($bound:tt)*) => {
        pub trait $with {
            fn $method(&self) -> Option<String>;
        }

        impl<T: $($bound)*> $with for &Probe<'_, T> {
            fn $method(&self) -> Option<String> {
                bounded(format_args!($format, self.0))
            }
        }

        pub trait $without {
            fn $method(&self) -> Option<String> {
                None
            }
        }

        impl<T: ?Sized> $without for Probe<'_, T> {}
    };
}

optional!(squeeze_debug, WithDebug, WithoutDebug, "{:?}", ?Sized + Debug);
optional!(squeeze_text, WithText, WithoutText, "{}", Display + FromStr);

/// In generic code, the `Debug` of std's plainest types is all that is needed to write them.
fn of_type(name: &str, text: Option<String>) -> Value {
    let Some(text) = text else { return Value::leaf(Kind::Cut, "") };
    let is_plain = |name: &str| {
        let is_number = name.starts_with(['i', 'u', 'f']) && name[1..].parse::<u8>().is_ok();
        is_number
            || ["usize", "isize", "bool", "char", "&str", "Option", "core", "option"]
                .contains(&name)
    };
    let are_plain = |names: &str| {
        names
            .split(['[', ']', '(', ')', '<', '>', ',', ' ', ':'])
            .all(|n| n.is_empty() || is_plain(n))
    };
    let code = match (name, name.strip_prefix("alloc::vec::Vec"), name.strip_prefix('&')) {
        ("str", ..) => return Value::leaf(Kind::Str, text),
        ("alloc::string::String", ..) => format!("String::from({text})"),
        _ if are_plain(name) => text,
        (_, Some(item), _) if are_plain(item) => format!("vec!{text}"),
        (_, _, Some(inner)) if are_plain(inner) => format!("&{text}"),
        _ => return debugged(&text),
    };
    Value::leaf(Kind::Code, code)
}

pub(crate) fn debugged(text: &str) -> Value {
    match steady(&on_one_line(text)) {
        pointer if pointer == ADDRESS => Value::leaf(Kind::Opaque, ""),
        text => Value::leaf(Kind::Debug, text),
    }
}

pub(crate) fn on_one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// `None` if it is too long, which it may be without end.
fn bounded(arguments: Arguments<'_>) -> Option<String> {
    struct Bounded(String);

    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            if self.0.len() + text.len() > Room::BYTES {
                return Err(fmt::Error);
            }
            self.0.write_str(text)
        }
    }

    let mut text = Bounded(String::new());
    text.write_fmt(arguments).ok().map(|()| text.0)
}
