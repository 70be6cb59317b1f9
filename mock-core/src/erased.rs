//! A line's closures, whose real types only the line and the generated method know.

use downcast_rs::{Downcast, impl_downcast};

/// A check or an answer: a boxed `dyn Fn` of one method's signature.
pub trait ErasedClosure: Downcast + Send + Sync {}

impl_downcast!(ErasedClosure);

impl<Dyn: Send + Sync + ?Sized + 'static> ErasedClosure for Box<Dyn> {}
