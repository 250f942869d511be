//! The one machine that runs every story. It knows no syntax, window, disk or clock.

mod agenda;
mod budget;
mod builtins;
mod call;
mod commands;
mod consult;
mod dice;
mod error;
mod fetch;
mod fields;
mod flow;
mod group;
mod locked;
mod loops;
mod loreline;
mod machine;
mod menu;
mod module;
mod new_variables;
mod operators;
mod page;
mod parts;
mod random;
mod reading;
mod relocate;
mod snapshot;
mod state;
mod supplied;
mod table;
mod variables;
mod world;
mod writer;

pub use builtins::check_literal;
pub use commands::cards::{INVENTORY, unknown_card};
pub use commands::events::IDLE_SECONDS;
pub use commands::input::{Input, InputKind};
pub use commands::purse::METALS;
pub use error::{RuntimeError, missing_anchor, unknown_function, unreadable_file};
pub use fetch::{Request, alias_position, check_parameter, find_endpoint};
pub use group::{
    Ballot, GroupEvent, GroupRequest, Meeting, MeetingKind, Member, Pace, Roster, Verdict,
};
pub use machine::{Event, Progress};
pub use page::{Cue, CueKind, Place, Sight};
pub use reading::{
    Action, Audience, CardView, Destination, Heading, ReaderInput, Reading, Refusal, Saved, Spot,
    Verb,
};
pub use snapshot::{Origin, Progression, Snapshot, SnapshotV1, WrittenProgression};
pub use state::{Offer, Prompt, State};
pub(crate) use state::{start_sound, stop_sounds};
pub use supplied::{SUPPLIED, is_read_only, is_supplied};
pub use table::Table;
pub use variables::{prefixes, read_only};
pub use world::World;
