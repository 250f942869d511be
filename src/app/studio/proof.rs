//! Exports the story, with its unsaved text, as a Word document for a proofreader.

use rea_store::{export_docx, folder_name};

use super::Project;
use crate::app::file_dialogs::FileKind;
use crate::app::host::Host;
use crate::app::work::Task;
use crate::app::{theme, widgets};

/// The task gives what to tell the writer, unless they cancelled.
pub fn export(project: &Project, host: &Host) -> Task<Option<String>> {
    let (mut story, dialogs) = (project.draft(), host.platform.dialogs.clone());
    if story.manifest.is_none() {
        story.details.title = project.suggested_title().into();
    }
    let folder = project.dialog_folder(host);
    Task::spawn(&host.ctx, move || {
        let kind = FileKind::NewDocument(format!("{}.docx", folder_name(&story.details.title)));
        // Beside the story's folder, since it is no part of the story.
        let beside = folder
            .as_deref()
            .and_then(|it| if story.manifest.is_some() { it.parent() } else { Some(it) });
        let Some(mut path) = dialogs.choose(kind, beside)? else { return Ok(None) };
        if path.extension().is_none_or(|ending| !ending.eq_ignore_ascii_case("docx")) {
            path.add_extension("docx");
        }
        let program = story.compile().map_err(|error| error.to_string())?;
        let scenes = export_docx(&story, &program, &theme::fonts::all_files(), &path)
            .map_err(|cause| format!("cannot write {}: {cause}", path.display()))?;
        Ok(Some(format!(
            "the copy, with {}, is saved as {}",
            widgets::counted(scenes, "scene"),
            path.display()
        )))
    })
}
