//! Our side of the protocol that the library's `suite/protocol.rs` describes.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};

use anyhow::{Context, Result};
use memchr::memmem;

use super::model::Status;
use crate::cargo::Binary;

pub const REQUEST: (&str, &str) = ("IMPOSTERIZE_PROTOCOL", "1");
const MANIFEST: &[u8] = b"imposterize-suite/1 ";
const EVENT: &[u8] = b"imposterize-event/1\t";

/// The group of each test function that has one.
#[derive(Default)]
pub struct Groups(HashMap<String, usize>);

impl Groups {
    pub fn in_binary(binary: &Binary) -> Result<Self> {
        let manifests = File::open(binary.path()).and_then(manifests);
        let manifests =
            manifests.with_context(|| format!("cannot read {}", binary.path().display()))?;
        let mut groups = HashMap::new();
        for manifest in manifests {
            let mut lines = manifest.lines();
            let inner = lines.next().and_then(|path| path.split_once("::")?.1.rsplit_once("::"));
            let Some((suite, _)) = inner else { continue };
            for line in lines {
                let group = groups.len();
                for path in line.split(' ') {
                    groups.entry(format!("{suite}::{path}")).or_insert(group);
                }
            }
        }
        Ok(Groups(groups))
    }

    /// rstest's cases are below their function.
    pub fn of(&self, test: &str) -> Option<usize> {
        let mut outwards =
            std::iter::successors(Some(test), |path| Some(path.rsplit_once("::")?.0));
        outwards.find_map(|path| self.0.get(path).copied())
    }
}

/// A binary can be far too large to read at once.
fn manifests(file: File) -> io::Result<Vec<String>> {
    let (mut reader, finder) =
        (BufReader::with_capacity(1 << 18, file), memmem::Finder::new(MANIFEST));
    let (mut found, mut piece) = (Vec::new(), Vec::new());
    while !reader.fill_buf()?.is_empty() {
        // Each piece ends with a zero, and so holds whole manifests.
        piece.clear();
        piece.extend(reader.buffer());
        reader.consume(piece.len());
        reader.read_until(0, &mut piece)?;
        found.extend(finder.find_iter(&piece).filter_map(|start| {
            let rest = &piece[start + MANIFEST.len()..];
            String::from_utf8(rest[..memchr::memchr(0, rest)?].to_vec()).ok()
        }));
    }
    Ok(found)
}

pub struct Told {
    pub test: String,
    /// `None` as it starts.
    pub status: Option<Status>,
    pub failure: String,
}

impl Told {
    pub fn by(line: &[u8]) -> Option<Self> {
        let line = String::from_utf8_lossy(line.strip_prefix(EVENT)?);
        let mut fields = line.trim_end_matches('\n').splitn(3, '\t');
        let test = fields.next()?.to_owned();
        let status = match fields.next()? {
            "started" => None,
            "passed" => Some(Status::Passed),
            "blocked" => Some(Status::Blocked),
            _ => Some(Status::Failed),
        };
        let pieces = fields.next()?.split("\\\\");
        let pieces = pieces
            .map(|piece| piece.replace("\\n", "\n").replace("\\t", "\t").replace("\\r", "\r"));
        Some(Told { test, status, failure: pieces.collect::<Vec<_>>().join("\\") })
    }
}
