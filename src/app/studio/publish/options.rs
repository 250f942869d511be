//! What a writer settles before publishing: the form, the file, the key, and the edition to compare with.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{RichText, Ui};
use rea_engine::program::slug;
use rea_engine::story::{AuthorKey, Signature};

use super::form::Form;
use super::jobs::{Checked, Comparison, make_key, read_key};
use super::list_problems;
use crate::app::dialog;
use crate::app::file_dialogs::FileKind;
use crate::app::host::Host;
use crate::app::widgets::{self, counted, warning_label};
use crate::app::work::{Outcome, Task, finished};

#[derive(Default)]
pub struct Choices {
    pub form: Form,
    pub target: Option<PathBuf>,
    pub key: Option<Arc<AuthorKey>>,
}

enum Picked {
    Target { path: PathBuf, exists: bool },
    Key(Box<AuthorKey>),
    Earlier(PathBuf),
}

pub struct Options {
    pub checked: Arc<Checked>,
    /// Where file dialogs start.
    folder: Option<PathBuf>,
    picking: Option<Task<Option<Picked>>>,
    replaces: bool,
    earlier: Option<Earlier>,
    pub failure: Option<String>,
}

struct Earlier {
    path: PathBuf,
    comparing: Option<Task<Comparison>>,
    comparison: Option<Outcome<Comparison>>,
}

impl Options {
    pub fn new(checked: Checked, folder: Option<PathBuf>, choices: &Choices, host: &Host) -> Self {
        let form = choices.form;
        let usual = || Some(folder.as_ref()?.join(file_name(&checked, form)));
        let picking = Some(look_at(choices.target.clone().or_else(usual), form, host));
        let checked = checked.into();
        Self { checked, folder, picking, replaces: false, earlier: None, failure: None }
    }

    pub fn catch_up(&mut self, choices: &mut Choices, host: &Host) {
        match finished(&mut self.picking).and_then(Result::transpose) {
            Some(Ok(Picked::Target { path, exists })) => {
                if exists && choices.form == Form::Package {
                    self.compare_with(path.clone(), host);
                }
                choices.target = Some(path);
                self.replaces = exists;
            }
            Some(Ok(Picked::Key(key))) => choices.key = Some(key.into()),
            Some(Ok(Picked::Earlier(path))) => self.compare_with(path, host),
            Some(Err(failure)) => self.failure = Some(failure),
            None => {}
        }
        if let Some(earlier) = &mut self.earlier
            && let Some(outcome) = finished(&mut earlier.comparing)
        {
            earlier.comparison = Some(outcome);
        }
    }

    /// Whether no file dialog or comparison is still running.
    pub fn is_settled(&self) -> bool {
        self.picking.is_none() && self.earlier.as_ref().is_none_or(|it| it.comparing.is_none())
    }

    pub fn ui(&mut self, ui: &mut Ui, choices: &mut Choices, host: &Host) {
        dialog::row(ui, "Story", |ui, _| self.story(ui));
        ui.separator();
        dialog::row(ui, "Files", |ui, _| super::files::ui(ui, &self.checked.listing));
        ui.separator();
        dialog::row(ui, "Publish as", |ui, _| self.form(ui, choices, host));
        ui.separator();
        if choices.form == Form::Package {
            dialog::row(ui, "Signature", |ui, _| self.signature(ui, choices, host));
            ui.separator();
        }
        dialog::row(ui, "Compare with", |ui, _| self.comparison(ui, host));
    }

    fn story(&self, ui: &mut Ui) {
        let details = &self.checked.story.details;
        let title = match details.version.as_str() {
            "" => details.title.to_string(),
            version => format!("{}, version {version}", details.title),
        };
        dialog::value(ui, title);
        match self.checked.warnings {
            0 => dialog::hint(ui, "No errors or warnings."),
            count => warning_label(ui, format!("No errors, {}.", counted(count, "warning"))),
        }
        if details.id.is_empty() {
            let advice = "Save its details first (File, Story details), or readers’ saves will \
                not follow it to a new file.";
            warning_label(ui, advice);
        }
    }

    fn form(&mut self, ui: &mut Ui, choices: &mut Choices, host: &Host) {
        if ui.add_enabled_ui(self.picking.is_none(), |ui| choices.form.ui(ui)).inner {
            let target =
                choices.target.take().map(|it| it.with_extension(choices.form.extension()));
            self.picking = Some(look_at(target, choices.form, host));
            self.failure = None;
        }
        let form = choices.form;
        if form != Form::Package {
            super::list_warnings(ui, &self.checked.page_warnings);
        }
        let target = choices.target.as_deref();
        dialog::value(ui, target.map_or("Not chosen yet".into(), |it| it.display().to_string()));
        if self.replaces {
            dialog::hint(ui, "The file that is there will be replaced.");
        }
        if ui.button("Choose where…").clicked() {
            let wanted = form.file_kind(file_name(&self.checked, form));
            self.pick(wanted, host, move |path| Ok(Picked::target(path, form)));
        }
    }

