//! Lays out long values and long lines of code, so that they fit the report's width.

use proc_macro2::{TokenStream, TokenTree};

use crate::console::{cut_to, fitting, width};

const INDENT: usize = 4;
/// Items up to this wide share a line, as the numbers of a long list should.
const SHORT_ITEM: usize = 24;

/// Breaks a value or a call that is too wide at its brackets and commas, as rustfmt would.
pub fn laid_out(text: &str, indent: usize, limit: usize) -> String {
    let mut lines = Vec::new();
    add_lines(text, indent, limit, &mut lines);
    lines.join("\n")
}

fn add_lines(text: &str, indent: usize, limit: usize, lines: &mut Vec<String>) {
    let is_too_wide = indent + width(text) > limit;
    let list = (is_too_wide && indent < limit / 2).then(|| List::longest_in(text)).flatten();
    let Some(list) = list else { return lines.push(" ".repeat(indent) + text) };
    add_lines(list.opening, indent, limit, lines);
    let inner = indent + INDENT;
    let shares_lines = list.items.iter().all(|item| width(item) <= SHORT_ITEM);
    let first = lines.len();
    for item in list.items {
        match lines[first..].last_mut() {
            Some(line) if shares_lines && width(line) + 1 + width(item) <= limit => {
                line.extend([" ", item]);
            }
            _ => add_lines(item, inner, limit, lines),
        }
    }
    add_lines(list.closing, indent, limit, lines);
}

/// A text, cut at one pair of brackets and at the commas between them.
struct List<'t> {
    opening: &'t str,
    /// Each item keeps its comma.
    items: Vec<&'t str>,
    closing: &'t str,
}

impl<'t> List<'t> {
    fn longest_in(text: &'t str) -> Option<Self> {
        let mut depth = 0_usize;
        let mut cuts = Vec::new();
        let mut lists = Vec::new();
        for (index, character) in outside_quotes(text) {
            match character {
                '(' | '[' | '{' => {
                    depth += 1;
                    if depth == 1 {
                        cuts = vec![index + 1];
                    }
                }
                ',' if depth == 1 => cuts.push(index + 1),
                ')' | ']' | '}' if depth > 0 => {
                    depth -= 1;
                    if depth == 0 && cuts[0] < index {
                        lists.push([&cuts[..], &[index]].concat());
                    }
                }
                _ => {}
            }
        }
        let cuts = lists.into_iter().max_by_key(|cuts| cuts[cuts.len() - 1] - cuts[0])?;
        let items = cuts.windows(2).map(|ends| text[ends[0]..ends[1]].trim());
        Some(List {
            opening: &text[..cuts[0]],
            items: items.filter(|item| !item.is_empty()).collect(),
            closing: &text[cuts[cuts.len() - 1]..],
        })
    }
}

/// The characters of `text` that are in no string and are no character literal, with their places.
fn outside_quotes(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_in_string = false;
    let mut is_escaped = false;
    text.char_indices().filter(move |&(index, character)| {
        let is_character = text[..index].ends_with('\'')
            && text[index + character.len_utf8()..].starts_with('\'')
            && !is_in_string;
        let is_literal = is_escaped || is_character;
        is_escaped = character == '\\' && !is_escaped;
        is_in_string ^= character == '"' && !is_literal;
        !is_in_string && !is_literal
    })
}

