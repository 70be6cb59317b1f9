//! The remedies for a mock that an expectation cannot reach, and for a supertrait that it lacks.

use std::io;
use std::ops::Deref;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll};

use tokio::io::{AsyncRead, AsyncReadExt, ReadBuf};

use super::*;

struct Fixture(Arc<MockAccount>);

impl Deref for Fixture {
    type Target = Arc<MockAccount>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

#[test]
fn an_expectation_finds_its_mock_behind_any_pointer() {
    let fixture = Fixture(Arc::default());
    let locked = Mutex::new(MockAccount::new());
    expectations!({
        one(fixture).balance().returns(1);
        one(locked.lock().unwrap()).balance().returns(2);
    });
    assert_eq!(fixture.balance(), 1);
    assert_eq!(locked.lock().unwrap().balance(), 2);
}

#[test]
fn it_stops_at_a_mock_that_derefs_to_another() {
    #[imposter]
    trait Branch: Deref<Target = MockAccount> {
        fn code(&self) -> u8;
    }

    let branch = Arc::new(MockBranch::new());
    expectations! { one(branch).code().returns(1); }
    assert_eq!(branch.code(), 1);
}

#[tokio::test]
async fn a_foreign_supertrait_is_restated_as_its_error_says() {
    #[imposter(remote = tokio::io::AsyncRead)]
    trait RemoteAsyncRead {
        fn poll_read(
            self: Pin<&mut Self>,
            context: &mut Context<'_>,
            buffer: &mut ReadBuf<'_>,
        ) -> Poll<io::Result<()>>;
    }

    #[imposter(extends(RemoteAsyncRead))]
    trait Connection: AsyncRead + Unpin {}

    fn reader(connection: impl Connection) -> impl AsyncRead + Unpin {
        connection
    }

    let connection = MockConnection::new();
    expectations! { one(connection).poll_read(_, _); }
    assert_eq!(reader(connection).read(&mut [0]).await.unwrap(), 0);
}
