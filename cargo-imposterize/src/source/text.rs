//! A file's syntax beside its text, and changes to the text that leave all the rest as it is.

use std::ops::Range;
use std::path::Path;

use anyhow::{Result, anyhow};
use syn::spanned::Spanned;
use syn::token::Brace;
use syn::{Attribute, Item};

use crate::files;

pub struct Source {
    pub text: String,
    pub syntax: syn::File,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        Source::parse(files::read(path)?)
    }

    pub fn parse(text: String) -> Result<Self> {
        // syn would cut these off, and every place would be out by their length.
        let rest = text.trim_start_matches('\u{feff}');
        let has_shebang =
            rest.strip_prefix("#!").is_some_and(|line| !line.trim_start().starts_with('['));
        let rest = if has_shebang { &rest[rest.find('\n').unwrap_or(rest.len())..] } else { rest };
        let syntax = syn::parse_str(&(" ".repeat(text.len() - rest.len()) + rest))
            .map_err(|error| anyhow!("line {}: {error}", error.span().start().line))?;
        Ok(Source { text, syntax })
    }

    pub fn of(&self, node: &impl Spanned) -> &str {
        &self.text[place(node)]
    }

    /// The blanks at the start of the line that holds `offset`.
    pub fn indent_at(&self, offset: usize) -> &str {
        let line = &self.text[self.text[..offset].rfind('\n').map_or(0, |end| end + 1)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// `range`, with its lines if nothing else stands on them.
    pub fn with_its_lines(&self, range: Range<usize>) -> Range<usize> {
        let before = self.text[..range.start].trim_end_matches([' ', '\t']);
        let after = self.text[range.end..].trim_start_matches([' ', '\t', '\r']);
        match after.strip_prefix('\n') {
            Some(rest) if before.is_empty() || before.ends_with('\n') => {
                before.len()..self.text.len() - rest.len()
            }
            _ => range,
        }
    }

    /// The edit that removes a place. It leaves no two blank lines in a row and none at the start of a block.
    pub fn removal(&self, place: Range<usize>) -> Edit {
        let mut place = self.with_its_lines(place);
        let before = &self.text[..place.start];
        let line_before = before.lines().next_back().unwrap_or_default().trim();
        let line_after = self.text[place.end..].split_inclusive('\n').next().unwrap_or_default();
        let is_whole_line = before.is_empty() || before.ends_with('\n');
        if is_whole_line
            && line_after.trim().is_empty()
            && (line_before.is_empty() || line_before.ends_with('{'))
        {
            place.end += line_after.len();
        }
        Edit::replace(place, "")
    }

    /// The comments in a place, apart from those in its `kept` parts. The rest must hold no string.
    pub fn comments_in(&self, place: &Range<usize>, kept: &[Range<usize>]) -> Vec<String> {
        let gaps = self
            .part_edited(place.clone(), kept.iter().map(|kept| Edit::replace(kept.clone(), " ")));
        let mut comments = Vec::new();
        let mut rest = gaps.as_str();
        while let Some(start) = ["//", "/*"].iter().filter_map(|opening| rest.find(opening)).min() {
            rest = &rest[start..];
            let length = match rest.starts_with("//") {
                true => rest.find(['\r', '\n']),
                false => rest.find("*/").map(|end| end + 2),
            };
            let (comment, after) = rest.split_at(length.unwrap_or(rest.len()));
            comments.push(comment.to_owned());
            rest = after;
        }
        comments
    }

    /// Widens `range` over the `$` of a macro's variable, which is left out when its body is parsed.
    pub fn with_its_dollar(&self, range: Range<usize>) -> Range<usize> {
        range.start - usize::from(self.text[..range.start].ends_with('$'))..range.end
    }

    /// The edit that adds `item` at the end of the inline module that `path` leads to.
    pub fn appending(&self, path: &[String], item: &str) -> Option<Edit> {
        let (mut items, mut end, mut indent) = (&self.syntax.items, self.text.len(), String::new());
        for name in path {
            let (brace, inner) = inline_module(items, name)?;
            end = brace.span.close().byte_range().start;
            (items, indent) = (inner, format!("{}    ", self.indent_at(end)));
        }
        let before = self.text[..end].trim_end_matches([' ', '\t']);
        let lines = item.lines().map(|line| format!("{indent}{line}").trim_end().to_owned() + "\n");
        let gap = if before.ends_with('\n') { "\n" } else { "\n\n" };
        Some(Edit::insert(before.len(), gap.to_owned() + &lines.collect::<String>()))
    }

    /// New lines end as the file's own do. Of two edits that overlap, the outer one counts.
    pub fn edited(&self, edits: impl IntoIterator<Item = Edit>) -> String {
        let has_crlf = self.text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
        let edits = edits.into_iter().map(|edit| match has_crlf {
            true => Edit { new: edit.new.replace("\r\n", "\n").replace('\n', "\r\n"), ..edit },
            false => edit,
        });
        self.part_edited(0..self.text.len(), edits)
    }

    pub fn part_edited(&self, part: Range<usize>, edits: impl IntoIterator<Item = Edit>) -> String {
        let mut edits = Vec::from_iter(edits);
        edits.sort_by_key(|Edit { place, .. }| {
            (place.start, !place.is_empty(), usize::MAX - place.end)
        });
        let (mut text, mut done) = (String::new(), part.start);
        for Edit { place, new } in edits {
            if place.start >= done && place.end <= part.end {
                text.extend([&self.text[done..place.start], &new]);
                done = place.end;
            }
        }
        text + &self.text[done..part.end]
    }
}

#[derive(Clone)]
pub struct Edit {
    pub place: Range<usize>,
    pub new: String,
}

impl Edit {
    pub fn replace(place: Range<usize>, new: impl Into<String>) -> Self {
        Edit { place, new: new.into() }
    }

    pub fn insert(offset: usize, new: impl Into<String>) -> Self {
        Edit::replace(offset..offset, new)
    }
}

/// The braces and the items of the module called `name`, if it is written out among `items`.
pub fn inline_module<'i>(items: &'i [Item], name: &str) -> Option<&'i (Brace, Vec<Item>)> {
    items.iter().find_map(|item| match item {
        Item::Mod(module) if module.ident == name => module.content.as_ref(),
        _ => None,
    })
}

