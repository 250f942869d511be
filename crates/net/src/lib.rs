//! All that uses the network. Nothing here runs until the user asks for it.
//!
//! A group's rules and messages need no sockets. The rest is behind the feature `sockets`.

pub mod group;
mod invitation;
pub mod protocol;
#[cfg(feature = "sockets")]
mod sockets;

pub use group::{
    Attendance, GroupSave, JoinRefusal, Motion, Overview, Progress, ReaderView, Role, Status,
    Tally, Terms,
};
pub use invitation::{Code, Invitation, USUAL_PORT};
#[cfg(feature = "sockets")]
pub use sockets::*;
