//! Groups the expectations that may share a `Sequence`. Its type is either mockall's or ours, so the
//! mocks of a group move together or stay together.

use std::collections::BTreeMap;

use syn::Expr;

use crate::migrate::model::{Scope, SiteKind, Spot, Survey};
use crate::source::split_words;

#[derive(Default)]
pub(super) struct Group {
    pub uses: Vec<usize>,
    /// The places that name the type `Sequence`.
    pub sites: Vec<usize>,
}

impl Group {
    fn len(&self) -> usize {
        self.uses.len() + self.sites.len()
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    /// A variable of this function, which nothing but its `let` and its expectations mention.
    Local { function: usize, variable: String },
    /// Every other sequence of this package.
    Shared { package: usize },
}

pub(super) fn groups(survey: &Survey) -> Vec<Group> {
    let key = |at: &Spot, scope: Scope, variable: Option<String>| match scope.function.zip(variable)
    {
        Some((function, variable)) => Key::Local { function, variable },
        None => Key::Shared { package: survey.package_of(at) },
    };
    let mut by_name = BTreeMap::<_, Group>::new();
    for (index, site) in survey.sites.iter().enumerate() {
        if let SiteKind::Sequence { variable, .. } = &site.kind {
            by_name
                .entry(key(&site.at, site.scope, variable.clone()))
                .or_default()
                .sites
                .push(index);
        }
    }
    for (index, usage) in survey.uses.iter().enumerate() {
        if let Some(sequence) = usage.chain().and_then(|chain| chain.clauses.sequence.as_ref()) {
            by_name
                .entry(key(&usage.at, usage.scope, variable_in(sequence)))
                .or_default()
                .uses
                .push(index);
        }
    }

    let mut groups = BTreeMap::<_, Group>::new();
    for (mut key, group) in by_name {
        if let Key::Local { function, variable } = &key {
            let at = &survey.functions[*function].at;
            let text = &survey.files[at.file].source.text[at.place.clone()];
            let words = split_words(text);
            if group.sites.is_empty() || words.filter(|word| word == variable).count() > group.len()
            {
                key = Key::Shared { package: survey.package_of(at) };
            }
        }
        let merged = groups.entry(key).or_default();
        merged.uses.extend(group.uses);
        merged.sites.extend(group.sites);
    }
    groups.into_values().collect()
}

/// The `sequence` of `&mut sequence`.
fn variable_in(argument: &Expr) -> Option<String> {
    let Expr::Reference(reference) = argument else { return None };
    let Expr::Path(path) = &*reference.expr else { return None };
    path.path.get_ident().map(ToString::to_string)
}
