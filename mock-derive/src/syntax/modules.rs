//! Moving items into modules of the macro's own, with their names meaning what they did.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Item, ItemUse, UseName, UseRename, UseTree};

use super::tokens::{at, ends_in_path_separator, is_punct, mentions, respanned, with_stream};

/// A glob import of one of these is ambiguous with std's, where an import by name is not.
const OVERRIDDEN_MACROS: [&str; 6] = ["assert", "assert_eq", "assert_ne", "dbg", "println", "test"];

/// `items` inside `path`, where all that is in scope outside is in scope too.
///
/// `imports` are those of the module around it, as far as they are known.
pub fn nested(path: &[Ident], imports: &[ItemUse], items: TokenStream) -> TokenStream {
    let imports = imports.iter().map(never_unused);
    let mut code = deepened(quote!(#(#imports)* #items), 0, path.len());
    for name in path.iter().rev() {
        code = quote! {
            pub(crate) mod #name {
                use super::*;
                #code
            }
        };
    }
    code
}

/// The imports that [`nested`] has to repeat. The originals may then be unused.
pub fn overriding_imports(items: &mut [Item]) -> Vec<ItemUse> {
    let imports = items.iter_mut().filter_map(|item| match item {
        Item::Use(import) if mentions(&import.tree, |word| OVERRIDDEN_MACROS.contains(&word)) => {
            Some(import)
        }
        _ => None,
    });
    let each = imports.map(|import| {
        *import = never_unused(import);
        import.clone()
    });
    each.collect()
}

/// Gives the same import in a form that the compiler takes for a macro's and so does not report as unused.
/// An `#[allow]` would do that too, but a user's `forbid` would reject it.
pub fn never_unused(import: &ItemUse) -> ItemUse {
    fn adopt_ends(tree: &mut UseTree) {
        match tree {
            UseTree::Path(step) => adopt_ends(&mut step.tree),
            UseTree::Group(group) => group.items.iter_mut().for_each(adopt_ends),
            UseTree::Glob(glob) => glob.star_token.spans = glob.star_token.spans.map(at),
            UseTree::Name(UseName { ident: name })
            | UseTree::Rename(UseRename { rename: name, .. }) => {
                *name = respanned(name, at(name.span()));
            }
        }
    }
    let mut import = import.clone();
    adopt_ends(&mut import.tree);
    import
}

/// Adds `extra` steps to each path that leaves by `super`, from `depth` modules down.
pub fn deepened(tokens: TokenStream, depth: usize, extra: usize) -> TokenStream {
    let tokens = Vec::from_iter(tokens);
    let steps = |own: &Ident| std::iter::repeat_n(quote!(#own::), extra).collect::<TokenStream>();
    let each = tokens.iter().enumerate().map(|(index, token)| match (token, &tokens[..index]) {
        (TokenTree::Group(group), [.., TokenTree::Ident(word), _])
            if word == "mod" && group.delimiter() == Delimiter::Brace =>
        {
            with_stream(group, deepened(group.stream(), depth + 1, extra)).into_token_stream()
        }
        (TokenTree::Group(group), before) => {
            let is_restriction = matches!(before.last(), Some(TokenTree::Ident(word)) if word == "pub")
                && group.stream().to_string() == "super";
            let keyword = is_restriction.then(|| quote!(in));
            let inside = deepened(group.stream(), depth, extra);
            with_stream(group, quote!(#keyword #inside)).into_token_stream()
        }
        (TokenTree::Ident(word), before)
            if word == "super" && !ends_in_path_separator(before) && climb(&tokens[index..]) > depth =>
        {
            let steps = steps(word);
            quote!(#steps #word)
        }
        _ => token.to_token_stream(),
    });
    each.collect()
}

/// How many `super`s a path starts with.
fn climb(path: &[TokenTree]) -> usize {
    let words = path.iter().filter(|token| !is_punct(token, ':'));
    words.take_while(|token| matches!(token, TokenTree::Ident(word) if word == "super")).count()
}
