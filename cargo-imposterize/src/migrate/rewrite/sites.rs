//! Rewrites what is neither a mock nor an expectation: imports, sequences, contexts and doubles.

use super::Rewriter;
use crate::migrate::model::{Site, SiteKind};
use crate::source::Edit;

/// The module of the `predicates` crate whose items mockall exports as its own.
const PREDICATES: &str = "predicates::prelude";

impl Rewriter<'_> {
    pub fn site(&mut self, index: usize) -> Option<Edit> {
        let Site { at, scope, kind } = &self.survey.sites[index];
        let place = at.place.clone();
        let changes = match kind {
            SiteKind::Import { .. }
            | SiteKind::ExternCrate
            | SiteKind::PredicatePath
            | SiteKind::Double(_) => !self.circumstances.keeps_mockall,
            SiteKind::Sequence { .. } => self.plan.moving_sequences.contains(&index),
            SiteKind::Context(mock)
            | SiteKind::ContextType(mock)
            | SiteKind::ContextCheckpoint { mock, .. }
            | SiteKind::ModuleCheckpoint { mock, .. } => self.plan.moves(*mock),
        };
        let new = match changes.then_some(kind)? {
            SiteKind::Import { predicates: Some((tree, paths)) }
                if self.circumstances.keeps_predicates =>
            {
                let new = match &paths[..] {
                    [only] => format!("{PREDICATES}::{only}"),
                    _ => format!("{PREDICATES}::{{{}}}", paths.join(", ")),
                };
                return Some(Edit::replace(tree.clone(), self.saved_comments(tree, &[]) + &new));
            }
            SiteKind::ExternCrate if self.circumstances.needs_extern_crate => {
                self.source.text[place.clone()].replace("mockall", "imposterize")
            }
            SiteKind::Import { .. } | SiteKind::ExternCrate => {
                match self.saved_comments(&place, &[]) {
                    comments if comments.is_empty() => return Some(self.source.removal(place)),
                    comments => comments,
                }
            }
            SiteKind::PredicatePath => PREDICATES.to_owned(),
            SiteKind::Sequence { is_qualified, is_call, variable } => {
                let path = match is_qualified {
                    true => "imposterize::Sequence".to_owned(),
                    false => self.names.of("Sequence", *scope),
                };
                match is_call {
                    true => format!("{path}::new({:?})", variable.as_deref().unwrap_or("sequence")),
                    false => path,
                }
            }
            SiteKind::Context(_) => format!("{}::new()", self.names.of("Mockery", *scope)),
            SiteKind::ContextType(_) => self.names.of("Mockery", *scope),
            SiteKind::ContextCheckpoint { variable, lacks_mut, .. } => {
                self.edits.extend(lacks_mut.map(|offset| ((offset, offset), "mut ".to_owned())));
                format!("drop(std::mem::take(&mut {variable}))")
            }
            SiteKind::ModuleCheckpoint { module, .. } => {
                format!("{}(&{})", self.names.of("verify_and_clear", *scope), self.statics(module))
            }
            SiteKind::Double(text) => text.clone(),
        };
        Some(Edit::replace(place, new))
    }
}
