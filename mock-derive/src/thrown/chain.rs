//! Lets `assert_thrown!(matcher).when(object).method(..)` call any method of any object.
//!
//! A macro cannot see the calls that follow it, but a test's attribute can. That attribute moves them
//! between the macro's parentheses, and the macro then writes the call itself. The runtime's `Route`
//! leaves the call to a generated `..Thrown` trait if one has the method.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{AngleBracketedGenericArguments, Expr, Result, Token};

use crate::runtime::Runtime;
use crate::syntax::expressions::{Arguments, bare_expr};
use crate::syntax::tokens::{is_punct, local, mentions, with_stream};

/// The word that starts the input of a macro call whose chain has been moved into it.
const ENCLOSED: &str = "__enclosed_chain";

/// The method that a `..Thrown` trait has beside `method`, and that tells a `Route` about it.
pub fn probe_name(method: &Ident) -> Ident {
    format_ident!("__has_{}", method.unraw(), span = Span::call_site())
}

/// Holds the calls that follow `assert_thrown!(matcher)`.
struct Chain {
    /// `.when(object)`
    when: TokenStream,
    dot: Token![.],
    method: Ident,
    turbofish: Option<AngleBracketedGenericArguments>,
    arguments: Group,
    /// `.await`, or nothing.
    awaiting: TokenStream,
}

impl Chain {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let first_dot: Token![.] = input.parse()?;
        let name: Ident = input.parse()?;
        let object: Group = input.parse()?;
        let dot = input.parse()?;
        let method: Ident = input.parse()?;
        let turbofish = input.peek(Token![::]).then(|| input.parse()).transpose()?;
        let arguments: Group = input.parse()?;
        // `.when(closure).call()` works as it stands.
        let calls_closure = method == "call" && arguments.stream().is_empty();
        if name != "when" || calls_closure || arguments.delimiter() != Delimiter::Parenthesis {
            return Err(input.error("expected `.when(object).method(..)`"));
        }
        let mut awaiting = TokenStream::new();
        if input.peek(Token![.]) && input.peek2(Token![await]) {
            awaiting.extend([input.parse::<TokenTree>()?, input.parse()?]);
        }
        let when = quote!(#first_dot #name #object);
        Ok(Chain { when, dot, method, turbofish, arguments, awaiting })
    }
}

/// Moves the chain of each `assert_thrown!` in `tokens` between that macro's parentheses.
pub fn enclose_chains(tokens: TokenStream) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    let mut rest = tokens.into_iter();
    while let Some(token) = rest.next() {
        let TokenTree::Group(group) = token else {
            output.push(token);
            continue;
        };
        let mut inside = enclose_chains(group.stream());
        let is_input = matches!(
            &output[..],
            [.., TokenTree::Ident(name), bang] if name == "assert_thrown" && is_punct(bang, '!')
        );
        if is_input && enclosed(&inside).is_none() {
            let length = length_of_chain(rest.clone().collect());
            let chain: TokenStream = rest.by_ref().take(length).collect();
            if length > 0 {
                let word = format_ident!("{ENCLOSED}");
                inside = quote!(#word (#inside) #chain);
            }
        }
        output.push(with_stream(&group, inside).into());
    }
    output.into_iter().collect()
}

/// How many of the `tokens` make up a chain. That is 0 if they start with none.
fn length_of_chain(tokens: TokenStream) -> usize {
    let total = tokens.clone().into_iter().count();
    let rest =
        |input: ParseStream<'_>| Chain::parse(input).and_then(|_| input.parse::<TokenStream>());
    rest.parse2(tokens).map_or(0, |rest| total.saturating_sub(rest.into_iter().count()))
}

/// The matcher and the chain in the macro's input, if [`enclose_chains`] has put them there.
pub fn enclosed(input: &TokenStream) -> Option<TokenStream> {
    let mut tokens = input.clone().into_iter();
    let is_enclosed = matches!(tokens.next(), Some(TokenTree::Ident(word)) if word == ENCLOSED);
    is_enclosed.then(|| tokens.collect())
}

