//! What the first `impl` block of a type leaves for the further ones: its recorder, and a macro of
//! the same name that tells its outline.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::description::macro_name;
use super::recorder;
use crate::imposter::model::{Mock, MockParam};

const BUILT_IN: [&str; 7] =
    ["new", "named", "statics", "statics_on_all_threads", "Clone", "Debug", "Default"];

/// `owner` makes the struct. It is `block` itself, unless that is a double's.
pub fn export(owner: &Mock, block: &Mock) -> Option<TokenStream> {
    let (source, options) = (&block.source, &block.options);
    let (real, is_inherent) = (source.real()?, source.trait_path().is_none());
    let record = options.record.iter().map(|word| quote!(#word));
    let double = options.double.iter().map(|word| quote!(#word));
    let told = record.chain(double).chain(options.is_migrated().then(|| quote!(migrated)));
    let lifetimes = block.lifetimes.iter().map(|param| &param.lifetime);
    let params = block.params.iter().map(MockParam::bounded);
    let built_in =
        BUILT_IN.iter().filter(|name| owner.is_free(name)).map(|name| format_ident!("{name}"));
    let outline = quote! {
        { #(#told),* } { <#(#lifetimes,)* #(#params)*> } { #real } { #(#built_in),* } #is_inherent
    };

    let (gates, recorder) = (owner.gates(), recorder::declaration(owner));
    let unique = macro_name(block);
    let name = source.recorder();
    // A second block without the option defines this twice, and the error then names the remedy.
    let hint =
        source.generated_name("_a_further_block_for_", &source.mock, "_needs_the_option_continued");
    Some(quote! {
        #gates
        const #hint: () = ();

        #gates
        #recorder

        #gates
        macro_rules! #unique {
            ([$($root:tt)*] $($state:tt)*) => {
                $($root)*::__private::resume_continued! { $($state)* { #outline } }
            };
        }

        #gates
        pub(crate) use #unique as #name;
    })
}
