//! Expands a block for an editor, which is to show and complete only what the user has written.
//!
//! An expectation becomes a call of the mocked method itself, between calls of the documented
//! functions in the runtime's module `editor`. No generated name has the place of a user's token.
//!
//! To complete a name, rust-analyzer expands the block twice: as it stands, and with a marker at the
//! cursor. The two expansions must be the same up to that marker.

mod callee;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};
use syn::{
    Block, Expr, ExprClosure, ExprField, ExprMethodCall, GenericArgument, Item, Macro, Stmt,
};

use self::callee::{Callee, parenthesized};
use super::chain::Chain;
use super::model::Tense;
use super::statements::ORDERS;
use crate::argument::{Argument, Parts};
use crate::runtime::Runtime;
use crate::syntax::expressions::bare_expr;
use crate::syntax::tokens::{last_name, respanned};
use crate::syntax::types::path_of;

pub fn block(runtime: &Runtime, tense: Tense, body: TokenStream) -> TokenStream {
    let statements = Writer { runtime, tense }.statements(body);
    quote!({
        use #runtime::counts::*;
        #statements;
    })
}

struct Writer<'r> {
    runtime: &'r Runtime,
    tense: Tense,
}

/// A variable of the expansion's own, which the user's code cannot see and an editor does not offer.
fn variable(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// Writes `.method(arguments)` with the user's own dot, name and parentheses.
fn with_arguments(call: &ExprMethodCall, arguments: TokenStream) -> TokenStream {
    let ExprMethodCall { dot_token, method, paren_token, .. } = call;
    let arguments = parenthesized(paren_token.span.join(), arguments);
    quote!(#dot_token #method #arguments)
}

impl Writer<'_> {
    fn statements(&mut self, body: TokenStream) -> TokenStream {
        // An editor can recover from a syntax error by itself.
        let Ok(mut statements) = Block::parse_within.parse2(body.clone()) else { return body };
        statements.iter_mut().for_each(|statement| self.visit_stmt_mut(statement));
        quote!(#(#statements)*)
    }

    /// The import gives the name of `in_order!` or `in_any_order!` its documentation.
    fn group(&mut self, call: &Macro) -> Option<Expr> {
        let name = &call.path.segments.last()?.ident;
        let root = &self.runtime.root;
        let statements = ORDERS
            .contains(&last_name(&call.path).as_str())
            .then(|| self.statements(call.tokens.clone()))?;
        Some(Expr::Verbatim(quote!({
            use #root::#name as _;
            #statements;
        })))
    }

    /// `unfinished` is the whole expectation if it ends in a name that has no parentheses yet.
    fn expectation(
        &self,
        chain: &Chain<'_>,
        unfinished: Option<&ExprField>,
    ) -> Option<TokenStream> {
        let ending =
            unfinished.map(|ExprField { dot_token, member, .. }| quote!(#dot_token #member));
        let Expr::Call(count) = chain.root else { return None };
        let (written, links) = match &chain.links[..] {
            [of, links @ ..] if of.method == "of" => (of.args.first()?, links),
            links if chain.is_numbered() => {
                return links.is_empty().then(|| quote!(#count #ending));
            }
            links => (count.args.first()?, links),
        };
        let (mock, facet) = match bare_expr(written) {
            Expr::Cast(cast) => (&*cast.expr, path_of(&cast.ty)),
            _ => (written, None),
        };
        let counted = match chain.links.first().filter(|link| link.method == "of") {
            Some(of) => [count.to_token_stream(), with_arguments(of, quote!(&(#mock)))]
                .into_iter()
                .collect(),
            None => {
                let name = &count.func;
                quote!(#name(&(#mock)))
            }
        };
        let callee = Callee::of(mock, facet);
        let rest = match (links, unfinished) {
            ([call, clauses @ ..], _) => {
                Some(self.call_and_clauses(&callee, call, clauses, ending))
            }
            ([], field) => field.map(|field| callee.unfinished(field.dot_token, &field.member)),
        };
        let variable = variable("mock");
        Some(quote!({
            let mut #variable = #counted;
            #rest;
        }))
    }

    /// The method is called twice. The first call has the user's tokens, and the second gives each
    /// argument a variable of its type, for the closures that get it.
    fn call_and_clauses(
        &self,
        callee: &Callee<'_>,
        call: &ExprMethodCall,
        clauses: &[&ExprMethodCall],
        ending: Option<TokenStream>,
    ) -> TokenStream {
        let runtime = self.runtime;
        let names =
            Vec::from_iter((0..call.args.len()).map(|index| variable(&format!("argument{index}"))));
        let mut inside = TokenStream::new();
        let mut after = TokenStream::new();
        for (pair, name) in call.args.pairs().zip(&names) {
            let comma = pair.punct();
            let argument = Argument::parse(pair.value())
                .unwrap_or_else(|_| Argument::Value((*pair.value()).clone()));
            let check = self.check(&argument, name);
            // An editor shows the method's signature only for what stands between its parentheses.
            if matches!(argument, Argument::Value(_) | Argument::Borrowed(_) | Argument::Untyped(_))
            {
                inside.extend(quote!({ #check #runtime::any() } #comma));
            } else {
                inside.extend(quote!(#runtime::any() #comma));
                after.extend(check);
            }
        }
        let shown = callee.call(runtime, &call.method, call.paren_token.span.join(), &inside);
        let method = respanned(&call.method, Span::call_site());
        let typing = callee.call(runtime, &method, Span::call_site(), &quote!(#(#names),*));
        // An expectation's turbofish may leave out some of the method's parameters, so it stands apart.
        let generics = call.turbofish.iter().flat_map(|turbofish| &turbofish.args);
        let types = generics.map(|argument| match argument {
            GenericArgument::Type(written) => quote!(let _: &#written;),
            constant => quote!(let _ = #constant;),
        });
        let offered = match self.tense {
            Tense::Future => quote!(#runtime::Clauses),
            Tense::Past => quote!(#runtime::PastClauses),
        };
        let clauses = clauses.iter().map(|clause| self.clause(clause, &names));
        quote! {
            let _ = unsafe { #shown };
            #(let #names = #runtime::any();)*
            let _ = unsafe { #typing };
            #(#types)*
            #after
            #(#offered #clauses;)*
            #offered #ending
        }
    }

    fn clause(&self, clause: &ExprMethodCall, arguments: &[Ident]) -> TokenStream {
        let input = match (clause.method.to_string().as_str(), clause.args.first().map(bare_expr)) {
            ("answers", Some(Expr::Closure(closure))) => {
                applied(closure, arguments.iter().map(ToTokens::to_token_stream))
            }
            ("with", Some(Expr::Closure(closure))) => {
                applied(closure, arguments.iter().map(|name| self.peeled(name)))
            }
            _ => clause.args.to_token_stream(),
        };
        with_arguments(clause, input)
    }

    /// Statements that hold what the user has written for the value in the variable `actual`.
    fn check(&self, argument: &Argument, actual: &Ident) -> TokenStream {
        let value = self.peeled(actual);
        match argument {
            Argument::Any => TokenStream::new(),
            Argument::Value(written) | Argument::Borrowed(written) | Argument::Untyped(written) => {
                quote!(let _ = #written;)
            }
            Argument::Predicate(closure) => {
                let closure = applied(closure, [value]);
                quote!(let _ = #closure;)
            }
            Argument::Satisfies { function, description, closure } => {
                let runtime = self.runtime;
                quote!(let _ = #function(#description, #runtime::param_of(#value).predicate(#closure));)
            }
            Argument::Pattern(pattern) => quote!(let _ = ::core::matches!(#value, #pattern);),
            Argument::Parts(parts) => self.parts(parts),
            Argument::Has(observed) => {
                let fields = self.parts(&observed.fields);
                let result = variable("result");
                let observers = observed.observers.iter().map(|(call, wanted)| {
                    let check = self.check(wanted, &result);
                    quote!({ let #result = #value.#call; #check })
                });
                quote!(#fields #(#observers)*)
            }
        }
    }

    /// The pattern alone says what its type is, so it also serves a value that is behind a pointer.
    fn parts(&self, parts: &Parts) -> TokenStream {
        let runtime = self.runtime;
        let pattern = &parts.pattern;
        let checks = parts
            .parts
            .iter()
            .enumerate()
            .map(|(index, (_, part))| self.check(part, &Parts::binding(index)));
        quote!(if let #pattern = #runtime::any() { #(#checks)* })
    }

    fn peeled(&self, value: &Ident) -> TokenStream {
        let runtime = self.runtime;
        quote!(#runtime::Peel(&#value).__peel())
    }
}

/// The closure without its parameters, which become variables that hold the `values`.
fn applied(closure: &ExprClosure, values: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let bindings =
        closure.inputs.iter().zip(values).map(|(pattern, value)| quote!(let #pattern = #value;));
    let rest = ExprClosure { inputs: Default::default(), ..closure.clone() };
    quote!({ #(#bindings)* #rest })
}

impl VisitMut for Writer<'_> {
    fn visit_item_mut(&mut self, _: &mut Item) {}

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        match statement {
            Stmt::Macro(call) => {
                if let Some(group) = self.group(&call.mac) {
                    *statement = Stmt::Expr(group, Some(Default::default()));
                }
            }
            _ => visit_mut::visit_stmt_mut(self, statement),
        }
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let unfinished = if let Expr::Field(field) = &*expr { Some(field) } else { None };
        let finished = unfinished.map_or(&*expr, |field| &field.base);
        let chain = Chain::of(finished);
        let new = match &*expr {
            Expr::Macro(call) => self.group(&call.mac),
            _ if chain.is_line() => self.expectation(&chain, unfinished).map(Expr::Verbatim),
            _ => None,
        };
        match new {
            Some(new) => *expr = new,
            None => visit_mut::visit_expr_mut(self, expr),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Runtime, Tense};
    use crate::block::half_typed::mend;

    #[test]
    fn the_cursor_changes_nothing_before_it() {
        let expanded = |typed: String| {
            super::block(&Runtime::default(), Tense::Future, mend(typed.parse().unwrap()))
                .to_string()
        };
        for typed in [
            "one(m).$",
            "one(m).dep$ never(m).f();",
            "for m in all { exactly(2).of(m).$ }",
            "exactly(2).$",
            "one(Clock::statics()).$",
            "one(m).f().$;",
            "one(m).f(user.$).returns(1);",
            "one(m).f(_).answers(|user| user.na$);",
            "one(acc$)",
            "one(m as Door).$",
            "one(m).f(Event::$);",
        ] {
            let marked = expanded(typed.replace('$', "raCompletionMarker"));
            let (before, _) = marked.split_once("raCompletionMarker").expect(typed);
            assert!(expanded(typed.replace('$', "")).starts_with(before), "{typed}");
        }
    }
}
