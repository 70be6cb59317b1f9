use std::rc::Rc;

use imposterize::prelude::*;

struct Receipt(u8);

#[imposter]
trait Account {
    fn balance(&self) -> u64;
    fn close(&self) -> Receipt;
    fn owner(&self) -> &str;
}

fn wrong_result_type(account: MockAccount) {
    expectations! { one(account).balance().returns("ten"); }
}

fn missing_answer(account: MockAccount) {
    expectations! { one(account).close(); }
}

fn returned_twice_without_clone(account: MockAccount) {
    expectations! { exactly(2).of(account).close().returns(Receipt(1)); }
}

fn capture_that_is_not_send(account: MockAccount, shared: Rc<u64>) {
    expectations! { allowing(account).balance().answers(move || *shared); }
}

fn capture_without_move(account: MockAccount, mut calls: u64) {
    expectations! { allowing(account).balance().answers(|| { calls += 1; calls }); }
}

fn pending_without_a_future(account: MockAccount) {
    expectations! { one(account).balance().pending(); }
}

fn returns_self_without_self(account: MockAccount) {
    expectations! { one(account).balance().returns_self(); }
}

fn borrow_that_is_not_written_as_one(account: MockAccount, name: String) {
    expectations! { one(account).owner().returns(name.as_str()); }
}

fn main() {}