pub fn place(node: &impl Spanned) -> Range<usize> {
    node.span().byte_range()
}

pub fn last_name(path: &syn::Path) -> String {
    path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default()
}

/// Whether the bound is a trait with this name.
pub fn is_bound_by(bound: &syn::TypeParamBound, name: &str) -> bool {
    matches!(bound, syn::TypeParamBound::Trait(bound) if last_name(&bound.path) == name)
}

/// Every identifier, also inside macros, and those that a format string may capture.
pub fn words(tokens: proc_macro2::TokenStream) -> Vec<String> {
    let each = tokens.into_iter().flat_map(|token| match token {
        proc_macro2::TokenTree::Ident(word) => vec![word.to_string()],
        proc_macro2::TokenTree::Group(group) => words(group.stream()),
        proc_macro2::TokenTree::Literal(literal) => {
            let name = |rest: &str| rest.split(['}', ':']).take(1).collect();
            literal.to_string().split('{').skip(1).map(name).collect()
        }
        proc_macro2::TokenTree::Punct(_) => Vec::new(),
    });
    each.collect()
}

/// `#[test]` and its like, or `#[cfg(test)]`.
pub fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        syn::Meta::List(list) if list.path.is_ident("cfg") => {
            let words = words(list.tokens.clone());
            words.iter().any(|w| w == "test") && !words.iter().any(|w| w == "not" || w == "any")
        }
        meta => {
            ["test", "rstest", "theory", "test_case", "bench"].contains(&&*last_name(meta.path()))
        }
    })
}
