//! Laying out code that this program has written.

use std::io::Write;
use std::ops::Range;
use std::path::Path;
use std::process::{Command, Stdio};

use proc_macro2::{TokenStream, TokenTree};

/// Has rustfmt lay out some items, with the settings of `folder`. It gives `None` if rustfmt fails.
pub fn formatted(items: &str, folder: &Path, edition: &str) -> Option<String> {
    let mut command = Command::new("rustfmt");
    command.args(["--edition", edition]).current_dir(folder).stderr(Stdio::null());
    let mut rustfmt = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    let written = rustfmt.stdin.take()?.write_all(items.as_bytes());
    let output = rustfmt.wait_with_output().ok()?;
    String::from_utf8(output.stdout).ok().filter(|_| written.is_ok() && output.status.success())
}

/// With `new` in place of `old` at the start of each further line, but for lines inside a string.
pub fn reindented(code: &str, old: &str, new: &str) -> String {
    let mut strings = Vec::new();
    add_literals(code.parse().unwrap_or_default(), code, &mut strings);
    let mut start = 0;
    let each = code.split_inclusive('\n').map(|line| {
        let stays = start == 0
            || line.trim().is_empty()
            || strings.iter().any(|own| own.contains(&(start - 1)));
        start += line.len();
        match line.strip_prefix(old) {
            Some(rest) if !stays => format!("{new}{rest}"),
            _ => line.to_owned(),
        }
    });
    each.collect()
}

fn add_literals(tokens: TokenStream, code: &str, found: &mut Vec<Range<usize>>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => add_literals(group.stream(), code, found),
            TokenTree::Literal(literal) => {
                // A doc comment is a literal too.
                found.extend(
                    Some(literal.span().byte_range())
                        .filter(|own| !code[own.start..].starts_with('/')),
                );
            }
            _ => {}
        }
    }
}
