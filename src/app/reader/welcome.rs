//! The page before a story: where its reader left off, and what it asks of the world.

use std::path::Path;
use std::sync::Arc;

use egui::{RichText, Ui};
use rea_analysis::senses::requirements_in_words;
use rea_engine::program::Program;
use rea_engine::runtime::Reading;
use rea_engine::story::{Book, FormatFault, Save, SaveFault};
use rea_store::{SaveError, Slots, read_save};

use super::summary::SaveSummary;
use crate::app::host::Host;
use crate::app::theme::desk;
use crate::app::widgets;
use crate::app::world::ReaderWorld;

pub enum Choice {
    Continue(Box<Reading>),
    Start,
}

pub struct Welcome {
    program: Arc<Program>,
    /// Why the autosave cannot be continued.
    refusal: Option<SaveError>,
    last: Option<LastPlace>,
}

struct LastPlace {
    summary: SaveSummary,
    reading: Reading,
    is_previous: bool,
}

impl Welcome {
    /// This is slow: it resumes the autosave, so as to offer only one that works.
    pub fn of(book: &Book, autosave: Option<Result<Save, SaveError>>, slots: &Slots) -> Self {
        let resume = |save: Save, path: &Path, is_previous| {
            let reading = book.resume(&save).map_err(|it| SaveError::loading(path, it))?;
            Ok(LastPlace { summary: SaveSummary::of(&save), reading, is_previous })
        };
        let (last, refusal) =
            match autosave.map(|save| resume(save?, &slots.autosave_path(), false)) {
                Some(Ok(place)) => (Some(place), None),
                other => {
                    let path = slots.previous_autosave_path();
                    let previous = read_save(&path).and_then(|save| resume(save, &path, true));
                    (previous.ok(), other.and_then(Result::err))
                }
            };
        if refusal.is_some() {
            slots.keep_autosave();
        }
        Self { program: book.program(), refusal, last }
    }

    /// Whether there is anything to say before the story starts.
    pub fn is_needed(&self) -> bool {
        self.last.is_some() || self.refusal.is_some() || !self.program.requirements().is_empty()
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn last_reading(&self) -> Option<&Reading> {
        self.last.as_ref().map(|last| &last.reading)
    }

    /// The last reading, if there is nothing to tell or to ask before it goes on.
    pub fn plain_return(&self) -> Option<&Reading> {
        let is_plain = self.refusal.is_none() && self.program.requirements().is_empty();
        self.last_reading().filter(|_| is_plain)
    }

    pub fn ui(&self, ui: &mut Ui, world: &mut ReaderWorld, host: &Host) -> Option<Choice> {
        let is_return = self.last.is_some() || self.refusal.is_some();
        let title = if is_return { "Welcome back" } else { &self.program.details.title };
        widgets::story_label(ui, RichText::new(title).heading(), egui::TextWrapMode::Wrap);
        if let Some(SaveError { path, cause, .. }) = &self.refusal {
            ui.add_space(desk::GAP);
            match cause {
                // The parser's message helps only with repairing the file, so it is a tooltip.
                SaveFault::Format(FormatFault::Damaged(detail)) => {
                    ui.label("Your autosave cannot be opened: it is damaged.").on_hover_text(detail)
                }
                _ => ui.label(format!("Your autosave cannot be opened: {cause}.")),
            };
            let kept = format!("It will not be written over: {}", path.display());
            ui.label(RichText::new(kept).small().weak());
        }
        if let Some(last) = &self.last {
            ui.add_space(desk::GAP);
            last.summary.ui(ui, host);
        }
        let needs = self.program.requirements();
        if !needs.is_empty() {
            ui.add_space(desk::GAP);
            for sentence in requirements_in_words(&needs) {
                ui.label(sentence);
            }
            ui.weak("A computer cannot sense such things, so you will be asked instead.");
            world.ask_required(ui);
        }
        ui.add_space(desk::ENDING_SPACE);
        self.buttons(ui, is_return).filter(|_| world.submit_required())
    }

    fn buttons(&self, ui: &mut Ui, is_return: bool) -> Option<Choice> {
        let start = if is_return { "Start from the beginning" } else { "Start reading" };
        let Some(LastPlace { reading, is_previous, .. }) = &self.last else {
            return first_button(ui, start).then_some(Choice::Start);
        };
        let go_on = match is_previous {
            true => "Continue from the previous autosave",
            false => "Continue reading",
        };
        let continued = first_button(ui, go_on).then(|| Choice::Continue(reading.clone().into()));
        continued.or(ui.button(start).clicked().then_some(Choice::Start))
    }
}

/// A button that Enter presses, as long as nothing else has the focus.
fn first_button(ui: &mut Ui, label: &str) -> bool {
    let button = widgets::primary(ui, label);
    if ui.memory(|memory| memory.focused().is_none()) {
        button.request_focus();
    }
    button.clicked()
}
