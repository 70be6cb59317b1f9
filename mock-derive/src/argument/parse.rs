//! Telling the forms of argument apart.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Expr, Member, Path, Result, Token, braced};

use super::hints::{WRAPPERS, borrows_variable, looks_like_captor, looks_like_matcher};
use super::model::{Argument, Observed, Parts, Whole};
use crate::source::source;
use crate::syntax::expressions::{as_call, bare_expr, calls, is_variable, vec_items};
use crate::syntax::tokens::{at, is_capitalized, last_name};

const UNTYPED_METHODS: [&str; 6] = ["into", "try_into", "parse", "collect", "sum", "product"];
const UNTYPED_OWNERS: [&str; 7] =
    ["Default", "Vec", "VecDeque", "HashMap", "HashSet", "BTreeMap", "BTreeSet"];

impl Argument {
    pub fn parse(written: &Expr) -> Result<Self> {
        let expr = bare_expr(written);
        if let Some(parts) = Parts::parse(expr)? {
            return Ok(Argument::Parts(parts));
        }
        Ok(match expr {
            Expr::Infer(_) => Argument::Any,
            Expr::Closure(closure) if closure.inputs.len() != 1 => {
                let message = "a predicate takes one parameter, a reference to the argument; \
                               `.with(..)` takes them all";
                return Err(syn::Error::new_spanned(closure, message));
            }
            Expr::Closure(closure) => Argument::Predicate(closure.clone()),
            Expr::Reference(reference) if is_variable(&reference.expr) => {
                Argument::Borrowed((*reference.expr).clone())
            }
            // A static is lent for good, and need not be `Clone`.
            Expr::Reference(reference) if !matches!(*reference.expr, Expr::Path(_)) => {
                Self::parse(&reference.expr)?
            }
            Expr::Macro(call) if last_name(&call.mac.path) == "pattern" => {
                Argument::Pattern(call.mac.tokens.clone())
            }
            Expr::Macro(call) if last_name(&call.mac.path) == "has" => {
                Argument::Has(call.mac.parse_body()?)
            }
            Expr::Call(call) if is_satisfies(expr) => Argument::Satisfies {
                function: call.func.clone(),
                description: call.args[0].clone().into(),
                closure: call.args[1].clone().into(),
            },
            _ if is_untyped(expr) => Argument::Untyped(expr.clone()),
            _ => Argument::Value(expr.clone()),
        })
    }

    /// Whether it holds nothing but literals, so that its check is `Send` even in a `.local()` line.
    pub fn is_literal(&self) -> bool {
        match self {
            Argument::Any => true,
            Argument::Value(expr) => matches!(expr, Expr::Lit(_)),
            Argument::Parts(parts) => parts.parts.iter().all(|(_, part)| part.is_literal()),
            _ => false,
        }
    }
}

fn is_satisfies(expr: &Expr) -> bool {
    as_call(expr).is_some_and(|(name, arguments)| {
        name == "satisfies"
            && arguments.len() == 2
            && matches!(arguments.get(1), Some(Expr::Closure(_)))
    })
}

fn is_untyped(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::MethodCall(call) if call.method == "unwrap" || call.method == "expect" => {
            is_untyped(&call.receiver)
        }
        Expr::MethodCall(call) => {
            call.turbofish.is_none() && UNTYPED_METHODS.iter().any(|name| call.method == name)
        }
        Expr::Try(tried) => is_untyped(&tried.expr),
        Expr::Call(call) => match bare_expr(&call.func) {
            Expr::Path(function) if call.args.is_empty() => {
                (function.path.segments.iter().rev().nth(1)).is_some_and(|owner| {
                    owner.arguments.is_none()
                        && UNTYPED_OWNERS.iter().any(|name| owner.ident == name)
                })
            }
            _ => false,
        },
        other => vec_items(other).is_some_and(|items| items.iter().all(is_untyped)),
    }
}

pub(super) fn is_rest(expr: &Expr) -> bool {
    matches!(expr, Expr::Range(range) if range.start.is_none() && range.end.is_none())
}

/// Whether `expr` holds something that no plain value could: a hole, a matcher, a captor, or a borrow.
fn needs_taking_apart(expr: &Expr) -> bool {
    holds(expr, &|part| is_never_plain(part) || looks_like_matcher(part) || looks_like_captor(part))
}

fn is_never_plain(part: &Expr) -> bool {
    match part {
        Expr::Closure(_) => true,
        Expr::Macro(call) => matches!(last_name(&call.mac.path).as_str(), "pattern" | "has"),
        _ => is_hole(part) || borrows_variable(part),
    }
}

/// Whether `expr` is `_`, or a pattern with a `_` or a `..` in it.
pub(super) fn has_hole(expr: &Expr) -> bool {
    !is_rest(expr) && holds(expr, &is_hole)
}

/// Whether `expr` can only be a pattern. Unlike a hole, `(.., 0)` is also a value, with a range in it.
pub fn is_only_a_pattern(expr: &Expr) -> bool {
    holds(expr, &|part| is_hole(part) && !is_rest(part))
}

fn is_hole(expr: &Expr) -> bool {
    match expr {
        Expr::Infer(_) => true,
        Expr::Struct(value) => value.dot2_token.is_some() && value.rest.is_none(),
        other => is_rest(other),
    }
}

