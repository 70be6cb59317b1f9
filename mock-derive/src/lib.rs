//! The procedural macros of `imposterize`. Depend on that crate, which re-exports them.

#![forbid(unsafe_code)]

mod argument;
mod assertion;
mod block;
mod category;
mod data_points;
mod dead_branch;
mod declaration;
mod facet;
mod imposter;
mod manual;
mod runtime;
mod source;
mod spelling;
mod suite;
mod syntax;
mod test_function;
mod thrown;

use proc_macro::TokenStream;

/// Generates an impostor for a trait, an `impl` block or a module, and leaves that item as it is.
///
/// `trait Account` gets `MockAccount`, and `AccountThrown` for `assert_thrown!`.
///
/// | Option | Effect |
/// |---|---|
/// | `name = Fake` | Names the mock. |
/// | `type Item = u8` | Fixes an associated type, which otherwise becomes a parameter of the mock. |
/// | `const N: usize = 4` | Gives an associated const its value. |
/// | `extends(Load, Save)` | Implements these `#[imposter]` supertraits too. |
/// | `remote = std::io::Read` | Mocks that trait, of which this one restates the wanted methods. |
/// | `continued` | Adds a further `impl` block of a type to the mock that its first block made. |
/// | `double` | Gives the mock of an `impl` block exactly the struct's lifetimes and parameters. |
/// | `as_dyn(Shape)` | Shows lines an argument that is bounded by this trait as a `dyn` reference. |
/// | `serde` | Shows lines what serde can convert as a JSON value (cargo feature `serde`). |
/// | `migrated` | Gives the mock mockall's rules. `cargo imposterize migrate` writes it. |
/// | `record` | Records calls for `verify!`, and adds `SpyAccount`. |
/// | `tape` | Like `record`, and adds `SpyAccount::taped` (cargo feature `tape`). |
/// | `crate = path` | Where `imposterize` is, if the dependency is renamed. |
///
/// ```
/// use imposterize::prelude::*;
///
/// #[imposter(name = FakeQueue, type Item = u8)]
/// trait Queue {
///     type Item;
///     fn pop(&mut self) -> Option<Self::Item>;
/// }
///
/// let mut queue = FakeQueue::new();
/// expectations! { one(queue).pop().returns(Some(7)); }
/// assert_eq!(queue.pop(), Some(7));
/// ```
#[proc_macro_attribute]
pub fn imposter(options: TokenStream, item: TokenStream) -> TokenStream {
    imposter::attribute(options.into(), item.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn resume_extends(input: TokenStream) -> TokenStream {
    imposter::resume(input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn resume_continued(input: TokenStream) -> TokenStream {
    imposter::resume_continued(input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn declare_mock(input: TokenStream) -> TokenStream {
    let (runtime, body) = runtime::split(input.into());
    declaration::expand(&runtime, body).unwrap_or_else(syn::Error::into_compile_error).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn open_block(input: TokenStream) -> TokenStream {
    runtime::called(input.into(), block::open).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn for_the_compiler(input: TokenStream) -> TokenStream {
    runtime::called(input.into(), block::for_the_compiler).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn for_editors(input: TokenStream) -> TokenStream {
    runtime::called(input.into(), block::for_editors).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn manual_page(file: TokenStream) -> TokenStream {
    manual::page(file.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn failure_of(input: TokenStream) -> TokenStream {
    runtime::called(input.into(), assertion::failure_of).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn assert_thrown(input: TokenStream) -> TokenStream {
    runtime::called(input.into(), thrown::assert_thrown).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn has(input: TokenStream) -> TokenStream {
    runtime::called(input.into(), assertion::has).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn open_past_block(input: TokenStream) -> TokenStream {
    runtime::called(input.into(), block::open_past).into()
}

/// Makes one test that runs with every combination of its parameters' data points, and along
/// every path of the answers that `.returns_any()` and `.returns_any_of(..)` can give.
///
/// A parameter's points come from `#[points(a, may_panic(b))]`, from `#[points_from(iterable)]`,
/// or from its type's `DataPoints`. An async theory also needs its runtime's test attribute.
///
/// | Option | Effect |
/// |---|---|
/// | `depth = n` | Accepts that paths are cut after `n` choices. |
/// | `explore = n` | Also tries `n` random cases (cargo feature `proptest`). |
/// | `crate = path` | Where `imposterize` is, if the dependency is renamed. |
///
/// ```test_harness
/// use imposterize::prelude::*;
///
/// #[theory]
/// fn repeating_multiplies_the_length(text: String, #[points(0, 1, 3)] times: usize) {
///     assert_that!(text.repeat(times), has_len(text.len() * times));
/// }
/// ```
#[proc_macro_attribute]
pub fn theory(options: TokenStream, item: TokenStream) -> TokenStream {
    test_function::attribute(options.into(), item.into(), test_function::theory::prepare).into()
}

#[doc(hidden)]
#[proc_macro_attribute]
pub fn run_theory(options: TokenStream, item: TokenStream) -> TokenStream {
    test_function::attribute(options.into(), item.into(), test_function::theory::wrap).into()
}

/// Wraps a test in the rules that it lists, the first outermost, and lets `check_that!` collect.
///
/// It goes beside `#[test]`, `#[tokio::test]`, `#[rstest]` or `#[theory]`, in any order.
///
/// ```
/// use imposterize::prelude::*;
/// use std::time::Duration;
///
/// #[rules(timeout(Duration::from_secs(2)), repeat(100))]
/// fn threads_end() {
///     std::thread::spawn(|| ()).join().unwrap();
/// }
/// # threads_end();
/// ```
#[proc_macro_attribute]
pub fn rules(options: TokenStream, item: TokenStream) -> TokenStream {
    test_function::attribute(options.into(), item.into(), test_function::rules::prepare).into()
}

#[doc(hidden)]
#[proc_macro_attribute]
pub fn run_rules(options: TokenStream, item: TokenStream) -> TokenStream {
    test_function::attribute(options.into(), item.into(), test_function::rules::wrap).into()
}

/// Makes a module's tests a suite, with shared values that are torn down after their last use.
///
/// | Written | Effect |
/// |---|---|
/// | `#[shared] fn name(..) -> T` | Serves each parameter `name: &T`, and a test's `name: &mut T`. |
/// | `#[only_if_passing(a, b)]` on a test | Runs it only if those tests pass. |
/// | `each(name: T = [a, label => b])` | Repeats the suite in a module for each value. |
/// | `rules(..)` | Wraps each test, outside its own rules. |
/// | `listeners(..)` | Values of `imposterize::rules::Listener`. |
/// | `crate = path` | Where `imposterize` is, if the dependency is renamed. |
///
/// ```test_harness
/// #[imposterize::suite(each(size: usize = [small => 1, large => 1000]))]
/// mod lists {
///     #[shared]
///     fn numbers(size: &usize) -> Vec<usize> {
///         (0..*size).collect()
///     }
///
///     #[test]
///     fn is_sorted(numbers: &Vec<usize>) {
///         assert!(numbers.is_sorted());
///     }
/// }
/// ```
#[proc_macro_attribute]
pub fn suite(options: TokenStream, item: TokenStream) -> TokenStream {
    suite::attribute(options.into(), item.into()).into()
}

#[doc(hidden)]
#[proc_macro_attribute]
pub fn run_in_suite(options: TokenStream, item: TokenStream) -> TokenStream {
    test_function::attribute(options.into(), item.into(), test_function::in_suite::wrap).into()
}

/// Puts `category_slow::` in the names of a test, or of an inline module's tests.
///
/// So `cargo test category_slow::` and `cargo test -- --skip category_slow::` select by it. It goes
/// above the test's own attribute.
///
/// ```test_harness
/// #[imposterize::category(slow, network)]
/// #[test]
/// fn downloads() {
///     assert!(module_path!().ends_with("downloads::category_slow::category_network"));
/// }
/// ```
#[proc_macro_attribute]
pub fn category(names: TokenStream, item: TokenStream) -> TokenStream {
    category::attribute(names.into(), item.into()).into()
}

/// Derives `DataPoints` as every combination of the fields' points, for each variant.
///
/// If the dependency is renamed, add `#[data_points(crate = path)]`.
///
/// ```
/// use imposterize::prelude::*;
///
/// #[derive(DataPoints)]
/// struct Flags(bool, bool);
///
/// assert_eq!(Flags::data_points().len(), 4);
/// ```
#[proc_macro_derive(DataPoints, attributes(data_points))]
pub fn data_points(item: TokenStream) -> TokenStream {
    data_points::derive(item.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}
