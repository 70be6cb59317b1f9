//! Finds a page of the manual for the API docs.

use std::path::Path;

use proc_macro2::TokenStream;
use quote::quote;

/// The pages are in the repository's `docs`, and a published package has a copy of them through a
/// symbolic link. Where git writes that link as a plain file, as on Windows, it has to be bypassed.
pub fn page(file: TokenStream) -> TokenStream {
    let package = std::env::var("CARGO_MANIFEST_DIR").unwrap_or_default();
    let folder = if Path::new(&package).join("docs").is_dir() { "docs" } else { "../docs" };
    quote!(::core::include_str!(::core::concat!(#package, "/", #folder, "/", #file)))
}
