//! Writing the code that checks an argument.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ExprClosure};

use super::comparisons::{compared, explained, has_own_error, thrown};
use super::constructed::by_fields;
use super::hints::looks_typed;
use super::holding::{Held, Holding, Variable};
use super::matchers::{Subject, containing};
use super::model::{Argument, Observed, Part, Parts, Whole};
use super::{patterns, rebuilt};
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::expressions::is_string_literal;
use crate::syntax::tokens::{at, mentions, relocated};

/// Writes `bool` expressions that report to `__matching`.
///
/// In each method, `actual` is a reference to the value that is checked.
pub struct Checks<'r> {
    runtime: &'r Runtime,
    held: Held<'r>,
    /// Says what a whole argument is. Each part of one is a [`Subject::Other`].
    subject: Subject,
    /// A reference to each value that has been held, by the part that it stands for.
    values: Vec<(Part, TokenStream)>,
}

/// Writes the matcher for a struct or a variant with a hole, where that stands inside another matcher.
pub(super) fn fields_as_matcher(runtime: &Runtime, fields: Parts) -> TokenStream {
    // The closure takes the type that the pattern names, and `through_pointer` looks for that.
    let fields = Parts { kind: Whole::Plain, ..fields };
    let mut checks = Checks::new(runtime, Holding::Copying);
    let check = checks.parts(&fields, &Part::argument(0), &quote!(__actual), &quote!(true));
    let setup = checks.setup();
    let source = &fields.source;
    quote_spanned!(at(fields.span)=> {
        #setup
        #runtime::through_pointer(#runtime::has_matcher(#source, move |__matching, __actual| #check))
    })
}

impl<'r> Checks<'r> {
    pub fn new(runtime: &'r Runtime, holding: Holding) -> Self {
        Checks {
            runtime,
            held: Held::new(runtime, holding),
            subject: Subject::Other,
            values: Vec::new(),
        }
    }

    /// Has the checks take each argument for the copy that a mock has recorded.
    pub fn of_recording(self) -> Self {
        Checks { subject: Subject::Recorded, ..self }
    }

    /// The statements that must come before the checks written so far.
    pub fn setup(&self) -> TokenStream {
        self.held.statements.iter().cloned().collect()
    }

    pub fn variables(&self) -> &[Variable] {
        &self.held.variables
    }

