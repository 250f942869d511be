//! The forms in which a story can be published.

use egui::Ui;
use rea_store::WebFormat;

use crate::app::dialog;
use crate::app::file_dialogs::FileKind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Package,
    Web(WebFormat),
}

/// Each with its name, and who it is for.
const FORMS: [(Form, &str, &str); 3] = [
    (Form::Package, "Package", "For readers who have Rea Studio, and for hosting a group."),
    (
        Form::Web(WebFormat::Page),
        "Web page",
        "One file that opens in any browser, to send to a friend or put online.",
    ),
    (
        Form::Web(WebFormat::Site),
        "Web page in a ZIP",
        "For itch.io, and for a story with large pictures, sounds or films.",
    ),
];

impl Form {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Package => "reast",
            Self::Web(WebFormat::Page) => "html",
            Self::Web(WebFormat::Site) => "zip",
        }
    }

    /// What to ask a file dialog for, suggesting `name`.
    pub fn file_kind(self, name: String) -> FileKind {
        match self {
            Self::Package => FileKind::NewPackage(name),
            Self::Web(WebFormat::Page) => FileKind::NewPage(name),
            Self::Web(WebFormat::Site) => FileKind::NewSite(name),
        }
    }

    /// Returns whether another was chosen.
    pub fn ui(&mut self, ui: &mut Ui) -> bool {
        let before = *self;
        ui.horizontal_wrapped(|ui| {
            for (form, name, _) in FORMS {
                ui.radio_value(self, form, name);
            }
        });
        if let Some((.., purpose)) = FORMS.iter().find(|(form, ..)| form == self) {
            dialog::hint(ui, purpose);
        }
        *self != before
    }
}
