//! The dialog in which a reader saves, loads and deletes.

use std::path::{Path, PathBuf};

use egui::{Button, RichText, Sides, TextEdit, Ui};
use rea_engine::runtime::Reading;
use rea_engine::story::Save;
use rea_store::{Slot, SlotKind, Slots, write_named_save};

use super::summary::SaveSummary;
use crate::app::dialog::{self, Dialog};
use crate::app::file_dialogs::FileKind;
use crate::app::host::Host;
use crate::app::theme::desk;
use crate::app::widgets;
use crate::app::work::{Outcome, Task};

const LONGEST_NAME: usize = 60;
const TURNED_OFF: &str =
    "The story has turned saving and loading off here. Your place is still kept by itself.";

/// Queues the writing of a slot.
fn write(slots: &Slots, reading: &Reading, name: &str, host: &mut Host) {
    let (slots, mut save) = (slots.clone(), Save::of(reading, host.now().timestamp()));
    save.name = name.into();
    host.queue_job(move || slots.write(&save).map_err(|error| error.to_string()));
}

pub enum Exit {
    Load(PathBuf),
    Close,
}

struct SaveRow {
    path: PathBuf,
    kind: SlotKind,
    title: String,
    /// The save's summary, or why it cannot be read.
    summary: Outcome<SaveSummary>,
}

enum Pressed {
    Load,
    Delete,
}

pub struct SavesDialog {
    slots: Slots,
    listing: Option<Task<Vec<SaveRow>>>,
    rows: Vec<SaveRow>,
    name: String,
    wants_focus: bool,
    /// The save whose deletion awaits a second click.
    deleting: Option<PathBuf>,
    /// The file dialog that is open, and what came of the last.
    picking: Option<Task<Option<Picked>>>,
    written: Option<PathBuf>,
}

enum Picked {
    ToLoad(PathBuf),
    Written(PathBuf),
}

impl SavesDialog {
    pub fn new(slots: Slots, host: &Host) -> Self {
        let mut dialog = Self {
            slots,
            listing: None,
            rows: Vec::new(),
            name: String::new(),
            wants_focus: true,
            deleting: None,
            picking: None,
            written: None,
        };
        dialog.list(host);
        dialog
    }

    fn list(&mut self, host: &Host) {
        let slots = self.slots.clone();
        self.listing = Some(host.disk.run(move || Ok(SaveRow::all(&slots))));
    }

    /// Without a `reading` there is nothing to save.
    pub fn ui(&mut self, reading: Option<&Reading>, host: &mut Host) -> Option<Exit> {
        if let Some(rows) = host.notices.take_result(&mut self.listing) {
            self.rows = rows;
        }
        match host.notices.take_result(&mut self.picking).flatten() {
            Some(Picked::ToLoad(path)) => return Some(Exit::Load(path)),
            Some(Picked::Written(path)) => self.written = Some(path),
            None => {}
        }
        let ctx = host.ctx.clone();
        let dialog = Dialog::new("Saved places").width(desk::SAVES_WIDTH).with_close_button();
        let shown = dialog.show(&ctx, |ui| {
            ui.add_space(desk::GAP);
            let is_allowed = reading.is_none_or(Reading::can_save);
            if !is_allowed {
                ui.label(TURNED_OFF);
                ui.add_space(desk::GAP);
            } else if let Some(reading) = reading {
                self.form(ui, reading, host);
            }
            let area = dialog::scroll_area(ui, desk::SAVES_HEIGHT_SHARE).auto_shrink(false);
            let picked = area.show(ui, |ui| self.rows(ui, is_allowed, host)).inner;
            if is_allowed {
                ui.add_enabled_ui(self.picking.is_none(), |ui| self.files(ui, reading, host));
            }
            picked.map(Exit::Load)
        });
        shown.or(Exit::Close)
    }

    /// A save in a file can be taken to another computer, or to the story's web page.
    fn files(&mut self, ui: &mut Ui, reading: Option<&Reading>, host: &Host) {
        let dialogs = host.platform.dialogs.clone();
        ui.horizontal(|ui| {
            let saves = reading.filter(|_| ui.button("Save to a file…").clicked());
            let loads = ui.button("Load from a file…").clicked();
            if let Some(reading) = saves {
                let save = Save::of(reading, host.now().timestamp());
                self.picking = Some(Task::spawn(&host.ctx, move || {
                    let Some(path) = dialogs.choose(FileKind::NewSave, None)? else {
                        return Ok(None);
                    };
                    write_named_save(&save, &Save::FORMAT, &path).map_err(|it| it.to_string())?;
                    Ok(Some(Picked::Written(path)))
                }));
            } else if loads {
                let pick = move || Ok(dialogs.choose(FileKind::Save, None)?.map(Picked::ToLoad));
                self.picking = Some(Task::spawn(&host.ctx, pick));
            }
            if let Some(path) = &self.written {
                widgets::status(ui, RichText::new(format!("Saved as {}.", file_name(path))).weak());
            }
        });
    }

