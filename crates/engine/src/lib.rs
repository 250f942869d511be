//! Compiles and runs stories. It has no disk, clock, network or window, so it runs anywhere.
//!
//! Each module uses only those above it.

pub mod locale;

pub mod source;

pub mod program;

pub mod lang;
pub mod runtime;

pub mod story;

pub mod session;

#[cfg(feature = "testing")]
pub mod testing;
