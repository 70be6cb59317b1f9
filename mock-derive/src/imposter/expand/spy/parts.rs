//! How a spy serves the traits that it extends: each lends its real object to a hidden method of
//! that trait's own mock.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{ReturnType, Signature, TraitItem, TraitItemFn, parse_quote};

use super::real::real_bound;
use crate::imposter::expand::closure_types::Mocked;
use crate::imposter::expand::forwarding;
use crate::imposter::expand::implementation::{forwarded_const, forwarded_type};
use crate::imposter::expand::method::{Host, MethodWriter};
use crate::imposter::expand::self_types::unsupported;
use crate::imposter::expand::signatures::{
    arguments, borrowing, desugared, guarded, self_token, turbofish, with_plain_parameters,
};
use crate::imposter::expand::structure::part_field;
use crate::imposter::model::{Borrow, Mock, Receiver, SelfUse};
use crate::syntax::lifetimes::{lifetime, with_elided_named};
use crate::syntax::tokens::derived_name;

/// How the method borrows `self`, if it has a hidden twin.
fn hidden_borrow(signature: &Signature) -> Option<Borrow> {
    let Receiver::Ref(borrow) = Receiver::of(signature) else { return None };
    SelfUse::is_absent(signature).then_some(borrow)
}

fn hidden_name(signature: &Signature) -> Ident {
    derived_name("__spy_", &signature.ident, "")
}

/// The hidden methods of this mock.
pub fn for_other_spies(mock: &Mock, methods: &[Mocked<'_>]) -> Option<TokenStream> {
    mock.source.trait_path()?;
    let bound = real_bound(mock, |_| true);
    let methods = methods.iter().filter_map(|mocked| hidden_method(mocked, &bound));
    let block = mock.impl_block(TokenStream::new(), quote!(#(#methods)*));
    Some(
        mock.options
            .runtime
            .hidden_from_editors(mock.with_mock_spelt_out(quote!(#[doc(hidden)] #block))),
    )
}

fn hidden_method(mocked: &Mocked<'_>, real_bound: &TokenStream) -> Option<TokenStream> {
    let (runtime, method) = (&mocked.mock.options.runtime, mocked.method);
    let Borrow { lifetime: named, is_mutable } = hidden_borrow(&method.written)?;
    let mut signature = desugared(with_plain_parameters(&method.resolved), runtime);
    (signature.ident, signature.abi) = (hidden_name(&method.written), None);

    // The result may borrow from the real object, so that is borrowed for as long as `self`.
    let lasts = named.unwrap_or_else(|| {
        signature.generics.params.insert(0, parse_quote!('__spy));
        lifetime("'__spy")
    });
    if let ReturnType::Type(_, output) = &mut signature.output {
        **output = with_elided_named(output, || lasts.clone());
    }
    let (this, mutable) = (self_token(&method.written), is_mutable.then(|| quote!(mut)));
    signature.inputs[0] = parse_quote!(&#lasts #mutable #this);
    signature.inputs.push(parse_quote!(__spied: &#lasts #mutable #runtime::Spied<__Holder>));
    signature.generics.params.push(parse_quote!(__Real: #real_bound + #lasts));
    signature.generics.params.push(parse_quote!(__Holder: #runtime::Holder<Target = __Real>));
    if method.outcome.timing.sends_arguments() {
        let marker = if is_mutable { quote!(Send) } else { quote!(Sync) };
        let clause = signature.generics.make_where_clause();
        clause.predicates.push(parse_quote!(__Holder: ::core::marker::#marker));
    }
    let (attributes, body) = (&method.attributes, MethodWriter::new(mocked, Host::SpyPart).body());
    Some(quote! {
        #(#attributes)*
        #[track_caller]
        pub #signature {
            #body
        }
    })
}

/// The items of a spy's impl of one extended trait.
pub fn items(mock: &Mock, index: usize) -> TokenStream {
    let (part, path) = (&mock.parts[index], &mock.parts[index].part.path);
    let real = quote!(<__Real as #path>);
    let each = forwarding::items(part).into_iter().map(|item| match item {
        TraitItem::Type(declared) => forwarded_type(&declared, &real),
        TraitItem::Const(constant) => forwarded_const(&constant, &real),
        TraitItem::Fn(function) => method(mock, index, &function),
        _ => TokenStream::new(),
    });
    each.collect()
}

fn method(mock: &Mock, part: usize, method: &TraitItemFn) -> TokenStream {
    let (attributes, written) = (&method.attrs, with_plain_parameters(&method.sig));
    let Some(borrow) = hidden_borrow(&written) else {
        return unsupported(&mock.options.runtime, method.default.is_some(), attributes, &written);
    };
    let mut hidden = written.clone();
    hidden.generics.params.push(parse_quote!(__Real));
    hidden.generics.params.push(parse_quote!(__Holder));
    let (name, turbofish) =
        (hidden_name(&written), turbofish(&hidden, |param| param == "__Holder"));
    let (this, field, borrow) =
        (self_token(&written), part_field(part), borrowing(borrow.is_mutable));
    let arguments = arguments(&written);
    let call = quote! {
        #this.impostor_mock.#field.#name #turbofish(#(#arguments,)* #borrow #this.impostor_real)
    };
    let (call, signature) = (guarded(&written, call), desugared(written, &mock.options.runtime));
    quote! {
        #(#attributes)*
        #[track_caller]
        #signature {
            #call
        }
    }
}
