//! Resolving prerequisites, ordering shared values, and refusing circles in either.

use std::collections::HashMap;

use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::{Error, Path, Result};

use super::model::{Suite, Test};
use crate::source::source;
use crate::spelling::nearest;
use crate::syntax::signatures::inputs;
use crate::syntax::tokens::last_name;

pub fn resolve(suite: &mut Suite, errors: &mut Vec<Error>) {
    withdraw_unserved(suite);
    errors.extend(order_shared(suite).err());
    errors.extend(resolve_prerequisites(&mut suite.tests));
    errors.extend(check_prerequisites(&suite.tests).err());
}

/// A shared function that has been refused has no value to give.
fn withdraw_unserved(suite: &mut Suite) {
    let parameters = suite.options.parameters.iter().map(|parameter| &parameter.name);
    let names = parameters.chain(suite.shared.iter().map(|shared| &shared.name));
    let names: Vec<_> = names.map(IdentExt::unraw).collect();
    let of_shared = suite.shared.iter_mut().flat_map(|shared| &mut shared.needs);
    for need in of_shared.chain(suite.tests.iter_mut().flat_map(|test| &mut test.needs)) {
        need.is_served &= names.contains(&need.name);
    }
}

fn order_shared(suite: &mut Suite) -> Result<()> {
    let shared = &suite.shared;
    let named =
        |name: Ident| (0..shared.len()).filter(move |&other| shared[other].name.unraw() == name);
    let needed = |index: usize| {
        shared[index].needs.iter().flat_map(|need| named(need.name.clone())).collect()
    };
    let order = ordered(&(0..shared.len()).map(needed).collect::<Vec<_>>()).map_err(|circle| {
        let names: Vec<_> = circle.iter().map(|&index| shared[index].name.to_string()).collect();
        let mut needs = shared[circle[0]].needs.iter();
        let culprit = needs.find(|need| need.name == shared[circle[1]].name.unraw());
        let message = format!(
            "these shared values need each other: {}; take one need away",
            names.join(" -> ")
        );
        Error::new(culprit.map_or(&shared[circle[0]].name, |need| &need.name).span(), message)
    })?;
    let mut unordered: Vec<_> = suite.shared.drain(..).map(Some).collect();
    suite.shared = order.into_iter().filter_map(|index| unordered[index].take()).collect();
    Ok(())
}

fn resolve_prerequisites(tests: &mut [Test]) -> Vec<Error> {
    let mut by_path = HashMap::<String, Vec<usize>>::new();
    for (index, test) in tests.iter().enumerate() {
        by_path
            .entry(joined(test.written_modules.iter().chain([test.name()])))
            .or_default()
            .push(index);
    }
    let mut errors = Vec::new();
    for index in 0..tests.len() {
        for place in 0..tests[index].prerequisites.len() {
            let written = &tests[index].prerequisites[place].written;
            match find(written, &tests[index].written_modules, &by_path) {
                Ok(found) if found.iter().any(|&test| has_cases(&tests[test])) => {
                    let message = "this function has cases, each a test of its own, so it cannot be a \
                                   prerequisite; name a plain test or a `#[theory]`";
                    errors.push(Error::new_spanned(written, message));
                }
                Ok(found) => {
                    found.iter().for_each(|&test| tests[test].is_prerequisite = true);
                    tests[index].prerequisites[place].tests.clone_from(found);
                }
                Err(error) => errors.push(error),
            }
        }
    }
    errors
}

/// Looks in the test's own module first, and then in those around it.
fn find<'t>(
    written: &Path,
    modules: &[Ident],
    by_path: &'t HashMap<String, Vec<usize>>,
) -> Result<&'t Vec<usize>> {
    let all = written.segments.iter().map(|segment| &segment.ident).filter(|name| *name != "self");
    let (climbs, names): (Vec<_>, Vec<_>) = all.partition(|name| *name == "super");
    let mut outwards = (0..=modules.len().saturating_sub(climbs.len())).rev();
    let found = outwards
        .find_map(|depth| by_path.get(&joined(modules[..depth].iter().chain(names.clone()))));
    found.ok_or_else(|| {
        let mut known: Vec<_> = by_path.keys().map(String::as_str).collect();
        known.sort_unstable();
        let name = source(written);
        let remedy = nearest(&name, &known)
            .map_or("name one of its tests".to_owned(), |meant| format!("did you mean `{meant}`?"));
        Error::new_spanned(written, format!("the suite has no test named `{name}`; {remedy}"))
    })
}

fn joined<'n>(names: impl Iterator<Item = &'n Ident>) -> String {
    names.map(|name| name.unraw().to_string()).collect::<Vec<_>>().join("::")
}

fn has_cases(test: &Test) -> bool {
    let of_inputs = inputs(&test.function.sig).flat_map(|input| &input.attrs);
    let names = ["case", "values", "files", "test_case", "test_matrix"];
    let mut attributes = of_inputs.chain(&test.function.attrs);
    attributes.any(|attribute| names.contains(&last_name(attribute.path()).as_str()))
}

fn check_prerequisites(tests: &[Test]) -> Result<()> {
    let needed =
        |test: &Test| test.prerequisites.iter().flat_map(|each| each.tests.clone()).collect();
    ordered(&tests.iter().map(needed).collect::<Vec<_>>()).map(drop).map_err(|circle| {
        let names: Vec<_> = circle.iter().map(|&index| tests[index].name().to_string()).collect();
        let message = format!(
            "these tests wait for each other: {}; take one prerequisite away",
            names.join(" -> ")
        );
        let mut own = tests[circle[0]].prerequisites.iter();
        match own.find(|each| each.tests.contains(&circle[1])) {
            Some(culprit) => Error::new_spanned(&culprit.written, message),
            None => Error::new_spanned(tests[circle[0]].name(), message),
        }
    })
}

/// Each node after those that it needs, or else a circle, which ends where it starts.
fn ordered(needs: &[Vec<usize>]) -> std::result::Result<Vec<usize>, Vec<usize>> {
    let (mut order, mut is_placed) = (Vec::new(), vec![false; needs.len()]);
    for start in 0..needs.len() {
        let mut path = Vec::from_iter((!is_placed[start]).then_some(start));
        while let Some(&current) = path.last() {
            let Some(&next) = needs[current].iter().find(|&&next| !is_placed[next]) else {
                is_placed[current] = true;
                order.extend(path.pop());
                continue;
            };
            if let Some(first) = path.iter().position(|&earlier| earlier == next) {
                return Err([&path[first..], &[next]].concat());
            }
            path.push(next);
        }
    }
    Ok(order)
}
