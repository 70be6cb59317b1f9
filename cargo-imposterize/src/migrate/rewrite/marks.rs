//! Comments round what has been rewritten, which lead from a compile error back to its cause. They
//! stand only in the scratch copy.

const START: &str = "/*imposterize:";
pub const CLOSING: &str = "/*imposterize:end*/";

#[derive(Clone, Copy)]
pub enum Mark {
    Mock(usize),
    Chain(usize),
}

impl Mark {
    pub fn opening(self) -> String {
        match self {
            Mark::Mock(index) => format!("{START}mock {index}*/"),
            Mark::Chain(index) => format!("{START}chain {index}*/"),
        }
    }

    /// The innermost.
    pub fn around(offset: usize, text: &str) -> Option<Mark> {
        let mut open = Vec::new();
        for rest in text.get(..offset)?.split(START).skip(1) {
            match rest.split_once("*/")?.0.split_once(' ') {
                Some(("mock", index)) => open.push(Mark::Mock(index.parse().ok()?)),
                Some((_, index)) => open.push(Mark::Chain(index.parse().ok()?)),
                None => drop(open.pop()),
            }
        }
        open.pop()
    }
}

pub fn without(text: &str) -> String {
    let mut pieces = text.split(START);
    let first = pieces.next().unwrap_or_default();
    [first]
        .into_iter()
        .chain(pieces.map(|rest| rest.split_once("*/").map_or(rest, |(_, own)| own)))
        .collect()
}
