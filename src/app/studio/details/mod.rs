//! The form for a story's manifest.

mod cover;
mod fields;

use std::path::Path;

use egui::{Align2, Button, Checkbox, Label, RichText, TextEdit, Ui};
use rea_engine::story::{Manifest, Story};
use rea_store::{free_folder, move_to_folder, new_id, reopen_story, write_atomically};

use self::cover::Cover;
use self::fields::{FIELDS, Field};
use super::dialogs::Exit;
use super::project::{Finished, FolderChoice, Project};
use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::theme::desk;
use crate::app::widgets;
use crate::app::work::{Outcome, Task, finished};

const STAYING: &str = "The details then go in a new file here, manifest.json, and any README.md, \
    assets folder or media folder that is here is published with the story.";
const MUST_MOVE: &str = "It must move to have details, since this folder has a manifest already.";

pub struct DetailsDialog {
    story: Story,
    place: FolderChoice,
    loading: Option<Task<Draft>>,
    draft: Option<Draft>,
    choosing: Option<Task<Option<Cover>>>,
    saving: Option<Task<Option<Finished>>>,
    failure: Option<String>,
}

/// What the form holds.
#[derive(Clone)]
struct Draft {
    values: [FieldValue; FIELDS.len()],
    cover: Option<Cover>,
    is_cover_changed: bool,
    /// What the story is called if it has no manifest yet.
    title: String,
    home: Home,
    wants_focus: bool,
}

/// Where the story will be once it has details.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    /// It has a manifest, and so a folder.
    Own,
    Stays,
    Moves,
    MustMove,
}

#[derive(Clone)]
struct FieldValue {
    text: String,
    /// The text that the manifest had when the form opened.
    before: String,
    error: Option<&'static str>,
}

impl DetailsDialog {
    pub fn new(project: &Project, host: &Host) -> Self {
        let (story, title) = (project.story.clone(), project.suggested_title());
        let (source, ctx) = (story.clone(), host.ctx.clone());
        let loading = Some(host.disk.run(move || {
            let story = reopen_story(&source).map_err(|error| error.to_string())?;
            Ok(Draft::of(&story, title, Cover::of(&story, &ctx)))
        }));
        let place = FolderChoice::new(host);
        Self { story, place, loading, draft: None, choosing: None, saving: None, failure: None }
    }

    pub fn ui(&mut self, host: &Host) -> Option<Exit> {
        match self.catch_up() {
            Ok(Some(exit)) => return Some(exit),
            Ok(None) => {}
            Err(failure) => self.failure = Some(failure),
        }
        let page = if self.draft.is_some() { "form" } else { "opening" };
        let shown = Dialog::form("Story details", page).show(&host.ctx, |ui| {
            if self.saving.is_some() {
                ui.disable();
            }
            self.contents(ui, host)
        });
        // A stray click or Escape must not cost what has been typed.
        let is_dismissed =
            shown.is_dismissed && !self.draft.as_ref().is_some_and(Draft::is_changed);
        (self.saving.is_none() && (shown.inner || is_dismissed)).then_some(Exit::Close)
    }

    /// Gives an exit once the details have been saved.
    fn catch_up(&mut self) -> Outcome<Option<Exit>> {
        if let Some(draft) = finished(&mut self.loading) {
            self.draft = Some(draft?);
        }
        if let Some(cover) = finished(&mut self.choosing).transpose()?.flatten()
            && let Some(draft) = &mut self.draft
        {
            draft.cover = Some(cover);
            draft.is_cover_changed = true;
        }
        let saved = finished(&mut self.saving).transpose()?;
        Ok(saved.map(|moved| moved.map_or(Exit::Close, |it| Exit::Moved(it.into()))))
    }

    /// Returns whether it was cancelled.
    fn contents(&mut self, ui: &mut Ui, host: &Host) -> bool {
        let form = |draft: &mut Draft| dialog::body(ui, |ui| draft.ui(ui, &mut self.place, host));
        let wants_cover = self.draft.as_mut().is_some_and(form);
        if wants_cover && self.choosing.is_none() {
            let (dialogs, ctx) = (host.platform.dialogs.clone(), host.ctx.clone());
            let choose = move || dialogs.picture()?.map(|it| Cover::read(&it, &ctx)).transpose();
            self.choosing = Some(Task::spawn(&host.ctx, choose));
            self.failure = None;
        }
        if let Some(failure) = &self.failure {
            dialog::error(ui, failure);
        }
        dialog::buttons(ui, |ui| {
            let is_ready = self.draft.is_some() && self.choosing.is_none();
            if widgets::primary_if(ui, is_ready, "Save details").clicked() {
                self.save(host);
            }
            ui.button("Cancel").clicked()
        })
    }

    fn save(&mut self, host: &Host) {
        let Some(draft) = &mut self.draft else { return };
        host.ctx.request_repaint();
        self.failure = draft.first_mistake().map(|label| format!("look again at {label}"));
        if self.failure.is_none() {
            let (draft, story) = (draft.clone(), self.story.clone());
            let parent = self.place.parent.clone();
            self.saving = Some(host.disk.run(move || match draft.home {
                Home::Own | Home::Stays => draft.write(&story).map(|()| None),
                Home::Moves | Home::MustMove => draft.move_and_write(&story, &parent).map(Some),
            }));
        }
    }
}

/// The story's manifest, or the one that it would be given.
fn manifest_of(story: &Story, title: &str) -> Manifest {
    story.manifest.as_deref().cloned().unwrap_or_else(|| Manifest {
        title: Some(title.into()),
        version: Some("1.0.0".into()),
        parts: vec![story.entry.to_string().into()],
        ..Manifest::default()
    })
}

