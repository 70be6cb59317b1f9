//! `returning` and its like, as the clause that a person would write.

use quote::ToTokens;
use syn::{Expr, ExprClosure, ReturnType, Stmt};

use super::line::Line;
use crate::source::{Edit, last_name, place, words};

impl Line<'_, '_> {
    pub fn answer(&mut self) -> Option<String> {
        let Some(call) = &self.chain.answer else {
            let is_missed =
                !self.chain.count.is_at_most(0) && !self.rewriter.circumstances.has_defaults;
            return is_missed.then(|| ".panics(\"this expectation has no answer\")".to_owned());
        };
        let (name, given) = (call.method.to_string(), call.args.first()?);
        let boxed = self.unbox_future(given);
        let value = match given {
            // A variable would be copied.
            _ if name == "return_var" && self.is_literal => {
                return Some(format!(
                    ".returns(&mut std::convert::identity({}))",
                    self.keep(place(given))
                ));
            }
            _ if name == "return_var" => {
                return Some(format!(".returns(&mut {})", self.keep(place(given))));
            }
            _ if name.starts_with("return_const") && self.is_literal => {
                // mockall converts it.
                let is_simple = matches!(
                    given,
                    Expr::Lit(_) | Expr::Path(_) | Expr::Call(_) | Expr::MethodCall(_)
                );
                let value = self.keep(place(given));
                return Some(if is_simple {
                    format!(".returns({value}.into())")
                } else {
                    format!(".returns(({value}).into())")
                });
            }
            _ if name.starts_with("return_const") => Some(given),
            Expr::Closure(closure) if !self.is_literal && !boxed => {
                constant(closure, name.starts_with("return_once"))
            }
            _ => None,
        };
        match value {
            Some(Expr::Tuple(unit)) if unit.elems.is_empty() => None,
            Some(value) => Some(format!(".returns({})", self.keep(place(value)))),
            None => Some(format!(".answers({})", self.closure(given))),
        }
    }

    /// mockall wants a future in a box, and a line an `async` block or the output. Says whether
    /// the answer had one.
    fn unbox_future(&mut self, answer: &Expr) -> bool {
        let result = self.rewriter.survey.method_of(self.chain).signature.output.to_token_stream();
        let Expr::Closure(closure) = answer else { return false };
        let mut last = &*closure.body;
        while let Expr::Block(block) = last
            && let Some(Stmt::Expr(tail, None)) = block.block.stmts.last()
        {
            last = tail;
        }
        let future = match last {
            Expr::MethodCall(call) if call.method == "boxed" => Some(&*call.receiver),
            _ => argument_of("pin", last),
        };
        let Some(future) =
            future.filter(|_| words(result).iter().any(|word| word.ends_with("Future")))
        else {
            return false;
        };
        let (whole, inner) = (place(last), place(argument_of("ready", future).unwrap_or(future)));
        if !matches!(future, Expr::Async(_)) && inner == place(future) {
            return false;
        }
        let cuts = [whole.start..inner.start, inner.end..whole.end]
            .into_iter()
            .filter(|own| !own.is_empty());
        self.rewriter.edits.extend(cuts.map(|own| Edit::replace(own, "")));
        true
    }
}

fn argument_of<'e>(function: &str, expression: &'e Expr) -> Option<&'e Expr> {
    let Expr::Call(call) = expression else { return None };
    call.args
        .first()
        .filter(|_| matches!(&*call.func, Expr::Path(own) if last_name(&own.path) == function))
}

/// What the closure gives, if evaluating that early and once makes no difference.
fn constant(closure: &ExprClosure, is_called_once: bool) -> Option<&Expr> {
    let mut body = &*closure.body;
    if let Expr::Block(block) = body
        && let [Stmt::Expr(only, None)] = &block.block.stmts[..]
    {
        body = only;
    }
    let parameters = words(closure.inputs.to_token_stream());
    let is_plain = matches!(closure.output, ReturnType::Default) && closure.asyncness.is_none();
    // A captured variable that is returned as it is has been copied, or is used only once.
    let captures = closure.capture.is_some() || is_called_once;
    let uses_none = !words(body.to_token_stream()).iter().any(|word| parameters.contains(word));
    (is_plain && uses_none && is_constant(body, captures)).then_some(body)
}

fn is_constant(expression: &Expr, captures: bool) -> bool {
    let is_capital = |path: &syn::Path| last_name(path).starts_with(char::is_uppercase);
    let all =
        |mut each: syn::punctuated::Iter<'_, Expr>| each.all(|own| is_constant(own, captures));
    match expression {
        Expr::Lit(_) => true,
        Expr::Path(path) => is_capital(&path.path) || captures,
        Expr::Unary(own) => matches!(&*own.expr, Expr::Lit(_)),
        Expr::Tuple(own) => all(own.elems.iter()),
        Expr::Array(own) => all(own.elems.iter()),
        Expr::Struct(own) => {
            own.rest.is_none() && own.fields.iter().all(|field| is_constant(&field.expr, captures))
        }
        Expr::Call(call) => {
            let Expr::Path(function) = &*call.func else { return false };
            let is_stds = matches!(
                &*words(function.to_token_stream()).join("::"),
                "String::from" | "String::new" | "Vec::new"
            );
            (is_capital(&function.path) || is_stds) && all(call.args.iter())
        }
        Expr::MethodCall(call) => {
            matches!(&*call.receiver, Expr::Lit(_))
                && matches!(&*call.method.to_string(), "to_string" | "to_owned" | "into" | "to_vec")
        }
        Expr::Macro(call) if call.mac.path.is_ident("vec") => {
            let items = call.mac.parse_body_with(
                syn::punctuated::Punctuated::<Expr, syn::Token![,]>::parse_terminated,
            );
            items.is_ok_and(|items| all(items.iter()))
        }
        _ => false,
    }
}
