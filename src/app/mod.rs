//! The window.

mod fonts;
mod theme;
