//! `cargo imposterize squeeze`: confirm, prune, trace, descend, write.

mod case;
mod descent;
mod failure;
mod isolation;
mod judge;
mod lab;
mod prune;
mod report;
mod result;
mod set_up;
mod statements;
#[path = "runtime/steady.rs"]
mod steady;
mod subject;
mod test_source;
mod trace;
#[expect(dead_code, reason = "the runtime uses the rest")]
#[path = "runtime/value.rs"]
mod value;
mod write;

use std::io::IsTerminal;

use anyhow::Result;

use self::case::Case;
use self::isolation::Isolating;
pub use self::lab::wrapper::stand_in;
use self::lab::{Lab, Revision};
use self::prune::Pruning;
use self::set_up::SetUp;
use self::subject::Subject;
use self::test_source::TestSource;
use crate::cargo::{Flags, Workspace};
use crate::console::{self, GOOD, detail, headed, remark};
use crate::git::Repository;
use crate::process::{Exit, Stop};

#[derive(clap::Args)]
pub struct Options {
    /// The failing test's name, or the end of it
    #[arg(id = "name", value_name = "TEST")]
    test: String,
    /// A git revision on which the test passes [default: HEAD, if it passes there]
    #[arg(long, value_name = "REV")]
    good: Option<String>,
    /// Add the small test to the function's file
    #[arg(long)]
    write: bool,
    /// Let pruned and drafted tests write anywhere and connect, as the test itself can
    #[arg(long)]
    unconfined: bool,
    #[command(flatten)]
    cargo: Flags,
}

fn progress(word: &str, text: impl std::fmt::Display) {
    remark(headed(GOOD, word, text));
}

pub fn run(options: &Options, stop: &Stop) -> Result<Exit> {
    options.cargo.apply()?;
    console::wrap_at(report::WIDTH);
    let workspace = Workspace::here(&options.cargo, stop)?;
    let repository = Repository::around(workspace.root());
    let revision = match &options.good {
        Some(name) => Some(Revision::named(name, repository.as_ref())?),
        None => {
            Revision::named("HEAD", repository.as_ref()).ok().filter(|head| !head.files.is_empty())
        }
    };
    progress("Building", "the tests, in a scratch copy");
    let mut lab = Lab::of(&workspace, repository.as_ref(), stop)?;
    let subject = Subject::confirmed(&mut lab, &options.test, options.unconfined)?;
    let source = TestSource::find(&lab, &subject);
    let isolating = Isolating::in_workspace(&lab, &subject.unit);
    let set_up = Ok(SetUp::default());
    let mut case = Case {
        isolating: &isolating,
        lab,
        subject,
        source: source.as_ref(),
        pruned: None,
        good: None,
        set_up,
    };
    if let Some(revision) = revision {
        case.adopt(&revision, options.good.is_some())?;
    }
    let asks = case.good.is_none() && std::io::stdin().is_terminal();
    let mut pruning =
        source.as_ref().map(|test| Pruning::of(test, case.failing_line(), &isolating));
    if let Some(pruning) = &mut pruning {
        if case.lab.runs_variants() {
            case.prune(pruning, asks)?;
        }
        case.set_up = pruning.set_up(&isolating);
    }
    detail(
        "Decided",
        match &case.set_up {
            Ok(set_up) => format!("that a draft starts with this set-up: {:?}", set_up.statements),
            Err(reason) => format!("to draft no test, since the set-up cannot be copied: {reason}"),
        },
    );
    let traced = case.traced()?;
    let draft = match &traced {
        None => None,
        Some(evidence) if case.good.is_some() => descent::by_revision(&mut case, evidence)?,
        Some(evidence) if asks => descent::by_answers(&mut case, evidence)?,
        Some(evidence) => descent::by_panic(&mut case, evidence)?,
    };
    let addition = match (draft, &traced) {
        (Some(draft), Some(evidence)) => {
            Some(result::small_test(&mut case, pruning.as_ref(), evidence, &draft)?)
        }
        _ => result::pruned_test(&mut case, pruning.as_ref(), traced.as_ref())?,
    };
    addition.map_or(Ok(()), |addition| addition.offer(&case.lab, options.write))?;
    Ok(Exit::SUCCESS)
}
