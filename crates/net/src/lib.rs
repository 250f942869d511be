//! All that uses the network. Nothing here runs until the user asks for it.
//!
//! A group's rules and messages need no sockets. The rest is behind the feature `sockets`.

pub mod group;
mod invitation;
pub mod protocol;
#[cfg(feature = "sockets")]
mod sockets;

pub use group::{
    Attendance, GroupOptions, GroupSave, JoinRefusal, Overview, Progress, ReaderView, RestoreVote,
    Role, Status, Tally,
};
pub use invitation::{Code, Invitation, USUAL_PORT};
#[cfg(feature = "sockets")]
pub use sockets::*;
