//! The one machine that runs every story. It knows no syntax, window, disk or clock.

mod agenda;
mod builtins;
mod call;
mod commands;
mod consult;
mod dice;
mod edition;
mod effort;
mod fault;
mod flow;
mod loops;
mod machine;
mod menu;
mod operators;
mod random;
mod reading;
mod script;
mod snapshot;
mod state;
mod supplied;
mod table;
mod variables;
mod world;
mod writer;

pub use builtins::check_literal;
pub use commands::cards::{INVENTORY, unknown_card};
pub use commands::input::{Input, InputKind};
pub use commands::purse::METALS;
pub use fault::{Complaint, missing_anchor, unknown_function, unreadable_file};
pub use machine::{Event, Progress};
pub use reading::{Action, Audience, CardView, Reading, Refusal, Spot, Verb};
pub use snapshot::Snapshot;
pub use state::{Offer, Prompt, State};
pub use supplied::{SUPPLIED, is_read_only, is_supplied};
pub use variables::{prefixes, read_only};
pub use world::World;
