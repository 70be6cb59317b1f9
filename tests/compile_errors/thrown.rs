use imposterize::prelude::*;

#[derive(Debug)]
enum Error {
    NotFound(u64),
    Io(std::io::Error),
}

async fn user(id: u64) -> Result<String, Error> {
    Err(Error::NotFound(id))
}

fn wrapped() -> anyhow::Result<()> {
    Ok(())
}

async fn swapped(expected: Error) {
    assert_thrown!(user(7).await, Error::NotFound(7));
    assert_thrown!(user(7).await, Error::NotFound(_));
    assert_thrown!(user(7).await, expected);
}

fn without_await() {
    assert_thrown!(Error::NotFound(7), user(7));
    assert_thrown!(Error::NotFound(_), user(7));
}

fn variant_inside_anyhow() {
    assert_thrown!(Error::NotFound(7), wrapped());
    assert_thrown!(Error::NotFound(_), wrapped());
}

async fn field_without_partial_eq(cause: std::io::Error) {
    assert_thrown!(Error::Io(cause), user(7).await);
}

fn object_without_a_mock(list: Vec<u8>) {
    assert_thrown!("removal index").when(list).remove(0);
}

fn main() {}
