//! The window.

mod fonts;
mod media;
mod page;
mod theme;
