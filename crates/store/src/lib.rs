//! What lives on the user's disk: stories, saves, the library, and the safe way to write a file.

mod atomic;
mod autosave;
mod change;
mod clock;
mod consent;
mod contents;
mod copy;
mod device;
mod docx;
mod export;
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

pub use atomic::{make_folder, write_atomically, write_over_its_kind};
pub use change::{Change, Changed, MissingPart, Trash, move_to_folder, save_as, save_new};
pub use clock::world_now;
pub use consent::Consent;
pub use contents::{Contents, Role};
pub use copy::copy_into;
pub use device::device_secret;
pub use docx::export_docx;
pub use export::{
    Exported, Front, WebFormat, bundle_for_group, export, group_page, is_for_groups, page_warnings,
    unpack_site,
};
pub use history::{History, PastSave};
pub use journal::{Journal, Unsaved, UnsavedFile};
pub use json::{JsonError, read_bytes, read_json};
pub use keys::{create_key, read_key};
pub use locks::{LocksError, earlier_edition, keep_parcels, read_locks, recall_parcels};
pub use open::{is_package, open_for_editing, open_module, open_story, reopen_story};
pub use publish::{Listing, Progress, PublishError, in_units, publish};
pub use routes::{ROUTES, RouteFile, add_route, route_files, write_route};
pub use saves::{SaveError, load_save, read_save, write_named_save, write_save};
pub use slots::{Slot, SlotKind, Slots, data_folder};
pub use starter::{first_words, folder_name, free_folder, new_id, new_project, stories_folder};
