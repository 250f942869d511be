//! What lives on disk: stories, saves, and the safe way to write a file.

mod atomic;
mod folder;
mod locks;
mod manifest;
mod save;
mod slots;
mod story;

pub use atomic::write_atomically;
pub use manifest::Manifest;
pub use save::{Save, SaveError};
pub use slots::{Slot, Slots, data_folder};
pub use story::{OpenError, Story};
