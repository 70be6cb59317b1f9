use imposterize::imposter;

#[imposter]
struct NotATrait;

#[imposter(nmae = Fake)]
trait UnknownOption {}

#[imposter(name = A, name = B)]
trait Twice {}

#[imposter(type Item = u8)]
trait UnknownType {}

#[imposter(record)]
trait Copied: Copy {}

trait Fallible {
    type Error;
}

trait Named {}

#[imposter]
trait Unextended: Fallible + Named {
    fn last_error(&self) -> Self::Error;
}

#[imposter]
trait Unmocked: Named + Send {}

trait Shape<T> {}

#[imposter]
trait DependentOpaque {
    fn shape<T>(&self) -> impl Shape<T>;
}

#[imposter]
unsafe extern "C" {
    fn abs(number: i32) -> i32;
}

#[imposter]
mod variadic {
    unsafe extern "C" {
        pub fn printf(format: *const std::ffi::c_char, ...) -> i32;
    }
}

#[imposter]
trait Silent {}

#[imposter(record, extends(Silent))]
trait Spied: Silent {}

#[imposter(migrated(Clone))]
trait Moved {}

fn main() {}
