//! The window.

mod editor;
mod fonts;
mod media;
mod page;
mod theme;

use crate::cli::{Failure, Opening};

pub fn run(opening: Opening) -> Result<(), Failure> {
    Err(Failure::Input(format!("the window cannot open {opening:?} yet")))
}