    pub fn check(&mut self, argument: &Argument, part: &Part, actual: &TokenStream) -> TokenStream {
        let runtime = self.runtime;
        match argument {
            Argument::Any => quote!(true),
            Argument::Value(expr) if mentions(expr, |word| word == "is_a") => {
                let expected = self.hold(argument, expr, part);
                let subject = quote!(#runtime::Downcastable(#actual).__subject());
                compared(&expected, part, &subject, expr.span())
            }
            Argument::Value(expr) if self.subject_of(part) == Subject::Thrown => {
                thrown(&self.hold(argument, expr, part), actual, expr.span())
            }
            Argument::Value(expr) if has_own_error(expr) => {
                explained(&self.hold(argument, expr, part), part, actual, expr.span())
            }
            Argument::Value(expr) | Argument::Borrowed(expr) => {
                let held = self.hold(argument, expr, part);
                let expected = match by_fields(runtime, expr, "lent", &held) {
                    Some(value) => quote_spanned!(at(expr.span())=> #value.__as_comparable()),
                    None => held,
                };
                compared(&expected, part, actual, expr.span())
            }
            Argument::Untyped(expr) => {
                let expected = self.hold(argument, expr, part);
                let check = compared(&expected, part, actual, expr.span());
                quote_spanned!(at(expr.span())=> ({
                    #runtime::param_of(#actual).__types(#expected);
                    #check
                }))
            }
            Argument::Satisfies { function, description, closure } => {
                let check = compared(&quote!(&__matcher), part, actual, closure.span());
                let predicate = quote!(#runtime::param_of(#actual).predicate(#closure));
                quote!((match #function(&(#description)[..], #predicate) {
                    __matcher => #check
                }))
            }
            Argument::Predicate(closure) => {
                let wanted = format!("accepted by `{}`", source(closure));
                let refuse = self.refusal(part, &wanted, actual);
                // The check has taken what it captures, and makes it anew for each call.
                let closure = ExprClosure { capture: None, ..closure.clone() };
                quote!((!__matching.judges() || #runtime::holds_for(#actual, #closure) || #refuse))
            }
            Argument::Pattern(pattern) => {
                let refuse = self.refusal(part, &format!("like `{}`", source(pattern)), actual);
                let matches = patterns::matches(runtime, actual, pattern);
                quote!((!__matching.judges() || #matches || #refuse))
            }
            Argument::Parts(parts) => self.parts(parts, part, actual, &quote!(true)),
            Argument::Has(observed) => self.observed(observed, part, actual),
        }
    }

    /// Like [`check`](Self::check) for what a call throws, where text matchers see its message.
    pub fn check_thrown(&mut self, argument: Argument, actual: &TokenStream) -> TokenStream {
        self.subject = Subject::Thrown;
        let argument = match argument {
            Argument::Value(text) if is_string_literal(&text) => {
                Argument::Value(Expr::Verbatim(containing(self.runtime, &text)))
            }
            Argument::Value(mut expr) if looks_typed(&expr) => {
                self.held.adapt(&mut expr, Subject::Thrown);
                Argument::Value(Expr::Verbatim(quote!(#expr)))
            }
            Argument::Value(written) => {
                let span = at(written.span());
                let runtime = Runtime::at(span);
                let mut expr = written.clone();
                self.held.adapt(&mut expr, Subject::Other);
                let matcher = match by_fields(self.runtime, &written, "owned", &expr) {
                    Some(value) => quote_spanned!(span=> #value.__comparable()),
                    None => quote!(#expr),
                };
                let either = quote_spanned!(span=> #runtime::text_or_typed(#matcher));
                Argument::Value(Expr::Verbatim(either))
            }
            other => other,
        };
        self.check(&argument, &Part::argument(0), actual)
    }

    pub fn observed(
        &mut self,
        observed: &Observed,
        part: &Part,
        actual: &TokenStream,
    ) -> TokenStream {
        let checks = observed.observers.iter().map(|(call, wanted)| {
            let part = part.inner(&format!(".{}", source(call)));
            self.peeled(wanted, &part, &quote!(&__observed.#call))
        });
        let observers = quote! {
            match __whole {
                __observed => #(#checks &&)* true
            }
        };
        self.parts(&observed.fields, part, actual, &observers)
    }

    /// `then` is checked last, and has the value in `__whole`.
    fn parts(
        &mut self,
        whole: &Parts,
        part: &Part,
        actual: &TokenStream,
        then: &TokenStream,
    ) -> TokenStream {
        let (subject, matched) = match whole.kind {
            Whole::Plain => (actual.clone(), quote!(__whole)),
            Whole::Slice => (actual.clone(), quote!(&__whole[..])),
            Whole::Named => (self.unboxed(part, actual, whole.span), quote!(__whole)),
        };
        let pattern = &whole.pattern;
        let refuse = self.refusal(part, &format!("like `{}`", whole.source), &quote!(__whole));
        let checks = whole.parts.iter().enumerate().map(|(index, (step, wanted))| {
            let binding = Parts::binding(index);
            self.peeled(wanted, &part.inner(step), &quote!(#binding))
        });
        let by_parts = quote!(match #matched {
            #pattern => #(#checks &&)* #then,
            _ => #refuse,
        });
        let runtime = self.runtime;
        let check = match rebuilt::is_equal(runtime, whole, part, &self.values) {
            Some(is_equal) => quote! {
                #runtime::as_value_or_by_parts(
                    __matching,
                    |__matching| #by_parts,
                    |__matching| #is_equal.map(|__is_equal| __is_equal || #refuse),
                )
            },
            None => by_parts,
        };
        quote!((match #subject {
            __whole => #check
        }))
    }

    fn subject_of(&self, part: &Part) -> Subject {
        if part.path.is_empty() { self.subject } else { Subject::Other }
    }

    fn hold(&mut self, argument: &Argument, written: &Expr, part: &Part) -> TokenStream {
        let held = self.held.hold(argument, written, self.subject_of(part));
        self.values.push((part.clone(), held.clone()));
        held
    }

    /// Looks through any pointer, for a struct or a variant that is written at `span`.
    fn unboxed(&self, part: &Part, actual: &TokenStream, span: Span) -> TokenStream {
        let runtime = Runtime::at(span);
        let actual = relocated(actual, span);
        match self.subject_of(part) == Subject::Thrown {
            true => quote_spanned!(at(span)=> #runtime::unboxed_error(#actual)),
            false => quote_spanned!(at(span)=> #runtime::unboxed(#actual)),
        }
    }

    /// Checks what is behind the references of `actual`.
    fn peeled(&mut self, argument: &Argument, part: &Part, actual: &TokenStream) -> TokenStream {
        if matches!(argument, Argument::Any) {
            return self.check(argument, part, actual);
        }
        let runtime = self.runtime;
        let check = self.check(argument, part, &quote!(__peeled));
        quote!((match #runtime::Peel(#actual).__peel() {
            __peeled => #check
        }))
    }

    fn refusal(
        &self,
        Part { index, path }: &Part,
        wanted: &str,
        actual: &TokenStream,
    ) -> TokenStream {
        let runtime = self.runtime;
        quote! {
            __matching.refuse(#runtime::Part(#index, #path), #wanted, __Peek(#actual).shown())
        }
    }
}
