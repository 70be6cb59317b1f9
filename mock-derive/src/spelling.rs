//! Guessing which known word a misspelt one was meant to be.

/// The known word within a slip or two of `word`.
pub fn nearest<'k>(word: &str, known: &[&'k str]) -> Option<&'k str> {
    let slips = |known: &str| if is_shuffled(word, known) { 1 } else { distance(word, known) };
    let near = known.iter().filter(|known| slips(known) <= 1 + known.len() / 6);
    near.min_by_key(|known| slips(known)).copied()
}

/// Ends an error message with a guess, or else with the list.
pub fn suggestion(word: &str, known: &[&str]) -> String {
    match nearest(word, known) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("expected one of `{}`", known.join("`, `")),
    }
}

fn is_shuffled(word: &str, known: &str) -> bool {
    let moved = word.chars().zip(known.chars()).filter(|(a, b)| a != b).count();
    moved == 2 && word.len() == known.len() && word.chars().all(|letter| known.contains(letter))
}

fn distance(from: &str, to: &str) -> usize {
    let mut row: Vec<_> = (0..=to.chars().count()).collect();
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
