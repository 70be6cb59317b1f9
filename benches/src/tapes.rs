//! The time and memory of recording and replaying, beside the file's size.

use std::process::{Command, Stdio};
use std::time::Instant;

use imposterize::imposter;
use wait4::Wait4;

/// The argument that has this program record or replay one tape.
pub const ONE: &str = "one-tape";

#[imposter(tape)]
trait Service {
    fn name(&self, id: u64) -> Option<String>;
    fn download(&self, bytes: usize) -> Vec<u8>;
}

struct Real;

impl Service for Real {
    fn name(&self, id: u64) -> Option<String> {
        Some(format!("user {id}"))
    }

    fn download(&self, bytes: usize) -> Vec<u8> {
        vec![7; bytes]
    }
}

fn path(shape: &str, size: &str) -> String {
    format!("{}/target/{shape}-{size}.jsonl", env!("CARGO_MANIFEST_DIR"))
}

pub fn measure_one() {
    let arguments: Vec<_> = std::env::args().skip(2).collect();
    let [shape, size] = &arguments[..] else { panic!("expected a shape and a size") };
    let spy = SpyService::taped(path(shape, size), || Real);
    let size: usize = size.parse().expect("the size is a number");
    match shape.as_str() {
        "calls" => (0..size as u64).for_each(|id| assert!(spy.name(id).is_some())),
        _ => assert_eq!(spy.download(size).len(), size),
    }
}

/// The seconds and the peak megabytes of a process that does nothing else.
fn run(shape: &str, size: &str) -> (f64, f64) {
    let program = std::env::current_exe().expect("this program has a path");
    let mut command = Command::new(program);
    command.args([ONE, shape, size]).env_remove("CI").stdout(Stdio::null());
    let start = Instant::now();
    let used = command.spawn().and_then(|mut child| child.wait4()).expect("this program runs");
    assert!(used.status.success(), "the tape of {size} {shape} failed");
    (start.elapsed().as_secs_f64(), used.rusage.maxrss as f64 / 1e6)
}

pub fn measure() {
    println!("\n| Tape | File | Recording | Replay | Peak, of the file |\n|---|---|---|---|---|");
    for (shape, size) in
        [("calls", "10000"), ("calls", "100000"), ("bytes", "800000"), ("bytes", "8000000")]
    {
        let _ = std::fs::remove_file(path(shape, size));
        let ((recording, first), (replay, second)) = (run(shape, size), run(shape, size));
        let file =
            std::fs::metadata(path(shape, size)).expect("it was recorded").len() as f64 / 1e6;
        println!(
            "| {size} {shape} | {file:.1} MB | {recording:.2} s, {first:.0} MB | \
             {replay:.2} s, {second:.0} MB | {:.1} |",
            first.max(second) / file
        );
    }
}
