//! Reads those of nextest's own flags that the command has to know of.

use std::fs;
use std::path::{Path, PathBuf};

use toml_edit::DocumentMut;

const FILTERSET: [&str; 3] = ["-E", "--filterset", "--filter-expr"];

/// These take no value, so a word after one of them is a filter. Any other flag is taken to have one.
const SWITCHES: &str = "--no-fail-fast --nff --ff --no-pager -v \
    --verbose --ignore-default-filter --no-output-indent --hide-progress-bar --no-input-handler \
    --override-version-check --cargo-quiet --cargo-verbose --frozen --locked --offline -r --release \
    --all-features --no-default-features --ignore-rust-version --future-incompat-report --timings";

/// With one of these, nextest selects the tests in a way that cargo's doc tests cannot follow.
const SELECTORS: &str = "-E --filterset --filter-expr -p --package --workspace --all --exclude --lib \
    --bin --bins --example --examples --test --tests --bench --benches --all-targets -R --rerun \
    --archive-file --";

fn is_among(flags: &str, argument: &str) -> bool {
    let name = argument.split('=').next().unwrap_or(argument);
    flags
        .split(' ')
        .any(|flag| flag == name || flag.len() == 2 && flag != "--" && name.starts_with(flag))
}

/// Whether the word after this flag of nextest belongs to it.
pub fn takes_the_next_word(flag: &str) -> bool {
    let has_value = flag.contains('=') || !flag.starts_with("--") && flag.len() > 2;
    !has_value && !is_among(SWITCHES, flag)
}

/// Whether `arguments` make nextest select tests by itself.
pub fn select_tests(arguments: &[String]) -> bool {
    arguments.iter().any(|argument| is_among(SELECTORS, argument))
        || values_of(&["--run-ignored"], arguments).0.iter().any(|which| which.ends_with("only"))
}

/// Parts `arguments` into the values of the flag that has these `names`, and all the others.
fn values_of(names: &[&str], arguments: &[String]) -> (Vec<String>, Vec<String>) {
    let mut values = Vec::new();
    let mut others = Vec::new();
    let mut rest = arguments.iter().cloned();
    while let Some(argument) = rest.next() {
        let attached = names.iter().find_map(|name| {
            let after = argument.strip_prefix(name)?;
            after.strip_prefix('=').or((name.len() == 2).then_some(after))
        });
        match attached {
            _ if argument == "--" => others.extend([argument].into_iter().chain(&mut rest)),
            _ if names.contains(&argument.as_str()) => match rest.next() {
                Some(value) => values.push(value),
                // nextest is left to complain of the missing value.
                None => others.push(argument),
            },
            Some(value) => values.push(value.to_owned()),
            None => others.push(argument),
        }
    }
    (values, others)
}

/// The user's filtersets, and their other arguments for nextest.
pub fn filtersets(arguments: &[String]) -> (Vec<String>, Vec<String>) {
    values_of(&FILTERSET, arguments)
}

/// The JUnit report that the workspace has configured for the profile, which goes before a tool's.
pub fn configured_report(root: &Path, arguments: &[String]) -> Option<PathBuf> {
    let last = |names: &[&str]| values_of(names, arguments).0.pop();
    let file = last(&["--config-file"]).map_or(root.join(".config/nextest.toml"), PathBuf::from);
    let config: DocumentMut = fs::read_to_string(file).ok()?.parse().ok()?;
    let profile = last(&["-P", "--profile"]).or_else(|| std::env::var("NEXTEST_PROFILE").ok());
    let profile = profile.as_deref().unwrap_or("default");

    let profiles = config.get("profile")?;
    let parent = |name: &&str| profiles.get(name)?.get("inherits")?.as_str();
    let lineage = std::iter::successors(Some(profile), parent).take(32);
    let report_of = |name: &str| profiles.get(name)?.get("junit")?.get("path")?.as_str();
    let report = lineage.chain(["default"]).find_map(report_of)?;
    let store = config.get("store").and_then(|store| store.get("dir")?.as_str());
    Some(root.join(store.unwrap_or("target/nextest")).join(profile).join(report))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_filterset_is_found_in_each_spelling_but_not_after_two_dashes() {
        let typed = "-E a --retries 2 -Eb --filterset=c --filter-expr d -- -E e";
        let (found, others) = filtersets(&Vec::from_iter(typed.split(' ').map(str::to_owned)));
        assert_eq!(found, ["a", "b", "c", "d"]);
        assert_eq!(others.join(" "), "--retries 2 -- -E e");
    }
}
