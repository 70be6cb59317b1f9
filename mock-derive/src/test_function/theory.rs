//! `#[theory]`: its parameters become `let`s that ask the current case for a point.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::Parser;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, FnArg, ItemFn, PatType, Result};

use crate::runtime::Runtime;
use crate::source::source;
use crate::spelling::suggestion;
use crate::syntax::expressions::{Arguments, as_call};
use crate::syntax::tokens::{at, last_name};

#[derive(Default)]
struct Options {
    runtime: Runtime,
    depth: Option<Expr>,
    explore: Option<Expr>,
}

impl Options {
    fn parse(tokens: TokenStream) -> Result<Self> {
        let mut options = Options::default();
        let parser = syn::meta::parser(|option| {
            match last_name(&option.path).as_str() {
                "depth" => options.depth = Some(option.value()?.parse()?),
                "explore" if !cfg!(feature = "proptest") => {
                    return Err(
                        option.error("this option needs imposterize's cargo feature `proptest`")
                    );
                }
                "explore" => options.explore = Some(option.value()?.parse()?),
                "crate" => {
                    options.runtime =
                        Runtime::new(option.value()?.parse::<syn::Path>()?.into_token_stream())
                }
                word => {
                    return Err(option.error(format!(
                        "unknown option `{word}`; {}",
                        suggestion(word, &["depth", "explore", "crate"])
                    )));
                }
            }
            Ok(())
        });
        parser.parse2(tokens).map(|()| options)
    }
}

struct Parameter {
    declaration: PatType,
    points: Points,
}

enum Points {
    Listed(Arguments),
    From(Box<Expr>),
    OfType,
}

fn is_points(attribute: &Attribute) -> bool {
    attribute.path().is_ident("points") || attribute.path().is_ident("points_from")
}

impl Parameter {
    fn parse(mut declaration: PatType) -> Result<Self> {
        let attributes = std::mem::take(&mut declaration.attrs);
        let mut given = attributes.iter().filter(|attribute| is_points(attribute));
        let points = match (given.next(), given.next()) {
            (_, Some(second)) => {
                return Err(Error::new_spanned(second, "a parameter takes one list of points"));
            }
            (Some(from), _) if from.path().is_ident("points_from") => {
                Points::From(from.parse_args()?)
            }
            (Some(list), _) => {
                let points = list.parse_args_with(Arguments::parse_terminated)?;
                if points.is_empty() {
                    return Err(Error::new_spanned(list, "list at least one point"));
                }
                Points::Listed(points)
            }
            (None, _) => Points::OfType,
        };
        declaration.attrs =
            attributes.into_iter().filter(|attribute| !is_points(attribute)).collect();
        Ok(Parameter { declaration, points })
    }

