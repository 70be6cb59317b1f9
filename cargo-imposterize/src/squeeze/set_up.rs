//! Tells which statements keep the failing test away from real data.
//!
//! The test that the squeeze writes will later run unconfined. A run cannot show that it is harmless,
//! because code may ignore a refused write. So pruning never drops these statements, and a drafted
//! test starts with a copy of them.

use std::collections::BTreeSet;

use quote::ToTokens;
use syn::{Item, UseTree};

use super::isolation::{Isolating, is_guard, locks_a_static, names_a_folder, words_of};
use super::statements::Statement;
use super::test_source::TestSource;
use crate::source::{inline_module, words};

/// A statement that starts with one of these does nothing with a path but use its file.
const FILE_USERS: [&str; 6] = ["std", "fs", "File", "drop", "println", "eprintln"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Role {
    Other,
    /// The statement makes a temporary folder, fills it, or gives it to one of the test's values.
    UsesFolder,
    /// The statement may change where all later calls read and write.
    Redirects,
}

/// The role of each statement, which is the greatest of its own and those of the ones inside it.
pub fn roles(test: &TestSource, statements: &[Statement], isolating: &Isolating) -> Vec<Role> {
    let variables: BTreeSet<_> = statements.iter().flat_map(|statement| &statement.binds).collect();
    // These variables hold a temporary folder, or something that was made from one.
    let mut folders = BTreeSet::new();
    let mut own_roles = Vec::new();
    for statement in statements {
        let text = &test.source.text[statement.place.clone()];
        let all_words = text.parse().map(|code: proc_macro2::TokenStream| words_of(&code));
        let all_words = all_words.unwrap_or_default();
        let is_direct = names_a_folder(&all_words);
        let binds_a_guard = statement.binds.iter().any(|name| is_guard(name)) && text.contains('(');
        let assigns_a_static = text.starts_with('*') && locks_a_static(&statement.uses);
        let redirects = binds_a_guard || assigns_a_static || isolating.redirects(&statement.uses);
        let first = statement.uses.first();
        let passes_a_folder = statement.uses.iter().skip(1).any(|word| folders.contains(word));
        if is_direct || redirects || all_words.iter().any(|word| folders.contains(word)) {
            folders.extend(statement.binds.iter().cloned());
        }
        let stays_local = first.is_some_and(|word| {
            variables.contains(word)
                || FILE_USERS.contains(&&**word)
                || isolating.is_apart_from_the_product(word)
        });
        own_roles.push(match is_direct || passes_a_folder {
            _ if redirects => Role::Redirects,
            false => Role::Other,
            true if statement.is_assertion => Role::Other,
            true if !statement.binds.is_empty() && !is_direct => Role::Other,
            true if !statement.binds.is_empty() || stays_local => Role::UsesFolder,
            // A call such as `config::set_root(folder.path());` can only work through global state.
            true => Role::Redirects,
        });
    }
    let role_of = |outer: &Statement| {
        let inside = statements.iter().zip(&own_roles).filter(|(inner, _)| outer.holds(inner));
        inside.map(|(_, role)| *role).max().unwrap_or(Role::Other)
    };
    statements.iter().map(role_of).collect()
}

/// The code that a drafted test has to start with. Most tests have none.
#[derive(Default, Clone)]
pub struct SetUp {
    pub imports: Vec<String>,
    pub statements: Vec<String>,
    /// The names that the statements use, also through helpers. A call that is made from within the
    /// set-up may rely on a part of it that has ended by the time the draft makes that call.
    pub names: BTreeSet<String>,
}

/// A statement of the test's own block that pruning has kept, and that may have run.
pub struct Step<'t> {
    statement: &'t Statement,
    role: Role,
    /// Set if a guard is bound in a block inside the statement, and so ends with it.
    has_inner_guard: bool,
}

impl<'t> Step<'t> {
    pub fn new(statement: &'t Statement, role: Role, all: &[Statement]) -> Self {
        let inside = all.iter().filter(|inner| inner.depth > 0 && statement.holds(inner));
        let has_inner_guard = inside.flat_map(|inner| &inner.binds).any(|name| is_guard(name));
        Step { statement, role, has_inner_guard }
    }
}

impl SetUp {
    /// Copies the set-up among `steps`, of which the last has failed. That is only a guess unless
    /// `is_failure_located`. The error says why the set-up cannot be copied.
    pub fn copied_from(
        test: &TestSource,
        steps: &[Step<'_>],
        is_failure_located: bool,
        isolating: &Isolating,
    ) -> Result<SetUp, &'static str> {
        let function = &test.function;
        let parameters = words(function.sig.inputs.to_token_stream());
        let attributes: Vec<_> = function.attrs.iter().flat_map(words_of).collect();
        if isolating.is_any_of(&attributes)
            || isolating.is_any_of(&parameters)
            || parameters.iter().any(|word| word.starts_with('_'))
        {
            return Err("an attribute or a parameter does it");
        }
        let Some((failing, earlier)) = steps.split_last() else { return Ok(SetUp::default()) };
        let code = |step: &Step<'_>| &test.source.text[step.statement.place.clone()];
        let failing_words = words(code(failing).parse().unwrap_or_default());
        if isolating.redirects(&failing_words) || failing.has_inner_guard {
            return Err("the statement that fails is a part of it");
        }
        let Some(last) = earlier.iter().rposition(|step| step.role == Role::Redirects) else {
            return Ok(SetUp::default());
        };
        if !is_failure_located && failing.role != Role::Other {
            return Err("it cannot be told from the statement that fails");
        }

        let mut needed = BTreeSet::new();
        let mut statements = Vec::new();
        for step in earlier[..=last].iter().rev() {
            let is_needed = step.statement.binds.iter().any(|name| needed.contains(name));
            if step.role != Role::Other || is_needed {
                needed.extend(words(code(step).parse().unwrap_or_default()));
                statements.insert(0, code(step).to_owned());
            } else if !step.statement.is_item && code(step).contains('(') {
                // The drafted call may come from here, and what follows may undo the set-up.
                return Err("it is mixed with the test's other calls");
            }
        }
        let direct = Vec::from_iter(needed.iter().cloned());
        let through_helpers =
            isolating.helpers_of(&direct).into_iter().flat_map(|helper| &helper.words);
        let names = direct.iter().chain(through_helpers).cloned().collect();
        Ok(SetUp { imports: imports(test, &needed), statements, names })
    }
}

