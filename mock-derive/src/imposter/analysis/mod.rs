//! Deciding what the mock's parameters are, and how each method is seen by a line.

mod closures;
mod conversions;
mod generics;
mod method;
mod opaque;
mod params;
mod timing;
mod views;

pub use timing::split_future;

use syn::Result;

use super::extends::Part;
use super::model::Model;
use super::options::Options;
use super::parse::Source;

/// Stands for the mock's type until all of its parameters are known.
const THIS_MOCK: &str = "__ThisMock";

pub fn model(options: &Options, mut source: Source, parts: Vec<Part>) -> Result<Model<'_>> {
    let functions = std::mem::take(&mut source.functions);
    let mut model = params::declare(options, source, parts)?;
    for function in functions {
        if let Some(method) = method::analyse(&mut model, function)? {
            model.methods.push(method);
        }
    }
    params::finish(&mut model);
    Ok(model)
}
