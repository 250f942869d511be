//! Class modules: the typed, class-based language of the PSCAL project.

mod aids;
mod compile;
mod syntax;

pub use aids::ModuleAids;
pub use compile::{Interface, compile};
pub use syntax::parse;
