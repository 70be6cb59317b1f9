//! `#[double]`, spelt out as the two items that it stands for.

use syn::{Item, UseTree};

use super::attributes;
use crate::source::{Edit, Source, place};

/// Gives the text that replaces an item under `#[double]`.
pub(super) fn spelt_out(item: &Item, source: &Source) -> Option<String> {
    let mut swaps = Vec::new();
    let attributes = match item {
        Item::Use(import) => {
            add_leaves(&import.tree, &mut swaps);
            &import.attrs
        }
        Item::Type(alias) => {
            let syn::Type::Path(ty) = &*alias.ty else { return None };
            swaps.push((&ty.path.segments.last()?.ident, false));
            &alias.attrs
        }
        _ => return None,
    };
    let found = attributes::find(attributes, "double")?;
    let mock_of = |real: &syn::Ident| {
        format!(
            "{}{real}",
            if real.to_string().starts_with(char::is_lowercase) { "mock_" } else { "Mock" }
        )
    };
    let renamings = swaps.iter().map(|(real, needs_alias)| {
        let alias = needs_alias.then(|| format!(" as {real}")).unwrap_or_default();
        Edit::replace(place(real), mock_of(real) + &alias)
    });
    let under = |condition: &str| {
        Edit::replace(place(&attributes[found.index]), format!("#[cfg({condition})]"))
    };
    let real = source.part_edited(place(item), [under("not(test)")]);
    let mock = source.part_edited(place(item), renamings.chain([under("test")]));
    Some(format!("{real}\n{}{mock}", source.indent_at(place(item).start)))
}

/// Collects the imported names, each with a flag that is set if it has no `as` yet.
fn add_leaves<'t>(tree: &'t UseTree, leaves: &mut Vec<(&'t syn::Ident, bool)>) {
    match tree {
        UseTree::Path(path) => add_leaves(&path.tree, leaves),
        UseTree::Name(name) => leaves.push((&name.ident, true)),
        UseTree::Rename(rename) => leaves.push((&rename.ident, false)),
        UseTree::Group(group) => group.items.iter().for_each(|tree| add_leaves(tree, leaves)),
        UseTree::Glob(_) => {}
    }
}