/// Breaks the lines of `code` that are too wide, so that it still means the same if it is copied.
///
/// A raw string, a comment or a single word cannot be broken, so it is cut short instead.
pub fn folded(code: &str, limit: usize) -> String {
    let mut breaks = Vec::new();
    add_breaks(code.parse().unwrap_or_default(), code, &mut breaks);
    breaks.sort_unstable();
    let mut lines = Vec::new();
    let mut end = 0;
    for line in code.split('\n') {
        let mut start = end;
        end += line.len() + 1;
        let mut indent = String::new();
        loop {
            let rest = &code[start..end - 1];
            let room = limit - indent.len();
            let reach = start + fitting(rest, room - 1).len();
            let first_word = end - 1 - rest.trim_start().len();
            let within = &breaks[..breaks.partition_point(|&(place, _)| place <= reach)];
            let within = &within[within.partition_point(|&(place, _)| place <= first_word)..];
            let rank = |&&(place, kind): &&(usize, Break)| {
                (kind == Break::AtSpace && place > (first_word + reach) / 2, place)
            };
            let best = within.iter().max_by_key(rank).filter(|_| width(rest) > room);
            let Some(&(place, kind)) = best else {
                lines.push(indent + &cut_to(rest, room));
                break;
            };
            lines.push(match kind {
                Break::InString => format!("{indent}{}\\", &code[start..place]),
                _ => format!("{indent}{}", code[start..place].trim_end()),
            });
            let blanks = line.len() - line.trim_start().len();
            indent = " ".repeat((blanks + INDENT).min(limit / 2));
            start = place;
        }
    }
    lines.join("\n")
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Break {
    AtSpace,
    AfterBracket,
    /// A backslash must end the line. The compiler then skips the blanks that start the next.
    InString,
}

fn add_breaks(tokens: TokenStream, code: &str, breaks: &mut Vec<(usize, Break)>) {
    for token in tokens {
        let place = token.span().byte_range();
        let text = &code[place.clone()];
        // All the tokens of a doc comment have the place of the whole comment.
        if text.starts_with("//") || text.starts_with("/*") {
            continue;
        } else if code[..place.start].ends_with(' ') {
            breaks.push((place.start, Break::AtSpace));
        }
        if let TokenTree::Group(group) = token {
            breaks.push((place.start + 1, Break::AfterBracket));
            add_breaks(group.stream(), code, breaks);
        } else if text.starts_with('"') || text.starts_with("b\"") {
            let opening = text.find('"').unwrap_or(0) + 1;
            let mut index = opening;
            while let Some(character) = text[index..].chars().next() {
                if index > opening && !character.is_whitespace() {
                    breaks.push((place.start + index, Break::InString));
                }
                index += escape_length(&text[index..]).unwrap_or(character.len_utf8());
            }
        }
    }
}

/// The length of the escape that `text` starts with, if it starts with one.
fn escape_length(text: &str) -> Option<usize> {
    match text.strip_prefix('\\')?.chars().next()? {
        'u' => Some(text.find('}')? + 1),
        'x' => Some(4),
        other => Some(1 + other.len_utf8()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_breaks_at_its_outermost_list_and_never_inside_quotes() {
        let text =
            r#"f(Point { x: 1, label: "a, (b" }, ',', [10, 20, 30, 40, 50, 60, 70, 80, 90])"#;
        let expected = r#"f(
    Point { x: 1, label: "a, (b" },
    ',',
    [
        10, 20, 30, 40, 50, 60, 70,
        80, 90
    ]
)"#;
        assert_eq!(laid_out(text, 0, 36), expected);
        assert_eq!(laid_out(text, 2, 120), format!("  {text}"));
    }

    #[test]
    fn folded_code_fits_and_has_the_same_meaning() {
        let text = "é \u{1f}\\  \"x".repeat(12);
        let code = format!("fn f() {{\n    g({text:?}, [{}]);\n}}", ["1"; 40].join(", "));
        for limit in 24..60 {
            let folded = folded(&code, limit);
            assert!(folded.lines().all(|line| width(line) <= limit), "{folded}");
            let function: syn::ItemFn = syn::parse_str(&folded).unwrap();
            let syn::Stmt::Expr(syn::Expr::Call(call), _) = &function.block.stmts[0] else {
                panic!("{folded}")
            };
            let string: syn::LitStr =
                syn::parse2(quote::ToTokens::to_token_stream(&call.args[0])).unwrap();
            assert_eq!(string.value(), text);
            assert_eq!(folded.matches('1').count(), code.matches('1').count());
        }
    }
}
