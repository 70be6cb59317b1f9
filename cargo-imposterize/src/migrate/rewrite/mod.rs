//! Turns a [`Plan`] into the new text of one file. Whatever is not translated keeps its text.
//!
//! The new text has [`marks`] in it, so that `trial` can tell what a compile error is about.

mod answer;
mod block;
mod expectation;
pub mod marks;
mod names;
mod sites;

use std::collections::BTreeMap;
use std::ops::Range;

use self::marks::Mark;
use self::names::Names;
use super::model::{Declaration, Mock, Survey, UseKind, with_key};
use super::plan::Plan;
use crate::source::{Edit, Source, reindented};

/// What is known of a package beyond its source.
pub struct Circumstances {
    pub keeps_mockall: bool,
    pub keeps_predicates: bool,
    /// Its code may call a function without a receiver on another thread.
    pub has_threads: bool,
    /// mockall answers with a default where an expectation has no answer.
    pub has_defaults: bool,
    pub needs_extern_crate: bool,
}

struct Rewriter<'r> {
    survey: &'r Survey,
    plan: &'r Plan,
    circumstances: &'r Circumstances,
    source: &'r Source,
    names: Names<'r>,
    /// The new text for each place, by its start and its end.
    edits: BTreeMap<(usize, usize), String>,
}

enum Job {
    Use(usize),
    Site(usize),
    /// These neighbouring expectations become one block.
    Block(Vec<usize>),
}

pub fn rewritten(
    file: usize,
    survey: &Survey,
    plan: &Plan,
    circumstances: &Circumstances,
) -> String {
    let source = &survey.files[file].source;
    let names = Names::in_file(file, survey, plan, circumstances);
    let mut rewriter =
        Rewriter { survey, plan, circumstances, source, names, edits: BTreeMap::new() };
    for index in with_key(&survey.mocks, file, |mock| mock.at.file).filter(|&mock| plan.moves(mock))
    {
        rewriter.mark(Mark::Mock(index), &survey.mocks[index].at.place);
        rewriter.declaration(&survey.mocks[index]);
    }
    for index in with_key(&survey.functions, file, |function| function.at.file) {
        if !survey.functions[index].mocks.is_empty() {
            rewriter.mark(Mark::Function(index), &survey.functions[index].at.place);
        }
    }

    let uses = with_key(&survey.uses, file, |usage| usage.at.file);
    let sites = with_key(&survey.sites, file, |site| site.at.file);
    let mut jobs =
        Vec::from_iter(sites.map(|site| (survey.sites[site].at.place.len(), Job::Site(site))));
    jobs.extend(uses.clone().map(|usage| (survey.uses[usage].at.place.len(), Job::Use(usage))));
    for block in rewriter.blocks(uses) {
        jobs.push((rewriter.place_of_block(&block).len(), Job::Block(block)));
    }
    // A longer place may hold a shorter one, whose new text must then be ready.
    jobs.sort_by_key(|(length, _)| *length);
    for (_, job) in jobs {
        let edit = match job {
            Job::Use(usage) => Some(rewriter.usage(usage)),
            Job::Site(site) => rewriter.site(site),
            Job::Block(block) => Some(rewriter.block(&block)),
        };
        edit.into_iter().for_each(|edit| rewriter.add(edit));
    }
    let edits = rewriter.edits_in(0..source.text.len());
    source.edited(rewriter.names.imports().into_iter().chain(edits))
}

impl Rewriter<'_> {
    /// A second insertion at an offset follows the first, and a second replacement overrides it.
    fn add(&mut self, Edit { place, new }: Edit) {
        let text = self.edits.entry((place.start, place.end)).or_default();
        if !place.is_empty() {
            text.clear();
        }
        text.push_str(&new);
    }

    fn edits_in(&self, place: Range<usize>) -> Vec<Edit> {
        let inside = self.edits.range((place.start, place.start)..=(place.end, place.end));
        inside.map(|(&(start, end), new)| Edit::replace(start..end, new)).collect()
    }

    /// The text of a place, with the changes that have been made inside it.
    fn text(&self, place: Range<usize>) -> String {
        let place = self.source.with_its_dollar(place);
        self.source.part_edited(place.clone(), self.edits_in(place))
    }

    /// Likewise, for text that moves to a line which starts with `indent`.
    fn moved(&self, place: Range<usize>, indent: &str) -> String {
        reindented(&self.text(place.clone()), self.source.indent_at(place.start), indent)
    }

    /// One level of indentation, as the file has it there.
    fn step_at(&self, offset: usize) -> &'static str {
        if self.source.indent_at(offset).starts_with('\t') { "\t" } else { "    " }
    }

    /// The comments that replacing a place would lose, each on a line of its own to stand before it.
    fn saved_comments(&self, place: &Range<usize>, kept: &[Range<usize>]) -> String {
        let indent = self.source.indent_at(place.start);
        let comments = self.source.comments_in(place, kept).into_iter();
        // A doc comment cannot stay once its item is gone.
        comments.map(|comment| format!("{}\n{indent}", comment.replacen("///", "//", 1))).collect()
    }

    fn mark(&mut self, mark: Mark, place: &Range<usize>) {
        self.add(Edit::insert(place.start, mark.opening()));
        self.add(Edit::insert(place.end, marks::CLOSING));
    }

    fn statics(&self, mock: &str) -> String {
        match self.circumstances.has_threads {
            true => format!("{mock}::statics_on_all_threads()"),
            false => format!("{mock}::statics()"),
        }
    }

    fn declaration(&mut self, mock: &Mock) {
        let by_hand = Vec::from_iter(mock.by_hand.iter().map(String::as_str)).join(", ");
        let migrated = match by_hand.is_empty() {
            true => "migrated".to_owned(),
            false => format!("migrated(by_hand({by_hand}))"),
        };
        let (Declaration::Attribute { options, .. } | Declaration::Macro { options, .. }) =
            &mock.declaration;
        let attribute = format!("imposter({})", [&[migrated], &options[..]].concat().join(", "));
        match &mock.declaration {
            Declaration::Attribute { place, .. } => {
                self.add(Edit::replace(place.clone(), format!("imposterize::{attribute}")));
            }
            Declaration::Macro { path, start, .. } => {
                let is_on_own_line = self.source.text[path.end..*start].contains('\n');
                let gap = match is_on_own_line {
                    true => format!("\n{}", self.source.indent_at(*start)),
                    false => " ".to_owned(),
                };
                self.add(Edit::replace(path.clone(), "imposterize::declare_mock"));
                self.add(Edit::insert(*start, format!("#[{attribute}]{gap}")));
            }
        }
        mock.edits.iter().for_each(|edit| self.add(edit.clone()));
    }

    /// A use that is left as it is gets its mark too, since an error in it shows whose it is.
    fn usage(&mut self, index: usize) -> Edit {
        let usage = &self.survey.uses[index];
        let new = match (&usage.kind, self.plan.translated.get(&index)) {
            (UseKind::Expectation(chain), Some(choice)) => self.expectation(index, chain, choice),
            (UseKind::Checkpoint(receiver), Some(choice)) => {
                let function = self.names.of("verify_and_clear", usage.scope);
                let comments = self.saved_comments(&usage.at.place, std::slice::from_ref(receiver));
                format!(
                    "{comments}{function}(&{}{})",
                    "*".repeat(choice.arguments),
                    self.text(receiver.clone())
                )
            }
            _ => self.text(usage.at.place.clone()),
        };
        Edit::replace(usage.at.place.clone(), Mark::Use(index).round(&new))
    }
}
