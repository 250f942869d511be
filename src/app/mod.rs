//! The window.

mod editor;
mod fonts;
mod theme;
