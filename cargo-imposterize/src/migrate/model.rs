//! What a workspace does with mockall, as `read` has found it. No later stage changes this.
//!
//! The records here refer to each other by position in the lists of the [`Survey`]. Each list is in
//! the order of the files.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use syn::{Expr, Signature};

use crate::source::{Edit, Source};

#[derive(Default)]
pub struct Survey {
    pub files: Vec<File>,
    pub modules: Vec<Module>,
    pub mocks: Vec<Mock>,
    /// Lists the mocks under their own names, and under the names that `#[double]` gives them.
    pub mocks_by_name: HashMap<String, Vec<usize>>,
    pub functions: Vec<Function>,
    pub uses: Vec<Use>,
    pub sites: Vec<Site>,
    /// Each is a mock, and a reason why it has to stay on mockall.
    pub objections: Vec<(usize, Reason)>,
    /// Each is a package, and a use of mockall in it that belongs to no mock of the workspace.
    pub leftovers: Vec<(usize, Reason)>,
}

#[derive(Clone, PartialEq)]
pub struct Reason {
    pub at: Spot,
    pub text: String,
}

#[derive(Clone, PartialEq)]
pub struct Spot {
    pub file: usize,
    pub place: Range<usize>,
}

pub struct File {
    pub path: PathBuf,
    pub source: Rc<Source>,
    pub package: usize,
    /// The file's package depends on mockall. If it does not, a `mock!` is another crate's macro.
    pub has_mockall: bool,
}

pub struct Module {
    pub file: usize,
    pub place: Range<usize>,
    /// The `use` items at its start, if the module is built for tests alone.
    pub imports: Vec<Range<usize>>,
}

pub struct Mock {
    pub name: String,
    pub at: Spot,
    pub module: usize,
    pub methods: BTreeMap<String, Method>,
    pub declaration: Declaration,
    /// The changes to its methods' signatures and attributes.
    pub edits: Vec<Edit>,
    /// The names of the mocked trait's supertraits.
    pub supertraits: Vec<String>,
    /// The traits and functions that the user has implemented for it, and that ours has by itself.
    pub by_hand: BTreeSet<String>,
    /// The mock is `pub`, and is not declared for tests alone.
    pub is_exported: bool,
}

pub enum Declaration {
    /// `#[automock]`, with the options that `#[imposter]` needs in its place.
    Attribute { place: Range<usize>, options: Vec<String> },
    /// `mock!`, with the offset of the first token inside it.
    Macro { path: Range<usize>, start: usize, options: Vec<String> },
}

pub struct Method {
    pub signature: Signature,
    /// The method is an `async fn` that `#[async_trait]` or the like has rewritten before mockall sees it.
    pub is_rewritten_first: bool,
    pub is_concretized: bool,
}

impl Method {
    pub fn arity(&self) -> usize {
        self.signature.inputs.len() - self.signature.receiver().iter().count()
    }
}

pub struct Function {
    pub at: Spot,
    pub is_test: bool,
    /// The mocks that it names, or seems to state expectations on.
    pub mocks: BTreeSet<usize>,
}

/// The surroundings of a place, which decide how the library's items can be named there.
#[derive(Clone, Copy)]
pub struct Scope {
    pub module: usize,
    pub function: Option<usize>,
    /// The place is under a `cfg` of its own, so an import for it might be unused.
    pub is_gated: bool,
}

/// A call of a method that only mockall's mocks have, so that it changes if its mock moves.
pub struct Use {
    pub at: Spot,
    pub scope: Scope,
    /// The mock that the source suggests. Where that is wrong, the compiler names the right one.
    pub mock: Option<usize>,
    pub is_certain: bool,
    pub kind: UseKind,
}

pub enum UseKind {
    Expectation(Box<Chain>),
    /// `mock.checkpoint()`, with the place of its receiver.
    Checkpoint(Range<usize>),
    /// An expectation that cannot be translated, with every reason.
    Untranslatable(Vec<String>),
}

/// A chain is a call of `expect_*` together with the calls that follow it.
pub struct Chain {
    pub method: String,
    pub turbofish: Option<Range<usize>>,
    /// The mock, or else the variable that holds a context.
    pub receiver: Range<usize>,
    /// This is the text of the type that owns the static function, if the receiver is a context.
    pub statics_of: Option<String>,
    pub position: Position,
    pub clauses: Clauses,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    /// The chain is a statement, which starts at this offset if its attributes are counted.
    Statement { start: usize, follows: Option<usize> },
    /// The chain is the body of a closure or of a match arm.
    Expression,
}

#[derive(Default)]
pub struct Clauses {
    pub count: Count,
    pub check: Check,
    pub answer: Option<Answer>,
    /// The argument of `.in_sequence(..)`.
    pub sequence: Option<Expr>,
    /// The chain has a clause that ends in `_st`, such as `returning_st`.
    pub is_local: bool,
}

#[derive(Clone)]
pub enum Count {
    Exactly(Number),
    Between(Option<Number>, Option<Number>),
}

