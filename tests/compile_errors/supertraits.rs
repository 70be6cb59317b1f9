use imposterize::prelude::*;
use tokio::io::AsyncRead;

#[imposter]
trait Connection: AsyncRead + Unpin {}

#[imposter]
trait Feed: futures::Stream<Item = u8> {}

fn main() {}
