//! Finds the names by which a test keeps away from real data, such as `set_var` and `tempdir`.
//!
//! A function, type or macro of the workspace that uses such a name counts as one too. Names are
//! compared without their paths, so a namesake also counts, and the squeeze then keeps too much.

use std::collections::BTreeSet;

use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{ImplItem, Item};

use super::lab::{Lab, Unit};
use crate::source::{Source, is_for_tests, module_files, words};

/// These change the variables or the folder of the whole process. They are from std, temp-env,
/// sealed_test, env-lock and figment.
const OF_THE_PROCESS: [&str; 11] = [
    "set_var",
    "remove_var",
    "set_current_dir",
    "with_var",
    "with_vars",
    "with_var_unset",
    "with_vars_unset",
    "async_with_vars",
    "sealed_test",
    "lock_env",
    "Jail",
];

/// These give a temporary folder or file, and do nothing else.
const OF_FOLDERS: [&str; 7] = [
    "temp_dir",
    "tempdir",
    "tempdir_in",
    "tempfile",
    "TempDir",
    "NamedTempFile",
    "CARGO_TARGET_TMPDIR",
];

/// Methods with these names are too common to tell apart, so their type stands for them.
const COMMON_METHODS: [&str; 4] = ["new", "default", "from", "drop"];

/// The names whose use may change where the rest of the test reads and writes.
pub struct Isolating(BTreeSet<String>);

impl Isolating {
    pub fn in_workspace(lab: &Lab, tested: &Unit) -> Self {
        let mut finder = Finder { definitions: Vec::new(), is_test_code: false };
        for unit in lab.units.iter().filter(|unit| unit.is_product() || *unit == tested) {
            for file in module_files(unit.target.src_path.as_std_path()) {
                let Ok(source) = Source::read(&file.path) else { continue };
                let mut path = file.module.iter().chain([&unit.target.name]);
                finder.is_test_code = !unit.is_product()
                    || path.any(|name| name.contains("test"))
                    || is_for_tests(&source.syntax.attrs);
                finder.visit_file(&source.syntax);
            }
        }
        Isolating::among(&finder.definitions)
    }

    /// Knows only the names of std and of well-known crates.
    pub fn of_other_crates() -> Self {
        Isolating(OF_THE_PROCESS.map(str::to_owned).into())
    }

    fn among(definitions: &[Definition]) -> Self {
        let mut isolating = Isolating::of_other_crates();
        loop {
            // The product may use a temporary file for its own ends, but a test's helper that makes
            // a temporary folder may well point the product at it.
            let isolates = |definition: &&Definition| {
                isolating.is_any_of(&definition.words)
                    || definition.is_test_code && names_a_folder(&definition.words)
            };
            let unknown = definitions.iter().filter(|other| !isolating.0.contains(&other.name));
            let found: Vec<_> = unknown.filter(isolates).map(|found| found.name.clone()).collect();
            if found.is_empty() {
                return isolating;
            }
            isolating.0.extend(found);
        }
    }

    pub fn is_any_of(&self, words: &[String]) -> bool {
        words.iter().any(|word| self.0.contains(word))
    }
}

pub fn names_a_folder(words: &[String]) -> bool {
    words.iter().any(|word| OF_FOLDERS.contains(&word.as_str()))
}

/// The words of some code, with the variable's name that `env!` would be given as a string.
pub fn words_of(code: &impl ToTokens) -> Vec<String> {
    let tokens = code.to_token_stream();
    let text = tokens.to_string();
    let quoted = OF_FOLDERS.iter().filter(|name| text.contains(&format!("{name:?}")));
    words(tokens).into_iter().chain(quoted.map(|name| (*name).to_owned())).collect()
}

struct Definition {
    name: String,
    words: Vec<String>,
    is_test_code: bool,
}

struct Finder {
    definitions: Vec<Definition>,
    is_test_code: bool,
}

impl Finder {
    fn add(&mut self, name: &impl ToString, code: &impl ToTokens) {
        self.definitions.push(Definition {
            name: name.to_string(),
            words: words_of(code),
            is_test_code: self.is_test_code,
        });
    }
}

impl Visit<'_> for Finder {
    fn visit_item(&mut self, item: &Item) {
        let was_test_code = self.is_test_code;
        match item {
            Item::Mod(module) => self.is_test_code |= is_for_tests(&module.attrs),
            Item::Fn(function) => {
                self.is_test_code |= is_for_tests(&function.attrs);
                // Nothing calls a test, and it often has the name of the function that it tests.
                if !function.attrs.iter().any(|attribute| attribute.path().is_ident("test")) {
                    self.add(&function.sig.ident, function);
                }
            }
            Item::Static(value) => self.add(&value.ident, value),
            Item::Const(value) => self.add(&value.ident, value),
            Item::Macro(rules) => rules.ident.iter().for_each(|name| self.add(name, rules)),
            Item::Impl(block) => {
                self.is_test_code |= is_for_tests(&block.attrs);
                let type_words = words(block.self_ty.to_token_stream());
                let type_name = type_words.iter().find(|word| word.starts_with(char::is_uppercase));
                for member in &block.items {
                    let ImplItem::Fn(method) = member else { continue };
                    let name = method.sig.ident.to_string();
                    let is_common = COMMON_METHODS.contains(&name.as_str());
                    self.add(type_name.filter(|_| is_common).unwrap_or(&name), method);
                }
            }
            _ => {}
        }
        visit::visit_item(self, item);
        self.is_test_code = was_test_code;
    }

    fn visit_use_rename(&mut self, rename: &syn::UseRename) {
        self.add(&rename.rename, &rename.ident);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_counts_through_any_number_of_helpers() {
        let code = r#"
            fn save() { let _ = tempfile::tempfile(); }
            fn enter(path: &Path) { std::env::set_current_dir(path).unwrap() }
            #[cfg(test)]
            mod tests {
                fn spare() -> PathBuf { env!("CARGO_TARGET_TMPDIR").into() }
                impl Guard { fn new() -> Self { super::enter(ROOT); Guard } fn path(&self) {} }
                macro_rules! guard { () => { Guard::new() } }
                #[test] fn load() { guard!(); }
            }"#;
        let mut finder = Finder { definitions: Vec::new(), is_test_code: false };
        finder.visit_file(&syn::parse_str(code).unwrap());
        let found = Isolating::among(&finder.definitions).0;
        let known = Isolating::of_other_crates().0;
        assert_eq!(Vec::from_iter(found.difference(&known)), ["Guard", "enter", "guard", "spare"]);
    }
}
