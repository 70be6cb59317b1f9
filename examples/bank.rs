//! Tests a transaction reader against an impostor, and a real account with `assert_thrown!`.

use std::panic::catch_unwind;

use imposterize::prelude::*;

#[derive(Debug, PartialEq)]
enum BankError {
    Overdrawn { by: u64 },
    Unreadable(String),
}

#[imposter]
trait Account {
    fn deposit(&mut self, amount: u64);
    fn withdraw(&mut self, amount: u64) -> Result<(), BankError>;
    fn balance(&self) -> u64;
}

struct TransactionReader<A>(A);

impl<A: Account> TransactionReader<A> {
    /// Returns the new balance.
    fn read_line(&mut self, line: &str) -> Result<u64, BankError> {
        match line.split_once(' ').map(|(verb, amount)| (verb, amount.parse())) {
            Some(("deposit", Ok(amount))) => self.0.deposit(amount),
            Some(("withdraw", Ok(amount))) => self.0.withdraw(amount)?,
            _ => return Err(BankError::Unreadable(line.to_owned())),
        }
        Ok(self.0.balance())
    }
}

struct Savings(u64);

impl Account for Savings {
    fn deposit(&mut self, amount: u64) {
        self.0 = self.0.checked_add(amount).expect("the balance is too large");
    }

    fn withdraw(&mut self, amount: u64) -> Result<(), BankError> {
        self.0 = self
            .0
            .checked_sub(amount)
            .ok_or_else(|| BankError::Overdrawn { by: amount - self.0 })?;
        Ok(())
    }

    fn balance(&self) -> u64 {
        self.0
    }
}

fn reads_a_deposit(line: &str) {
    let account = MockAccount::new();
    expectations! {
        one(account).deposit(1000);
        allowing(account).balance().returns(42);
    }
    assert_that!(TransactionReader(account).read_line(line), Ok(42));
}

fn passes_a_refusal_on() {
    let account = MockAccount::new();
    expectations! {
        one(account).withdraw(gt(0)).returns(Err(BankError::Overdrawn { by: 5 }));
        never(account).balance();
    }
    assert_thrown!(
        BankError::Overdrawn { .. },
        TransactionReader(account).read_line("withdraw 15")
    );
}

fn a_real_account_has_limits() {
    let mut savings = Savings(10);
    assert_thrown!(BankError::Overdrawn { by: 5 }).when(&mut savings).withdraw(15);
    assert_thrown!("too large").when(&mut savings).deposit(u64::MAX);
}

fn main() {
    reads_a_deposit("deposit 1000");
    passes_a_refusal_on();
    println!("The next panic is one that `assert_thrown!` expects.");
    a_real_account_has_limits();

    std::panic::set_hook(Box::new(|_| ()));
    let mistake = catch_unwind(|| reads_a_deposit("deposit 100")).expect_err("the amount is wrong");
    println!("\nThree checks passed. This is the report of a deliberate mistake:\n");
    println!("{}", mistake.downcast_ref::<String>().expect("a report is a `String`"));
}
