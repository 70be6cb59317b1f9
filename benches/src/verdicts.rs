//! Which tests of a crate pass.

use std::collections::BTreeMap;

use crate::scratch::{Scratch, attempt};

/// By binary and name.
pub type Verdicts = BTreeMap<(String, String), bool>;

/// `None` if they do not build, or one of them hangs.
pub fn of(project: &Scratch, flags: &[&str]) -> Option<Verdicts> {
    let _ = std::fs::remove_file(project.folder.join("target/ours.xml"));
    let mut command = project.imposterize(&["test", "--timeout=5", "--junit=target/ours.xml"]);
    let (_, said) = attempt(command.args(flags));
    let is_whole = !said.contains("do not build") && !said.contains("TIMEOUT");
    is_whole.then(|| in_report(&project.read("target/ours.xml")))
}

pub fn under_nextest(project: &Scratch) -> Verdicts {
    project.write("target/nextest.toml", "[profile.default.junit]\npath = \"junit.xml\"\n");
    let flags = ["nextest", "run", "--no-fail-fast", "--config-file=target/nextest.toml"];
    attempt(&mut project.cargo(&flags));
    in_report(&project.read("target/nextest/default/junit.xml"))
}

pub fn failures(verdicts: &Verdicts) -> impl Iterator<Item = &(String, String)> {
    verdicts.iter().filter(|(_, has_passed)| !**has_passed).map(|(name, _)| name)
}

fn in_report(xml: &str) -> Verdicts {
    let report = roxmltree::Document::parse(xml).expect("a report is XML");
    let cases = report.descendants().filter(|node| node.has_tag_name("testcase"));
    let each = cases.map(|case| {
        let text = |name| case.attribute(name).unwrap_or_default().to_owned();
        let has_failed =
            case.children().any(|c| ["failure", "error"].contains(&c.tag_name().name()));
        ((text("classname"), text("name")), !has_failed)
    });
    each.collect()
}
