//! Turning a template and the values of its holes into tokens.

use proc_macro2::{Group, Ident, Literal, Punct, Span, TokenStream, TokenTree};
use quote::TokenStreamExt;

use super::holes::Holes;
use super::pieces::{Piece, pieces};
use crate::syntax::located_at;

pub fn fill(text: &'static str, place: Option<Span>, mut last: &Holes<'_>) -> TokenStream {
    let mut holes = Vec::new();
    while let Holes::One(earlier, _) | Holes::Repeated(earlier, _) = last {
        holes.insert(0, last);
        last = earlier;
    }
    let mut tokens = TokenStream::new();
    let span = place.map_or_else(Span::mixed_site, located_at);
    Filler { holes, span }.write(&pieces(text), 0, &mut tokens);
    tokens
}

struct Filler<'a> {
    holes: Vec<&'a Holes<'a>>,
    span: Span,
}

impl Filler<'_> {
    /// `round` counts the rounds of the repetition that `pieces` are in.
    fn write(&self, pieces: &[Piece], round: usize, tokens: &mut TokenStream) {
        for piece in pieces {
            match piece {
                Piece::Word(word) => tokens.append(TokenTree::Ident(Ident::new(word, self.span))),
                Piece::Punct(char, spacing) => {
                    self.append(Punct::new(*char, *spacing).into(), tokens);
                }
                Piece::Literal(text) => {
                    let literal: Literal = text.parse().expect("this text was read as a literal");
                    self.append(literal.into(), tokens);
                }
                Piece::Group(delimiter, inner) => {
                    let mut inside = TokenStream::new();
                    self.write(inner, round, &mut inside);
                    self.append(Group::new(*delimiter, inside).into(), tokens);
                }
                Piece::Hole(index) => match self.holes[*index] {
                    Holes::One(_, value) => value.to_tokens(tokens),
                    Holes::Repeated(_, items) => items.write(round, tokens),
                    Holes::None => {}
                },
                Piece::Repetition { body, holes, separator } => {
                    for round in 0..rounds(&self.holes[holes.clone()]) {
                        if round > 0 {
                            self.write(separator, round, tokens);
                        }
                        self.write(body, round, tokens);
                    }
                }
            }
        }
    }

    fn append(&self, mut token: TokenTree, tokens: &mut TokenStream) {
        token.set_span(self.span);
        tokens.append(token);
    }
}

/// A repetition ends with its shortest list.
fn rounds(holes: &[&Holes<'_>]) -> usize {
    let mut rounds = None;
    for hole in holes {
        if let Holes::Repeated(_, items) = hole {
            rounds = match (rounds, items.count()) {
                (Some(rounds), Some(count)) => Some(count.min(rounds)),
                (rounds, count) => rounds.or(count),
            };
        }
    }
    rounds.unwrap_or(0)
}
