//! Supertraits from std, which need no `extends`: each is mocked as any remote trait is.

use syn::{Item, Path, Result, Type, parse_quote};

use super::restatements::restatement;
use crate::imposter::model::{HelperRole, Migrated, Options, Part, Source};
use crate::source::source;
use crate::syntax::bounds::Bounds;
use crate::syntax::tokens::{derived_name, last_name, mentions};
use crate::syntax::types::type_arguments;

/// Traits whose own supertrait has behaviour too.
const IMPLYING: [(&str, &str); 2] = [("BufRead", "Read"), ("DerefMut", "Deref")];

/// What a user would write to mock a std supertrait.
pub struct Helper {
    pub written: Path,
    pub options: Options,
    pub item: Item,
    pub role: HelperRole,
}

pub struct StdSupertraits<'s> {
    options: &'s Options,
    source: &'s Source,
    wanted: Vec<Path>,
    next: usize,
}

impl<'s> StdSupertraits<'s> {
    pub fn of(options: &'s Options, source: &'s Source, parts: &[Part]) -> Self {
        let mut wanted: Vec<Path> =
            source.supertraits.traits().map(|bound| bound.path.clone()).collect();
        for part in parts {
            let inherited = Bounds::of(&part.description.item.supertraits);
            let paths =
                inherited.traits().map(|bound| part.in_context(&bound.path, &part.any_mock()));
            wanted.extend(paths.filter_map(|path| syn::parse2(path).ok()));
        }
        for (extending, base) in IMPLYING {
            if wanted.iter().any(|path| last_name(path) == extending) {
                wanted.push(quote::format_ident!("{base}").into());
            }
        }
        StdSupertraits { options, source, wanted, next: 0 }
    }

    /// The next supertrait that std has, and that none of `parts` covers.
    pub fn next_missing(&mut self, parts: &[Part]) -> Result<Option<Helper>> {
        while let Some(path) = self.wanted.get(self.next) {
            self.next += 1;
            if let Some(helper) = self.helper(path, parts)? {
                return Ok(Some(helper));
            }
        }
        Ok(None)
    }

    fn helper(&self, path: &Path, parts: &[Part]) -> Result<Option<Helper>> {
        let (name, options) = (last_name(path), self.options);
        let namesakes: Vec<_> = parts.iter().filter(|part| last_name(&part.path) == name).collect();
        // `From<u8>` does not cover `From<u16>`.
        let is_covered = self.source.trait_path().is_none_or(|own| last_name(own) == name)
            || options.by_hand().iter().any(|written| *written == name)
            || namesakes
                .iter()
                .any(|part| given(path).is_empty() || given(&part.written) == given(path));
        let restated = restatement(path, &options.runtime, |ty| self.is_concrete(ty));
        let Some(restated) = restated.filter(|_| !is_covered) else { return Ok(None) };

        let Source { attributes, visibility, mock, .. } = self.source;
        let declaration = restated.declaration;
        let is_sole =
            self.wanted.iter().all(|other| last_name(other) != name || given(other) == given(path));
        Ok(Some(Helper {
            written: path.clone(),
            options: Options {
                runtime: options.runtime.clone(),
                name: Some(derived_name("__", mock, &format!("{name}{}", namesakes.len()))),
                remote: Some(syn::parse2(restated.remote)?),
                record: options.record.clone(),
                tape: options.tape,
                migrated: options.is_migrated().then(Migrated::default),
                ..Options::default()
            },
            item: parse_quote!(#(#attributes)* #visibility trait #declaration),
            role: if is_sole { HelperRole::Sole } else { HelperRole::OneOfSeveral },
        }))
    }

    fn is_concrete(&self, written: &Type) -> bool {
        !mentions(written, |word| {
            word == "Self"
                || word.starts_with('\'') && word != "'static"
                || self.source.generics.type_params().any(|param| param.ident == word)
        })
    }
}

fn given(path: &Path) -> Vec<String> {
    type_arguments(path).into_iter().map(source).collect()
}