    fn is_taken(&self, name: &str) -> bool {
        let mut named = self.rows.iter().filter(|row| row.kind == SlotKind::Named);
        named.any(|row| row.summary.as_ref().is_ok_and(|it| it.name == name))
    }

    fn form(&mut self, ui: &mut Ui, reading: &Reading, host: &mut Host) {
        let unused = (1..).map(|number| format!("Save {number}")).find(|it| !self.is_taken(it));
        let unused = unused.unwrap_or_default();
        let verb = if self.is_taken(self.name.trim()) { "Replace" } else { "Save here" };
        let field = |ui: &mut Ui| {
            let label = ui.label("Name");
            let field = TextEdit::singleline(&mut self.name)
                .hint_text(&unused)
                .char_limit(LONGEST_NAME)
                .margin(desk::TOOL_PADDING)
                .desired_width(f32::INFINITY);
            let field = ui.add(field).labelled_by(label.id);
            if !ui.is_sizing_pass() && std::mem::take(&mut self.wants_focus) {
                field.request_focus();
            }
            widgets::is_entered(&field)
        };
        let button = |ui: &mut Ui| widgets::primary(ui, verb).clicked();
        let (entered, clicked) = Sides::new().shrink_left().show(ui, field, button);
        // Until the list has loaded, the name might overwrite a save without warning.
        if (entered || clicked) && self.listing.is_none() {
            let typed = self.name.trim();
            write(&self.slots, reading, if typed.is_empty() { &unused } else { typed }, host);
            self.name.clear();
            self.list(host);
        }
        ui.add_space(desk::GAP);
    }

    /// Returns the save to load.
    fn rows(&mut self, ui: &mut Ui, may_load: bool, host: &mut Host) -> Option<PathBuf> {
        if self.rows.is_empty() && self.listing.is_none() {
            ui.weak("Nothing is saved yet. Your place is also kept by itself as you read.");
        }
        let mut pressed = None;
        for row in &self.rows {
            let path = &row.path;
            let is_deleting = self.deleting.as_ref() == Some(path);
            let shown = ui.push_id(path, |ui| row.ui(ui, may_load, is_deleting, host));
            pressed = pressed.or(shown.inner.map(|button| (button, path.clone())));
        }
        match pressed? {
            (Pressed::Load, path) => return Some(path),
            (Pressed::Delete, path) if self.deleting.as_ref() == Some(&path) => {
                self.deleting = None;
                let slots = self.slots.clone();
                host.queue_job(move || {
                    slots
                        .delete(&path)
                        .map_err(|cause| format!("cannot delete {}: {cause}", path.display()))
                });
                self.list(host);
            }
            (Pressed::Delete, path) => self.deleting = Some(path),
        }
        None
    }
}

impl SaveRow {
    fn all(slots: &Slots) -> Vec<Self> {
        let mut kept = 0;
        let row = |Slot { path, kind, save }| {
            kept += usize::from(kind == SlotKind::KeptAutosave);
            let title = match (kind, &save) {
                (SlotKind::Autosave, _) => "Autosave".into(),
                (SlotKind::PreviousAutosave, _) => "Previous autosave".into(),
                (SlotKind::KeptAutosave, _) if kept == 1 => "Kept autosave".into(),
                (SlotKind::KeptAutosave, _) => format!("Kept autosave {kept}"),
                (SlotKind::Named, Ok(Save { name, .. })) if !name.is_empty() => name.to_string(),
                (SlotKind::Named, _) => file_name(&path).into(),
            };
            let summary =
                save.as_ref().map(SaveSummary::of).map_err(|error| error.cause.to_string());
            Self { path, kind, title, summary }
        };
        slots.list().into_iter().map(row).collect()
    }

    fn ui(&self, ui: &mut Ui, may_load: bool, is_deleting: bool, host: &Host) -> Option<Pressed> {
        let name = &self.title;
        // Screen readers are told which save each button is for.
        let button = |ui: &mut Ui, verb: &str, is_enabled| {
            let response = ui.add_enabled(is_enabled, Button::new(verb));
            response.accessible_name(format!("{verb}: {name}")).clicked()
        };
        let buttons = |ui: &mut Ui| {
            let load = self.summary.is_ok() && button(ui, "Load", may_load);
            let delete = button(ui, if is_deleting { "Delete for good" } else { "Delete" }, true);
            load.then_some(Pressed::Load).or(delete.then_some(Pressed::Delete))
        };
        ui.separator();
        let title = |ui: &mut Ui| {
            _ = widgets::story_label(ui, RichText::new(name).strong(), egui::TextWrapMode::Truncate)
        };
        let pressed = Sides::new().shrink_left().show(ui, title, buttons).1;
        if self.kind == SlotKind::KeptAutosave {
            ui.weak("It could not be continued, so it was set aside and not replaced.");
        }
        match &self.summary {
            Ok(summary) => summary.ui(ui, host),
            Err(cause) => _ = widgets::error_label(ui, widgets::sentence(cause)),
        }
        pressed
    }
}

fn file_name(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or("Unreadable save")
}
