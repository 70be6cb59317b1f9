//! Finds the names by which a test keeps away from real data, such as `set_var` and `tempdir`.
//!
//! A function, type or macro of the workspace that uses such a name counts as one too. Names are
//! compared without their paths, so a namesake also counts, and the squeeze then keeps too much.

use std::collections::BTreeSet;

use quote::{ToTokens, quote};
use syn::visit::{self, Visit};
use syn::{ImplItem, Item, ReturnType};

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

/// A call of one of these on a `static`, as in `IS_DRY.store(true, SeqCst)`, changes it.
const SETTERS: [&str; 4] = ["store", "set", "swap", "replace"];
/// A call of one of these on a `static` may change it, as in `*ROOT.lock().unwrap() = folder`, or may
/// only read it.
const LOCKS: [&str; 3] = ["lock", "write", "with_borrow_mut"];

#[derive(Default)]
pub struct Isolating {
    /// The workspace's names whose use may change where the rest of the test reads and writes.
    names: BTreeSet<String>,
    definitions: Vec<Definition>,
}

impl Isolating {
    pub fn in_workspace(lab: &Lab, tested: &Unit) -> Self {
        let mut finder = Finder { definitions: Vec::new(), is_test_code: false };
        for unit in lab.units.iter().filter(|unit| unit.is_product() || *unit == tested) {
            for file in module_files(unit.target.src_path.as_std_path()) {
                let Ok(source) = Source::read(&file.path) else { continue };
                let path = file.module.iter().chain([&unit.target.name]);
                let mut path = path.flat_map(|name| name.split(['_', '-']));
                finder.is_test_code = !unit.is_product()
                    || path.any(|word| word.starts_with("test"))
                    || is_for_tests(&source.syntax.attrs);
                finder.visit_file(&source.syntax);
            }
        }
        Isolating::among(finder.definitions)
    }

    fn among(definitions: Vec<Definition>) -> Self {
        let mut isolating = Isolating { names: BTreeSet::new(), definitions };
        loop {
            let unknown = isolating.definitions.iter();
            let unknown = unknown.filter(|definition| !isolating.names.contains(&definition.name));
            let new = unknown.filter(|definition| isolating.counts(definition));
            let new: Vec<_> = new.map(|definition| definition.name.clone()).collect();
            if new.is_empty() {
                return isolating;
            }
            isolating.names.extend(new);
        }
    }

    fn counts(&self, Definition { name, words, is_test_code, .. }: &Definition) -> bool {
        // The product uses temporary files, guards and statics for its own ends. But a test's helper
        // that uses one may well be pointing the product away from real data.
        let binds_a_guard = || words.windows(2).any(|pair| pair[0] == "let" && is_guard(&pair[1]));
        self.is_any_of(words)
            || *is_test_code && (names_a_folder(words) || binds_a_guard())
            || (*is_test_code || name.starts_with("set_"))
                && (calls_on_a_static(words, &SETTERS) || locks_a_static(words))
    }

    pub fn is_any_of(&self, words: &[String]) -> bool {
        words.iter().any(|word| self.names.contains(word) || OF_THE_PROCESS.contains(&&**word))
    }

    /// Whether code with these `words` may change where its own calls read and write.
    pub fn redirects(&self, words: &[String]) -> bool {
        self.is_any_of(words) || calls_on_a_static(words, &SETTERS)
    }

    /// Whether `name` is a helper of the tests that never calls the product, and so cannot tell it where
    /// to write. One that creates a file in a given folder is of that kind.
    pub fn is_apart_from_the_product(&self, name: &str) -> bool {
        let helpers = self.helpers_of(&[name.to_owned()]);
        let mut product = self.definitions.iter().filter(|definition| !definition.is_test_code);
        !helpers.is_empty()
            && !product
                .any(|called| helpers.iter().any(|helper| helper.words.contains(&called.name)))
    }

    /// The helpers and isolating functions that code with these `words` uses, directly or not.
    pub fn helpers_of(&self, words: &[String]) -> Vec<&Definition> {
        let is_helper = |definition: &&Definition| {
            definition.is_test_code || self.names.contains(&definition.name)
        };
        let mut others: Vec<_> = self.definitions.iter().filter(is_helper).collect();
        let mut used: BTreeSet<_> = words.iter().collect();
        let mut helpers = Vec::new();
        while let Some(index) = others.iter().position(|other| used.contains(&other.name)) {
            let helper = others.remove(index);
            used.extend(&helper.words);
            helpers.push(helper);
        }
        helpers
    }
}

/// Whether a variable's name says that it is held only for what its `Drop` undoes.
pub fn is_guard(name: &str) -> bool {
    name.len() > 1 && name.starts_with('_') || name.contains("guard")
}

pub fn locks_a_static(words: &[String]) -> bool {
    calls_on_a_static(words, &LOCKS)
}

fn calls_on_a_static(words: &[String], methods: &[&str]) -> bool {
    let is_static = |word: &str| word.len() > 1 && !word.contains(char::is_lowercase);
    words.windows(2).any(|pair| is_static(&pair[0]) && methods.contains(&&*pair[1]))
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

pub struct Definition {
    name: String,
    pub words: Vec<String>,
    pub tokens: String,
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
            tokens: code.to_token_stream().to_string(),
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
                let self_type = &block.self_ty;
                let type_words = words(self_type.to_token_stream());
                let type_name = type_words.iter().find(|word| word.starts_with(char::is_uppercase));
                for member in &block.items {
                    let ImplItem::Fn(method) = member else { continue };
                    let name = method.sig.ident.to_string();
                    let is_common = COMMON_METHODS.contains(&name.as_str());
                    let name = type_name.filter(|_| is_common).unwrap_or(&name);
                    // A helper's method without a result, such as `sandbox.enter()`, acts for its type.
                    match self.is_test_code && matches!(method.sig.output, ReturnType::Default) {
                        true => self.add(name, &quote!(#self_type #method)),
                        false => self.add(name, method),
                    }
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
            fn count() { let _held = LOCK.lock(); COUNT.store(1, SeqCst) }
            fn set_root(root: PathBuf) { *ROOT.lock().unwrap() = root }
            fn enter(path: &Path) { std::env::set_current_dir(path).unwrap() }
            #[cfg(test)]
            mod tests {
                fn spare() -> PathBuf { env!("CARGO_TARGET_TMPDIR").into() }
                impl Guard {
                    fn new() -> Self { super::enter(ROOT); Guard }
                    fn path(&self) -> u8 {}
                    fn leave(self) {}
                }
                fn fill(folder: &Path) { fs::write(folder.join("a"), "").unwrap() }
                fn stores(folder: &Path) { fill(folder); save() }
                fn dry() { IS_DRY.store(true, SeqCst) }
                fn checks() { let _held = hold(); let _ = other(); }
                macro_rules! guard { () => { Guard::new() } }
                #[test] fn load() { guard!(); }
            }"#;
        let mut finder = Finder { definitions: Vec::new(), is_test_code: false };
        finder.visit_file(&syn::parse_str(code).unwrap());
        let isolating = Isolating::among(finder.definitions);
        assert!(isolating.is_apart_from_the_product("fill"));
        assert!(!isolating.is_apart_from_the_product("stores"));
        assert!(!isolating.is_apart_from_the_product("save"));
        let found = Vec::from_iter(isolating.names);
        assert_eq!(
            found,
            ["Guard", "checks", "dry", "enter", "guard", "leave", "set_root", "spare"]
        );
    }
}
