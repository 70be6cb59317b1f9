//! The function-like macros. Each hands `$crate` to a procedural one, so that they also work
//! when the dependency is renamed.

/// States the calls that impostors are to get, and verifies them when the enclosing scope ends.
///
/// A *line* is a count, a call, then clauses. Other statements, such as `let`, `for` and `if`,
/// work as usual. In a helper, start with `in m;`, to have the lines verified when the impostor `m`
/// is dropped. The owner may also be a [`Mockery`](crate::Mockery).
///
/// rustfmt formats the forms `expectations!({ .. });` and, for an owner, `expectations!(m, { .. });`.
///
/// - **Counts:** `one(m)`, `exactly(n).of(m)`, `at_least(n).of(m)`, `at_most(n).of(m)`,
///   `between(a, b).of(m)`, `allowing(m)`, `ignoring(m)`, `never(m)`.
/// - **Arguments:** a value, `_`, a [matcher](crate::matchers), a closure, `Some(_)`,
///   `User { id, .. }`, `pattern!(..)`, `captor.capture()`.
/// - **Answers:** `.returns(v)`, `.answers(closure)`, `.panics(p)`, `.pending()`, `.returns_self()`,
///   `.calls_default()`, `.returns_any()`, `.returns_any_of([..])`.
/// - **Other clauses:** `.with(closure)`, `.local()`, `.keeps_answer()`, `.in_sequence(&s)`,
///   `.when(state)`, `.then(state)`.
///
/// ```
/// # use imposterize::prelude::*;
/// #[imposter]
/// trait Account {
///     fn deposit(&self, amount: u64);
///     fn balance(&self) -> u64;
/// }
///
/// let account = MockAccount::new();
/// expectations! {
///     one(account).deposit(gt(0));
///     allowing(account).balance().returns(42);
/// }
/// account.deposit(account.balance());
/// ```
#[macro_export]
macro_rules! expectations {
    ($($body:tt)*) => { $crate::__private::open_block! { $crate; $($body)* } };
}

/// Declares a mock from signatures alone, in the grammar of mockall's `mock!`.
///
/// It is the way to mock several foreign traits at once. A restated `Clone`, `Default`, `Debug` or
/// `Drop` takes lines, and a restated `new` takes the place of the usual one. Options such as
/// `record` go in an `#[imposter(..)]` above the name.
///
/// ```
/// # use imposterize::prelude::*;
/// use std::io::{self, Read};
///
/// imposterize::declare_mock! {
///     pub Socket {
///         fn port(&self) -> u16;
///     }
///     impl Read for Socket {
///         fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize>;
///     }
/// }
///
/// let mut socket = MockSocket::new();
/// expectations! {
///     one(socket).port().returns(25);
///     one(socket).read(_).returns(Ok(0));
/// }
/// assert_eq!((socket.port(), socket.read(&mut []).unwrap()), (25, 0));
/// ```
#[macro_export]
macro_rules! declare_mock {
    ($($body:tt)*) => { $crate::__private::declare_mock! { $crate; $($body)* } };
}

/// Inside a block, orders its lines. A step may be called once every earlier one has its minimum.
///
/// ```
/// # use imposterize::prelude::*;
/// # #[imposter] trait File { fn write(&self); fn close(&self); }
/// let file = MockFile::new();
/// expectations! {
///     in_order! {
///         at_least(1).of(file).write();
///         one(file).close();
///     }
/// }
/// file.write();
/// file.close();
/// ```
#[macro_export]
macro_rules! in_order {
    ($($body:tt)*) => {
        ::core::compile_error!("`in_order!` belongs inside `expectations!` or `verify!`")
    };
}

/// Inside [`in_order!`], makes its lines one step.
///
/// ```
/// # use imposterize::prelude::*;
/// # #[imposter] trait File { fn write(&self, byte: u8); fn close(&self); }
/// let file = MockFile::new();
/// expectations! {
///     in_order! {
///         in_any_order! { one(file).write(1); one(file).write(2); }
///         one(file).close();
///     }
/// }
/// file.write(2);
/// file.write(1);
/// file.close();
/// ```
#[macro_export]
macro_rules! in_any_order {
    ($($body:tt)*) => {
        ::core::compile_error!("`in_any_order!` belongs inside `expectations!` or `verify!`")
    };
}

/// Asserts that a value is what a matcher, a plain value or any other form of argument accepts.
///
/// The value is only borrowed. A format message may follow.
///
/// ```
/// # use imposterize::prelude::*;
/// let scores = vec![3, 9];
/// assert_that!(scores, each(in_range(0..=10)), "in round {}", 2);
/// assert_that!(scores.first(), Some(_));
/// ```
#[macro_export]
macro_rules! assert_that {
    ($($input:tt)*) => {
        if let ::core::option::Option::Some(report) = $crate::__private::failure_of!($crate; $($input)*) {
            $crate::__private::raise(report)
        }
    };
}

/// Asserts that a call throws: its `Err` if it returns a `Result`, else its panic.
///
/// It evaluates to what was thrown. A string literal means [`contains`](crate::matchers::contains),
/// a text matcher sees the error's `Display` text, and `_` accepts anything.
///
/// `.when(object)` has the methods of mocked traits. In a test that has `#[rules]` or `#[theory]`, or is
/// in a suite, it has every method of the object.
///
/// ```
/// # use imposterize::prelude::*;
/// #[imposter]
/// trait Store {
///     fn get(&self, key: &str) -> Result<u8, String>;
/// }
///
/// struct Empty;
///
/// impl Store for Empty {
///     fn get(&self, key: &str) -> Result<u8, String> {
///         Err(format!("no such key: {key}"))
///     }
/// }
///
/// assert_thrown!("no such key").when(&Empty).get("k");
///
/// let mut list = Vec::<u8>::new();
/// assert_thrown!("removal index").when(|| list.remove(0)).call();
/// assert_thrown!("removal index", list.remove(0));
/// ```
#[macro_export]
macro_rules! assert_thrown {
    ($($input:tt)*) => { $crate::__private::assert_thrown!($crate; $($input)*) };
}

/// Accepts a value by some of its fields, and by what some of its methods return.
///
/// ```
/// # use imposterize::prelude::*;
/// struct User {
///     name: String,
///     born: u32,
/// }
///
/// impl User {
///     fn age(&self) -> u32 {
///         2030 - self.born
///     }
/// }
///
/// let ann = User { name: "Ann".into(), born: 2000 };
/// assert_that!(ann, has!(User { name: "Ann", age(): gt(17) }));
/// ```
#[macro_export]
macro_rules! has {
    ($($input:tt)*) => { $crate::__private::has!($crate; $($input)*) };
}
