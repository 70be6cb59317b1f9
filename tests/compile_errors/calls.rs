use imposterize::prelude::*;

#[derive(Debug)]
struct Receipt;

#[imposter]
trait Account {
    fn deposit(&self, amount: u64);
    fn transfer(&self, to: &str, amount: u64);
    fn file(&self, receipt: Receipt);
}

fn misspelt_method(account: MockAccount) {
    expectations! { one(account).depost(1); }
}

fn too_few_arguments(account: MockAccount) {
    expectations! { one(account).transfer("ann"); }
}

fn too_many_arguments(account: MockAccount) {
    expectations! { one(account).deposit(1, 2); }
}

fn wrong_argument_type(account: MockAccount) {
    expectations! { one(account).deposit("ten"); }
}

fn argument_without_partial_eq(account: MockAccount, receipt: Receipt) {
    expectations! { one(account).file(receipt); }
}

fn verify_without_record(account: MockAccount) {
    verify! { one(account).deposit(1); }
}

#[imposter]
trait Door {
    fn open(&self);
}

#[imposter]
trait File {
    fn open(&self);
}

#[imposter(extends(Door, File))]
trait Hatch: Door + File {}

fn ambiguous_method(hatch: MockHatch) {
    expectations! { never(hatch).open(); }
}

fn a_predicate_that_borrows(account: MockAccount, name: &str) {
    expectations! { one(account).transfer(|to| to == name, _); }
}

fn main() {}
