//! What every language compiles to.

mod prose;

pub use prose::*;
