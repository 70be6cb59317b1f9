//! Finding a module's shared functions and tests.

use proc_macro2::Ident;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Error, FnArg, Item, ItemFn, ItemMod, Pat, PatType, Path, Result, Token, Type,
    parse_quote,
};

use super::assumptions;
use super::model::{Member, Module, Need, Options, Prerequisite, Shared, Suite, Test};
use crate::category;
use crate::source::source;
use crate::spelling::suggestion;
use crate::syntax::modules::overriding_imports;
use crate::syntax::signatures::{inputs, output_type};
use crate::syntax::tokens::{last_name, mentions};
use crate::syntax::types::{bare, name_of, success_type};
use crate::test_function::{in_suite, makes_a_test};

pub fn suite(options: Options, mut module: ItemMod, errors: &mut Vec<Error>) -> Suite {
    let mut items = module.content.iter().flat_map(|(_, items)| items);
    let functions = items.by_ref().filter_map(|item| match item {
        Item::Fn(function) if function.attrs.iter().any(is_shared) => Some(&function.sig.ident),
        _ => None,
    });
    let names = options.parameters.iter().map(|parameter| &parameter.name).chain(functions);
    let names = names.map(|name| name.unraw().to_string()).collect();
    let mut reader =
        Reader { options: &options, names, shared: Vec::new(), tests: Vec::new(), errors };
    // The suite's own categories stand around its table, and so are no part of a test's path.
    let categories = reader.checked(category::take(&mut module.attrs));
    let root = Module { categories, ..reader.module(module, &Place::default()) };
    let Reader { shared, tests, .. } = reader;
    Suite { options, root, shared, tests }
}

struct Reader<'r> {
    options: &'r Options,
    /// Those of the parameters and the shared functions.
    names: Vec<String>,
    shared: Vec<Shared>,
    tests: Vec<Test>,
    errors: &'r mut Vec<Error>,
}

/// The modules between the suite's and an item.
#[derive(Clone, Default)]
struct Place {
    written_modules: Vec<Ident>,
    modules: Vec<Ident>,
    gates: Vec<Attribute>,
}

