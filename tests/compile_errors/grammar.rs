use imposterize::prelude::*;

#[imposter]
trait Account {
    fn deposit(&self, amount: u64);
    fn balance(&self) -> u64;
}

fn main() {
    let account = MockAccount::new();
    expectations! { alowing(account).deposit(1); }
    expectations! { once(account).deposit(1); }
    expectations! { one(account).balance().return_const(1); }
    expectations! { one(account).balance().retuns(1); }
    expectations! { one(account).balance().times(2); }
    expectations! { one(account); }
    expectations! { exactly(2).deposit(1); }
    expectations! { between(3, 1).of(account).deposit(1); }
    expectations! { one(account).balance().returns(1).returns(2); }
    expectations! { never(account).balance().returns(1); }
    expectations! { one(account).deposit(_).answers(|_, _| ()); }
    expectations! { account.balance().returns(1); }
    expectations! { one(account).deposit(1); account.deposit(2); }
    expectations! { [1, 2].iter().map(|n| one(account).deposit(n)); }
    expectations! { inorder! { one(account).deposit(1); } }
    expectations! { one(account).balance; }
    expectations! { one(account). }
    expectations! { one(account).balance(). never(account).deposit(1); }
    verify! { one(account).balance().returns(1); }
    in_order! { one(account).deposit(1); }
}