#[derive(Clone, PartialEq)]
pub enum Number {
    Known(usize),
    Written(String),
}

#[derive(Default)]
pub enum Check {
    #[default]
    Anything,
    /// Each argument of `.with(..)`, with its place.
    Each(Vec<(Predicate, Range<usize>)>),
    /// The argument of `.withf(..)`.
    Together(Box<Expr>),
}

pub enum Predicate {
    Always,
    Equal(Expr),
    Function(Expr),
    /// The predicate becomes the imposterize matcher of this name, with these arguments.
    Matcher(&'static str, Vec<Predicate>),
    /// A plain argument of such a matcher.
    Value(Expr),
    Closure(&'static str),
    /// The predicate has no counterpart, and so stays a predicate of the `predicates` crate.
    Foreign,
}

pub struct Answer {
    pub kind: AnswerKind,
    pub given: Expr,
    /// The answer may own a value whose drop a test could notice, such as one end of a channel.
    pub may_own_resource: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum AnswerKind {
    Returning,
    ReturnOnce,
    ReturnConst,
    ReturnVar,
}

/// Any other place that may have to change.
pub struct Site {
    pub at: Spot,
    pub scope: Scope,
    pub kind: SiteKind,
}

pub enum SiteKind {
    /// A `use` of mockall, or the part of one that names it.
    Import {
        /// The paths in it that the `predicates` crate has too, with the place to write them.
        predicates: Option<(Range<usize>, Vec<String>)>,
    },
    ExternCrate,
    /// The word `mockall` in a path to something that the `predicates` crate has too.
    PredicatePath,
    /// The path of mockall's `Sequence`, with the call if it makes one.
    Sequence {
        is_qualified: bool,
        is_call: bool,
        variable: Option<String>,
    },
    /// A call that makes a context for a function of this mock.
    Context(usize),
    ContextType(usize),
    /// `context.checkpoint()`, with the offset at which the variable's `let` lacks a `mut`.
    ContextCheckpoint {
        mock: usize,
        variable: String,
        lacks_mut: Option<usize>,
    },
    /// `mock_module::checkpoint()`, with the text of the module's path.
    ModuleCheckpoint {
        mock: usize,
        module: String,
    },
    /// An item under `#[double]`, with the text that replaces it.
    Double(String),
}

impl Default for Count {
    fn default() -> Self {
        Count::Between(None, None)
    }
}

impl Count {
    pub fn is_exact(&self) -> bool {
        match self {
            Count::Exactly(_) => true,
            Count::Between(min, max) => min.is_some() && min == max,
        }
    }

    pub fn is_at_most(&self, limit: usize) -> bool {
        match self {
            Count::Exactly(max) | Count::Between(_, Some(max)) => {
                matches!(max, Number::Known(max) if *max <= limit)
            }
            Count::Between(_, None) => false,
        }
    }
}

impl Use {
    pub fn chain(&self) -> Option<&Chain> {
        if let UseKind::Expectation(chain) = &self.kind { Some(chain) } else { None }
    }
}

impl Survey {
    pub fn package_of(&self, spot: &Spot) -> usize {
        self.files[spot.file].package
    }

    pub fn line_of(&self, spot: &Spot) -> usize {
        1 + self.files[spot.file].source.text[..spot.place.start].matches('\n').count()
    }

    /// The mocks that a name can mean in a module: all of that name which are nearest to it.
    pub fn mocks_named(&self, name: &str, module: usize) -> Vec<usize> {
        self.nearest(self.mocks_by_name.get(name).map_or(&[], Vec::as_slice), module)
    }

    /// Picks the `mocks` in the innermost module round `module`, else in its file, else in its
    /// package, else all. `mocks` is in the order of the survey.
    pub fn nearest(&self, mocks: &[usize], module: usize) -> Vec<usize> {
        let here = &self.modules[module];
        let package = self.files[here.file].package;
        let file_of = |&mock: &usize| self.mocks[mock].at.file;
        let in_file = &mocks[with_key(mocks, here.file, file_of)];
        let around = in_file.iter().map(|&mock| self.mocks[mock].module).filter(|&outer| {
            let place = &self.modules[outer].place;
            place.start <= here.place.start && here.place.end <= place.end
        });
        if let Some(innermost) = around.max() {
            return in_file
                .iter()
                .copied()
                .filter(|&mock| self.mocks[mock].module == innermost)
                .collect();
        }
        let in_package = &mocks[with_key(mocks, package, |mock| self.files[file_of(mock)].package)];
        [in_file, in_package].into_iter().find(|near| !near.is_empty()).unwrap_or(mocks).to_vec()
    }
}

/// Finds the positions of the items that have the `wanted` key, in a list that is sorted by it.
pub fn with_key<T>(items: &[T], wanted: usize, key: impl Fn(&T) -> usize) -> Range<usize> {
    items.partition_point(|item| key(item) < wanted)
        ..items.partition_point(|item| key(item) <= wanted)
}
