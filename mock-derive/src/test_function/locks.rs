//! Keeping the locks of serial_test outside a test's rules.
//!
//! The wait for a lock is not the test's time, and a test that times out must not keep its lock.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Attribute, Block, Expr, ExprCall, Path, Stmt};

use crate::syntax::tokens::last_name;

const ATTRIBUTES: [&str; 4] = ["serial", "parallel", "file_serial", "file_parallel"];
const FUNCTIONS: [&str; 4] =
    ["local_serial_core", "local_parallel_core", "fs_serial_core", "fs_parallel_core"];

/// One that stands below `#[rules]` has yet to be expanded.
pub fn is_lock(attribute: &Attribute) -> bool {
    ATTRIBUTES.contains(&last_name(attribute.path()).as_str())
}

/// One that stood above has become `function(keys, path, || body)`.
pub struct Lock {
    function: Path,
    settings: Vec<Expr>,
}

/// Leaves in `block` what the lock was around.
pub fn take_lock(block: &mut Block) -> Option<Lock> {
    let last = block.stmts.last()?;
    let Stmt::Expr(Expr::Call(ExprCall { func, args, .. }), _) = last else { return None };
    let (Expr::Path(function), Some(Expr::Closure(body))) = (&**func, args.last()) else {
        return None;
    };
    // A test under rules returns `()`, whatever its body does.
    let name = last_name(&function.path).replace("_with_return", "");
    if !FUNCTIONS.contains(&name.as_str()) {
        return None;
    }
    let mut function = function.path.clone();
    function.segments.last_mut()?.ident = format_ident!("{name}");
    let settings = args.iter().take(args.len() - 1).cloned().collect();
    // The body's own braces would be needless ones in its new place, which the compiler warns of.
    let statements = match &*body.body {
        Expr::Block(inner) => inner.block.stmts.clone(),
        other => vec![Stmt::Expr(other.clone(), None)],
    };
    block.stmts.pop();
    block.stmts.extend(statements);
    Some(Lock { function, settings })
}

impl Lock {
    /// Calls `test`, an expression of type `fn()`, while the lock is held.
    pub fn around(&self, test: &TokenStream) -> TokenStream {
        let Lock { function, settings } = self;
        quote!(#function(#(#settings,)* #test))
    }
}
