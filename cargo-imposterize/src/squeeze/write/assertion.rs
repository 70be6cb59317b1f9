//! Ways to say that a value is the right one, for types with more or fewer traits.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::Spelling;
use crate::squeeze::trace::Seen;
use crate::squeeze::value::{Kind, Value};

/// The plainest first.
#[derive(Clone, Copy)]
pub enum Style {
    Equal,
    /// Only of the first part that differs, so it needs no trait of the whole.
    Pattern,
    Debug,
}

impl Style {
    pub const ALL: [Style; 3] = [Style::Equal, Style::Pattern, Style::Debug];

    pub fn of_seen(
        self,
        actual: &str,
        right: &Seen,
        wrong: Option<&Seen>,
        spelling: &Spelling<'_>,
    ) -> Option<String> {
        match self {
            Style::Equal => {
                let is_text = right.value.kind == Kind::Made && right.value.text == "String::from";
                let value = if is_text { &right.value.parts[0] } else { &right.value };
                Some(self.of_text(actual, &spelling.value(value)?))
            }
            Style::Pattern if right.value.kind == Kind::Debug => None,
            Style::Pattern => Some(
                self.of_text(actual, &pattern(&right.value, &wrong?.value, spelling)?.joined()),
            ),
            Style::Debug => (!right.debug.is_empty()).then(|| self.of_text(actual, &right.debug)),
        }
    }

    /// Each way has the compiler check the type of what the user has typed.
    pub fn of_typed(self, actual: &str, right: &str) -> Option<String> {
        let Style::Debug = self else { return Some(self.of_text(actual, right)) };
        Some(format!(
            "let [actual, right] = [{actual}, {}];\n    \
             assert_eq!(format!(\"{{:?}}\", actual), format!(\"{{:?}}\", right));",
            with_strings_converted(right.parse().ok()?)
        ))
    }

    fn of_text(self, actual: &str, right: &str) -> String {
        match (self, right) {
            (Style::Equal, "true") => format!("assert!({actual});"),
            (Style::Equal, "false") => format!("assert!(!{actual});"),
            (Style::Equal, _) => format!("assert_eq!({actual}, {right});"),
            (Style::Pattern, _) => format!("assert!(matches!(&{actual}, {right}));"),
            (Style::Debug, _) => format!("assert_eq!(format!(\"{{:?}}\", {actual}), {right:?});"),
        }
    }
}

/// People are shown a `String` as its literal, and answer so.
fn with_strings_converted(tokens: TokenStream) -> TokenStream {
    let each = tokens.into_iter().map(|token| match token {
        TokenTree::Group(group) => {
            Group::new(group.delimiter(), with_strings_converted(group.stream()))
                .into_token_stream()
        }
        TokenTree::Literal(text) if text.to_string().starts_with('"') => quote!(#text.into()),
        other => other.into(),
    });
    each.collect()
}

struct Pattern {
    shape: String,
    /// On the one name that the shape may bind, `part`.
    guard: Option<String>,
}

impl Pattern {
    fn guarded(guard: String) -> Self {
        Pattern { shape: "part".to_owned(), guard: Some(guard) }
    }

    fn joined(self) -> String {
        self.guard.into_iter().fold(self.shape, |shape, guard| format!("{shape} if {guard}"))
    }
}

fn pattern(right: &Value, wrong: &Value, spelling: &Spelling<'_>) -> Option<Pattern> {
    let is_alike = (right.kind, &right.text, right.parts.len())
        == (wrong.kind, &wrong.text, wrong.parts.len());
    let differing = right
        .parts
        .iter()
        .zip(&wrong.parts)
        .position(|(one, other)| one != other)
        .filter(|_| is_alike);
    let inner = |index: usize| pattern(&right.parts[index], &wrong.parts[index], spelling);
    let plain = |shape: String| Pattern { shape, guard: None };
    let around = |inner: Pattern, shape: &dyn Fn(&str) -> String| Pattern {
        shape: shape(&inner.shape),
        ..inner
    };
    Some(match (right.kind, differing) {
        (Kind::Literal, _) => plain(right.text.clone()),
        (Kind::Ref | Kind::Mut | Kind::Field, Some(_)) => inner(0)?,
        (Kind::Form, None) => plain(format!("{}(..)", right.text)),
        (Kind::Form, Some(index)) => {
            let rest = if right.text.is_empty() { ", .." } else { "" };
            around(inner(index)?, &|part| {
                format!("{}({}{part}{rest})", right.text, "_, ".repeat(index))
            })
        }
        (Kind::Own, None) => {
            plain(format!("{} {{ .. }}", spelling.constructor(right)?.trim_end_matches(" {}")))
        }
        (Kind::Own, Some(index)) => {
            let (name, field) = (spelling.constructor(right)?, &right.parts[index].text);
            around(inner(index)?, &|part| format!("{name} {{ {field}: {part}, .. }}"))
        }
        (Kind::Vec | Kind::Slice | Kind::Array, None) => {
            Pattern::guarded(format!("part.len() == {}", right.parts.len()))
        }
        (Kind::Vec | Kind::Slice | Kind::Array, Some(index)) => {
            Pattern::guarded(format!("matches!(&part[{index}], {})", inner(index)?.joined()))
        }
        (Kind::Made, Some(_))
            if ["Box::new", "Rc::new", "Arc::new"].iter().any(|own| right.text.ends_with(own)) =>
        {
            Pattern::guarded(format!("matches!(&**part, {})", inner(0)?.joined()))
        }
        (Kind::Debug, _) => {
            Pattern::guarded(format!("format!(\"{{:?}}\", part) == {:?}", right.text))
        }
        _ => Pattern::guarded(format!("*part == {}", spelling.value(right)?)),
    })
}
