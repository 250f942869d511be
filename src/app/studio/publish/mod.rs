//! The dialog that checks a saved story and writes it as a package or a web page.

mod files;
mod form;
mod jobs;
mod options;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{Button, ProgressBar, RichText, Ui};
use rea_engine::program::Located;
use rea_engine::story::{Signature, Story};
use rea_store::WebFormat;

use self::jobs::{Checked, Product, Published, WriteState, open_in_browser};
pub use self::options::Choices;
use self::options::Options;
use super::dialogs::Exit;
use super::{Project, SourceLocation};
use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::theme::{self, desk};
use crate::app::widgets;
use crate::app::work::{Task, finished};

const MOST_ERRORS: usize = 3;
const MOST_LISTED: usize = 200;

enum PublishPhase {
    Checking(Task<Checked>),
    Unreadable(String),
    Blocked(Vec<Located>),
    Choosing(Box<Options>, Option<Writing>),
    Done(Box<Published>, Browser),
}

#[derive(Default)]
struct Browser {
    opening: Option<Task<()>>,
    failure: Option<String>,
}

/// Dropping it cancels.
struct Writing {
    task: Task<Option<Published>>,
    state: Arc<WriteState>,
}

pub struct PublishDialog {
    phase: PublishPhase,
    folder: Option<PathBuf>,
}

impl PublishDialog {
    pub fn new(project: &Project, host: &Host) -> Self {
        let story = project.story.clone();
        let phase = match project.missing.as_ref().filter(|_| story.manifest.is_some()) {
            Some(missing) => PublishPhase::Unreadable(format!(
                "the part `{}` is missing. Close this, and mend it in the bar at the foot of the window",
                missing.listed
            )),
            None => PublishPhase::Checking(Task::spawn(&host.ctx, move || Checked::of(&story))),
        };
        Self { phase, folder: project.dialog_folder(host) }
    }

    pub fn ui(&mut self, choices: &mut Choices, host: &Host) -> Option<Exit> {
        self.catch_up(choices, host);
        let (title, page) = match &self.phase {
            PublishPhase::Checking(_) => ("Publish", "checking"),
            PublishPhase::Unreadable(_) | PublishPhase::Blocked(_) => {
                ("Not ready to publish", "blocked")
            }
            PublishPhase::Choosing(_, None) => ("Publish", "choosing"),
            PublishPhase::Choosing(_, Some(_)) => ("Publishing…", "writing"),
            PublishPhase::Done(..) => ("Published", "done"),
        };
        let shown = Dialog::form(title, page).show(&host.ctx, |ui| match &mut self.phase {
            PublishPhase::Checking(_) => {
                widgets::status(ui, RichText::new("Checking the story…").weak());
                dialog::buttons(ui, |ui| closer(ui, "Cancel"))
            }
            PublishPhase::Unreadable(failure) => {
                dialog::error(ui, failure);
                dialog::buttons(ui, |ui| closer(ui, "Close"))
            }
            PublishPhase::Blocked(errors) => blocked(ui, errors),
            PublishPhase::Choosing(_, Some(writing)) => {
                writing.ui(ui);
                None
            }
            PublishPhase::Choosing(options, writing) => {
                choosing(ui, options, writing, choices, host)
            }
            PublishPhase::Done(published, browser) => match &published.product {
                Product::Package(story, locks) => packed(ui, published, story, locks.as_deref()),
                Product::Web(format) => exported(ui, published, *format, browser, host),
            },
        });
        let is_dismissed =
            shown.is_dismissed && !matches!(self.phase, PublishPhase::Choosing(_, Some(_)));
        shown.inner.or(is_dismissed.then_some(Exit::Close))
    }

    fn catch_up(&mut self, choices: &mut Choices, host: &Host) {
        match &mut self.phase {
            PublishPhase::Checking(task) => match task.poll() {
                Some(Ok(checked)) if checked.errors.is_empty() => {
                    let options = Options::new(checked, self.folder.take(), choices, host);
                    self.phase = PublishPhase::Choosing(options.into(), None);
                }
                Some(Ok(checked)) => self.phase = PublishPhase::Blocked(checked.errors),
                Some(Err(failure)) => self.phase = PublishPhase::Unreadable(failure),
                None => {}
            },
            PublishPhase::Choosing(options, writing) => {
                options.catch_up(choices, host);
                match writing.as_ref().and_then(|writing| writing.task.poll()) {
                    Some(Ok(Some(published))) => {
                        self.phase = PublishPhase::Done(published.into(), Browser::default())
                    }
                    Some(stopped) => {
                        options.failure = stopped.err();
                        *writing = None;
                    }
                    None => {}
                }
            }
            PublishPhase::Done(_, browser) => {
                if let Some(outcome) = finished(&mut browser.opening) {
                    browser.failure = outcome.err();
                }
            }
            PublishPhase::Unreadable(_) | PublishPhase::Blocked(_) => {}
        }
    }
}

impl Writing {
    /// Runs on the disk queue, so that closing the window waits until the partial file is removed.
    fn start(checked: Arc<Checked>, choices: &Choices, host: &Host) -> Option<Self> {
        let (target, form, key) = (choices.target.clone()?, choices.form, choices.key.clone());
        let state = Arc::<WriteState>::default();
        let (theirs, ctx) = (state.clone(), host.ctx.clone());
        let task =
            host.disk.run(move || checked.write(target, form, key.as_deref(), &theirs, &ctx));
        host.ctx.request_repaint();
        Some(Self { task, state })
    }

