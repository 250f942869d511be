//! Rea Studio: write and read interactive fiction.

#[cfg(feature = "gui")]
mod app;
mod program;
mod source;
