//! Values of a type that the caller chooses, seen as JSON.

use std::any::type_name;

use serde::Serialize;
use serde::de::DeserializeOwned;
pub use serde_json::Value;

use crate::impostor::Handle;
use crate::lines::Method;
use crate::text::{cut, short_type_name};

const SHOWN_BYTES: usize = 600;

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

fn name<T: ?Sized>() -> String {
    format!("`{}`", short_type_name(type_name::<T>()))
}
