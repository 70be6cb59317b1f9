//! A user's crate, which `.ci/check-package` builds outside the checkout.

#![cfg(test)]
#![deny(warnings)]

use imposterize::prelude::*;

#[derive(Debug, PartialEq)]
enum BankError {
    Overdrawn { by: u64 },
}

#[imposter]
trait Account {
    fn deposit(&mut self, amount: u64);
    fn withdraw(&mut self, amount: u64) -> Result<(), BankError>;
    fn balance(&self) -> u64;
}

struct TransactionReader<A>(A);

impl<A: Account> TransactionReader<A> {
    fn new(account: A) -> Self {
        TransactionReader(account)
    }

    fn read_line(&mut self, line: &str) -> u64 {
        self.0.deposit(line.trim_start_matches("deposit ").parse().unwrap());
        self.0.balance()
    }
}

struct Savings(u64);

impl Savings {
    fn with_balance(balance: u64) -> Self {
        Savings(balance)
    }
}

impl Account for Savings {
    fn deposit(&mut self, amount: u64) {
        self.0 += amount;
    }

    fn withdraw(&mut self, amount: u64) -> Result<(), BankError> {
        self.0 = self.0.checked_sub(amount).ok_or_else(|| BankError::Overdrawn { by: amount - self.0 })?;
        Ok(())
    }

    fn balance(&self) -> u64 {
        self.0
    }
}

#[test]
fn reads_a_deposit() {
    let account = MockAccount::new();
    expectations! {
        one(account).deposit(1000);
        allowing(account).balance().returns(42);
    }
    TransactionReader::new(account).read_line("deposit 1000");
}

#[test]
fn refuses_an_overdraft() {
    let mut savings = Savings::with_balance(10);
    assert_thrown!(BankError::Overdrawn { by: 5 }).when(&mut savings).withdraw(15);
}

#[test]
fn must_fail() {
    let account = MockAccount::new();
    expectations! { one(account).deposit(1000); }
    TransactionReader::new(account).read_line("deposit 100");
}
