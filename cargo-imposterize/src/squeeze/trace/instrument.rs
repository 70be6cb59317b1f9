//! Wrapping function bodies, and giving types a way to be shown. Every line keeps its number.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, Data, DeriveInput, Fields, FnArg, Pat, ReturnType, Visibility, parse_quote};

use super::catalog::{Catalog, Function};
use crate::source::{Edit, place, words};

#[derive(Clone, PartialEq)]
pub struct Plan {
    pub functions: Vec<Depth>,
    pub types: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Also what becomes of `&mut` arguments, which a result may go on borrowing.
    Changes,
    Result,
    Untouched,
}

impl Depth {
    pub fn less(self) -> Self {
        if self == Depth::Changes { Depth::Result } else { Depth::Untouched }
    }
}

impl Plan {
    pub fn fullest(catalog: &Catalog) -> Self {
        let depth = |function: &Function| {
            let result = function.signature.output.to_token_stream().to_string();
            let borrows = result.replace("& '", "").contains('&') || result.contains("'_");
            let has_mut =
                function.signature.inputs.iter().any(|input| access(input) == Some(Access::Mut));
            match function.tracks_caller || result == "-> !" {
                true => Depth::Untouched,
                false if has_mut && !borrows => Depth::Changes,
                false => Depth::Result,
            }
        };
        Plan {
            functions: catalog.functions.iter().map(depth).collect(),
            types: vec![true; catalog.types.len()],
        }
    }

    pub fn applied(&self, catalog: &Catalog, file: usize) -> String {
        let functions = catalog.functions.iter().zip(&self.functions).enumerate();
        let functions =
            functions.filter(|(_, (own, depth))| own.file == file && **depth != Depth::Untouched);
        let types = catalog
            .types
            .iter()
            .zip(&self.types)
            .filter(|(own, is_on)| own.file == file && **is_on);
        let edits =
            functions.flat_map(|(number, (function, depth))| wrapped(function, number, *depth));
        let impls =
            types.map(|(own, _)| Edit::insert(own.end, on_one_line(show_impl(&own.declaration))));
        catalog.files[file].source.edited(edits.chain(impls))
    }
}

fn on_one_line(tokens: impl ToTokens) -> String {
    tokens.into_token_stream().to_string().replace('\n', " ")
}

#[derive(PartialEq)]
enum Access {
    Shared,
    Mut,
}

fn access(input: &FnArg) -> Option<Access> {
    let text = match input {
        FnArg::Receiver(receiver) => on_one_line(receiver).replace("self : ", ""),
        FnArg::Typed(typed) => on_one_line(&typed.ty),
    };
    let mut words = text.strip_prefix("& ")?.split(' ').skip_while(|word| word.starts_with('\''));
    Some(if words.next() == Some("mut") { Access::Mut } else { Access::Shared })
}

fn wrapped(function: &Function, number: usize, depth: Depth) -> Vec<Edit> {
    let signature = &function.signature;
    let mut edits = Vec::from_iter(signature.constness.map(|word| Edit::replace(place(&word), "")));
    let [mut arguments, mut bindings, mut changes] = [const { String::new() }; 3];
    for (input, name) in signature.inputs.iter().zip(function.parameters()) {
        let shown = match access(input) {
            Some(Access::Shared) => {
                format!("__squeeze::show!(__room, *{name}).inside(__squeeze::Kind::Ref)")
            }
            Some(Access::Mut) => {
                format!("__squeeze::show!(__room, *{name}).inside(__squeeze::Kind::Mut)")
            }
            None => format!("__squeeze::show!(__room, {name})"),
        };
        arguments += &format!("__call.argument(|__room| {shown}); ");
        if depth == Depth::Changes && access(input) == Some(Access::Mut) {
            changes += &outcome(&format!("*{name}"));
            // The body may move it.
            bindings.extend((name != "self").then(|| format!("let mut {name} = &mut *{name}; ")));
        }
        if let FnArg::Typed(typed) = input
            && !matches!(&*typed.pat, Pat::Ident(own) if own.by_ref.is_none())
        {
            bindings += &format!("let {} = {name}; ", on_one_line(&typed.pat));
            edits.push(Edit::replace(place(&typed.pat), name));
        }
    }
    let result = match &signature.output {
        ReturnType::Default => Some("()".to_owned()),
        ReturnType::Type(_, ty) => (!words(ty.to_token_stream()).iter().any(|word| word == "impl"))
            .then(|| on_one_line(ty)),
    };
    let capture = if depth == Depth::Changes || function.format().is_some() { "" } else { "move" };
    let (opening, closing) = if signature.asyncness.is_some() {
        let hint =
            result.map(|ty| format!("if false {{ let __hint: {ty} = loop {{}}; return __hint; }}"));
        (format!("__call.awaiting(async {capture} {{ {}", hint.unwrap_or_default()), "}).await")
    } else {
        let result = result.map(|ty| format!("-> {ty}")).unwrap_or_default();
        (format!("__squeeze::once(__call.begin(), {capture} || {result}"), ")")
    };
    let result = match function.format() {
        Some(format) => format!(
            "__call.outcome(|__room| __room.show(&__squeeze::format!({format:?}, self)), || None);"
        ),
        None => outcome("__result"),
    };
    let before = format!(
        "{{ let mut __call = __squeeze::enter!({number}); \
         {arguments} let __result = {{ {bindings} {opening} "
    );
    let after = format!("{closing} }}; {result} {changes} __call.leave(); __result }}");
    edits.extend([
        Edit::insert(function.body.start, before),
        Edit::insert(function.body.end, after),
    ]);
    edits
}