impl Reader<'_> {
    fn checked<T: Default>(&mut self, result: Result<T>) -> T {
        result.unwrap_or_else(|error| {
            self.errors.push(error);
            T::default()
        })
    }

    fn module(&mut self, mut shell: ItemMod, place: &Place) -> Module {
        let mut items =
            shell.content.as_mut().map(|(_, items)| std::mem::take(items)).unwrap_or_default();
        let imports = overriding_imports(&mut items);
        let members = items.into_iter().map(|item| self.member(item, place)).collect();
        Module { shell, categories: Vec::new(), imports, members }
    }

    fn member(&mut self, item: Item, place: &Place) -> Member {
        match item {
            Item::Fn(mut function) if function.attrs.iter().any(is_shared) => {
                function.attrs.retain(|attribute| !is_shared(attribute));
                let shared = self.shared(&function, place).map(Some);
                let shared = self.checked(shared);
                self.shared.extend(shared);
                assumptions::mark(&self.options.runtime, &mut function.block);
                // The suite's table is the function's only caller, and is built for tests alone.
                let gates =
                    function.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
                let name = &function.sig.ident;
                let used = quote!(#(#gates)* #[cfg(not(test))] const _: () = { let _ = #name; };);
                Member::Other(Item::Verbatim(quote!(#function #used)))
            }
            Item::Fn(function) if function.attrs.iter().any(marks_a_test) => {
                let test = self.test(function, place);
                self.tests.push(test);
                Member::Test(self.tests.len() - 1)
            }
            Item::Fn(mut function) => {
                if let Some(attribute) = function.attrs.iter().find(|each| is_condition(each)) {
                    self.errors.push(Error::new_spanned(
                        attribute,
                        "this goes on a test, beside its `#[test]`",
                    ));
                }
                function.attrs.retain(|attribute| !is_condition(attribute));
                Member::Other(Item::Fn(function))
            }
            Item::Mod(mut module) if is_part(&module) => {
                let (categories, mut inner) =
                    (self.checked(category::take(&mut module.attrs)), place.clone());
                inner.written_modules.push(module.ident.clone());
                inner.modules.extend([&module.ident].into_iter().chain(&categories).cloned());
                inner.gates.extend(gates(&module.attrs));
                Member::Module(Module { categories, ..self.module(module, &inner) })
            }
            other => Member::Other(other),
        }
    }

    fn shared(&mut self, function: &ItemFn, place: &Place) -> Result<Shared> {
        let signature = &function.sig;
        let (name, output) = (&signature.ident, output_type(signature));
        if !place.modules.is_empty() {
            return Err(Error::new_spanned(
                name,
                "a shared function goes in the suite's own module",
            ));
        } else if let Some(asyncness) = signature.asyncness {
            let message = "a shared value is built outside any runtime: make one here, call its \
                           `block_on`, and keep it in the value if that needs it";
            return Err(Error::new_spanned(asyncness, message));
        } else if signature.generics.type_params().next().is_some()
            || mentions(&output, |word| word == "impl")
        {
            return Err(Error::new_spanned(
                name,
                "a shared function must name the type of its value",
            ));
        } else if self.options.parameters.iter().any(|parameter| parameter.name == *name) {
            return Err(Error::new_spanned(
                name,
                format!("`{name}` is a parameter of the suite already"),
            ));
        }
        let needs: Vec<_> = inputs(signature).map(|input| self.need(input)).collect();
        if let Some(need) = needs.iter().find(|need| need.is_exclusive) {
            let message = "only a test can have a shared value as `&mut`; write `&` here";
            return Err(Error::new_spanned(&need.declaration.ty, message));
        }
        let inside = success_type(&output).filter(|_| name_of(&output) != "Option").cloned();
        let (name, gates) = (name.clone(), gates(&function.attrs));
        Ok(Shared { name, gates, can_fail: inside.is_some(), ty: inside.unwrap_or(output), needs })
    }

    fn test(&mut self, mut function: ItemFn, place: &Place) -> Test {
        let categories = self.checked(category::take(&mut function.attrs));
        let prerequisites = self.checked(take_prerequisites(&mut function.attrs));
        // Under any other attribute, a parameter that names no shared value is that attribute's.
        let takes_others = !has_only(&function, &["test", "tokio::test", "gtest"]);
        let is_one_test = !takes_others || has_only(&function, &["test", "tokio::test", "theory"]);
        let mut needs = Vec::<Need>::new();
        for input in std::mem::take(&mut function.sig.inputs) {
            match input {
                FnArg::Typed(typed)
                    if !takes_others || typed.attrs.is_empty() && self.known(&typed).is_some() =>
                {
                    let mut need = self.need(&typed);
                    if need.is_served && needs.iter().any(|earlier| earlier.name == need.name) {
                        self.errors.push(Error::new_spanned(
                            &typed.pat,
                            format!("`{}` is asked for twice", need.name),
                        ));
                        need.is_served = false;
                    }
                    needs.push(need);
                }
                other => function.sig.inputs.push(other),
            }
        }
        let Place { written_modules, mut modules, gates: mut all_gates } = place.clone();
        modules.extend(category::path(&categories, &function.sig.ident));
        all_gates.extend(gates(&function.attrs));
        let mut test = Test {
            function,
            categories,
            written_modules,
            modules,
            gates: all_gates,
            needs,
            prerequisites,
            is_prerequisite: false,
            is_one_test,
        };
        let prepared = in_suite::prepare(&self.options.runtime, &test.path(), &mut test.function);
        self.checked(prepared);
        test
    }

    /// The shared value that a parameter is named after, with or without a `_` before that.
    fn known(&self, input: &PatType) -> Option<Ident> {
        let Pat::Ident(binding) = &*input.pat else { return None };
        let written = binding.ident.unraw().to_string();
        let mut candidates =
            [Some(written.as_str()), written.strip_prefix('_')].into_iter().flatten();
        let name = candidates.find(|name| self.names.iter().any(|known| known == name))?;
        Some(format_ident!("{name}", span = binding.ident.span()))
    }

    fn need(&mut self, input: &PatType) -> Need {
        let (known, declaration) = (self.known(input), input.clone());
        let reference = match bare(&input.ty) {
            Type::Reference(reference) => Some(reference),
            _ => None,
        };
        let error = match (&known, reference) {
            (Some(_), Some(_)) => None,
            (Some(_), None) => {
                let message = format!("a shared value is borrowed: write `&{}`", source(&input.ty));
                Some(Error::new_spanned(&input.ty, message))
            }
            (None, _) => Some(Error::new_spanned(&input.pat, self.unknown(&source(&input.pat)))),
        };
        let is_served = error.is_none();
        self.errors.extend(error.filter(|_| !self.options.is_unreadable));
        let is_exclusive = reference.is_some_and(|reference| reference.mutability.is_some());
        Need {
            name: known.unwrap_or_else(|| format_ident!("unknown")),
            declaration,
            is_exclusive,
            is_served,
        }
    }

    fn unknown(&self, name: &str) -> String {
        let names: Vec<_> = self.names.iter().map(String::as_str).collect();
        let remedy = match names.is_empty() {
            true => format!("write `#[shared] fn {name}() -> ..` in this module"),
            false => suggestion(name, &names),
        };
        format!("the suite has no shared value named `{name}`; {remedy}")
    }
}

/// `#[rules]` marks a test whose own attribute the suite does not know.
fn marks_a_test(attribute: &Attribute) -> bool {
    makes_a_test(attribute) || last_name(attribute.path()) == "rules"
}

/// Whether `function` is made a test by some of the attributes at `paths`, and by no other.
fn has_only(function: &ItemFn, paths: &[&str]) -> bool {
    let mut makers = function.attrs.iter().filter(|attribute| makes_a_test(attribute)).peekable();
    let is_listed = |attribute: &Attribute| paths.contains(&source(attribute.path()).as_str());
    makers.peek().is_some() && makers.all(is_listed)
}

fn is_shared(attribute: &Attribute) -> bool {
    attribute.path().is_ident("shared")
}

fn is_condition(attribute: &Attribute) -> bool {
    attribute.path().is_ident("only_if_passing")
}

fn gates(attributes: &[Attribute]) -> Vec<Attribute> {
    let gates = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    gates.map(|Attribute { meta, .. }| parse_quote!(#[#meta])).collect()
}

/// Whether it has anything of this suite's. A suite inside a suite is one of its own.
fn is_part(module: &ItemMod) -> bool {
    let mut items = module.content.iter().flat_map(|(_, items)| items);
    !module.attrs.iter().any(category::is_suite)
        && items.any(|item| match item {
            Item::Fn(function) => {
                function.attrs.iter().any(|each| marks_a_test(each) || is_shared(each))
            }
            Item::Mod(inner) => is_part(inner),
            _ => false,
        })
}

fn take_prerequisites(attributes: &mut Vec<Attribute>) -> Result<Vec<Prerequisite>> {
    let (taken, kept): (Vec<_>, _) = std::mem::take(attributes).into_iter().partition(is_condition);
    *attributes = kept;
    let mut prerequisites = Vec::new();
    for attribute in taken {
        let paths = attribute.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated);
        let paths = paths.ok().filter(|paths| !paths.is_empty()).ok_or_else(|| {
            Error::new_spanned(
                &attribute,
                "expected the names of tests, as in `#[only_if_passing(saves)]`",
            )
        })?;
        prerequisites
            .extend(paths.into_iter().map(|written| Prerequisite { written, tests: Vec::new() }));
    }
    Ok(prerequisites)
}
