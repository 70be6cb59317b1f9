//! Finds the impls that the user has written for a mock, and that ours would otherwise have twice.

use syn::{ImplItem, ItemImpl, Type};

use super::walk::Walk;
use crate::source::last_name;

/// The traits and functions that our mocks may have by themselves, and mockall's never do.
const GENERATED: [&str; 9] =
    ["Clone", "Display", "Error", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash", "named"];

impl Walk<'_> {
    /// Notes what an `impl` block adds to a mock, if its type is one.
    pub fn add_by_hand(&mut self, block: &ItemImpl) {
        let Type::Path(path) = &*block.self_ty else { return };
        let Some(mock) = path.path.segments.last().and_then(|last| self.sole_mock(&last.ident))
        else {
            return;
        };
        let function_name = |item: &ImplItem| match item {
            ImplItem::Fn(function) => Some(function.sig.ident.to_string()),
            _ => None,
        };
        let mut names = match &block.trait_ {
            Some((path, _)) => vec![last_name(path)],
            None => block.items.iter().filter_map(function_name).collect(),
        };
        // Under `#[automock]`, a mock has to implement each supertrait by hand.
        let mock = &mut self.survey.mocks[mock];
        names.retain(|name| GENERATED.contains(&name.as_str()) || mock.supertraits.contains(name));
        mock.by_hand.extend(names);
    }
}
