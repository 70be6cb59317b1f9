//! One theory tries a money transfer with each of its calls failing: `cargo test --example faults`.
//!
//! The transfer's bug shows only when the second of its three calls fails.

use imposterize::prelude::*;

#[derive(Debug)]
struct Offline;

#[imposter]
trait Bank {
    fn debit(&self, account: &str, amount: u64) -> Result<(), Offline>;
    fn credit(&self, account: &str, amount: u64) -> Result<(), Offline>;
    fn notify(&self, account: &str) -> Result<(), Offline>;
    fn refund(&self, account: &str, amount: u64);
}

type Transfer = fn(&dyn Bank, u64) -> Result<(), Offline>;

fn hasty_transfer(bank: &dyn Bank, amount: u64) -> Result<(), Offline> {
    bank.debit("ann", amount)?;
    bank.credit("bob", amount)?;
    let _only_a_courtesy = bank.notify("bob");
    Ok(())
}

fn careful_transfer(bank: &dyn Bank, amount: u64) -> Result<(), Offline> {
    bank.debit("ann", amount)?;
    bank.credit("bob", amount).inspect_err(|_| bank.refund("ann", amount))?;
    let _only_a_courtesy = bank.notify("bob");
    Ok(())
}

/// If the transfer fails once the money has left, which is when it tries to credit, it must refund.
#[cfg(test)]
fn loses_no_money(transfer: Transfer, amount: u64) {
    let (bank, credits, refunds) = (MockBank::new(), Captor::new(), Captor::new());
    expectations! {
        one(bank).debit("ann", amount).returns_any_of([Ok(()), Err(Offline)]);
        at_most(1).of(bank).credit("bob", credits.capture()).returns_any_of([Ok(()), Err(Offline)]);
        at_most(1).of(bank).notify("bob").returns_any_of([Ok(()), Err(Offline)]);
        at_most(1).of(bank).refund("ann", refunds.capture());
    }
    let owed = if transfer(&bank, amount).is_err() { credits.values() } else { Vec::new() };
    assert_that!(refunds.values(), owed);
}

#[theory]
#[should_panic(
    expected = "2. at_most(1).of(bank).credit(\"bob\", credits.capture()) -> Err(Offline)"
)]
fn the_hasty_transfer_loses_money(#[points(1, 500)] amount: u64) {
    loses_no_money(hasty_transfer, amount);
}

#[theory]
fn the_careful_transfer_does_not(#[points(1, 500)] amount: u64) {
    loses_no_money(careful_transfer, amount);
}

fn main() {
    for transfer in [hasty_transfer as Transfer, careful_transfer] {
        let bank = MockBank::new();
        expectations! { ignoring(bank); }
        assert_that!(transfer(&bank, 500), Ok(()));
    }
    println!("Both transfers work while the bank does. To see a theory tell them apart:");
    println!("  cargo test --example faults -- --nocapture");
}
