//! The statements of the failing test, with the names that each binds and uses.

use std::ops::Range;

use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Block, PatIdent, Stmt};

use crate::source::{last_name, words};

pub struct Statement {
    pub place: Range<usize>,
    pub lines: Range<usize>,
    /// The number of statements that this one stands inside.
    pub depth: usize,
    pub binds: Vec<String>,
    /// The statement's words in their order, without those of the statements inside it.
    pub uses: Vec<String>,
    pub is_assertion: bool,
    /// Set for the definition of a function or another item, which runs nothing by itself.
    pub is_item: bool,
}

impl Statement {
    /// Lists them in the order of the text, so each comes before those inside it.
    pub fn all_in(block: &Block) -> Vec<Statement> {
        let mut collector = Collector { statements: Vec::new(), depth: 0 };
        collector.visit_block(block);
        collector.statements
    }

    /// Whether `other` is this statement, or stands inside it.
    pub fn holds(&self, other: &Statement) -> bool {
        self.place.contains(&other.place.start)
    }
}

struct Collector {
    statements: Vec<Statement>,
    depth: usize,
}

impl Visit<'_> for Collector {
    fn visit_block(&mut self, block: &Block) {
        for statement in &block.stmts {
            let index = self.statements.len();
            let span = syn::spanned::Spanned::span(statement);
            let mut binds = Names(Vec::new());
            let (used, is_assertion) = match statement {
                Stmt::Local(local) => {
                    binds.visit_pat(&local.pat);
                    (local.init.as_ref().map(|init| &init.expr).to_token_stream(), false)
                }
                Stmt::Macro(call) => {
                    (call.to_token_stream(), last_name(&call.mac.path).starts_with("assert"))
                }
                other => (other.to_token_stream(), false),
            };
            self.statements.push(Statement {
                place: span.byte_range(),
                lines: span.start().line..span.end().line + 1,
                depth: self.depth,
                binds: binds.0,
                uses: words(used),
                is_assertion,
                is_item: matches!(statement, Stmt::Item(_)),
            });
            self.depth += 1;
            visit::visit_stmt(self, statement);
            self.depth -= 1;
            let (own, inner) = self.statements[index..].split_first_mut().expect("it was pushed");
            for word in inner.iter().flat_map(|inner| &inner.uses) {
                own.uses.iter().rposition(|used| used == word).map(|at| own.uses.remove(at));
            }
        }
    }

    fn visit_item(&mut self, _: &syn::Item) {}
}

struct Names(Vec<String>);

impl Visit<'_> for Names {
    fn visit_pat_ident(&mut self, pattern: &PatIdent) {
        self.0.push(pattern.ident.to_string());
    }
}
