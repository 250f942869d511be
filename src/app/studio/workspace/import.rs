//! Makes a story of a Markdown manuscript.

use std::path::{Path, PathBuf};

use rea_engine::source::{FileError, decode, limits};
use rea_import::from_markdown;

use crate::app::file_dialogs::FileKind;
use crate::app::host::Host;
use crate::app::studio::Project;
use crate::app::work::{Outcome, Task};

/// Asks for the manuscript, and gives the path of the new story.
pub fn start(project: &Project, host: &Host) -> Task<Option<PathBuf>> {
    let (dialogs, folder) = (host.platform.dialogs.clone(), project.dialog_folder(host));
    Task::spawn(&host.ctx, move || {
        dialogs.choose(FileKind::Manuscript, folder.as_deref())?.map(|it| import(&it)).transpose()
    })
}

/// The story is written beside the manuscript, so that the paths of its pictures still work.
fn import(manuscript: &Path) -> Outcome<PathBuf> {
    let refusal = |cause: FileError| format!("cannot import {}: {cause}", manuscript.display());
    let read = rea_store::read_bytes(manuscript, limits::SOURCE_BYTES).and_then(decode);
    let rea = from_markdown(&read.map_err(refusal)?.0);
    let folder = manuscript.parent().unwrap_or(Path::new("."));
    let name = super::assets::usable_name(&manuscript.with_extension("rea"));
    let name = super::assets::copy(rea.as_bytes(), folder, &name);
    name.map(|name| folder.join(name)).map_err(|cause| refusal(cause.into()))
}
