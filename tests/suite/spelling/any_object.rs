//! `assert_thrown!(..).when(object)` under an attribute that sees the whole chain.

use std::num::ParseIntError;
use std::sync::Arc;

use super::*;

struct Purse(u64);

impl Purse {
    fn spend(&mut self, coins: u64) -> Result<(), BankError> {
        self.0 =
            self.0.checked_sub(coins).ok_or_else(|| BankError::Overdrawn { by: coins - self.0 })?;
        Ok(())
    }

    fn close(self) -> Result<u64, BankError> {
        Err(BankError::Frozen)
    }

    async fn send(&self, to: &str) -> Result<(), String> {
        tokio::task::yield_now().await;
        Err(format!("{to} is unknown"))
    }
}

#[test]
#[rules]
fn any_receiver_serves() {
    let mut list = vec![String::new()];
    assert_thrown!("removal index").when(&mut list).remove(1);
    assert_thrown!("boom").when(&mut list).retain(|item| item.len() > 1 || panic!("boom"));
    assert_thrown!("removal index").when(list).remove(1);
    assert_thrown!("invalid digit").when("x").parse::<u8>();
    assert_thrown!(BankError::Frozen).when(Purse(1)).close();
    assert_eq!(assert_thrown!(_).when(Box::new(Purse(1))).spend(3), BankError::Overdrawn { by: 2 });
}

#[test]
#[rules]
fn a_call_that_throws_nothing_or_something_else_fails() {
    fails_with(&["returned Ok(())"], || assert_thrown!(_).when(Purse(1)).spend(1));
    fails_with(&["Overdrawn"], || assert_thrown!(BankError::Frozen).when(Purse(1)).spend(2));
    fails_with(&["the call returned 1"], || assert_thrown!(_).when(vec![1]).remove(0));
}

#[test]
#[rules]
fn what_an_argument_throws_is_not_the_calls() -> Result<(), ParseIntError> {
    let broken = || -> usize { std::panic::panic_any(String::from("no index")) };
    assert_eq!(failure(|| assert_thrown!(_).when(vec![1]).remove(broken())), "no index");
    assert_thrown!("insertion index").when(vec![1]).insert("5".parse()?, "2".parse()?);
    Ok(())
}

#[tokio::test]
#[rules]
async fn an_async_method_is_awaited() {
    let purse = Arc::new(Purse(1));
    assert_thrown!("ann is unknown").when(&purse).send(async { "ann" }.await).await;
    fails_with(&["nothing awaits"], || assert_thrown!(_).when(&purse).send("ann"));
}

#[theory]
fn a_theory_sees_the_chain(#[points(1, 2)] index: usize) {
    assert_thrown!("removal index").when(vec![1]).remove(index);
}

#[imposterize::suite]
mod in_a_suite {
    #[test]
    fn a_test_sees_the_chain() {
        imposterize::assert_thrown!("removal index").when(vec![1]).remove(1);
    }

    #[rstest::rstest]
    #[case(1)]
    fn so_does_a_case(#[case] index: usize) {
        imposterize::assert_thrown!("removal index").when(vec![1]).remove(index);
    }
}

mod with_only_the_generated_trait_in_scope {
    use imposterize::prelude::*;

    use crate::support::{AccountThrown, BankError, MockAccount, fails_with};

    #[test]
    #[rules]
    fn that_trait_makes_the_call() {
        let account = MockAccount::new();
        expectations!({
            one(account).withdraw(2).returns(Err(BankError::Frozen));
            one(account).withdraw(1);
        });
        assert_thrown!(BankError::Frozen).when(&account).withdraw(1 + 1);
        fails_with(&["returned Ok(())"], || assert_thrown!(_).when(account.clone()).withdraw(1));
    }
}