impl Draft {
    fn of(story: &Story, title: String, cover: Option<Cover>) -> Self {
        let manifest = manifest_of(story, &title);
        let home = match (&story.manifest, Manifest::locate(&*story.files)) {
            (Some(_), _) => Home::Own,
            (None, None) => Home::Moves,
            (None, Some(_)) => Home::MustMove,
        };
        let values = FIELDS.map(|field| {
            let text = (field.spell)(&manifest);
            FieldValue { before: text.clone(), text, error: None }
        });
        Self { values, cover, is_cover_changed: false, title, home, wants_focus: true }
    }

    fn is_changed(&self) -> bool {
        self.is_cover_changed || self.values.iter().any(|value| value.text != value.before)
    }

    /// Marks the fields that are wrong, and gives the label of the first.
    fn first_mistake(&mut self) -> Option<&'static str> {
        let mut first = None;
        for (value, field) in self.values.iter_mut().zip(&FIELDS) {
            value.error = value.apply(field, &mut Manifest::default()).err();
            first = first.or(value.error.map(|_| field.label));
        }
        first
    }

    fn typed_title(&self) -> &str {
        let title = FIELDS.iter().position(|field| field.label == "Title");
        title.map_or("", |index| self.values[index].text.trim())
    }

    fn move_and_write(&self, story: &Story, parent: &Path) -> Outcome<Finished> {
        let mut changed = move_to_folder(story, &free_folder(parent, self.typed_title()))?;
        // The story has moved, and the studio must follow it even if its details are not written.
        changed.remarks.extend(self.write(&changed.story).err());
        changed.story = reopen_story(&changed.story).unwrap_or(changed.story);
        Finished::new(changed, story)
    }

    /// Applies only the edited fields to the manifest on disk, so that outside changes are kept.
    fn write(&self, story: &Story) -> Outcome<()> {
        let story = reopen_story(story).map_err(|error| error.to_string())?;
        let root = story.root.as_deref().ok_or("the story has no folder yet")?;
        if story.manifest.is_none() && Manifest::locate(&*story.files).is_some() {
            return Err("the manifest in this folder is another story’s".into());
        }
        let mut manifest = manifest_of(&story, &self.title);
        for (value, field) in self.values.iter().zip(&FIELDS) {
            value.apply(field, &mut manifest)?;
        }
        if self.is_cover_changed {
            manifest.cover = self.cover.as_ref().map(|cover| cover.copy_into(root)).transpose()?;
        }
        let path = root.join(Manifest::locate(&*story.files).unwrap_or(Manifest::FILE));
        let mut write = || {
            if story.details.id.is_empty() {
                manifest.id = Some(new_id()?);
            }
            write_atomically(&path, manifest.to_json()?.as_bytes())
        };
        write().map_err(|cause| format!("cannot save {}: {cause}", path.display()))
    }

    /// Returns whether another cover is wanted.
    fn ui(&mut self, ui: &mut Ui, place: &mut FolderChoice, host: &Host) -> bool {
        if self.home != Home::Own {
            dialog::row(ui, "Folder", |ui, _| self.home_ui(ui, place, host));
            ui.separator();
        }
        for (value, field) in self.values.iter_mut().zip(&FIELDS) {
            let takes_focus = !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus);
            value.ui(ui, field, takes_focus);
        }
        dialog::row(ui, "Cover", |ui, _| ui.horizontal(|ui| self.cover_ui(ui)).inner)
    }

    fn home_ui(&mut self, ui: &mut Ui, place: &mut FolderChoice, host: &Host) {
        let mut moves = self.home != Home::Stays;
        let offer = Checkbox::new(&mut moves, "Move the story into a folder of its own");
        if ui.add_enabled(self.home != Home::MustMove, offer).changed() {
            self.home = if moves { Home::Moves } else { Home::Stays };
        }
        match self.home {
            Home::Stays => return dialog::hint(ui, STAYING),
            Home::MustMove => dialog::hint(ui, MUST_MOVE),
            Home::Own | Home::Moves => {}
        }
        place.ui(ui, self.typed_title(), host);
    }

    fn cover_ui(&mut self, ui: &mut Ui) -> bool {
        let Some(cover) = &self.cover else { return ui.button("Choose a picture…").clicked() };
        cover.ui(ui);
        let name = Label::new(&cover.name).truncate();
        let rest = ui.vertical(|ui| {
            ui.add(name);
            let buttons = ["Choose a picture…", "Remove"].map(Button::new);
            ui.horizontal(|ui| buttons.map(|button| ui.add(button).clicked())).inner
        });
        let [chosen, removed] = rest.inner;
        if removed {
            self.cover = None;
            self.is_cover_changed = true;
        }
        chosen
    }
}

impl FieldValue {
    fn apply(&self, field: &Field, manifest: &mut Manifest) -> Result<(), &'static str> {
        if self.text == self.before { Ok(()) } else { (field.set)(manifest, self.text.trim()) }
    }

    fn ui(&mut self, ui: &mut Ui, field: &Field, takes_focus: bool) {
        dialog::row(ui, field.label, |ui, label| {
            let edit = match field.rows {
                1 => TextEdit::singleline(&mut self.text).align(Align2::LEFT_CENTER),
                rows => TextEdit::multiline(&mut self.text).desired_rows(rows),
            };
            let edit = edit.hint_text(RichText::new(field.hint).italics());
            let response = ui.add(edit.margin(desk::TOOL_PADDING).desired_width(f32::INFINITY));
            let response = response.labelled_by(label);
            if takes_focus {
                response.request_focus();
            }
            if response.gained_focus() {
                response.scroll_to_me(None);
            }
            self.error = self.error.filter(|_| !response.changed());
            if let Some(error) = self.error {
                dialog::error(ui, error);
            }
        });
    }
}
