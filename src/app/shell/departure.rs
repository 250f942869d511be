//! Asks before leaving a screen that has unsaved text or is part of a group.

use egui::{Context, ViewportCommand};

use super::{App, Screen};
use crate::app::dialog;
use crate::app::library::LibraryScreen;
use crate::app::studio::{Project, Studio};

/// Somewhere to go once the studio's text is saved or given up.
pub(super) struct Departure {
    to: Destination,
    was_told_to_save: bool,
}

pub(super) enum Destination {
    Project(Box<Project>),
    Library,
    Exit,
}

#[derive(Clone, Copy)]
enum Answer {
    Save,
    Discard,
    Cancel,
}

impl App {
    pub(super) fn depart(&mut self, to: Destination) {
        if let Screen::Group(group) = &mut self.screen {
            group.ask_to_leave();
            self.after_group = Some(to);
            return;
        }
        self.leave_reader();
        self.unpark();
        self.departure = Some(Departure { to, was_told_to_save: false });
    }

    /// Keeps the window open while there is something to ask first.
    pub(super) fn hold_back_closing(&mut self, ctx: &Context) {
        if self.may_close || !ctx.input(|input| input.viewport().close_requested()) {
            return;
        }
        let studio = match &self.screen {
            Screen::Studio(studio) => Some(studio),
            Screen::Library(_) | Screen::Reader(_) | Screen::Group(_) => self.parked.as_ref(),
        };
        if matches!(self.screen, Screen::Group(_))
            || studio.is_some_and(|studio| studio.project.is_unsaved() || studio.project.is_busy())
        {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.depart(Destination::Exit);
        }
    }

    /// Carries out a pending departure, once unsaved text has been saved or discarded.
    pub(super) fn follow_departure(&mut self) {
        let Some(departure) = &mut self.departure else { return };
        if let Screen::Studio(studio) = &mut self.screen {
            let project = &mut studio.project;
            if project.is_busy() {
                return;
            }
            if project.is_unsaved() {
                // If saving was tried and it is still unsaved, that failed or was called off.
                let answer = match departure.was_told_to_save {
                    true => Some(Answer::Cancel),
                    false => ask_about_unsaved(&self.host.ctx, project),
                };
                match answer {
                    None => return,
                    Some(Answer::Discard) => studio.discard_unsaved(),
                    Some(Answer::Save) => {
                        departure.was_told_to_save = true;
                        return project.save(&self.host);
                    }
                    Some(Answer::Cancel) => {
                        self.departure = None;
                        return project.active_mut().editor.focus();
                    }
                }
            }
        }
        match self.departure.take().map(|departure| departure.to) {
            Some(Destination::Project(project)) => {
                self.screen = Screen::Studio(Box::new(Studio::new(*project, &self.host)));
                self.recovery.look(&self.host);
                self.host.ctx.request_repaint();
            }
            Some(Destination::Library) => {
                self.screen = Screen::Library(Box::new(LibraryScreen::new(&mut self.host)));
                self.host.ctx.request_repaint();
            }
            Some(Destination::Exit) => {
                self.may_close = true;
                self.host.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            None => {}
        }
    }
}

fn ask_about_unsaved(ctx: &Context, project: &Project) -> Option<Answer> {
    let unsaved = project.documents().iter().filter(|document| document.is_unsaved());
    let names: Vec<_> = unsaved.map(|document| document.path.as_str()).collect();
    dialog::ask(
        ctx,
        "Save your changes?",
        &format!("What you changed in {} will be lost unless you save it.", names.join(", ")),
        &[("Save", Answer::Save), ("Don’t save", Answer::Discard), ("Cancel", Answer::Cancel)],
        Some(Answer::Cancel),
    )
}
