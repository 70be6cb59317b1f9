//! Exports its mocks behind a feature: without std, in edition 2021, with the dependency renamed,
//! and under as many lints as a careful crate might deny.

#![no_std]
#![forbid(unsafe_code, unexpected_cfgs, unused_imports, unused_macros, non_upper_case_globals)]
#![forbid(private_bounds, private_interfaces)]
#![deny(clippy::panic, clippy::unreachable, clippy::unwrap_used, clippy::expect_used)]
#![deny(clippy::indexing_slicing, clippy::missing_asserts_for_indexing, clippy::same_name_method)]
#![deny(clippy::as_conversions, clippy::shadow_same, clippy::shadow_reuse)]
#![deny(warnings, clippy::pedantic, clippy::nursery, missing_docs, missing_debug_implementations)]
#![deny(rust_2018_idioms, single_use_lifetimes, trivial_casts, unreachable_pub, unused_lifetimes)]
#![deny(unused_qualifications, unused_results)]

extern crate alloc;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::future::Future;

/// A moment.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Instant(pub u64);

/// Tells the time.
#[cfg_attr(any(test, feature = "mocks"), mocking::imposter(crate = mocking))]
pub trait Clock {
    /// The time.
    fn now(&self) -> Instant;
    /// How fine the clock is.
    fn resolution() -> u64;
}

/// Keeps values.
#[cfg_attr(any(test, feature = "mocks"), mocking::imposter(crate = mocking, record))]
pub trait Store: Send + Sync {
    /// How it fails.
    type Error: Debug;
    /// Reads.
    fn get(&self, key: &str) -> Option<&str>;
    /// Writes.
    #[expect(clippy::missing_errors_doc)]
    fn put(&mut self, key: impl Into<String>, value: Vec<u8>) -> Result<(), Self::Error>;
    /// Waits.
    fn flush(&self) -> impl Future<Output = u8> + Send;
    /// Takes an optional borrow, and a name that a later edition has made a keyword.
    fn clear(&self, prefix: Option<&str>, gen: u8);
    /// Counts.
    fn len(&self) -> usize;
    /// Has a body.
    fn is_empty(&self) -> bool {
        self.len() == 0
    }
    /// Has a name that a lint dislikes.
    #[expect(non_snake_case)]
    fn toJson(&self) -> String;
}

/// Has functions only.
#[cfg_attr(any(test, feature = "mocks"), mocking::imposter(crate = mocking))]
pub mod random {
    use core::num::NonZeroU8;

    /// A number.
    #[must_use]
    pub const fn below(limit: u8) -> u8 {
        limit / NonZeroU8::MAX.get()
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;
    use alloc::vec;

    use mocking::prelude::*;

    use super::{MockStore, Store, StoreThrown};

    #[derive(Debug, DataPoints)]
    #[data_points(crate = mocking)]
    struct Flag(bool);

    struct Scale;

    #[imposter(crate = mocking)]
    impl Scale {
        /// Has a private type in its signature.
        #[expect(clippy::unused_self)]
        const fn weigh(&self, flag: &Flag) -> bool {
            flag.0
        }
    }

    #[test]
    fn a_mocked_struct_fires_no_lint() {
        let scale = MockScale::new();
        expectations!({
            one(scale).weigh(Flag(_)).returns(false);
        });
        assert_ne!(scale.weigh(&Flag(true)), Scale.weigh(&Flag(true)));
    }

    #[theory(crate = mocking)]
    #[rules(crate = mocking, repeat(2))]
    fn lines_fire_no_lint(flag: Flag) {
        let (mut store, key) = (MockStore::<bool>::new(), String::from("k"));
        expectations! {
            in_order! {
                one(store).put(&key, [1, _]).returns(Err(flag.0));
                exactly(2).of(store).get(|key| key.len() == 1).returns(Some(&key)).answers(|_| None);
            }
            allowing(store).len().returns_any();
            allowing(store).flush().answers(async || 1);
        }
        assert_eq!(assert_thrown!(_).when(&mut store).put("k", vec![1, 2]), flag.0);
        assert_that!((store.get("a"), store.get("b")), (Some("k"), None));
        verify! { never(store).len(); }
    }
}
