//! `#[imposter(serde)]`

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::*;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Point {
    x: u8,
}

#[imposter(serde, record)]
trait Store {
    fn put<V: Serialize + ?Sized>(&self, key: &str, value: &V) -> u8;
    fn put_all(&self, first: Option<impl Serialize>, rest: &[impl Serialize]);
    fn get<T: DeserializeOwned + 'static>(&self, key: &str) -> Result<Option<T>, u16>;
    fn echo<T: Serialize + for<'de> Deserialize<'de>>(&self, value: T) -> T;
    async fn post<B: Serialize + Sync, T: DeserializeOwned>(&self, body: &B) -> Vec<T>;
}

#[imposter(extends(Store))]
trait Api: Store {}

#[imposter(serde)]
#[async_trait::async_trait]
trait Client {
    async fn call<B: Serialize + Send, T: DeserializeOwned>(&self, body: B) -> Result<T, String>;
    fn queued<T: DeserializeOwned + Send>(&self) -> futures::future::BoxFuture<'_, T>;
}

#[test]
fn arguments_are_seen_as_json() {
    let store = MockStore::new();
    expectations! {
        one(store).put("a", json!({"x": 1})).returns(1);
        one(store).put("b", "text").answers(|_, value| value.to_string().len() as u8);
        one(store).put_all(Some(json!(1)), [json!({"x": 2})]);
    }
    assert_eq!((store.put("a", &Point { x: 1 }), store.put("b", "text")), (1, 6));
    store.put_all(Some(1), &[Point { x: 2 }]);
    verify! { one(store).put(_, json!({"x": 1})); }
}

#[test]
fn results_are_answered_with_json() {
    let (api, client) = (MockApi::new(), MockClient::new());
    expectations! {
        one(api).get("a").returns(Ok(Some(json!({"x": 1}))));
        one(api).get("b").returns(Err(404));
        one(api).echo(json!(1)).returns(json!(2));
        one(api).post(_).answers(async |body| vec![body]);
        one(client).queued().returns(json!("next"));
        one(client).call(json!([1])).returns(Ok(json!({"x": 4})));
    }
    assert_eq!((api.get("a"), api.get::<u8>("b")), (Ok(Some(Point { x: 1 })), Err(404)));
    assert_eq!((api.echo(1), block_on(client.queued::<String>())), (2, "next".into()));
    assert_eq!(block_on(api.post::<_, Point>(&json!({"x": 3}))), [Point { x: 3 }]);
    assert_eq!(block_on(client.call([1])), Ok(Point { x: 4 }));
}

#[test]
fn a_value_that_does_not_fit_fails_the_test_even_if_its_panic_is_caught() {
    fails_with(
        &[r#"the answer {"x":"one"} does not fit the caller's `Point`: invalid type"#],
        || {
            let store = MockStore::new();
            expectations! { one(store).get(_).returns(Ok(Some(json!({"x": "one"})))); }
            swallow(|| store.get::<Point>("a"));
        },
    );
    fails_with(&["a `BTreeMap<(u8, u8), u8>` cannot be seen as JSON: key must be"], || {
        let store = MockStore::new();
        expectations! { ignoring(store); }
        swallow(|| store.put("a", &BTreeMap::from([((1_u8, 2_u8), 3_u8)])));
    });
}

#[imposter]
trait WithoutTheOption {
    fn put<V: Serialize + 'static>(&self, value: V);
}

#[test]
fn the_feature_alone_changes_no_mock() {
    let store = MockWithoutTheOption::new();
    expectations! { one(store).put::<Point>(Point { x: 1 }); }
    store.put(Point { x: 1 });
}
