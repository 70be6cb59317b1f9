//! A template's text as plain data, which outlasts the macro call that first needs it.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

use crate::lists::Listing;
use crate::syntax::is_punct;

pub enum Piece {
    Word(String),
    Punct(char, Spacing),
    Literal(String),
    Group(Delimiter, Vec<Piece>),
    /// Holes are numbered in written order.
    Hole(usize),
    Repetition {
        body: Vec<Piece>,
        holes: Range<usize>,
        separator: Vec<Piece>,
    },
}

type Template = (&'static str, Rc<Vec<Piece>>);

thread_local!(static SORTED: RefCell<Vec<Template>> = const { RefCell::new(Vec::new()) });

pub fn pieces(text: &'static str) -> Rc<Vec<Piece>> {
    SORTED.with_borrow_mut(|known| {
        let at = known.binary_search_by(|(other, _)| (*other).cmp(text)).unwrap_or_else(|at| {
            let tokens: TokenStream =
                text.parse().expect("`stringify!` made this text from tokens");
            known.insert(at, (text, Rc::new(read(&tokens.into_iter().list(), &mut 0))));
            at
        });
        Rc::clone(&known[at].1)
    })
}

fn read(mut tokens: &[TokenTree], holes: &mut usize) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while let [first, rest @ ..] = tokens {
        tokens = rest;
        pieces.push(match (first, rest) {
            (_, [TokenTree::Ident(_), after @ ..]) if is_punct(first, '#') => {
                (tokens, *holes) = (after, *holes + 1);
                Piece::Hole(*holes - 1)
            }
            (_, [TokenTree::Group(group), after @ ..])
                if is_punct(first, '#') && group.delimiter() == Delimiter::Parenthesis =>
            {
                let star = after
                    .iter()
                    .position(|token| is_punct(token, '*'))
                    .expect("a repetition ends in `*`");
                let (first_hole, body) = (*holes, read(&group.stream().into_iter().list(), holes));
                tokens = &after[star + 1..];
                let separator = read(&after[..star], &mut 0);
                Piece::Repetition { body, holes: first_hole..*holes, separator }
            }
            // Whatever fills a hole must not join the operator before it.
            (TokenTree::Punct(punct), _) if rest.first().is_none_or(|next| is_punct(next, '#')) => {
                Piece::Punct(punct.as_char(), Spacing::Alone)
            }
            (TokenTree::Punct(punct), _) => Piece::Punct(punct.as_char(), punct.spacing()),
            (TokenTree::Ident(word), _) => Piece::Word(word.to_string()),
            (TokenTree::Literal(literal), _) => Piece::Literal(literal.to_string()),
            (TokenTree::Group(group), _) => {
                Piece::Group(group.delimiter(), read(&group.stream().into_iter().list(), holes))
            }
        });
    }
    pieces
}
