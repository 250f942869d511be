//! All that uses the network. Nothing here runs until the user has asked for it.

mod fetch;

pub use fetch::fetch;
