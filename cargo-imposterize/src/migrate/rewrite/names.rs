//! Naming the library's items without a clash. Each is imported by name, or written with its path.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::Circumstances;
use crate::migrate::model::{SiteKind, Survey};
use crate::migrate::plan::Plan;
use crate::source::Edit;

pub(super) struct Names<'n> {
    survey: &'n Survey,
    file: usize,
    /// The words that the file is going to have anyway.
    taken: BTreeSet<String>,
    imported: BTreeMap<usize, BTreeSet<&'static str>>,
}

impl<'n> Names<'n> {
    pub fn in_file(
        file: usize,
        survey: &'n Survey,
        plan: &Plan,
        circumstances: &Circumstances,
    ) -> Self {
        let chains = plan.blocks.iter().filter(|own| own.file == file).flat_map(|own| &own.chains);
        let sites =
            survey.sites.iter().filter(|own| own.at.file == file && !circumstances.keeps_mockall);
        let sites = sites
            .filter(|own| matches!(own.kind, SiteKind::Import { .. } | SiteKind::Sequence { .. }));
        let going = chains.map(|&own| &survey.chains[own].at).chain(sites.map(|own| &own.at));
        let rest = survey.files[file]
            .source
            .edited(going.map(|own| Edit::replace(own.place.clone(), " ")));
        let mut taken = BTreeSet::new();
        add_free_names(rest.trim_start_matches('\u{feff}').parse().unwrap_or_default(), &mut taken);
        Names { survey, file, taken, imported: BTreeMap::new() }
    }

    /// A macro's `name` has its `!`.
    pub fn of(&mut self, name: &'static str, module: usize, function: Option<usize>) -> String {
        let word = name.trim_end_matches('!');
        let is_gated = function.is_some_and(|own| self.survey.functions[own].is_gated);
        if is_gated || self.taken.contains(word) || self.survey.modules[module].imports.is_empty() {
            return format!("imposterize::{name}");
        }
        self.imported.entry(module).or_default().insert(word);
        name.to_owned()
    }

    pub fn imports(&self) -> Vec<Edit> {
        let source = &self.survey.files[self.file].source;
        let each = self.imported.iter().filter_map(|(&module, words)| {
            let (others, list) = (
                &self.survey.modules[module].imports,
                Vec::from_iter(words.iter().copied()).join(", "),
            );
            let list = if words.len() > 1 { format!("{{{list}}}") } else { list };
            // Where rustfmt would have it, which is usually where mockall's was.
            let comes_later = |own: &&Range<usize>| {
                let path = source.text[Range::clone(own)].strip_prefix("use ").unwrap_or_default();
                path > "imposterize" && !path.starts_with("super") && !path.starts_with("self")
            };
            let (next, last) = (others.iter().find(comes_later), others.last()?);
            let offset = next.map_or(source.with_its_lines(last.clone()).end, |own| {
                source.with_its_lines(own.clone()).start
            });
            Some(Edit::insert(
                offset,
                format!("{}use imposterize::{list};\n", source.indent_at(last.start)),
            ))
        });
        each.collect()
    }
}

/// Not those of methods and fields.
fn add_free_names(tokens: proc_macro2::TokenStream, names: &mut BTreeSet<String>) {
    let mut follows_a_dot = false;
    for token in tokens {
        match &token {
            proc_macro2::TokenTree::Group(group) => add_free_names(group.stream(), names),
            proc_macro2::TokenTree::Ident(word) if !follows_a_dot => {
                names.insert(word.to_string());
            }
            _ => {}
        }
        follows_a_dot =
            matches!(token, proc_macro2::TokenTree::Punct(mark) if mark.as_char() == '.');
    }
}
