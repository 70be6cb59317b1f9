//! Comments round what has been rewritten, which lead from a compile error back to its cause.
//! They stand only in the scratch copy.

const START: &str = "/*imposterize:";
pub const CLOSING: &str = "/*imposterize:end*/";

/// Each holds a position in the survey's list of mocks, functions or uses.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Mark {
    Mock(usize),
    Function(usize),
    Use(usize),
    /// The answer of this use.
    Answer(usize),
}

impl Mark {
    pub fn opening(self) -> String {
        match self {
            Mark::Mock(index) => format!("{START}mock {index}*/"),
            Mark::Function(index) => format!("{START}function {index}*/"),
            Mark::Use(index) => format!("{START}use {index}*/"),
            Mark::Answer(index) => format!("{START}answer {index}*/"),
        }
    }

    pub fn round(self, text: &str) -> String {
        format!("{}{text}{CLOSING}", self.opening())
    }

    /// Reads the text that follows the start of an opening.
    fn read(rest: &str) -> Option<Mark> {
        let (kind, index) = rest.split_once("*/")?.0.split_once(' ')?;
        let index = index.parse().ok()?;
        Some(match kind {
            "mock" => Mark::Mock(index),
            "function" => Mark::Function(index),
            "use" => Mark::Use(index),
            _ => Mark::Answer(index),
        })
    }
}

/// Holds each offset of a text at which another mark becomes the innermost one.
pub struct Marks(Vec<(usize, Option<Mark>)>);

impl Marks {
    pub fn in_text(text: &str) -> Self {
        let mut open = Vec::new();
        let changes = text.match_indices(START).map(|(offset, _)| {
            match Mark::read(&text[offset + START.len()..]) {
                Some(mark) => open.push(mark),
                None => drop(open.pop()),
            }
            (offset, open.last().copied())
        });
        Marks(changes.collect())
    }

    pub fn innermost_at(&self, offset: usize) -> Option<Mark> {
        self.0[..self.0.partition_point(|(start, _)| *start < offset)].last()?.1
    }
}

pub fn without(text: &str) -> String {
    let mut pieces = text.split(START);
    let first = pieces.next().unwrap_or_default();
    let others = pieces.map(|piece| piece.split_once("*/").map_or(piece, |(_, after)| after));
    [first].into_iter().chain(others).collect()
}

#[cfg(test)]
mod tests {
    use super::{Mark, Marks, without};

    #[test]
    fn an_offset_leads_to_the_innermost_mark() {
        let text =
            format!("A{}E", Mark::Use(12).round(&format!("B{}D", Mark::Answer(12).round("C"))));
        let marks = Marks::in_text(&text);
        let found =
            ['A', 'B', 'C', 'D', 'E'].map(|letter| marks.innermost_at(text.find(letter).unwrap()));
        assert_eq!(
            found,
            [None, Some(Mark::Use(12)), Some(Mark::Answer(12)), Some(Mark::Use(12)), None]
        );
        assert_eq!(without(&text), "ABCDE");
    }
}
