//! Decides which mocks move, from the [`Survey`] and from the compiler's [`Findings`].
//!
//! A mock moves unless something speaks against it. The option `migrated` gives it mockall's rules,
//! so nothing has to be proved about the order of its expectations.

mod findings;
mod sequences;

use std::collections::{BTreeMap, BTreeSet};

pub use self::findings::{Choice, Findings};
use self::sequences::Group;
use super::forms::Forms;
use super::model::{Check, Reason, Survey, UseKind};

#[derive(Default)]
pub struct Plan {
    /// The mocks that stay on mockall, each with every reason.
    pub stays: BTreeMap<usize, Vec<Reason>>,
    /// The uses that are rewritten, each with its choice of mock and form.
    pub translated: BTreeMap<usize, Choice>,
    /// The sites at which mockall's `Sequence` becomes ours.
    pub moving_sequences: BTreeSet<usize>,
    /// The packages that go on needing mockall.
    pub keeping_mockall: BTreeSet<usize>,
    /// The packages in which an expectation keeps a predicate of the `predicates` crate.
    pub keeping_predicates: BTreeSet<usize>,
}

impl Plan {
    pub fn of(survey: &Survey, findings: &Findings) -> Self {
        let mut plan = Plan::default();
        for (mock, reason) in survey.objections.iter().chain(&findings.objections) {
            plan.object(*mock, reason.clone());
        }
        plan.object_to_uses(survey, findings);
        let groups = sequences::groups(survey);
        let mut has_changed = true;
        while has_changed {
            has_changed = false;
            for group in &groups {
                has_changed |= plan.keep_together(group, survey, findings);
            }
        }

        plan.keeping_mockall.extend(findings.needing_mockall.keys());
        plan.keeping_mockall.extend(survey.leftovers.iter().map(|(package, _)| package));
        plan.keeping_mockall
            .extend(plan.stays.keys().map(|&mock| survey.package_of(&survey.mocks[mock].at)));
        plan.choose_uses(survey, findings);
        for group in groups {
            let stays =
                |usage: &usize| findings.choices[*usage].mock.is_none_or(|mock| !plan.moves(mock));
            let is_left = |site: &usize| {
                let package = survey.package_of(&survey.sites[*site].at);
                group.uses.is_empty() && plan.keeping_mockall.contains(&package)
            };
            if !group.uses.iter().any(stays) && !group.sites.iter().any(is_left) {
                plan.moving_sequences.extend(group.sites);
            }
        }
        plan
    }

    pub fn moves(&self, mock: usize) -> bool {
        !self.stays.contains_key(&mock)
    }

    fn object(&mut self, mock: usize, reason: Reason) {
        self.stays.entry(mock).or_default().push(reason);
    }

    /// A use that cannot be translated keeps its mock back, once it is known which mock that is.
    /// Until then it is left as it is, so that the compiler names the mock if that has moved.
    fn object_to_uses(&mut self, survey: &Survey, findings: &Findings) {
        for (usage, choice) in survey.uses.iter().zip(&findings.choices) {
            // The compiler may never see code under a `cfg`, so there the guess has to do.
            if let UseKind::Untranslatable(texts) = &usage.kind
                && let Some(mock) =
                    choice.mock.filter(|_| choice.is_certain || usage.scope.is_gated)
            {
                for text in texts {
                    self.object(mock, Reason { at: usage.at.clone(), text: text.clone() });
                }
            }
        }
    }

    /// Keeps back the mocks of a group if one of them stays, and says whether there were any.
    fn keep_together(&mut self, group: &Group, survey: &Survey, findings: &Findings) -> bool {
        let mocks =
            || group.uses.iter().filter_map(|&usage| Some((usage, findings.choices[usage].mock?)));
        let Some((_, staying)) = mocks().find(|(_, mock)| !self.moves(*mock)) else { return false };
        let text =
            format!("it may share a sequence with `{}`, which stays", survey.mocks[staying].name);
        let before = self.stays.len();
        for (usage, mock) in mocks() {
            if self.moves(mock) {
                self.object(mock, Reason { at: survey.uses[usage].at.clone(), text: text.clone() });
            }
        }
        self.stays.len() > before
    }

    fn choose_uses(&mut self, survey: &Survey, findings: &Findings) {
        for (index, (usage, choice)) in survey.uses.iter().zip(&findings.choices).enumerate() {
            let package = survey.package_of(&usage.at);
            let moving = choice.mock.filter(|&mock| self.moves(mock) && !choice.is_exhausted);
            match (&usage.kind, moving) {
                (UseKind::Checkpoint(_), None) => continue,
                (UseKind::Untranslatable(_), _) | (UseKind::Expectation(_), None) => {
                    self.keeping_mockall.insert(package);
                    continue;
                }
                (UseKind::Checkpoint(_), Some(_)) => {}
                (UseKind::Expectation(chain), Some(mock)) => {
                    let forms = Forms::of(chain, &survey.mocks[mock].methods[&chain.method]);
                    if let Check::Each(each) = &chain.clauses.check
                        && each.iter().any(|(predicate, _)| {
                            forms.arguments[choice.arguments].keeps(predicate)
                        })
                    {
                        self.keeping_predicates.insert(package);
                    }
                }
            }
            self.translated.insert(index, choice.clone());
        }
    }
}
