//! Starting other programs so that none outlives this one, and ending this one.

mod capture;
mod child;
mod confinement;
mod exit;
mod family;
mod stop;

pub use capture::{Capture, Lines};
pub use child::{Child, Ending, Step, Streams};
pub use confinement::Confinement;
pub use exit::Exit;
pub use stop::{Stop, Stopped};