    fn ui(&self, ui: &mut Ui) {
        let percent = self.state.percent.load(Relaxed);
        let bar =
            ProgressBar::new(f32::from(percent) / 100.0).fill(theme::palette(ui.ctx()).accent);
        ui.add(bar.desired_height(desk::GAP)).accessible_name("Progress");
        ui.weak(format!("{percent}% written"));
        let cancel = |ui: &mut Ui| {
            ui.add_enabled(!self.state.is_cancelled.load(Relaxed), Button::new("Cancel")).clicked()
        };
        self.state.is_cancelled.fetch_or(dialog::buttons(ui, cancel), Relaxed);
    }
}

impl Drop for Writing {
    fn drop(&mut self) {
        self.state.is_cancelled.store(true, Relaxed);
    }
}

fn blocked(ui: &mut Ui, errors: &[Located]) -> Option<Exit> {
    let count = widgets::counted(errors.len(), "error");
    ui.label(format!("The story has {count} to mend first. See Problems, under the editor."));
    dialog::body(ui, |ui| list_problems(ui, &errors[..errors.len().min(MOST_ERRORS)]));
    dialog::buttons(ui, |ui| {
        let first =
            errors.first().filter(|_| widgets::primary(ui, "Go to the first error").clicked());
        let place = first.map(|it| SourceLocation {
            file: it.file.clone(),
            range: Some(it.diagnostic.span.range()),
        });
        place.map(Exit::Show).or(closer(ui, "Close"))
    })
}

fn choosing(
    ui: &mut Ui,
    options: &mut Options,
    writing: &mut Option<Writing>,
    choices: &mut Choices,
    host: &Host,
) -> Option<Exit> {
    dialog::body(ui, |ui| options.ui(ui, choices, host));
    if let Some(failure) = &options.failure {
        ui.add_space(desk::GAP);
        dialog::error(ui, failure);
    }
    dialog::buttons(ui, |ui| {
        let is_ready = options.is_settled() && choices.target.is_some();
        if widgets::primary_if(ui, is_ready, "Publish").clicked() {
            *writing = Writing::start(options.checked.clone(), choices, host);
        }
        closer(ui, "Cancel")
    })
}

fn packed(ui: &mut Ui, published: &Published, story: &Story, locks: Option<&Path>) -> Option<Exit> {
    dialog::body(ui, |ui| {
        ui.weak(match locks {
            None => "This one file is all that a reader needs.",
            Some(_) => "Give readers the package. Its hard locks open only through a host.",
        });
        dialog::row(ui, "Package", |ui, _| dialog::value(ui, published.path.display().to_string()));
        if let Some(locks) = locks {
            dialog::row(ui, "Hard locks", |ui, _| {
                dialog::value(ui, locks.display().to_string());
                let hint = "For the host only: keep it beside the host’s copy of the package.";
                dialog::hint(ui, hint);
            });
        }
        if let Signature::Verified { fingerprint } = story.signature() {
            dialog::row(ui, "Signature", |ui, _| {
                dialog::value(ui, RichText::new(fingerprint).monospace())
            });
        }
        list_warnings(ui, &published.warnings);
    });
    dialog::buttons(ui, |ui| {
        let read = widgets::primary(ui, "Read it").clicked();
        read.then(|| Exit::Read(story.clone().into())).or(closer(ui, "Close"))
    })
}

fn exported(
    ui: &mut Ui,
    published: &Published,
    format: WebFormat,
    browser: &mut Browser,
    host: &Host,
) -> Option<Exit> {
    dialog::body(ui, |ui| {
        ui.weak(match format {
            WebFormat::Page => {
                "Send this one file to anyone, or put it online. It needs only a browser."
            }
            WebFormat::Site => {
                "Upload this file to itch.io as it is, or unpack it on any web server."
            }
        });
        dialog::row(ui, "File", |ui, _| dialog::value(ui, published.path.display().to_string()));
        list_warnings(ui, &published.warnings);
        if let Some(failure) = &browser.failure {
            dialog::error(ui, failure);
        }
    });
    dialog::buttons(ui, |ui| {
        if widgets::primary_if(ui, browser.opening.is_none(), "Open in the browser").clicked() {
            let (path, opener) = (published.path.clone(), host.platform.player.clone());
            let data = host.platform.data_folder.clone();
            let open = move || open_in_browser(&path, format, &data, &*opener);
            browser.opening = Some(Task::spawn(&host.ctx, open));
        }
        closer(ui, "Close")
    })
}

fn list_warnings(ui: &mut Ui, warnings: &[String]) {
    for warning in warnings.iter().take(MOST_LISTED) {
        widgets::warning_label(ui, widgets::plain_message(warning));
    }
}

fn closer(ui: &mut Ui, label: &str) -> Option<Exit> {
    ui.button(label).clicked().then_some(Exit::Close)
}

fn list_problems(ui: &mut Ui, problems: &[Located]) {
    for Located { file, line, diagnostic, .. } in problems.iter().take(MOST_LISTED) {
        let [message, hint] = widgets::wording(diagnostic);
        ui.label(message);
        dialog::hint(ui, &format!("{file}, line {line}. {hint}"));
    }
    if problems.len() > MOST_LISTED {
        ui.weak(format!("And {} more.", problems.len() - MOST_LISTED));
    }
}
