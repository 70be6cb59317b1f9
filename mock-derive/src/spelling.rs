//! Guessing which known word a misspelt one was meant to be.

use crate::lists::{Listing, join};

/// The known word within a slip or two of `word`.
pub fn nearest<'k>(word: &str, known: &[&'k str]) -> Option<&'k str> {
    let (mut nearest, mut fewest) = (None, usize::MAX);
    for &candidate in known {
        let slips = if is_shuffled(word, candidate) { 1 } else { distance(word, candidate) };
        if slips < fewest && slips <= 1 + candidate.len() / 6 {
            (nearest, fewest) = (Some(candidate), slips);
        }
    }
    nearest
}

/// Ends an error message with a guess, or else with the list.
pub fn suggestion(word: &str, known: &[&str]) -> String {
    match nearest(word, known) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("expected one of `{}`", join(known, "`, `")),
    }
}

fn is_shuffled(word: &str, known: &str) -> bool {
    let moved = word.chars().zip(known.chars()).filter(|(a, b)| a != b).count();
    moved == 2 && word.len() == known.len() && word.chars().all(|letter| known.contains(letter))
}

fn distance(from: &str, to: &str) -> usize {
    let mut row = (0..to.chars().count() + 1).list();
    for (index, a) in from.chars().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], index + 1);
        for (column, b) in to.chars().enumerate() {
            let best =
                (diagonal + usize::from(a != b)).min(row[column] + 1).min(row[column + 1] + 1);
            diagonal = std::mem::replace(&mut row[column + 1], best);
        }
    }
    row[row.len() - 1]
}
