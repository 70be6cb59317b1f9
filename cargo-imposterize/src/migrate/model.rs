//! What a workspace does with mockall. Numbers are places in the lists of a [`Survey`].

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;

use syn::{Expr, ExprMethodCall, Signature};

use crate::source::{Edit, Source};

#[derive(Default)]
pub struct Survey {
    pub files: Vec<File>,
    pub modules: Vec<Module>,
    pub mocks: Vec<Mock>,
    pub functions: Vec<Function>,
    pub variables: Vec<Variable>,
    pub chains: Vec<Chain>,
    pub lists: Vec<List>,
    pub sites: Vec<Site>,
    /// Each is why some mocks have to stay, whatever else is decided.
    pub objections: Vec<(Mocks, Reason)>,
    /// The functions that expect the text of a panic of mockall's.
    pub panic_tests: Vec<usize>,
    /// Uses of mockall that belong to no mock of the workspace, with their packages.
    pub leftovers: Vec<(usize, Reason)>,
}

/// Where source alone does not tell which is meant, there are several, and they share their fate.
pub type Mocks = BTreeSet<usize>;

#[derive(Clone)]
pub struct Reason {
    pub at: Spot,
    pub text: String,
}

#[derive(Clone)]
pub struct Spot {
    pub file: usize,
    pub place: Range<usize>,
}

pub struct File {
    pub path: PathBuf,
    pub source: Source,
    pub package: usize,
    /// If not, a `mock!` in it is another crate's.
    pub has_mockall: bool,
}

pub struct Module {
    pub file: usize,
    pub place: Range<usize>,
    /// Its first `use` items, if the module is built for tests alone.
    pub imports: Vec<Range<usize>>,
}

pub struct Mock {
    pub name: String,
    /// What `#[double]` swaps it in for.
    pub real_name: Option<String>,
    /// The trait under `#[automock]`, with `_` for each parameter.
    pub trait_name: Option<String>,
    pub at: Spot,
    pub module: usize,
    pub methods: BTreeMap<String, Method>,
    /// Those that make it an impostor.
    pub edits: Vec<Edit>,
}

pub struct Method {
    pub signature: Signature,
    pub is_provided: bool,
    pub is_concretized: bool,
}

impl Method {
    pub fn arity(&self) -> usize {
        self.signature.inputs.len() - self.signature.receiver().iter().count()
    }
}

impl Mock {
    /// mockall fails a call of one without an expectation, where an impostor runs its body.
    pub fn has_provided_methods(&self) -> bool {
        self.methods.values().any(|method| method.is_provided)
    }
}

pub struct Function {
    pub name: String,
    pub at: Spot,
    pub module: usize,
    /// The words of `Self`.
    pub owner: Vec<String>,
    pub is_test: bool,
    /// It has a `cfg` of its own, so an import for it might be unused.
    pub is_gated: bool,
    pub parameters: Vec<usize>,
    pub steps: Vec<Step>,
    /// The variable that is its last expression.
    pub returns: Option<usize>,
    /// The variables that its last expression names, whose temporaries may outlive a guard.
    pub in_tail: Vec<String>,
    /// Every mock that it makes, or states something on.
    pub mocks: Mocks,
}

pub struct Variable {
    pub name: String,
    pub mocks: Mocks,
    /// The words of its type, as far as that is written anywhere.
    pub type_words: Vec<String>,
    pub origin: Origin,
}

#[derive(Clone, PartialEq)]
pub enum Origin {
    /// Made here, in this list of statements.
    Made {
        list: usize,
    },
    /// Of this function without a receiver.
    Context {
        method: String,
        list: usize,
    },
    Other,
}

/// A variable, or a part of one.
#[derive(Clone, PartialEq)]
pub struct Place {
    pub variable: usize,
    pub part: String,
}

/// What a function does, as far as it bears on the order of expectations.
#[derive(Clone)]
pub enum Step {
    Declare {
        variable: usize,
        value: Given,
    },
    Chain(usize),
    Checkpoint(Place),
    Call {
        name: String,
        /// The type that its path names.
        owner: Option<String>,
        arguments: Vec<Argument>,
        at: usize,
    },
    /// Also a closure, which may be called again.
    Loop(Vec<Step>),
    Either(Vec<Vec<Step>>),
}

#[derive(Clone)]
pub enum Given {
    /// That of the call before. `is_new` says that this was given no variable.
    Result {
        is_new: bool,
    },
    New,
    Like(Argument),
}

#[derive(Clone)]
pub enum Argument {
    Place(Place),
    Literal(String),
    Other,
}

