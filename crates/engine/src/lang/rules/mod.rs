//! Rules blocks: the statements of Viv, inside a Rea story.

mod compile;
mod syntax;
mod tree;

pub use compile::{Setting, compile};
pub use syntax::parse;
pub use tree::Block;
