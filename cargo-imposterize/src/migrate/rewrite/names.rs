//! Names the library's items without a clash. Each is imported by name, or written with its path.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};

use super::Circumstances;
use crate::migrate::model::{Scope, SiteKind, Survey, with_key};
use crate::migrate::plan::Plan;
use crate::source::Edit;

/// The names that both libraries have. An import of ours would hide mockall's, also from submodules.
const SHARED: [&str; 11] = [
    "Sequence",
    "contains",
    "ends_with",
    "eq",
    "ge",
    "gt",
    "is_empty",
    "le",
    "lt",
    "ne",
    "starts_with",
];

pub(super) struct Names<'n> {
    survey: &'n Survey,
    file: usize,
    /// The words that the file is going to have anyway.
    taken: BTreeSet<String>,
    /// The names that each module needs an import for.
    imported: BTreeMap<usize, BTreeSet<&'static str>>,
}

impl<'n> Names<'n> {
    pub fn in_file(
        file: usize,
        survey: &'n Survey,
        plan: &Plan,
        circumstances: &Circumstances,
    ) -> Self {
        let uses = with_key(&survey.uses, file, |usage| usage.at.file);
        let uses = uses
            .filter(|usage| plan.translated.contains_key(usage))
            .map(|usage| &survey.uses[usage].at);
        let sites = survey.sites[with_key(&survey.sites, file, |site| site.at.file)].iter();
        let sites = sites.filter(|site| {
            matches!(site.kind, SiteKind::Import { .. } | SiteKind::Sequence { .. })
        });
        let cuts =
            uses.chain(sites.map(|site| &site.at)).map(|at| Edit::replace(at.place.clone(), " "));
        let rest = survey.files[file].source.edited(cuts);

        let mut taken = BTreeSet::new();
        add_free_names(rest.trim_start_matches('\u{feff}').parse().unwrap_or_default(), &mut taken);
        if circumstances.keeps_mockall || circumstances.keeps_predicates {
            taken.extend(SHARED.map(str::to_owned));
        }
        Names { survey, file, taken, imported: BTreeMap::new() }
    }

    /// Gives the text for one of our names in this scope. A macro's `name` has its `!`.
    pub fn of(&mut self, name: &'static str, scope: Scope) -> String {
        let word = name.trim_end_matches('!');
        if scope.is_gated
            || self.taken.contains(word)
            || self.survey.modules[scope.module].imports.is_empty()
        {
            return format!("imposterize::{name}");
        }
        self.imported.entry(scope.module).or_default().insert(word);
        name.to_owned()
    }

    pub fn imports(&self) -> Vec<Edit> {
        self.imported.iter().filter_map(|(&module, names)| self.import(module, names)).collect()
    }

    /// Adds an import where rustfmt would have it, which is usually where mockall's was.
    fn import(&self, module: usize, names: &BTreeSet<&str>) -> Option<Edit> {
        let source = &self.survey.files[self.file].source;
        let others = &self.survey.modules[module].imports;
        let last = others.last()?;
        let comes_later = |import: &&Range<usize>| {
            let path = source.text[Range::clone(import)].strip_prefix("use ").unwrap_or_default();
            path > "imposterize" && !path.starts_with("super") && !path.starts_with("self")
        };
        let offset = match others.iter().find(comes_later) {
            Some(next) => source.with_its_lines(next.clone()).start,
            None => source.with_its_lines(last.clone()).end,
        };
        let list = Vec::from_iter(names.iter().copied()).join(", ");
        let list = if names.len() > 1 { format!("{{{list}}}") } else { list };
        Some(Edit::insert(
            offset,
            format!("{}use imposterize::{list};\n", source.indent_at(last.start)),
        ))
    }
}

/// Collects every name but those of methods and fields, which an import cannot clash with.
fn add_free_names(tokens: TokenStream, names: &mut BTreeSet<String>) {
    let mut follows_a_dot = false;
    for token in tokens {
        match &token {
            TokenTree::Group(group) => add_free_names(group.stream(), names),
            TokenTree::Ident(word) if !follows_a_dot => {
                names.insert(word.to_string());
            }
            _ => {}
        }
        follows_a_dot = matches!(token, TokenTree::Punct(mark) if mark.as_char() == '.');
    }
}
