//! What lives on the user's disk: stories, saves, the library, and the safe way to write a file.

mod atomic;
mod clock;
mod consent;
mod folder;
mod history;
mod journal;
mod json;
mod keys;
pub mod library;
mod locks;
mod open;
mod publish;
mod routes;
mod saves;
mod slots;
mod starter;
#[cfg(test)]
mod tests;
mod tree;

pub use atomic::write_atomically;
pub use clock::world_now;
pub use consent::Consent;
pub use history::{History, PastSave};
pub use journal::{Journal, Unsaved, UnsavedFile};
pub use json::{JsonError, read_bytes, read_json};
pub use keys::{create_key, read_key};
pub use locks::{LocksError, earlier_edition, keep_parcels, read_locks, recall_parcels};
pub use open::{is_package, open_module, open_story, reopen_story};
pub use publish::{Progress, PublishError, publish};
pub use routes::{ROUTES, RouteFile, add_route, route_files, write_route};
pub use saves::{SaveError, load_save, read_save, write_save};
pub use slots::{Slot, SlotKind, Slots, data_folder};
pub use starter::{new_id, new_project};
pub use tree::copy_into;
