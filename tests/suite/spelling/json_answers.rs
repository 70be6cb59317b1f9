//! Any `Serialize` value answers a result that the caller deserializes.

use std::collections::BTreeMap;
use std::error::Error;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::*;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Item {
    id: u8,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Status {
    Open,
}

#[imposter(serde)]
trait Client {
    fn get<T: DeserializeOwned>(&self) -> Result<T, Box<dyn Error + Send + Sync>>;
    fn find<T: DeserializeOwned>(&self) -> Result<Option<T>, String>;
    fn list<T: DeserializeOwned>(&self) -> Vec<T>;
    fn with_status<T: DeserializeOwned>(&self) -> (String, T);
    async fn fetch<T: DeserializeOwned>(&self) -> Option<T>;
}

/// Checks what the caller gets, each time, when the answer is `Ok` of the first value.
macro_rules! gets {
    ($answer:expr => $result:expr) => {{
        let client = MockClient::new();
        expectations! { exactly(2).of(client).get().returns(Ok($answer)); }
        assert_eq!([client.get().ok(), client.get().ok()], [Some($result), Some($result)]);
    }};
}

#[test]
fn any_value_is_serialized() {
    let item = Item { id: 7 };
    gets!(Item { id: 7 } => Item { id: 7 });
    gets!(&item => Item { id: 7 });
    gets!(vec![Item { id: 7 }] => [Item { id: 7 }]);
    gets!(3 => 3_u8);
    gets!("a" => String::from("a"));
    gets!(Status::Open => Status::Open);
    gets!(() => ());
    gets!((1, Some("a")) => (1, Some(String::from("a"))));
}

#[test]
fn json_is_still_inferred() {
    gets!(json!({ "id": 7 }) => Item { id: 7 });
    gets!(3.into() => 3_u8);
    gets!(serde_json::from_str("[1]").unwrap() => [1]);
}

#[tokio::test]
async fn only_the_part_that_the_caller_chooses_is_serialized() {
    let client = MockClient::new();
    let found = Ok(Some(Item { id: 2 }));
    expectations!({
        one(client).get().returns(Err(Box::new(BankError::Frozen)));
        allowing(client).find().returns(Ok(Some(Item { id: 1 }))).returns(found).returns(Ok(None));
        one(client).list().returns(vec![Item { id: 3 }]);
        one(client).with_status().returns(("fine", Item { id: 4 }));
        one(client).fetch().returns(Some(Item { id: 5 }));
    });
    assert!(client.get::<Item>().is_err());
    assert_eq!(client.find(), Ok(Some(Item { id: 1 })));
    assert_eq!(client.find(), Ok(Some(Item { id: 2 })));
    assert_eq!(client.find::<Item>(), Ok(None));
    assert_eq!(client.list::<Item>(), [Item { id: 3 }]);
    assert_eq!(client.with_status(), ("fine".into(), Item { id: 4 }));
    assert_eq!(client.fetch().await, Some(Item { id: 5 }));
}

#[test]
fn a_value_that_json_cannot_hold_fails_the_test_even_if_the_panic_is_swallowed() {
    fails_with(&["cannot be seen as JSON", "key must be a string"], || {
        let client = MockClient::new();
        expectations! { one(client).get().returns(Ok(BTreeMap::from([((1, 2), 3)]))); }
        swallow(|| client.get::<u8>());
    });
}
