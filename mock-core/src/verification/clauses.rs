//! What an editor offers after a line's call.

/// Is never run: a half-typed line expands to it, for its methods' names and docs.
pub struct Clauses;

macro_rules! clauses {
    ($($name:ident($($input:ident)?): $doc:literal,)*) => {
        impl Clauses {$(
            #[doc = $doc]
            pub fn $name(self $(, #[expect(unused_variables)] $input: impl Sized)?) {}
        )*}
    };
}

clauses! {
    returns(value): "Answers with a value, or lends one that is written with `&`.",
    answers(closure): "Answers by a closure, which gets the arguments.",
    panics(payload): "Panics, with any payload.",
    pending(): "Answers with a future that never completes.",
    returns_self(): "Answers with the impostor.",
    calls_default(): "Runs the trait's own body.",
    returns_any(): "In a theory, answers with each data point of the result's type.",
    returns_any_of(answers): "In a theory, answers with each of an array's elements.",
    with(predicate): "Matches only if a predicate over all arguments holds.",
    local(): "Allows values and closures that are not `Send`.",
    keeps_answer(): "Clones or calls the answer for its last call too, and keeps what that holds.",
    in_sequence(sequence): "Makes the line the next step of a `Sequence`.",
    when(state): "Takes calls only in a state.",
    then(state): "Enters a state with each call.",
}
