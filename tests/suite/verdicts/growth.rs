//! Lines that can take no more calls let go of their values. The benchmark has the time and memory.

use std::sync::Arc;

use super::*;

#[imposter]
trait Store {
    fn put(&self, page: Arc<u8>);
    fn get(&self) -> Arc<u8>;
}

fn holders(page: &Arc<u8>) -> usize {
    Arc::strong_count(page) - 1
}

#[test]
fn a_used_up_line_lets_go_when_it_is_verified() {
    let (mockery, store, page) = (Mockery::new(), MockStore::new(), Arc::new(7));
    expectations! {
        in mockery;
        one(store).put(Arc::clone(&page));
        allowing(store).put(_);
        exactly(2).of(store).get().returns(Arc::clone(&page));
    }
    store.put(store.get());
    store.get();
    assert_eq!(holders(&page), 2);
    mockery.verify();
    assert_eq!(holders(&page), 0);
    store.put(page);
}

#[test]
fn or_at_its_last_call_after_that() {
    let (store, page) = (MockStore::new(), Arc::new(7));
    {
        expectations! { at_most(2).of(store).get().returns(Arc::clone(&page)); }
    }
    store.get();
    assert_eq!(holders(&page), 1);
    store.get();
    assert_eq!(holders(&page), 0);
}

#[test]
fn so_does_a_line_that_a_later_block_hides_for_good() {
    let (store, page) = (MockStore::new(), Arc::new(7));
    for _ in 0..5 {
        expectations! { allowing(store).get().returns(Arc::clone(&page)); }
    }
    assert_eq!((holders(&page), *store.get()), (1, 7));
    for _ in 0..5 {
        expectations! { never(store).put(Arc::clone(&page)); ignoring(store); }
    }
    assert_eq!(holders(&page), 1);
}

#[test]
fn a_line_that_is_hidden_only_in_part_or_is_still_due_stays() {
    let account = MockAccount::new();
    {
        expectations! { allowing(account).withdraw(_).returns(Err(BankError::Frozen)); }
    }
    swallow(|| {
        expectations! { at_least(1).of(account).balance().returns(1); }
    });
    {
        expectations! { allowing(account).withdraw(1); allowing(account).balance().returns(2); }
    }
    assert_eq!((account.withdraw(1), account.withdraw(2)), (Ok(()), Err(BankError::Frozen)));
    assert_eq!([account.balance(), account.balance()], [1, 2]);
}

#[test]
fn older_lines_keep_their_place_while_blocks_come_and_go() {
    let (account, order) = (MockAccount::new(), Sequence::new("rounds"));
    expectations! { exactly(2).of(account).deposit(0); }
    for amount in 1..100 {
        expectations! { one(account).deposit(amount).in_sequence(&order); allowing(account).deposit(0); }
        account.deposit(amount);
        (amount % 40 == 0).then(|| account.deposit(0));
    }
}
