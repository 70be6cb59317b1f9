//! What a test may return.

use std::fmt::Debug;
use std::process::ExitCode;

#[diagnostic::on_unimplemented(
    message = "a test returns `()`, a `Result` or an `ExitCode`, not `{Self}`"
)]
pub trait Verdict {
    /// Whether it can be an error, which a guard's panic must not replace.
    const CAN_FAIL: bool = true;

    fn passed() -> Self;
    fn error(self) -> Option<String>;
}

impl Verdict for () {
    const CAN_FAIL: bool = false;

    fn passed() {}

    fn error(self) -> Option<String> {
        None
    }
}

impl<T: Verdict, E: Debug> Verdict for Result<T, E> {
    fn passed() -> Self {
        Ok(T::passed())
    }

    fn error(self) -> Option<String> {
        self.map_or_else(|error| Some(format!("the test returned an error: {error:?}")), T::error)
    }
}

impl Verdict for ExitCode {
    fn passed() -> Self {
        ExitCode::SUCCESS
    }

    fn error(self) -> Option<String> {
        (self != ExitCode::SUCCESS).then(|| format!("the test returned {self:?}"))
    }
}
