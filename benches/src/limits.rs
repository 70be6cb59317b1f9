//! Time and memory at the edges: many calls, and large reports.

use std::panic::{self, UnwindSafe};
use std::time::Instant;

use imposterize::prelude::*;

#[imposter]
trait Sink {
    fn put(&self, id: u64, bytes: &[u8]);
    fn write(&self, text: &str);
}

pub fn resident_kilobytes() -> f64 {
    memory_stats::memory_stats().expect("this system reports memory").physical_mem as f64 / 1e3
}

fn many_calls() {
    let sink = MockSink::new();
    expectations! { allowing(sink).put(_, b"ab"); allowing(sink).write(_); }
    let call = |id| if id % 3 == 0 { sink.write("a") } else { sink.put(id, b"ab") };
    (0..1000).for_each(call);
    let before = resident_kilobytes();
    (0..10_000_000).for_each(call);
    println!("| ten million calls | memory grows by {:.0} kB |", resident_kilobytes() - before);
}

fn report(title: &str, sink: &MockSink, wrong_call: impl FnOnce() + UnwindSafe) {
    let (hook, start) = (panic::take_hook(), Instant::now());
    panic::set_hook(Box::new(|_| ()));
    panic::catch_unwind(wrong_call).expect_err("the call is wrong");
    let seconds = start.elapsed().as_secs_f64();
    panic::set_hook(hook);
    println!("| {title} | a report of {} bytes in {seconds:.2} s |", take_failures(sink)[0].len());
}

fn large_reports() {
    let (sink, bytes, text) =
        (MockSink::new(), vec![200; 1 << 20], "a line of text\n".repeat(70_000));
    let (other_bytes, other_text) = ([&bytes[1..], &[1]].concat(), format!("{text}!"));
    expectations! { allowing(sink).put(_, &bytes); allowing(sink).write(&text); }
    report("a mismatch at the end of 1 MB of bytes", &sink, || sink.put(0, &other_bytes));
    report("a mismatch at the end of 1 MB of text", &sink, || sink.write(&other_text));

    let sink = MockSink::new();
    expectations! { for id in 0..10_000 { at_most(1).of(sink).put(id, b"ab"); } }
    report("a mismatch among 10,000 lines", &sink, || sink.put(5000, b"ac"));
}

pub fn measure() {
    println!("\n| Limit | Measured |\n|---|---|");
    many_calls();
    large_reports();
}
