//! A test for each shape of signature.

mod arguments;
mod borrows;
mod futures;
mod generics;
mod receivers;
mod supertraits;
mod traits;

#[derive(Debug, Clone, PartialEq)]
pub struct Ticket(pub u32);

#[derive(Debug, PartialEq)]
pub struct Draft<'a>(pub &'a str);
