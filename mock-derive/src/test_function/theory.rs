//! `#[theory]`: its parameters become `let`s that ask the current case for a point.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, FnArg, ItemFn, PatType, Result, Token};

use crate::lists::Listing;
use crate::runtime::Runtime;
use crate::source::source;
use crate::spelling::suggestion;
use crate::syntax::{as_call, last_name};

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
    Listed(Vec<Expr>),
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
            (Some(list), _) => match list
                .parse_args_with(Punctuated::<Expr, Token![,]>::parse_terminated)?
                .iter()
                .list_of(Expr::clone)
            {
                points if points.is_empty() => {
                    return Err(Error::new_spanned(list, "list at least one point"));
                }
                points => Points::Listed(points),
            },
            (None, _) => Points::OfType,
        };
        declaration.attrs = attributes.into_iter().filter(|attribute| !is_points(attribute)).list();
        Ok(Parameter { declaration, points })
    }

    fn iterable(&self, runtime: &Runtime) -> TokenStream {
        let (root, ty) = (&runtime.root, &self.declaration.ty);
        match &self.points {
            Points::From(iterable) => glue!(#iterable),
            _ => glue!(at ty.span() => <#ty as #root::DataPoints>::data_points()),
        }
    }

    fn count(&self, runtime: &Runtime) -> TokenStream {
        let (name, iterable) = (self.name(), self.iterable(runtime));
        match &self.points {
            Points::Listed(points) => {
                let count = points.len();
                glue!((#name, #runtime::PointOrder::listed(#count)))
            }
            _ => {
                let fingerprint = self.fingerprint(runtime);
                glue!((#name, #runtime::PointOrder::survey(#iterable, #iterable, #fingerprint)))
            }
        }
    }

    fn fingerprint(&self, runtime: &Runtime) -> TokenStream {
        let ty = &self.declaration.ty;
        glue!(|point: &#ty| #runtime::Identify::new(point).__fingerprint())
    }

    fn name(&self) -> String {
        source(&self.declaration.pat).trim_start_matches("mut ").to_owned()
    }

    fn binding(&self, index: usize, options: &Options) -> TokenStream {
        let (runtime, name, PatType { attrs, pat, ty, .. }) =
            (&options.runtime, self.name(), &self.declaration);
        let value = match &self.points {
            Points::Listed(points) => {
                let arms = points.iter().enumerate().list_of(|(index, point)| {
                    let risky = as_call(point)
                        .filter(|(name, inside)| name == "may_panic" && inside.len() == 1)
                        .map(|(_, inside)| &inside[0]);
                    let (may_panic, point) = (risky.is_some(), risky.unwrap_or(point));
                    let source = source(point);
                    glue!(#index => { __case.building(#source, #may_panic); #point })
                });
                glue!(match __case.point() { #(#arms)* _ => ::core::unreachable!() })
            }
            _ => {
                let (iterable, fingerprint) = (self.iterable(runtime), self.fingerprint(runtime));
                glue!(__case.point_from(#iterable, #fingerprint))
            }
        };
        let value = match options.explore {
            Some(_) => {
                glue!(match #runtime::Drawer::<#ty>::PROBE.__draw(#index) { #runtime::Some(drawn) => drawn, #runtime::None => #value })
            }
            None => value,
        };
        glue! {
            let __point: #ty = #value;
            __case.built(#name, #runtime::Peek(&__point).shown());
            #(#attrs)* let #pat: #ty = __point;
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
    super::set_body(function, glue!(::core::unreachable!()));

    let options = Options::parse(tokens.clone())?;
    if let Some(param) = function.sig.generics.params.first() {
        return Err(Error::new_spanned(
            param,
            "a theory cannot be generic: give each parameter a concrete type",
        ));
    }
    let parameters = own.into_iter().try_list_of(|input| match input {
        FnArg::Typed(typed) => Parameter::parse(typed),
        FnArg::Receiver(receiver) => {
            Err(Error::new_spanned(receiver, "a theory is a free function"))
        }
    });
    let (parameters, runtime) = (parameters?, &options.runtime);
    let counts = parameters.iter().list_of(|parameter| parameter.count(runtime));
    let bindings = parameters
        .iter()
        .enumerate()
        .list_of(|(index, parameter)| parameter.binding(index, &options));
    let prologue = glue! {
        let __case = #runtime::Case::current();
        if __case.is_counting() { __case.counted(&[#(#counts),*]); }
        #(#bindings)*
    };
    super::set_body(function, glue!(#prologue #(#body)*));

    let rules =
        function.attrs.iter().position(super::rules::is_wrapper).unwrap_or(function.attrs.len());
    function.attrs.insert(rules, syn::parse_quote!(#[#runtime::theory_attribute(#tokens)]));
    if !is_test && function.sig.asyncness.is_none() {
        function.attrs.push(syn::parse_quote!(#[::core::prelude::v1::test]));
    }
    Ok(())
}

pub fn wrap(tokens: TokenStream, function: &mut ItemFn) -> Result<()> {
    let Options { runtime, depth, explore } = Options::parse(tokens)?;
    let (body, raise, name) =
        (super::take_body(function, &runtime)?, runtime.raise(), function.sig.ident.to_string());
    let optional = |value: Option<TokenStream>| {
        value.map_or_else(|| glue!(#runtime::None), |value| glue!(#runtime::Some(#value)))
    };
    let (depth, explore) = (
        optional(depth.map(ToTokens::into_token_stream)),
        optional(explore.map(|cases| glue!((#runtime::explore, #cases)))),
    );
    let path = glue!(::core::concat!(::core::module_path!(), "::", #name));
    super::set_body(
        function,
        glue!(#runtime::Theory { orders: ::core::default::Default::default(), path: #path, body: #body, depth: #depth, explore: #explore, raise: #raise }.run()),
    );
    Ok(())
}
