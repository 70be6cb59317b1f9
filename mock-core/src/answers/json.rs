//! Values of a type that the caller chooses, seen as JSON.

use std::any::type_name;

use serde::Serialize;
use serde::de::DeserializeOwned;
pub use serde_json::Value;

use super::chosen::{IsChosen, StandsFor};
use crate::impostor::Handle;
use crate::lines::Method;
use crate::text::{cut, short_type_name};

const SHOWN_BYTES: usize = 600;
/// The key under which an answer that cannot be serialized gives the reason. An answer has no way to
/// fail its call, and a mere panic could be swallowed, so [`Json::to`] fails the call for it.
const NOT_SERIALIZED: &str = "$imposterize::not_serialized";

/// Converts for one call, and fails that call if it cannot.
pub struct Json {
    handle: Handle,
    method: &'static Method,
}

impl Json {
    #[must_use]
    pub fn new(handle: &Handle, method: &'static Method) -> Self {
        Json { handle: handle.clone(), method }
    }

    #[track_caller]
    pub fn of<T: Serialize + ?Sized>(&self, value: &T) -> Value {
        match serde_json::to_value(value) {
            Ok(json) => json,
            Err(error) => self.fail(&format!("a {} cannot be seen as JSON: {error}", name::<T>())),
        }
    }

    #[track_caller]
    #[expect(clippy::needless_pass_by_value, reason = "each conversion takes its value")]
    pub fn to<T: DeserializeOwned>(&self, json: Value) -> T {
        if let Some(why) = json.get(NOT_SERIALIZED).and_then(Value::as_str) {
            self.fail(why)
        }
        match T::deserialize(&json) {
            Ok(value) => value,
            Err(error) => {
                let (json, wanted) = (cut(&json.to_string(), SHOWN_BYTES), name::<T>());
                self.fail(&format!("the answer {json} does not fit the caller's {wanted}: {error}"))
            }
        }
    }

    #[track_caller]
    fn fail(&self, why: &str) -> ! {
        self.handle.fail(self.method.name, why)
    }
}

impl IsChosen for Value {}

#[diagnostic::do_not_recommend]
impl<V: Serialize> StandsFor<Value> for V {
    fn convert(self) -> Value {
        serde_json::to_value(self).unwrap_or_else(|error| {
            let why = format!("the answer, a {}, cannot be seen as JSON: {error}", name::<V>());
            Value::from_iter([(NOT_SERIALIZED, why)])
        })
    }
}

fn name<T: ?Sized>() -> String {
    format!("`{}`", short_type_name(type_name::<T>()))
}