    fn iterable(&self, runtime: &Runtime) -> TokenStream {
        let (root, ty) = (&runtime.root, &self.declaration.ty);
        match &self.points {
            Points::From(iterable) => quote!(#iterable),
            _ => quote_spanned!(at(ty.span())=> <#ty as #root::DataPoints>::data_points()),
        }
    }

    fn count(&self, runtime: &Runtime) -> TokenStream {
        let (name, iterable) = (self.name(), self.iterable(runtime));
        match &self.points {
            Points::Listed(points) => {
                let count = points.len();
                quote!((#name, #runtime::PointOrder::listed(#count)))
            }
            _ => {
                let fingerprint = self.fingerprint(runtime);
                quote!((#name, #runtime::PointOrder::survey(#iterable, #iterable, #fingerprint)))
            }
        }
    }

    fn fingerprint(&self, runtime: &Runtime) -> TokenStream {
        let ty = &self.declaration.ty;
        quote!(|point: &#ty| #runtime::Identify::new(point).__fingerprint())
    }

    fn name(&self) -> String {
        source(&self.declaration.pat).trim_start_matches("mut ").to_owned()
    }

    fn binding(&self, index: usize, options: &Options) -> TokenStream {
        let (runtime, name) = (&options.runtime, self.name());
        let PatType { attrs, pat, ty, .. } = &self.declaration;
        let mut value = match &self.points {
            Points::Listed(points) => listed_point(points),
            _ => {
                let (iterable, fingerprint) = (self.iterable(runtime), self.fingerprint(runtime));
                quote!(__case.point_from(#iterable, #fingerprint))
            }
        };
        if options.explore.is_some() {
            value = quote! {
                match #runtime::Drawer::<#ty>::PROBE.__draw(#index) {
                    #runtime::Some(drawn) => drawn,
                    #runtime::None => #value,
                }
            };
        }
        quote! {
            let __point: #ty = #value;
            __case.built(#name, #runtime::Peek(&__point).shown());
            #(#attrs)* let #pat: #ty = __point;
        }
    }
}

/// Builds the point that the case asks for.
fn listed_point(points: &Arguments) -> TokenStream {
    let arms = points.iter().enumerate().map(|(index, point)| {
        let (may_panic, point) = match as_call(point) {
            Some((name, inside)) if name == "may_panic" && inside.len() == 1 => (true, &inside[0]),
            _ => (false, point),
        };
        let source = source(point);
        quote! {
            #index => {
                __case.building(#source, #may_panic);
                #point
            }
        }
    });
    quote! {
        match __case.point() {
            #(#arms)*
            _ => ::core::unreachable!(),
        }
    }
}

pub fn prepare(tokens: TokenStream, function: &mut ItemFn) -> Result<()> {
    let has =
        |name: &str| function.attrs.iter().any(|attribute| last_name(attribute.path()) == name);
    let (has_rstest, is_test) = (has("rstest"), has("rstest") || has("test"));
    // On an error too the parameters go, so that their attributes cause no further ones.
    let mut own = Vec::new();
    for input in &std::mem::take(&mut function.sig.inputs) {
        match input {
            FnArg::Typed(typed) if has_rstest && !typed.attrs.iter().any(is_points) => {
                function.sig.inputs.push(input.clone())
            }
            _ => own.push(input.clone()),
        }
    }

    let body = std::mem::take(&mut function.block.stmts);
    super::set_body(function, quote!(::core::unreachable!()));

    let options = Options::parse(tokens.clone())?;
    if let Some(param) = function.sig.generics.params.first() {
        return Err(Error::new_spanned(
            param,
            "a theory cannot be generic: give each parameter a concrete type",
        ));
    }
    let parameters = own
        .into_iter()
        .map(|input| match input {
            FnArg::Typed(typed) => Parameter::parse(typed),
            FnArg::Receiver(receiver) => {
                Err(Error::new_spanned(receiver, "a theory is a free function"))
            }
        })
        .collect::<Result<Vec<_>>>()?;
    let runtime = &options.runtime;
    let counts = parameters.iter().map(|parameter| parameter.count(runtime));
    let bindings = parameters.iter().enumerate().map(|(index, each)| each.binding(index, &options));
    let prologue = quote! {
        let __case = #runtime::Case::current();
        if __case.is_counting() {
            __case.counted(&[#(#counts),*]);
        }
        #(#bindings)*
    };
    super::set_body(function, quote!(#prologue #(#body)*));

    let rules =
        function.attrs.iter().position(super::rules::is_wrapper).unwrap_or(function.attrs.len());
    function.attrs.insert(rules, syn::parse_quote!(#[#runtime::theory_attribute(#tokens)]));
    super::order_wrappers(function);
    if !is_test && function.sig.asyncness.is_none() {
        function.attrs.push(syn::parse_quote!(#[::core::prelude::v1::test]));
    }
    Ok(())
}

pub fn wrap(tokens: TokenStream, function: &mut ItemFn) -> Result<()> {
    let Options { runtime, depth, explore } = Options::parse(tokens)?;
    let body = super::take_body(function, &runtime)?;
    let (raise, name) = (runtime.raise(), function.sig.ident.to_string());
    let depth = runtime.option(depth);
    let explore = runtime.option(explore.map(|cases| quote!((#runtime::explore, #cases))));
    let code = quote! {
        #runtime::Theory {
            path: ::core::concat!(::core::module_path!(), "::", #name),
            body: #body,
            depth: #depth,
            explore: #explore,
            raise: #raise,
        }
        .run()
    };
    let code = super::judging_panics(&runtime, function, code);
    super::set_body(function, code);
    Ok(())
}
