//! Printing tokens the way that people write them, for reports.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::ToTokens;

const KEYWORDS: [&str; 10] =
    ["as", "async", "dyn", "else", "if", "in", "match", "move", "mut", "return"];

/// Stands for the name that has not been typed yet.
pub const MISSING_NAME: &str = "__half_typed";
/// What rust-analyzer adds at the cursor. Text that changed with it would stop its completion.
const CURSOR_MARKER: &str = "raCompletionMarker";

pub fn source(tokens: impl ToTokens) -> String {
    let mut printer = Printer::default();
    printer.print(tokens.to_token_stream());
    printer.text.trim().replace(CURSOR_MARKER, "").replace(MISSING_NAME, "")
}

#[derive(Default)]
struct Printer {
    text: String,
    /// Whether the last token can end an expression, which makes the next operator a binary one.
    after_operand: bool,
    open_angles: usize,
    in_closure_head: bool,
}

impl Printer {
    fn print(&mut self, tokens: TokenStream) {
        let mut operator = String::new();
        for token in tokens {
            match token {
                TokenTree::Punct(punct) => {
                    operator.push(punct.as_char());
                    if punct.spacing() == Spacing::Alone || punct.as_char() == '\'' {
                        self.operators(&std::mem::take(&mut operator));
                    }
                }
                other => {
                    self.operators(&std::mem::take(&mut operator));
                    self.operand(&other);
                }
            }
        }
        self.operators(&operator);
    }

    fn operand(&mut self, token: &TokenTree) {
        let TokenTree::Group(group) = token else {
            let word = token.to_string();
            let is_keyword = KEYWORDS.contains(&word.as_str());
            if self.after_operand {
                self.space();
            }
            self.text.push_str(&word);
            self.after_operand = !is_keyword;
            if is_keyword {
                self.space();
            }
            return;
        };
        let inner = source(group.stream());
        match group.delimiter() {
            Delimiter::Parenthesis => self.text.push_str(&format!("({inner})")),
            Delimiter::Bracket => self.text.push_str(&format!("[{inner}]")),
            Delimiter::None => self.text.push_str(&inner),
            Delimiter::Brace => {
                self.space();
                self.text.push_str(&if inner.is_empty() {
                    "{}".to_owned()
                } else {
                    format!("{{ {inner} }}")
                });
            }
        }
        self.after_operand = true;
    }

    /// Splits a run of punctuation such as `::<&` into its operators.
    fn operators(&mut self, mut run: &str) {
        const LONG: [&str; 15] = [
            "..=", "::", "..", "==", "!=", "<=", ">=", "&&", "||", "->", "=>", "+=", "-=", "<<",
            ">>",
        ];
        while !run.is_empty() {
            let closes_angle = self.open_angles > 0 && run.starts_with('>');
            let long = LONG.iter().find(|long| run.starts_with(**long) && !closes_angle);
            let (operator, rest) = run.split_at(long.map_or(1, |long| long.len()));
            self.operator(operator);
            run = rest;
        }
    }

    fn operator(&mut self, operator: &str) {
        let last_word = self.text.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
        let opens_angle = self.text.ends_with("::")
            || last_word.starts_with(char::is_uppercase) && last_word.contains(char::is_lowercase);
        let (before, after, ends_operand) = match operator {
            "<" if opens_angle || !self.after_operand => {
                self.open_angles += 1;
                (false, false, false)
            }
            ">" if self.open_angles > 0 => {
                self.open_angles -= 1;
                (false, false, true)
            }
            "|" if self.in_closure_head || !self.after_operand => {
                self.in_closure_head = !self.in_closure_head;
                (false, !self.in_closure_head, false)
            }
            "||" if !self.after_operand => (false, true, false),
            "," | ";" | ":" => (false, true, false),
            "?" => (false, false, true),
            "." | "::" | ".." | "..=" | "!" | "#" | "'" | "$" => (false, false, false),
            _ => (self.after_operand, self.after_operand, false),
        };
        if before {
            self.space();
        }
        self.text.push_str(operator);
        if after {
            self.space();
        }
        self.after_operand = ends_operand;
    }

    fn space(&mut self) {
        if !self.text.ends_with(' ') {
            self.text.push(' ');
        }
    }
}

#[cfg(test)]
mod tests {
    use super::source;

    #[test]
    fn prints_ordinary_code_as_it_was_written() {
        for code in [
            r#"one(self.repo).get::<Vec<u8>>(&mut key, "a  b", -1, _)"#,
            "User { id, age: gt(17), .. }",
            "move |a, b: &u8| *a < b && !c.is_empty() || d % 2 == 0",
            "vec![1, 2][..=n]",
            "pattern!(1 | 2)",
            "|| parse(text)? as u8",
            "one(m as Door).open(MAX < 3, <u8>::MAX)",
        ] {
            assert_eq!(source(code.parse::<proc_macro2::TokenStream>().unwrap()), code);
        }
    }
}
