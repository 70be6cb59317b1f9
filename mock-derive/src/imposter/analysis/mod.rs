//! Deciding what the mock's parameters are, and how a line sees each method.
//!
//! It yields types, views and conversions. The code for them is written by `expand`.

mod closures;
mod conversions;
mod generics;
mod inheritance;
mod lending;
mod method;
mod opaque;
mod options;
mod params;
mod validation;
mod views;

use syn::Result;

use super::model::{Mock, Options, Part, Source};

pub fn mock(options: &Options, mut source: Source, parts: Vec<Part>) -> Result<Mock> {
    let functions = std::mem::take(&mut source.functions);
    let mut mock = Mock {
        options: options.clone(),
        params: Vec::new(),
        lifetimes: source.generics.lifetimes().cloned().collect(),
        predicates: Vec::new(),
        associated: Vec::new(),
        parts: Vec::new(),
        methods: Vec::new(),
        source,
    };
    let mut stated = params::declare_own(&mut mock);
    stated.extend(params::declare_associated(&mut mock, &parts)?);
    inheritance::inherit(&mut mock, parts)?;
    validation::check_options(&mock)?;
    params::resolve(&mut mock, stated);
    for function in functions {
        let method = method::analyse(&mut mock, function)?;
        mock.methods.extend(method);
    }
    params::drop_unusable_defaults(&mut mock.params);
    Ok(mock)
}