/// The `use` items that bring any of the `needed` names into the test's module.
fn imports(test: &TestSource, needed: &BTreeSet<String>) -> Vec<String> {
    let mut items = &test.source.syntax.items;
    for name in &test.modules {
        items = inline_module(items, name).map_or(items, |(_, items)| items);
    }
    let mut paths = Vec::new();
    for item in items {
        if let Item::Use(import) = item {
            add_paths(&import.tree, "", &mut paths);
        }
    }
    // A relative path would mean something else in the draft's module.
    let is_wanted = |path: &String| {
        let name = path.rsplit([':', ' ']).next().unwrap_or(path);
        needed.contains(name) && !path.starts_with("super::") && !path.starts_with("self::")
    };
    let mut imports = BTreeSet::new();
    for path in paths.into_iter().filter(is_wanted) {
        // In edition 2015, the function's crate cannot name a dev-dependency without declaring it.
        let root = path.split([':', ' ']).next().unwrap_or_default();
        let declares_it =
            |item: &Item| matches!(item, Item::ExternCrate(other) if other.ident == root);
        if test.source.syntax.items.iter().any(declares_it) {
            imports.extend([format!("extern crate {root};"), format!("use self::{path};")]);
        } else {
            imports.insert(format!("use {path};"));
        }
    }
    Vec::from_iter(imports)
}

fn add_paths(tree: &UseTree, prefix: &str, paths: &mut Vec<String>) {
    match tree {
        UseTree::Path(path) => add_paths(&path.tree, &format!("{prefix}{}::", path.ident), paths),
        UseTree::Name(name) if name.ident == "self" => {
            paths.push(prefix.trim_end_matches(':').to_owned());
        }
        UseTree::Name(name) => paths.push(format!("{prefix}{}", name.ident)),
        UseTree::Rename(name) => paths.push(format!("{prefix}{} as {}", name.ident, name.rename)),
        UseTree::Group(group) => group.items.iter().for_each(|tree| add_paths(tree, prefix, paths)),
        UseTree::Glob(_) => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;

    /// The set-up of a test that fails in its last statement, as one line.
    fn set_up_of(body: &str) -> Result<String, &'static str> {
        let source = Source::parse(format!(
            "extern crate old; use {{old::Home, std::{{env, fs}}}}; fn t() {{ {body} }}"
        ))
        .unwrap();
        let Item::Fn(function) = source.syntax.items[2].clone() else { unreachable!() };
        let test = TestSource { file: "".into(), source, modules: Vec::new(), function };
        let isolating = Isolating::default();
        let statements = Statement::all_in(&test.function.block);
        let steps = statements.iter().zip(roles(&test, &statements, &isolating));
        let steps = steps.filter(|(statement, _)| statement.depth == 0);
        let steps: Vec<_> =
            steps.map(|(statement, role)| Step::new(statement, role, &statements)).collect();
        let set_up = SetUp::copied_from(&test, &steps, true, &isolating)?;
        Ok([set_up.imports, set_up.statements].concat().join(" "))
    }

    #[test]
    fn what_redirects_is_copied_with_what_it_needs() {
        let home = "let top = tempdir(); let home = top.join(1); env::set_var(H, home);";
        assert_eq!(
            set_up_of(&format!("let n = 1; {home} save(n); assert!(f());")),
            Ok(format!("use std::env; {home}"))
        );
        for set_up in [
            "let _guard = dry_run();",
            "IS_DRY.store(true, SeqCst);",
            "*IS_DRY.lock().unwrap() = true;",
            "let top = tempdir(); set_root(top.path());",
        ] {
            assert_eq!(set_up_of(&format!("{set_up} assert!(f());")).as_deref(), Ok(set_up));
        }
    }

    #[test]
    fn a_declared_crate_is_declared_again_and_an_inner_function_is_no_call() {
        assert_eq!(
            set_up_of("fn f() { g() } let _guard = Home::new(); assert!(f());").as_deref(),
            Ok("extern crate old; use self::old::Home; let _guard = Home::new();")
        );
    }

    #[test]
    fn a_folder_that_only_reaches_calls_as_an_argument_is_no_set_up() {
        let body = "let top = tempdir(); fs::write(&top, 1); let s = open(&top); assert!(f(&top));";
        assert_eq!(set_up_of(body).as_deref(), Ok(""));
    }

    #[test]
    fn set_up_that_surrounds_the_calls_cannot_be_copied() {
        for body in [
            "with_var(H, X, || { assert!(f()); });",
            "{ let guard = dry_run(); assert!(f()); }",
            "env::set_var(H, X); let n = f(); env::remove_var(H); assert!(n);",
        ] {
            assert!(set_up_of(body).is_err(), "{body}");
        }
    }
}