pub fn expand(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let parse = |input: ParseStream<'_>| Ok((input.parse::<Group>()?, Chain::parse(input)?));
    let (matcher, chain) = parse.parse2(input)?;
    let Chain { when, dot, method, turbofish, arguments: parentheses, awaiting } = chain;
    let judge = super::assert_thrown(runtime, matcher.stream())?;
    let mut arguments = Arguments::parse_terminated.parse2(parentheses.stream())?;

    let (names, values) = take_early_arguments(&mut arguments);
    // A panic in an argument is not the call's, so the last one that might panic says when it is done.
    let last_computed = arguments.iter_mut().rfind(|argument| is_computed(argument));
    let has_computed = last_computed.is_some();
    if let Some(argument) = last_computed {
        *argument = Expr::Verbatim(quote!(__arguments.is_done(#argument)));
    }
    let arguments = with_stream(&parentheses, arguments.into_token_stream());
    let call = quote!(__object #dot #method #turbofish #arguments #awaiting);
    let outcome = match awaiting.is_empty() {
        true => quote!(#runtime::caught_at_once(|| #call)),
        false => quote!(#runtime::caught(async { #call }).await),
    };
    let outcome = match has_computed {
        true => quote!(__arguments.unless_cut_short(#outcome)),
        false => outcome,
    };
    let probe = probe_name(&method);
    Ok(quote!(match (#judge #when, #runtime::Route::UNKNOWN, #runtime::SetUp::default()) {
        (mut __chain, __route, __arguments) => {
            trait __NoTraitHasIt {
                fn #probe(&mut self) -> #runtime::ToObject {
                    #runtime::ToObject
                }
            }

            impl<__Held, __Check, __Thrown> __NoTraitHasIt for #runtime::Chain<__Held, __Check, __Thrown> {}

            if false {
                __route.learn(__chain.#probe());
            }
            match (__route.split(__chain), #(#values,)*) {
                ((__judge, mut __object), #(#names,)*) => __judge.when(#runtime::replayed(#outcome)).call(),
            }
        }
    }))
}

/// Replaces by variables the arguments up to the last one that cannot stand in a closure, such as
/// `load()?`. Returns those variables and their values, which are evaluated ahead of the call.
fn take_early_arguments(arguments: &mut Arguments) -> (Vec<Ident>, Vec<Expr>) {
    let count = arguments.iter().rposition(leaves_scope).map_or(0, |index| index + 1);
    let early = arguments.iter_mut().take(count).filter(|argument| is_computed(argument));
    let taken = early.enumerate().map(|(index, argument)| {
        let name = local("argument", index);
        let value = std::mem::replace(argument, syn::parse_quote!(#name));
        (name, value)
    });
    taken.unzip()
}

fn leaves_scope(argument: &Expr) -> bool {
    let is_exit = |word: &str| ["await", "break", "continue", "return"].contains(&word);
    is_computed(argument)
        && (mentions(argument, is_exit) || super::has_question_mark(argument.to_token_stream()))
}

/// Whether evaluating `argument` runs any code.
fn is_computed(argument: &Expr) -> bool {
    match bare_expr(argument) {
        Expr::Lit(_) | Expr::Path(_) | Expr::Closure(_) | Expr::Async(_) => false,
        Expr::Reference(reference) => is_computed(&reference.expr),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use quote::quote;

    use super::enclose_chains;

    #[test]
    fn a_chain_moves_into_its_macro_call_once() {
        let written = quote!(f(assert_thrown!(_).when(list).get::<Vec<u8>>(0).await.len()));
        let enclosed =
            quote!(f(assert_thrown!(__enclosed_chain(_).when(list).get::<Vec<u8>>(0).await).len()));
        assert_eq!(enclose_chains(written).to_string(), enclosed.to_string());
        assert_eq!(enclose_chains(enclosed.clone()).to_string(), enclosed.to_string());
    }

    #[test]
    fn other_forms_stay_as_they_are() {
        for written in [
            quote!(assert_thrown!(_, f()).len()),
            quote!(assert_thrown!(_).when(|| f()).call()),
            quote!(assert_thrown!(_).when(list).rem),
            quote!(other!(_).when(list).remove(0)),
        ] {
            assert_eq!(enclose_chains(written.clone()).to_string(), written.to_string());
        }
    }
}
