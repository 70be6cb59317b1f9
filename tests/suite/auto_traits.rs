//! What a test holds can go to another thread, and into `catch_unwind`.

use std::panic::{RefUnwindSafe, UnwindSafe, catch_unwind};

use futures::executor::block_on;
use imposterize::prelude::*;

use crate::support::*;

/// Gives the value back after a trip through a thread and `catch_unwind`.
fn travelled<T: UnwindSafe + Send>(value: T) -> T {
    std::thread::scope(|scope| scope.spawn(|| catch_unwind(|| value).unwrap()).join().unwrap())
}

fn shared<T: UnwindSafe + RefUnwindSafe + Send + Sync>(value: T) -> T {
    travelled(value)
}

#[test]
fn values_of_the_library_travel() {
    let (account, mockery) = (shared(MockAccount::new()), shared(Mockery::new()));
    let (amounts, order) = (shared(Captor::<u64>::new()), shared(Sequence::new("paying")));
    let is_open = shared(States::new("is open", true));
    expectations! {
        in mockery;
        one(account).deposit(amounts.capture()).in_sequence(&order).when(is_open.is(true));
    }
    account.deposit(3);
    block_on(travelled(satisfied(&account)));
    assert_eq!(amounts.values(), [3]);
}

#[test]
fn a_future_that_holds_a_block_travels() {
    let unmet = travelled(async {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        std::future::ready(()).await;
    });
    fails_with(&["one(account).deposit(1)", "never called"], || block_on(unmet));
}
