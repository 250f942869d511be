//! What lives on disk: stories, packages, saves, and the safe way to write a file.

mod atomic;
mod book;
mod consent;
mod extras;
mod folder;
mod history;
mod journal;
mod layout;
pub mod library;
mod locks;
mod manifest;
mod package;
mod presets;
mod publish;
mod relocated;
mod save;
mod signature;
mod slots;
mod starter;
mod story;
mod tree;

pub use atomic::write_atomically;
pub use book::Book;
pub use consent::Consent;
pub use extras::ModeratorNotes;
pub use history::{History, PastSave};
pub use journal::{Journal, Unsaved, UnsavedFile};
#[cfg(test)]
pub use locks::seal;
pub use locks::{Claim, HardLocks, LocksError, LocksFault};
pub use manifest::{Author, Manifest};
pub use package::is_package;
pub use publish::{Progress, PublishError, publish};
pub use save::{Save, SaveError, SaveFault, SaveFormat, from_deep_json};
pub use signature::{AuthorKey, Signature};
pub use slots::{Slot, SlotKind, Slots, data_folder};
pub use starter::{new_id, new_project};
pub use story::{OpenError, Story};
pub use tree::copy_into;
