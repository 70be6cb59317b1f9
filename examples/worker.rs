//! A tokio service whose background task sends mail. A mistake on that task still fails the test.

use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use imposterize::prelude::*;
use tokio::sync::mpsc;

#[imposter]
#[async_trait]
trait Mailer: Send + Sync {
    async fn send(&self, to: &str) -> Result<(), String>;
}

struct Outbox(mpsc::UnboundedSender<String>);

impl Outbox {
    /// Nobody waits for the task, so nobody would see it panic.
    fn start(mailer: Arc<dyn Mailer>) -> Self {
        let (queue, mut queued) = mpsc::unbounded_channel::<String>();
        tokio::spawn(async move {
            while let Some(to) = queued.recv().await {
                while mailer.send(&to).await.is_err() {
                    tokio::time::sleep(Duration::from_millis(10)).await;
                }
            }
        });
        Outbox(queue)
    }

    fn post(&self, to: &str) {
        self.0.send(to.to_owned()).expect("the task runs");
    }
}

async fn retries_until_sent(address: &str) {
    let mailer = MockMailer::new();
    expectations! {
        exactly(2).of(mailer).send("ann@example.com").returns(Err("busy".into())).returns(Ok(()));
    }
    let outbox = Outbox::start(Arc::new(mailer.clone()));
    outbox.post(address);
    tokio::time::timeout(Duration::from_secs(10), satisfied(&mailer))
        .await
        .expect("the mail is sent in time");
}

#[tokio::main]
async fn main() {
    retries_until_sent("ann@example.com").await;

    std::panic::set_hook(Box::new(|_| ()));
    let mistake = tokio::spawn(retries_until_sent("bob@example.com"))
        .await
        .expect_err("the address is wrong");
    println!("The retry passed. This is the report of a wrong call on the background task:\n");
    println!("{}", mistake.into_panic().downcast_ref::<String>().expect("a report is a `String`"));
}
