//! The failing test's function, in the tree or in the good revision.

use std::ops::Range;
use std::path::PathBuf;

use anyhow::Result;
use syn::{Item, ItemFn};

use super::lab::{Lab, Side};
use super::subject::Subject;
use crate::source::{Edit, Source, module_files, place};

pub struct TestSource {
    pub file: PathBuf,
    pub source: Source,
    /// The inline modules that lead to it.
    pub modules: Vec<String>,
    pub function: ItemFn,
}

impl TestSource {
    /// `None` if a macro has written the test.
    pub fn find(lab: &Lab, subject: &Subject) -> Option<Self> {
        let name: Vec<_> = subject.test.name.split("::").collect();
        let mut best: Option<(usize, TestSource)> = None;
        for file in module_files(subject.unit.target.src_path.as_std_path()) {
            let is_ours = lab.copy.holds(&file.path) && leads_to(&file.module, &name);
            let Some(source) = is_ours.then(|| Source::read(&file.path).ok()).flatten() else {
                continue;
            };
            let mut functions = Vec::new();
            collect(&source.syntax.items, &[], &mut functions);
            let with_path = functions.into_iter().map(|(modules, function)| {
                (
                    [&file.module[..], &modules, &[function.sig.ident.to_string()]].concat(),
                    modules,
                    function,
                )
            });
            let fitting = with_path.filter(|(path, ..)| leads_to(path, &name));
            if let Some((path, modules, function)) = fitting.max_by_key(|(path, ..)| path.len())
                && best.as_ref().is_none_or(|(length, _)| *length < path.len())
            {
                best =
                    Some((path.len(), TestSource { file: file.path, source, modules, function }));
            }
        }
        best.map(|(_, found)| found)
    }

    pub fn place(&self) -> Range<usize> {
        place(&self.function)
    }

    /// Resets the lab to `side`, and puts `text` there as the test, which may be newer than that.
    pub fn install(&self, text: &str, side: Side, lab: &mut Lab, subject: &Subject) -> Result<()> {
        lab.reset(side)?;
        let replaced = |test: &TestSource| test.source.edited([Edit::replace(test.place(), text)]);
        if side == Side::Bad {
            return lab.write(&self.file, &replaced(self));
        } else if let Some(old) = TestSource::find(lab, subject) {
            return lab.write(&old.file, &replaced(&old));
        }
        let Ok(old) = Source::read(&self.file) else { return Ok(()) };
        // Its helpers may be as new as it is, so its whole module takes the place of the old one.
        let new = Source::parse(replaced(self))?;
        let module_in = |source: &Source| {
            let name = self.modules.first()?;
            let is_it = |item: &&Item| matches!(item, Item::Mod(own) if own.ident == name);
            source.syntax.items.iter().find(is_it).map(place)
        };
        let added = module_in(&new).map_or(text, |place| &new.text[place]);
        let place = module_in(&old).unwrap_or(old.text.len()..old.text.len());
        lab.write(&self.file, &old.edited([Edit::replace(place, format!("\n{added}"))]))
    }
}

/// Macros put modules of their own into a test's name, so `path` is only a part of it.
fn leads_to(path: &[String], name: &[&str]) -> bool {
    let mut rest = name.iter();
    path.iter().all(|step| rest.any(|own| own == step))
}

fn collect(items: &[Item], modules: &[String], found: &mut Vec<(Vec<String>, ItemFn)>) {
    for item in items {
        match item {
            Item::Fn(function) if crate::source::is_for_tests(&function.attrs) => {
                found.push((modules.to_vec(), function.clone()));
            }
            Item::Mod(module) => {
                let inner = [modules, &[module.ident.to_string()]].concat();
                module.content.iter().for_each(|(_, items)| collect(items, &inner, found));
            }
            _ => {}
        }
    }
}
