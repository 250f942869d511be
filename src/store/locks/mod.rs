//! Locked passages in a package.

mod seal;

pub use seal::{Sealed, seal};
