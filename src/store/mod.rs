//! What lives on disk: stories, saves, and the safe way to write a file.

mod atomic;
mod folder;
mod save;
mod slots;
mod story;

pub use atomic::write_atomically;
pub use save::{Save, SaveError};
pub use slots::{Slot, Slots, data_folder};
pub use story::{OpenError, Story};
