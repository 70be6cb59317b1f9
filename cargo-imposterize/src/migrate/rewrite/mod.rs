//! From a plan to the new text of each file.

mod answer;
mod block;
mod line;
pub mod marks;
mod names;

use std::collections::BTreeSet;
use std::ops::Range;

use self::marks::Mark;
use self::names::Names;
use super::model::{Origin, Role, Site, SiteKind, Survey};
use super::plan::{Block, Plan};
use crate::source::{Edit, Source, reindented};

/// What is known of a package beyond its source.
pub struct Circumstances {
    pub keeps_mockall: bool,
    /// Its code may call a function without a receiver on another thread.
    pub has_threads: bool,
    /// mockall answers with a default where an expectation has no answer.
    pub has_defaults: bool,
    pub needs_extern_crate: bool,
}

struct Rewriter<'r> {
    survey: &'r Survey,
    plan: &'r Plan,
    /// The chains whose shortest translation does not compile.
    literal: &'r BTreeSet<usize>,
    circumstances: &'r Circumstances,
    source: &'r Source,
    names: Names<'r>,
    edits: Vec<Edit>,
}

enum Job<'j> {
    Chain(usize),
    Block(&'j Block),
    Site(&'j Site),
}

/// With [`marks`] in it.
pub fn rewritten(
    file: usize,
    survey: &Survey,
    plan: &Plan,
    literal: &BTreeSet<usize>,
    circumstances: &Circumstances,
) -> String {
    let (source, names) =
        (&survey.files[file].source, Names::in_file(file, survey, plan, circumstances));
    let mut rewriter =
        Rewriter { survey, plan, literal, circumstances, source, names, edits: Vec::new() };
    for (index, mock) in survey.mocks.iter().enumerate() {
        if mock.at.file == file && plan.moves(&[index].into()) {
            let Range { start, end } = mock.at.place;
            rewriter.edits.extend(mock.edits.iter().cloned());
            rewriter.edits.extend([
                Edit::insert(start, Mark::Mock(index).opening()),
                Edit::insert(end, marks::CLOSING),
            ]);
        }
    }
    let blocks = || plan.blocks.iter().filter(|block| block.file == file);
    let chains = blocks()
        .flat_map(|block| &block.chains)
        .map(|&own| (survey.chains[own].at.place.len(), Job::Chain(own)));
    let sites = survey
        .sites
        .iter()
        .filter(|site| site.at.file == file)
        .map(|own| (own.at.place.len(), Job::Site(own)));
    let mut jobs: Vec<_> =
        sites.chain(chains).chain(blocks().map(|own| (own.place.len(), Job::Block(own)))).collect();
    // What is inside another's text is ready before that is.
    jobs.sort_by_key(|(length, _)| *length);
    for (_, job) in jobs {
        let edit = match job {
            Job::Chain(chain) => Some(rewriter.line(chain)),
            Job::Block(block) => Some(rewriter.block(block)),
            Job::Site(site) => rewriter.site(site),
        };
        if let Some(edit) = edit {
            rewriter.edits.retain(|old| old.place.is_empty() || old.place != edit.place);
            rewriter.edits.push(edit);
        }
    }
    source.edited(rewriter.names.imports().into_iter().chain(rewriter.edits))
}

impl Rewriter<'_> {
    /// With the changes inside it.
    fn text(&self, place: Range<usize>) -> String {
        self.source.part_edited(place, self.edits.iter().cloned())
    }

    /// Likewise, for a line that is to start with `indent`.
    fn moved(&self, place: Range<usize>, indent: &str) -> String {
        reindented(&self.text(place.clone()), self.source.indent_at(place.start), indent)
    }

    fn statics(&self, mock: &str) -> String {
        format!(
            "{mock}::{}()",
            if self.circumstances.has_threads { "statics_on_all_threads" } else { "statics" }
        )
    }

    fn site(&mut self, site: &Site) -> Option<Edit> {
        let (survey, place) = (self.survey, site.at.place.clone());
        let moves = match site.kind {
            SiteKind::Import { .. } => !self.circumstances.keeps_mockall,
            SiteKind::Sequence { .. } => self.plan.moves_sequences_of(site.function),
            _ => self.plan.moves(&site.mocks),
        };
        let is_lax = site.mocks.iter().any(|&mock| survey.mocks[mock].has_provided_methods());
        let mut name = |word| self.names.of(word, site.module, site.function);
        let new = match moves.then_some(&site.kind)? {
            SiteKind::Import { is_extern_crate: true } if self.circumstances.needs_extern_crate => {
                self.source.text[place.clone()].replace("mockall", "imposterize")
            }
            SiteKind::Import { .. } | SiteKind::HandWrittenDebug => {
                return Some(self.removal(place));
            }
            SiteKind::Sequence { is_qualified } => {
                let path = if *is_qualified {
                    "imposterize::Sequence".to_owned()
                } else {
                    name("Sequence")
                };
                // Ours has a name.
                return Some(match self.source.text[place.end..].starts_with("::new()") {
                    true => Edit::replace(
                        place.start..place.end + "::new()".len(),
                        format!("{path}::new({:?})", self.name_before(place.start)),
                    ),
                    false => Edit::replace(place, path),
                });
            }
            SiteKind::Constructor if is_lax => {
                let (block, made) = (name("expectations!"), &self.source.text[place.clone()]);
                format!("{{ let mock = {made}; {block} {{ in mock; never(mock); }} mock }}")
            }
            SiteKind::Constructor => return None,
            SiteKind::TraitsNew(name) => {
                format!("<{} as {name}>", &self.source.text[place.clone()])
            }
            SiteKind::Context { variable, .. } if survey.is_needless_context(*variable) => {
                let Origin::Context { list, .. } = survey.variables[*variable].origin else {
                    return None;
                };
                let mut statements = survey.lists[list].statements.iter();
                let own = statements
                    .find(|own| matches!(own.role, Role::Makes(made) if made == *variable))?;
                return Some(self.removal(own.place.clone()));
            }
            SiteKind::Context { .. } => format!("{}::new()", name("Mockery")),
            SiteKind::ContextType => name("Mockery"),
            SiteKind::Checkpoint { target, is_static } => {
                let again = is_lax.then(|| {
                    format!("; {} {{ in {target}; never({target}); }}", name("expectations!"))
                });
                let verify = name("verify_and_clear");
                match is_static {
                    true => format!("{verify}(&{})", self.statics(target)),
                    false => format!("{verify}(&{target}){}", again.unwrap_or_default()),
                }
            }
            SiteKind::Double(text) => text.clone(),
        };
        Some(Edit::replace(place, new))
    }

    /// It leaves no two blank lines in a row, and none at the start of a file or block.
    fn removal(&self, place: Range<usize>) -> Edit {
        let mut place = self.source.with_its_lines(place);
        let (before, after) = (&self.source.text[..place.start], &self.source.text[place.end..]);
        let line_before = before.lines().next_back().unwrap_or_default().trim();
        let next = after
            .split_inclusive('\n')
            .next()
            .filter(|line| line.trim().is_empty() && (before.is_empty() || before.ends_with('\n')));
        if line_before.is_empty() || line_before.ends_with('{') {
            place.end += next.map_or(0, str::len);
        }
        Edit::replace(place, "")
    }

    /// The variable or field that is being given what starts at `offset`.
    fn name_before(&self, offset: usize) -> &str {
        let before = self.source.text[..offset].trim_end().strip_suffix(['=', ':']);
        let name = before.and_then(|own| {
            own.trim_end().rsplit(|c: char| !c.is_alphanumeric() && c != '_').next()
        });
        name.filter(|name| name.starts_with(char::is_lowercase)).unwrap_or("sequence")
    }
}
