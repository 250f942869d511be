//! The form for a story's manifest.

mod cover;
mod fields;

use egui::{Align2, Button, Label, RichText, TextEdit, Ui};
use rea_engine::story::{Manifest, Story};
use rea_store::{new_id, reopen_story, write_atomically};

use self::cover::Cover;
use self::fields::{FIELDS, Field};
use super::dialogs::Exit;
use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::theme::desk;
use crate::app::widgets;
use crate::app::work::{Outcome, Task, finished};

const NEW_MANIFEST: &str = "These go in a new file, manifest.json, which describes every story in \
    this folder. Give each story a folder of its own.";

pub struct DetailsDialog {
    story: Story,
    loading: Option<Task<Draft>>,
    draft: Option<Draft>,
    choosing: Option<Task<Option<Cover>>>,
    saving: Option<Task<()>>,
    failure: Option<String>,
}

/// What the form holds.
#[derive(Clone)]
struct Draft {
    values: [FieldValue; FIELDS.len()],
    cover: Option<Cover>,
    is_cover_changed: bool,
    is_new: bool,
    wants_focus: bool,
}

#[derive(Clone)]
struct FieldValue {
    text: String,
    /// The text that the manifest had when the form opened.
    before: String,
    error: Option<&'static str>,
}

impl DetailsDialog {
    pub fn new(story: &Story, host: &Host) -> Self {
        let (source, ctx) = (story.clone(), host.ctx.clone());
        let loading = Some(host.disk.run(move || {
            let story = reopen_story(&source).map_err(|error| error.to_string())?;
            Ok(Draft::of(&story, Cover::of(&story, &ctx)))
        }));
        let story = story.clone();
        Self { story, loading, draft: None, choosing: None, saving: None, failure: None }
    }

    pub fn ui(&mut self, host: &Host) -> Option<Exit> {
        match self.catch_up() {
            Ok(true) => return Some(Exit::Close),
            Ok(false) => {}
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
        (shown.inner || is_dismissed).then_some(Exit::Close)
    }

    /// Returns whether the details have been saved.
    fn catch_up(&mut self) -> Outcome<bool> {
        if let Some(draft) = finished(&mut self.loading) {
            self.draft = Some(draft?);
        }
        if let Some(cover) = finished(&mut self.choosing).transpose()?.flatten()
            && let Some(draft) = &mut self.draft
        {
            draft.cover = Some(cover);
            draft.is_cover_changed = true;
        }
        Ok(finished(&mut self.saving).transpose()?.is_some())
    }

    /// Returns whether it was cancelled.
    fn contents(&mut self, ui: &mut Ui, host: &Host) -> bool {
        let wants_cover =
            self.draft.as_mut().is_some_and(|draft| dialog::body(ui, |ui| draft.ui(ui)));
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
            self.saving = Some(host.disk.run(move || draft.write(&story)));
        }
    }
}

/// The story's manifest, or the one that it would be given.
fn manifest_of(story: &Story) -> Manifest {
    story.manifest.as_deref().cloned().unwrap_or_else(|| Manifest {
        title: Some(story.details.title.to_string()),
        version: Some("1.0.0".into()),
        parts: vec![story.entry.to_string().into()],
        ..Manifest::default()
    })
}

impl Draft {
    fn of(story: &Story, cover: Option<Cover>) -> Self {
        let (manifest, is_new) = (manifest_of(story), story.manifest.is_none());
        let values = FIELDS.map(|field| {
            let text = (field.spell)(&manifest);
            FieldValue { before: text.clone(), text, error: None }
        });
        Self { values, cover, is_cover_changed: false, is_new, wants_focus: true }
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

    /// Applies only the edited fields to the manifest on disk, so that outside changes are kept.
    fn write(&self, story: &Story) -> Outcome<()> {
        let story = reopen_story(story).map_err(|error| error.to_string())?;
        let root = story.root.as_deref().ok_or("the story has no folder yet")?;
        let mut manifest = manifest_of(&story);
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
    fn ui(&mut self, ui: &mut Ui) -> bool {
        if self.is_new {
            ui.weak(NEW_MANIFEST);
        }
        for (value, field) in self.values.iter_mut().zip(&FIELDS) {
            let takes_focus = !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus);
            value.ui(ui, field, takes_focus);
        }
        dialog::row(ui, "Cover", |ui, _| ui.horizontal(|ui| self.cover_ui(ui)).inner)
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
