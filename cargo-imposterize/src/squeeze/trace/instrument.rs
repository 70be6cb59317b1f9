//! Wrapping function bodies. Every line keeps its number.

use quote::ToTokens;
use syn::{FnArg, Pat, ReturnType};

use super::catalog::{Callee, Catalog, Function};
use super::types::{show_impl, structure};
use crate::source::{Edit, last_name, place, words};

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
        let edits = functions
            .flat_map(|(number, (function, depth))| wrapped(function, number, *depth, catalog));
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

fn wrapped(function: &Function, number: usize, depth: Depth, catalog: &Catalog) -> Vec<Edit> {
    let signature = &function.signature;
    let mut edits = Vec::from_iter(signature.constness.map(|word| Edit::replace(place(&word), "")));
    let [mut arguments, mut bindings, mut changes] = [const { String::new() }; 3];
    for (input, name) in signature.inputs.iter().zip(function.parameters()) {
        let own = generic_self(function, catalog).filter(|_| name == "self");
        let pointee = own.unwrap_or_else(|| format!("__squeeze::show!(__room, *{name})"));
        let shown = match access(input) {
            Some(Access::Shared) => format!("({pointee}).inside(__squeeze::Kind::Ref)"),
            Some(Access::Mut) => format!("({pointee}).inside(__squeeze::Kind::Mut)"),
            None => format!("__squeeze::show!(__room, {name})"),
        };
        arguments += &format!("__call.argument(|__room| {shown}); ");
        if depth == Depth::Changes && access(input) == Some(Access::Mut) {
            changes += &outcome(&pointee, &format!("*{name}"));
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
        None => outcome("__squeeze::show!(__room, __result)", "__result"),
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

fn outcome(shown: &str, value: &str) -> String {
    format!("__call.outcome(|__room| {shown}, || __squeeze::debug!({value})); ")
}

/// Shows `*self` field by field, since the bounds of a generic impl block may tell what its type's
/// own do not.
fn generic_self(function: &Function, catalog: &Catalog) -> Option<String> {
    let Callee::Member(block) = &function.callee else { return None };
    let (syn::Type::Path(ty), Some(_)) = (&*block.self_ty, block.generics.type_params().next())
    else {
        return None;
    };
    let module = catalog.module_of(function);
    let mut beside = catalog.types.iter().filter(|own| own.module == module);
    Some(on_one_line(structure(
        &beside.find(|own| own.declaration.ident == last_name(&ty.path))?.declaration,
    )))
}