/// Whether `is_wanted` holds for `expr`, or for a part of it that a pattern could reach.
fn holds(expr: &Expr, is_wanted: &impl Fn(&Expr) -> bool) -> bool {
    let expr = bare_expr(expr);
    let inside = |part: &Expr| holds(part, is_wanted);
    match expr {
        _ if is_wanted(expr) => true,
        Expr::Reference(reference) => inside(&reference.expr),
        Expr::Struct(value) => {
            value.rest.is_none() && value.fields.iter().any(|field| inside(&field.expr))
        }
        Expr::Call(call) => {
            as_call(expr).is_some_and(|(name, _)| is_capitalized(&name))
                && call.args.iter().any(inside)
        }
        Expr::Tuple(tuple) => tuple.elems.iter().any(inside),
        Expr::Array(array) => array.elems.iter().any(inside),
        other => vec_items(other).is_some_and(|items| items.iter().any(inside)),
    }
}

impl Parts {
    fn new(written: impl ToTokens) -> Self {
        let tokens = written.to_token_stream();
        Parts {
            pattern: TokenStream::new(),
            parts: Vec::new(),
            kind: Whole::Plain,
            may_be_plain: false,
            source: source(&tokens),
            span: tokens.span(),
        }
    }

    /// Options, results and tuples are always taken apart, so that `None` needs no `PartialEq`.
    pub(super) fn parse(expr: &Expr) -> Result<Option<Self>> {
        let is_wrapper = calls(expr, &WRAPPERS);
        let is_always = match expr {
            Expr::Path(path) => last_name(&path.path) == "None",
            Expr::Array(array) => array.elems.iter().all(is_untyped),
            other => is_wrapper || matches!(other, Expr::Tuple(_)),
        };
        if !is_always && (looks_like_matcher(expr) || !needs_taking_apart(expr)) {
            return Ok(None);
        }
        let mut whole = Parts::new(expr);
        if !is_always {
            whole.kind = Whole::Named;
            whole.may_be_plain = !holds(expr, &is_never_plain);
        }
        let span = whole.span;
        whole.pattern = match (expr, vec_items(expr)) {
            (Expr::Path(path), _) => path.to_token_stream(),
            (Expr::Call(call), _) => {
                let constructor = &call.func;
                let items = whole.positional(&call.args, |index| format!(".{index}"))?;
                quote_spanned!(at(span)=> #constructor(#(#items),*))
            }
            (Expr::Tuple(tuple), _) => {
                let items = whole.positional(&tuple.elems, |index| format!(".{index}"))?;
                quote_spanned!(at(span)=> (#(#items,)*))
            }
            (Expr::Array(syn::ExprArray { elems, .. }), _) => whole.slice(elems)?,
            (_, Some(items)) => whole.slice(&items)?,
            (Expr::Struct(value), _) => {
                let named =
                    value.fields.iter().map(|field| whole.named(&field.member, &field.expr));
                let fields = named.collect::<Result<Vec<_>>>()?;
                let (path, rest) = (&value.path, value.dot2_token);
                quote_spanned!(at(span)=> #path { #(#fields,)* #rest })
            }
            _ => return Ok(None),
        };
        Ok(Some(whole))
    }

    fn add(&mut self, path: String, expr: &Expr) -> Result<TokenStream> {
        self.parts.push((path, Argument::parse(expr)?));
        Ok(Parts::binding(self.parts.len() - 1).into_token_stream())
    }

    fn named(&mut self, member: &Member, expr: &Expr) -> Result<TokenStream> {
        let binding = self.add(format!(".{}", source(member)), expr)?;
        Ok(quote!(#member: #binding))
    }

    fn slice<'e>(&mut self, items: impl IntoIterator<Item = &'e Expr>) -> Result<TokenStream> {
        self.kind = Whole::Slice;
        let items = self.positional(items, |index| format!("[{index}]"))?;
        Ok(quote_spanned!(at(self.span)=> [#(#items),*]))
    }

    fn positional<'e>(
        &mut self,
        items: impl IntoIterator<Item = &'e Expr>,
        path: fn(&str) -> String,
    ) -> Result<Vec<TokenStream>> {
        let mut patterns = Vec::new();
        let mut after_rest = false;
        for (index, item) in items.into_iter().enumerate() {
            if is_rest(item) {
                after_rest = true;
                patterns.push(item.to_token_stream());
            } else {
                let position = if after_rest { "..".to_owned() } else { index.to_string() };
                patterns.push(self.add(path(&position), item)?);
            }
        }
        Ok(patterns)
    }
}

impl Parse for Observed {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut fields = Parts::new(input.fork().parse::<TokenStream>()?);
        let path: Path = input.parse()?;
        let body;
        braced!(body in input);
        let (mut patterns, mut observers) = (Vec::new(), Vec::new());
        while !body.is_empty() && body.parse::<Option<Token![..]>>()?.is_none() {
            let member: Member = body.parse()?;
            let call = if body.peek(syn::token::Paren) {
                Some(body.parse::<proc_macro2::Group>()?)
            } else {
                None
            };
            let is_shorthand = call.is_none() && !body.peek(Token![:]);
            let expr = if is_shorthand {
                syn::parse2(member.to_token_stream())?
            } else {
                body.parse::<Token![:]>().and_then(|_| body.parse())?
            };
            match call {
                Some(call) => observers.push((quote!(#member #call), Argument::parse(&expr)?)),
                None => patterns.push(fields.named(&member, &expr)?),
            }
            if !body.is_empty() {
                body.parse::<Token![,]>()?;
            }
        }
        // An enum or a `dyn` type has observers, though no struct pattern fits it.
        fields.pattern = if patterns.is_empty() && !observers.is_empty() {
            quote!(_)
        } else {
            fields.kind = Whole::Named;
            quote!(#path { #(#patterns,)* .. })
        };
        Ok(Observed { path, fields, observers })
    }
}
