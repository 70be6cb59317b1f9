//! `glue!`, which is written like `quote!` but fills in a template at run time.
//!
//! `quote!` compiles a statement for each token, which slows a user's cold build. Here the
//! tokens are one string, and only the `#holes` are code. Repetitions do not nest.

mod fill;
mod holes;
mod pieces;

pub use fill::fill;
pub use holes::{Holes, repeatable};

/// Generated code, with local names that no user code can see or shadow.
///
/// `glue!(at span => ..)` makes errors in it point to `span`.
macro_rules! glue {
    () => { proc_macro2::TokenStream::new() };
    (at $span:expr => $($tokens:tt)*) => {{
        let (span, holes) = (Some($span), &$crate::template::Holes::None);
        find_holes! { holes outside [. $($tokens)*] [$($tokens)* .] }
        $crate::template::fill(stringify!($($tokens)*), span, holes)
    }};
    ($($tokens:tt)*) => {{
        let holes = &$crate::template::Holes::None;
        find_holes! { holes outside [. $($tokens)*] [$($tokens)* .] }
        $crate::template::fill(stringify!($($tokens)*), None, holes)
    }};
}

/// Takes the tokens twice, one list a step behind, to look at each beside the one before it.
macro_rules! find_holes {
    ($holes:ident $place:tt [$($before:tt)*] [$($token:tt)*]) => {
        $(note_hole! { $before $token $holes $place })*
    };
}

macro_rules! note_hole {
    (# $name:ident $holes:ident outside) => {
        let $holes = &$crate::template::Holes::One($holes, &$name);
    };
    (# $name:ident $holes:ident repeated) => {
        let items = { use $crate::template::repeatable::*; $name.items() };
        let $holes = &$crate::template::Holes::Repeated($holes, &items);
    };
    (# ($($inner:tt)*) $holes:ident outside) => {
        find_holes! { $holes repeated [. $($inner)*] [$($inner)* .] }
    };
    ($before:tt ($($inner:tt)+) $holes:ident $place:tt) => {
        find_holes! { $holes $place [. $($inner)*] [$($inner)* .] }
    };
    ($before:tt [$($inner:tt)+] $holes:ident $place:tt) => {
        find_holes! { $holes $place [. $($inner)*] [$($inner)* .] }
    };
    ($before:tt {$($inner:tt)+} $holes:ident $place:tt) => {
        find_holes! { $holes $place [. $($inner)*] [$($inner)* .] }
    };
    ($before:tt $token:tt $holes:ident $place:tt) => {};
}

#[cfg(test)]
mod tests {
    use proc_macro2::TokenStream;

    #[track_caller]
    fn assert_same(ours: TokenStream, quoted: TokenStream) {
        let unspaced = |tokens: TokenStream| tokens.to_string().replace(' ', "");
        assert_eq!(unspaced(ours), unspaced(quoted));
    }

    #[test]
    fn fills_in_as_quote_does() {
        let (name, absent, list, empty) = ("text", None::<u8>, vec![1_u8, 2, 3], Vec::<u8>::new());
        macro_rules! same {
            ($($tokens:tt)*) => { assert_same(glue!($($tokens)*), quote::quote!($($tokens)*)) };
        }
        same!(#[doc = #name] fn f<'a>(x: &'a [u8; 2]) -> bool { g([#absent], { #name }, "#list") });
        same!(#(#list),* #(#list,)* #(#list)&&* #(+ f(#list, #name))* [#(#empty),*]);
        same!($($root)*::x # [y]);
    }

    #[test]
    fn a_repetition_takes_iterators_and_ends_with_the_shortest() {
        let (numbers, letters) = (1_u8..4, ['a', 'b']);
        assert_same(glue!(#(#numbers: #letters);*), quote::quote!(1u8: 'a'; 2u8: 'b'));
    }

    #[test]
    fn an_operator_does_not_join_the_hole_after_it() {
        let path = glue!(::core::Y);
        let field = glue!(x:#path).to_string();
        assert_eq!(field, "x : :: core :: Y");
    }
}
