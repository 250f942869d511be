//! The window.

mod editor;
mod fonts;
mod media;
mod page;
mod theme;
