//! Rea Studio: write and read interactive fiction.

#[cfg(feature = "gui")]
mod app;
mod lang;
mod program;
mod runtime;
mod source;
