#[imposterize::imposter]
trait Codec {
    const LIMIT: usize;
}

const _: usize = MockCodec::LIMIT;

fn main() {}
