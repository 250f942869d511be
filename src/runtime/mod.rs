//! The one machine that runs every story. It knows no syntax, window, disk or clock.

mod builtins;
mod call;
mod dice;
mod effort;
mod fault;
mod flow;
mod loops;
mod machine;
mod menu;
mod operators;
mod random;
mod reading;
mod snapshot;
mod state;
mod supplied;
mod table;
mod variables;
mod world;
mod writer;

pub use builtins::check_literal;
pub use fault::{Complaint, missing_anchor, unknown_function, unreadable_file};
pub use machine::{Event, Progress};
pub use reading::{Action, Audience, Reading, Refusal, Spot};
pub use snapshot::{PlaceGone, Snapshot};
pub use state::{Offer, Prompt};
pub use supplied::{SUPPLIED, is_read_only, is_supplied};
pub use variables::{prefixes, read_only};
pub use world::World;
