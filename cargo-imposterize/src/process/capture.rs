//! Keeping a program's output in bounded memory.

use std::collections::VecDeque;

/// The start and the end of what was written.
pub struct Capture {
    each_end: usize,
    head: Vec<u8>,
    tail: VecDeque<u8>,
    left_out: usize,
}

impl Capture {
    pub fn for_people() -> Self {
        Capture::keeping(64 * 1024)
    }

    pub fn for_parsing() -> Self {
        Capture::keeping(128 * 1024 * 1024)
    }

    fn keeping(each_end: usize) -> Self {
        Capture { each_end, head: Vec::new(), tail: VecDeque::new(), left_out: 0 }
    }

    pub fn push(&mut self, bytes: &[u8]) {
        let (head, tail) = bytes.split_at(bytes.len().min(self.each_end - self.head.len()));
        self.head.extend(head);
        self.tail.extend(tail);
        let excess = self.tail.len().saturating_sub(self.each_end);
        self.tail.drain(..excess);
        self.left_out += excess;
    }

    /// Leaves it empty.
    pub fn take(&mut self) -> String {
        let Capture { mut head, tail, left_out, .. } =
            std::mem::replace(self, Capture::keeping(self.each_end));
        if left_out > 0 {
            head.extend(format!("\n[.. {left_out} bytes left out ..]\n").bytes());
        }
        head.extend(tail);
        String::from_utf8_lossy(&head).into_owned()
    }
}

/// Cuts output into lines. One that never seems to end comes in pieces.
#[derive(Default)]
pub struct Lines(Vec<u8>);

impl Lines {
    const LONGEST: usize = 16 * 1024 * 1024;

    pub fn push(&mut self, bytes: &[u8], mut each: impl FnMut(&[u8])) {
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', bytes) {
            self.0.extend(&bytes[start..=end]);
            each(&self.0);
            self.0.clear();
            start = end + 1;
        }
        self.0.extend(&bytes[start..]);
        if self.0.len() > Lines::LONGEST {
            each(&self.rest());
        }
    }

    pub fn rest(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.0)
    }
}
