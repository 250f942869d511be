//! All that uses the network. Nothing here runs until the user asks for it.
//!
//! A group's rules, its messages and their encryption need no sockets, and a web page uses them
//! too. The rest is behind the feature `sockets`.

pub mod follower;
pub mod group;
mod invitation;
pub mod link;
pub mod protocol;
#[cfg(feature = "sockets")]
mod sockets;

pub use group::{
    Attendance, Clocks, GroupOptions, GroupSave, Hold, JoinRefusal, Overview, Progress, ReaderView,
    RestoreVote, Role, Slide, Status, Tally, Votes,
};
pub use invitation::{Code, Invitation, USUAL_PORT};
#[cfg(feature = "sockets")]
pub use sockets::*;
