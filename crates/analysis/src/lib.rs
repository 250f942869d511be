//! What can be learnt about a story without a reader: its mistakes, and ways through it.

mod barred;
mod check;
mod conditions;
#[cfg(test)]
mod corpus;
pub mod editing;
mod evaluate;
mod explore;
pub mod gamebook;
mod inline_tests;
mod lost_places;
pub mod map;
mod needs;
mod replay;
mod route_line;
mod routes;
pub mod senses;
pub mod spelling;
pub mod symbols;
mod watch;
mod words;

pub use barred::{Barred, Reason, barred};
pub use check::check;
pub use evaluate::{typed_reply, typed_value};
pub use explore::{Doubt, Exploration, Finding, Way, explore};
pub use inline_tests::inline_tests;
pub use lost_places::lost_places;
pub use needs::Needs;
pub use replay::{Replay, RouteStep, replay};
pub use route_line::RouteLine;
pub use routes::{Difference, Recording, ReplayResult, differences, steps_along};
pub use watch::watch;
pub use words::count_words;
