//! The name of the module for a value of `each(..)`.

use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Error, Expr, Lit, Result};

use crate::source::source;
use crate::syntax::expressions::bare_expr;
use crate::syntax::tokens::last_name;

pub fn label(parameter: &Ident, value: &Expr) -> Result<Ident> {
    let words = words_for(value).map(|words| snake_case(&words)).filter(|words| !words.is_empty());
    let Some(words) = words else {
        let message =
            format!("this value needs a name for its module, as in `first => {}`", source(value));
        return Err(Error::new_spanned(value, message));
    };
    // A number or a keyword does not do as a name by itself.
    let label = syn::parse_str::<Ident>(&words)
        .or_else(|_| syn::parse_str(&format!("{}_{words}", parameter.unraw())));
    let mut label = label
        .map_err(|_| Error::new_spanned(value, "give this value a name, as in `first => ..`"))?;
    label.set_span(value.span());
    Ok(label)
}

fn words_for(value: &Expr) -> Option<String> {
    match bare_expr(value) {
        Expr::Path(path) => Some(last_name(&path.path)),
        Expr::Struct(value) => Some(last_name(&value.path)),
        Expr::Reference(reference) => words_for(&reference.expr),
        Expr::Unary(unary) => Some(format!("minus {}", words_for(&unary.expr)?))
            .filter(|_| matches!(unary.op, syn::UnOp::Neg(_))),
        Expr::Call(call) => {
            let parts = [&*call.func].into_iter().chain(&call.args);
            Some(parts.map(words_for).collect::<Option<Vec<_>>>()?.join(" "))
        }
        Expr::Lit(literal) => match &literal.lit {
            Lit::Str(text) => Some(text.value()),
            Lit::Int(number) => Some(number.base10_digits().to_owned()),
            Lit::Float(number) => Some(number.base10_digits().to_owned()),
            other => Some(source(other)),
        },
        _ => None,
    }
}

fn snake_case(text: &str) -> String {
    let mut spaced = String::new();
    let mut letters = text.trim_start_matches("r#").chars().peekable();
    while let Some(letter) = letters.next() {
        spaced.push(if letter.is_ascii_alphanumeric() { letter.to_ascii_lowercase() } else { ' ' });
        if letter.is_ascii_lowercase() && letters.peek().is_some_and(char::is_ascii_uppercase) {
            spaced.push(' ');
        }
    }
    spaced.split_whitespace().collect::<Vec<_>>().join("_")
}

#[cfg(test)]
mod tests {
    use syn::parse_quote;

    #[test]
    fn a_value_is_named_as_it_reads() {
        for (value, label) in [
            ("Engine::InMemory", "in_memory"),
            ("MAX_SIZE", "max_size"),
            ("Some(Engine::Sqlite)", "some_sqlite"),
            ("\"a b/c\"", "a_b_c"),
            ("1_000", "size_1000"),
            ("-0.5", "minus_0_5"),
            ("true", "size_true"),
            ("Kind::Type", "size_type"),
        ] {
            let made = super::label(&parse_quote!(size), &syn::parse_str(value).unwrap());
            assert_eq!(made.unwrap(), label);
        }
    }
}
