//! Streams, async closures, and closures that return boxed futures.

use std::rc::Rc;

use futures::future::{BoxFuture, LocalBoxFuture};
use futures::{Stream, StreamExt, stream};

use super::*;

struct Conn(u32);

#[imposter(record)]
trait Pool {
    async fn once<R>(&self, work: impl AsyncFnOnce(&mut Conn, &str) -> R) -> R;
    async fn each<F: AsyncFnMut(u32)>(&self, visit: F);
    async fn twice(&self, check: impl AsyncFn(&Conn) -> bool) -> bool;
    async fn maybe(&self, work: Option<impl AsyncFnOnce() -> u8>) -> u8;
    async fn transaction<F, R, E>(&self, work: F) -> Result<R, E>
    where
        F: for<'c> FnOnce(&'c mut Conn) -> BoxFuture<'c, Result<R, E>> + Send,
        R: Send,
        E: Send;
    async fn local<R>(&self, work: impl Fn(&Conn) -> LocalBoxFuture<'_, R>) -> R;
    async fn detached<R: Send>(&self, work: impl FnOnce() -> BoxFuture<'static, R> + Send) -> R;
}

#[imposter(extends(Pool))]
trait Database: Pool {}

#[test]
fn an_answer_runs_an_async_closure() {
    let (pool, mut seen) = (MockDatabase::new(), Vec::new());
    expectations! {
        one(pool).once(_).answers(async |work| work(&mut Conn(1), &String::from("a")).await);
        one(pool).each(_).answers(async |mut visit| {
            visit(1).await;
            visit(2).await;
        });
        one(pool).twice(_).answers(async |check| {
            futures::join!(check(&Conn(1)), check(&Conn(2))) == (true, false)
        });
        one(pool).maybe(_).answers(async |work| work.unwrap()().await);
    }
    let unsendable = Rc::new(5);
    let work = async |conn: &mut Conn, text: &str| format!("{}{text}{unsendable}", conn.0);
    assert_eq!(block_on(pool.once(work)), "1a5");
    block_on(pool.each(async |row| seen.push(row)));
    assert!(block_on(pool.twice(async |conn| conn.0 == 1)));
    assert_eq!((seen, block_on(pool.maybe(Some(async || 7)))), (vec![1, 2], 7));
}

#[test]
fn an_answer_runs_a_transaction() {
    let pool = MockDatabase::new();
    expectations! {
        exactly(2).of(pool).transaction(_).answers(async |work| work(&mut Conn(5)).await);
        one(pool).local(_).local().answers(async |work| work(&Conn(6)).await);
        one(pool).detached(_).answers(async |work| work().await);
    }
    let take = |count| {
        pool.transaction(move |conn| {
            Box::pin(async move { conn.0.checked_sub(count).ok_or("few") })
        })
    };
    assert_eq!((block_on(take(2)), block_on(take(6))), (Ok(3), Err("few")));
    assert_eq!(*block_on(pool.local(|conn| Box::pin(async { Rc::new(conn.0) }))), 6);
    assert_eq!(block_on(pool.detached(|| Box::pin(async { 7 }))), 7);
}

#[imposter]
#[async_trait::async_trait]
trait Sqlx {
    async fn transaction<F, R: Send>(&self, work: F) -> R
    where
        F: for<'c> FnOnce(&'c mut Conn) -> BoxFuture<'c, R> + Send;
}

#[tokio::test]
async fn a_transaction_may_be_spawned() {
    let pool = MockSqlx::new();
    expectations! { one(pool).transaction(_).answers(async |work| work(&mut Conn(5)).await); }
    let task = async move { pool.transaction(|conn| Box::pin(async { conn.0 })).await };
    assert_eq!(tokio::spawn(task).await.unwrap(), 5);
}

#[imposter(record)]
trait Bucket {
    async fn upload(&self, chunks: impl Stream<Item = u8> + Send) -> Vec<u8>;
    async fn local<S: futures::Stream<Item = u8>>(&self, chunks: S) -> usize;
    async fn some<S: Stream<Item = u8> + Send + Unpin>(&self, chunks: &mut S) -> Option<u8>;
    async fn maybe(&self, chunks: Option<impl Stream<Item = u8> + Send>) -> usize;
    fn back<S: Stream<Item = u8>>(&self, chunks: S) -> S;
}

#[test]
fn an_answer_drains_a_stream() {
    let (bucket, bytes) = (MockBucket::new(), [1, 2]);
    expectations! {
        one(bucket).upload(_).answers(async |chunks| chunks.collect().await);
        one(bucket).local(_).answers(async |chunks| chunks.count().await);
        one(bucket).some(_).answers(async |mut chunks| chunks.next().await);
        one(bucket).maybe(_).answers(async |chunks| chunks.unwrap().count().await);
        one(bucket).back(_).answers(|chunks| chunks);
    }
    let chunks = || stream::iter(&bytes).map(|byte| *byte);
    assert_eq!(block_on(bucket.upload(chunks())), [1, 2]);
    assert_eq!(block_on(bucket.local(stream::iter([Rc::new(1)]).map(|byte| *byte))), 1);
    assert_eq!(block_on(bucket.some(&mut bucket.back(chunks()))), Some(1));
    assert_eq!(block_on(bucket.maybe(Some(chunks()))), 2);
}