    fn signature(&mut self, ui: &mut Ui, choices: &mut Choices, host: &Host) {
        let fingerprint = choices.key.as_ref().map(|key| key.fingerprint());
        if let Some(fingerprint) = &fingerprint {
            dialog::value(ui, RichText::new(fingerprint).monospace());
            let hint = "Tell readers this fingerprint. Keep the key secret, and keep a copy.";
            dialog::hint(ui, hint);
        } else {
            dialog::value(ui, "Not signed");
            dialog::hint(ui, "Signing is optional. It lets readers check that it comes from you.");
        }
        let compared = self.earlier.as_ref().and_then(|it| it.comparison.as_ref()?.as_ref().ok());
        if let Some(Signature::Verified { fingerprint: before }) = compared.map(|it| &it.signature)
            && Some(before) != fingerprint.as_ref()
        {
            warning_label(ui, format!("The earlier edition was signed with the key {before}."));
        }
        // A story folder that holds the data folder is probably the home folder: allow keys in it.
        let root = self.checked.story.root.clone();
        let project = root.filter(|root| !host.platform.data_folder.starts_with(root));
        ui.horizontal(|ui| {
            let (chosen, made) = (ui.button("Choose a key…"), ui.button("Make a key…"));
            if chosen.clicked() {
                self.pick(FileKind::Key, host, move |path| {
                    Ok(Picked::Key(read_key(&path, project.as_deref())?.into()))
                });
            } else if made.clicked() {
                self.pick(FileKind::NewKey, host, move |path| {
                    Ok(Picked::Key(make_key(&path, project.as_deref())?.into()))
                });
            }
            choices.key.take_if(|_| ui.button("Don’t sign").clicked());
        });
    }

    fn comparison(&mut self, ui: &mut Ui, host: &Host) {
        if let Some(earlier) = &self.earlier {
            earlier.ui(ui);
        } else {
            dialog::value(ui, "Nothing");
            dialog::hint(ui, "If readers have an earlier edition, see how their saves will fare.");
        }
        ui.horizontal(|ui| {
            if ui.button("Choose an edition…").clicked() {
                self.pick(FileKind::Package, host, |path| Ok(Picked::Earlier(path)));
            }
            self.earlier.take_if(|_| ui.button("Don’t compare").clicked());
        });
    }

    fn pick(
        &mut self,
        wanted: FileKind,
        host: &Host,
        take: impl FnOnce(PathBuf) -> Outcome<Picked> + Send + 'static,
    ) {
        let is_key = matches!(wanted, FileKind::Key | FileKind::NewKey);
        let dialogs = host.platform.dialogs.clone();
        let folder = self.folder.clone().filter(|_| !is_key);
        let ask = move || dialogs.choose(wanted, folder.as_deref())?.map(take).transpose();
        self.picking.get_or_insert_with(|| Task::spawn(&host.ctx, ask));
        self.failure = None;
    }

    fn compare_with(&mut self, path: PathBuf, host: &Host) {
        let (checked, earlier) = (self.checked.clone(), path.clone());
        let comparing = Some(Task::spawn(&host.ctx, move || checked.compare(&earlier)));
        self.earlier = Some(Earlier { path, comparing, comparison: None });
    }
}

/// Finds out whether there is a file at `target` already.
fn look_at(target: Option<PathBuf>, form: Form, host: &Host) -> Task<Option<Picked>> {
    Task::spawn(&host.ctx, move || Ok(target.map(|path| Picked::target(path, form))))
}

impl Picked {
    fn target(mut path: PathBuf, form: Form) -> Self {
        if !path.extension().is_some_and(|own| own.eq_ignore_ascii_case(form.extension())) {
            path.add_extension(form.extension());
        }
        Self::Target { exists: path.exists(), path }
    }
}

impl Earlier {
    fn ui(&self, ui: &mut Ui) {
        let name = self.path.file_name().map_or(&*self.path, Path::new);
        dialog::value(ui, name.display().to_string());
        match &self.comparison {
            None => widgets::status(ui, RichText::new("Comparing…").weak()),
            Some(Err(failure)) => dialog::error(ui, failure),
            Some(Ok(Comparison { lost, .. })) if lost.is_empty() => {
                dialog::hint(ui, "Every save from it will open at its place.");
            }
            Some(Ok(Comparison { lost, .. })) => {
                warning_label(ui, "Readers who saved at these lines of it would lose their place:");
                list_problems(ui, lost);
            }
        }
    }
}

fn file_name(checked: &Checked, form: Form) -> String {
    let name: String = slug(&checked.story.details.title).chars().take(60).collect();
    let name = if name.is_empty() { "story".into() } else { name.replace('_', "-") };
    format!("{name}.{}", form.extension())
}