fn outcome(value: &str) -> String {
    format!(
        "__call.outcome(|__room| __squeeze::show!(__room, {value}), || __squeeze::debug!({value})); "
    )
}

fn show_impl(declaration: &DeriveInput) -> TokenStream {
    let DeriveInput { attrs, ident, generics, data, .. } = declaration;
    let is_sealed = attrs.iter().any(|attribute| attribute.path().is_ident("non_exhaustive"));
    let arms = match data {
        Data::Struct(own) => {
            let all =
                |is_it: fn(&Visibility) -> bool| own.fields.iter().all(|field| is_it(&field.vis));
            let reach = match all(|vis| !matches!(vis, Visibility::Inherited)) {
                true if all(|vis| matches!(vis, Visibility::Public(_))) && !is_sealed => "anywhere",
                true => "crate",
                false => "module",
            };
            arm(quote!(Self), format!("{reach} {ident}"), &own.fields)
        }
        Data::Enum(own) => {
            let each = own.variants.iter().map(|variant| {
                let (gates, name) = (gates(&variant.attrs), &variant.ident);
                let arm =
                    arm(quote!(Self::#name), format!("anywhere {ident}::{name}"), &variant.fields);
                quote!(#gates #arm)
            });
            each.collect()
        }
        Data::Union(_) => return TokenStream::new(),
    };
    let mut bounded = generics.clone();
    bounded.type_params_mut().for_each(|own| own.bounds.push(parse_quote!(__squeeze::Show)));
    let (gates, (parameters, arguments, bounds)) = (gates(attrs), bounded.split_for_impl());
    quote! {
        #gates
        impl #parameters __squeeze::Show for #ident #arguments #bounds {
            fn show(&self, __room: &mut __squeeze::Room) -> __squeeze::Value {
                let mut __fields = __squeeze::Fields::none();
                match *self { #arms }
            }
        }
    }
}

fn arm(path: TokenStream, name: String, fields: &Fields) -> TokenStream {
    let name =
        if fields.is_empty() && !matches!(fields, Fields::Unit) { name + " {}" } else { name };
    let each = fields.iter().zip(fields.members()).enumerate().map(|(index, (field, member))| {
        let (gates, local) = (gates(&field.attrs), format_ident!("__field{index}"));
        let text = on_one_line(&member);
        let addition = quote!(#gates __fields.add(#text, __squeeze::show!(__room, *#local)););
        (quote!(#gates #member: ref #local,), addition)
    });
    let (patterns, additions): (TokenStream, TokenStream) = each.unzip();
    quote! {
        #path { #patterns .. } => {
            #additions
            __squeeze::own!(*self, #name, __fields)
        }
    }
}

fn gates(attributes: &[Attribute]) -> TokenStream {
    attributes
        .iter()
        .filter(|own| own.path().is_ident("cfg"))
        .map(ToTokens::to_token_stream)
        .collect()
}