/// One `expect_*` and the calls after it, which make up a statement.
pub struct Chain {
    pub at: Spot,
    pub function: usize,
    pub mocks: Mocks,
    pub method: String,
    pub turbofish: Option<String>,
    pub receiver: Expr,
    pub place: Place,
    pub count: Count,
    pub check: Check,
    /// For each argument that has to equal one, that value.
    pub equals: Vec<Argument>,
    /// The call of `returning` or its like.
    pub answer: Option<ExprMethodCall>,
    pub sequences: Vec<(Expr, Option<Place>)>,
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

pub enum Check {
    Anything,
    Each(Vec<Predicate>),
    Together { closure: Box<Expr>, is_local: bool },
}

pub enum Predicate {
    Always,
    Equal(Expr),
    Function(Expr),
    /// One of ours, with its arguments.
    Matcher(&'static str, Vec<Predicate>),
    /// A plain argument of that.
    Value(Expr),
    Closure(&'static str),
}

/// The statements of one block of the user's.
pub struct List {
    pub file: usize,
    pub function: usize,
    pub is_body: bool,
    /// How many loops and closures are around it.
    pub loops: usize,
    pub statements: Vec<Statement>,
}

pub struct Statement {
    pub place: Range<usize>,
    pub role: Role,
}

pub enum Role {
    /// A chain, or a `for`, `if` or `match` that holds these and nothing but `let`s besides.
    Chains(Vec<usize>),
    /// The `let` of a mock or a context.
    Makes(usize),
    Let,
    Other,
}

/// Any other place that changes if its mocks move.
pub struct Site {
    pub at: Spot,
    pub function: Option<usize>,
    pub module: usize,
    pub mocks: Mocks,
    pub kind: SiteKind,
}

pub enum SiteKind {
    /// A `use` or an `extern crate` of mockall.
    Import {
        is_extern_crate: bool,
    },
    /// The path of mockall's `Sequence`, and whether that has more than its last name.
    Sequence {
        is_qualified: bool,
    },
    /// A call of `new` or `default` that is not the whole of a `let`.
    Constructor,
    /// The type in a call of a trait's own `new`, which ours would hide, and that trait.
    TraitsNew(String),
    /// A call that makes a context, its variable, and the text of the mock's type.
    Context {
        variable: usize,
        mock: String,
    },
    ContextType,
    /// With the text of what it is called on.
    Checkpoint {
        target: String,
        is_static: bool,
    },
    HandWrittenDebug,
    /// An item under `#[double]`, and what replaces it.
    Double(String),
}

impl Count {
    pub fn is_exact(&self) -> bool {
        match self {
            Count::Exactly(_) => true,
            Count::Between(min, max) => min.is_some() && min == max,
        }
    }

    pub fn max(&self) -> Option<&Number> {
        match self {
            Count::Exactly(number) => Some(number),
            Count::Between(_, max) => max.as_ref(),
        }
    }

    pub fn is_at_most(&self, limit: usize) -> bool {
        matches!(self.max(), Some(Number::Known(max)) if *max <= limit)
    }
}

impl Chain {
    pub fn takes_any_arguments(&self) -> bool {
        match &self.check {
            Check::Anything => true,
            Check::Each(each) => each.iter().all(|own| matches!(own, Predicate::Always)),
            Check::Together { .. } => false,
        }
    }

    /// mockall gives it a second call all the same, and panics then.
    pub fn answers_once_only(&self) -> bool {
        let is_once = |call: &ExprMethodCall| call.method.to_string().starts_with("return_once");
        self.answer.as_ref().is_some_and(is_once) && !self.count.is_at_most(1)
    }
}

impl Survey {
    pub fn source(&self, spot: &Spot) -> &Source {
        &self.files[spot.file].source
    }

    pub fn method_of(&self, chain: &Chain) -> &Method {
        &self.mocks[*chain.mocks.first().expect("a chain has a mock")].methods[&chain.method]
    }

    pub fn line_of(&self, spot: &Spot) -> usize {
        1 + self.source(spot).text[..spot.place.start].matches('\n').count()
    }

    /// Whether a context lasts for its whole test, and serves only the chains of that test's body.
    pub fn is_needless_context(&self, variable: usize) -> bool {
        let own = &self.variables[variable];
        let Origin::Context { list, .. } = own.origin else { return false };
        let (list, function) = (&self.lists[list], &self.functions[self.lists[list].function]);
        let is_its = |chain: &Chain| chain.place.variable == variable;
        let in_body = list.statements.iter().filter(|statement| {
            self.chains.iter().any(|chain| is_its(chain) && chain.at.place == statement.place)
        });
        let text = &self.source(&function.at).text[function.at.place.clone()];
        let mentions =
            text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| *word == own.name);
        function.is_test && list.is_body && mentions.count() == 1 + in_body.count()
    }

    pub fn object(&mut self, mocks: &Mocks, at: Spot, text: impl Into<String>) {
        self.objections.push((mocks.clone(), Reason { at, text: text.into() }));
    }

    /// Those of the nearest module, else of the file, else all of that name.
    pub fn mocks_named(&self, name: &str, module: usize) -> Mocks {
        let is_named = |own: &Mock| own.name == name || own.real_name.as_deref() == Some(name);
        let all = || (0..self.mocks.len()).filter(|&mock| is_named(&self.mocks[mock]));
        let here = &self.modules[module];
        let around = all().filter(|&mock| {
            let own = &self.modules[self.mocks[mock].module];
            own.file == here.file
                && own.place.start <= here.place.start
                && own.place.end >= here.place.end
        });
        let nearest = around.map(|mock| self.mocks[mock].module).max();
        all()
            .filter(|&mock| nearest.is_none_or(|module| self.mocks[mock].module == module))
            .collect()
    }
}
