//! A value as a trace holds it. The command has this file too.

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Value {
    pub kind: Kind,
    /// It has no control characters.
    pub text: String,
    pub parts: Vec<Value>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum Kind {
    /// Rust that is a pattern too.
    Literal,
    /// Any other expression.
    Code,
    /// A `str`, with its quotes.
    Str,
    /// A tuple, or one of std's variants, which `text` names.
    Form,
    /// What the function that `text` names makes of the parts.
    Made,
    Ref,
    Mut,
    Slice,
    Array,
    Vec,
    /// `text` has its module, where it can be made, and its name, apart by spaces.
    Own,
    Field,
    /// Known by its `Debug`. A part is the `Str` that it can be parsed from.
    Debug,
    Opaque,
    /// Too large to keep.
    Cut,
}

const KINDS: [Kind; 15] = {
    use Kind::*;
    [Literal, Code, Str, Form, Made, Ref, Mut, Slice, Array, Vec, Own, Field, Debug, Opaque, Cut]
};
const SEPARATOR: char = '\x1f';

impl Value {
    pub fn new(kind: Kind, text: impl Into<String>, parts: Vec<Value>) -> Self {
        Value { kind, text: text.into(), parts }
    }

    pub fn leaf(kind: Kind, text: impl Into<String>) -> Self {
        Value::new(kind, text, Vec::new())
    }

    pub fn inside(self, kind: Kind) -> Self {
        Value::new(kind, "", vec![self])
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.kind == kind || self.parts.iter().any(|part| part.has(kind))
    }

    pub fn parsed_from(mut self, text: impl FnOnce() -> Option<String>) -> Self {
        if self.kind == Kind::Debug && self.parts.is_empty() {
            self.parts.extend(text().map(|text| Value::leaf(Kind::Str, format!("{text:?}"))));
        }
        self
    }

    pub fn encoded(&self) -> String {
        let (kind, parts) = (self.kind as usize, self.parts.len());
        let own = format!("{kind} {parts} {}{SEPARATOR}", self.text);
        self.parts.iter().fold(own, |text, part| text + &part.encoded())
    }

    pub fn decoded(text: &str) -> Option<Self> {
        Value::next(&mut text.split(SEPARATOR))
    }

    fn next<'t>(nodes: &mut impl Iterator<Item = &'t str>) -> Option<Self> {
        let mut fields = nodes.next()?.splitn(3, ' ');
        let mut number = || fields.next()?.parse::<usize>().ok();
        let (kind, count) = (*KINDS.get(number()?)?, number()?);
        let parts = (0..count).map(|_| Value::next(nodes)).collect::<Option<_>>()?;
        Some(Value::new(kind, fields.next()?, parts))
    }
}
