//! What `#[suite]` adds to the run of a test binary.

use std::fmt::Write;
use std::process::Command;

use crate::scratch::{Scratch, median_seconds, succeed};
use crate::workload::Library;

const TESTS_IN_A_SUITE: usize = 50;

fn source(tests: usize, in_suites: bool) -> String {
    let mut source = String::from("#![cfg(test)]\n");
    let (opening, test) = match in_suites {
        true => ("#[imposterize::suite] mod m@ { #[shared] fn n() -> u8 { 1 }", "(n: &u8) {"),
        false => ("mod m@ {", "() { let n = &1;"),
    };
    for module in 0..tests / TESTS_IN_A_SUITE {
        source += &opening.replace('@', &module.to_string());
        for number in 0..TESTS_IN_A_SUITE {
            let _ = writeln!(source, "#[test] fn t{number}{test} assert_eq!(*n, 1); }}");
        }
        source += "}\n";
    }
    source
}

pub fn measure() {
    let project = Scratch::package("suites", &Library::Imposterize.dependency());
    println!(
        "\n| Tests | plain, ms | in suites, ms | added, ms | each, µs |\n|---|---|---|---|---|"
    );
    for tests in [100, 1000] {
        let [plain, suites] = [false, true].map(|in_suites| {
            project.write("src/lib.rs", &source(tests, in_suites));
            let binary = project.test_binary();
            1e3 * median_seconds(21, || drop(succeed(&mut Command::new(&binary))))
        });
        let (added, each) = (suites - plain, 1e3 * suites / tests as f64);
        println!("| {tests} | {plain:.1} | {suites:.1} | {added:.1} | {each:.0} |");
    }
}
