//! The slow steps of publishing.

use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};

use egui::Context;
use rea_analysis::{check, lost_places};
use rea_engine::program::{Located, Program};
use rea_engine::source::Severity;
use rea_engine::story::{AuthorKey, Book, Signature, Story};
use rea_store::{
    Contents, Listing, Progress, PublishError, WebFormat, earlier_edition, export, open_story,
    publish, reopen_story,
};

use super::form::Form;
use crate::app::media::Player;
use crate::app::work::Outcome;

/// The story as it is on disk, and what is wrong with it.
pub struct Checked {
    pub story: Story,
    program: Arc<Program>,
    pub errors: Vec<Located>,
    pub warnings: usize,
    /// What would not work in a web page.
    pub page_warnings: Vec<String>,
    pub listing: Listing,
}

/// How the story compares with the published edition that readers have.
pub struct Comparison {
    pub lost: Vec<Located>,
    pub signature: Signature,
}

pub struct Published {
    pub path: PathBuf,
    pub warnings: Vec<String>,
    pub product: Product,
}

pub enum Product {
    /// Opened as a reader would open it, and with the file of its hard locks.
    Package(Box<Story>, Option<PathBuf>),
    Web(WebFormat),
}

/// What the window shares with the thread that writes.
#[derive(Default)]
pub struct WriteState {
    pub percent: AtomicU8,
    pub is_cancelled: AtomicBool,
}

impl Checked {
    pub fn of(story: &Story) -> Outcome<Self> {
        let story =
            reopen_story(story).and_then(Story::whole).map_err(|error| error.to_string())?;
        let program = story.compile().map_err(|error| error.to_string())?;
        let mut problems = check(&program, &*story.files);
        rea_media::MediaCheck::thorough(&mut problems, &program, &story);
        let of =
            |severity| problems.iter().filter(move |it| it.diagnostic.code.severity() == severity);
        let errors = of(Severity::Error).cloned().collect();
        let warnings = of(Severity::Warning).count();
        let listing = Listing::of(&story, &Contents::of(&story, &program));
        let page_warnings = rea_store::page_warnings(&story, &program);
        Ok(Self { story, program, errors, warnings, page_warnings, listing })
    }

    pub fn compare(&self, earlier: &Path) -> Outcome<Comparison> {
        let story = open_story(earlier).map_err(|error| error.to_string())?;
        let signature = story.signature();
        let book = Book::open(story).map_err(|error| error.to_string())?;
        let lost = lost_places(&earlier_edition(&book, &self.program), &self.program);
        Ok(Comparison { lost, signature })
    }

    /// `None` if it was cancelled.
    pub fn write(
        &self,
        path: PathBuf,
        form: Form,
        key: Option<&AuthorKey>,
        state: &WriteState,
        ctx: &Context,
    ) -> Outcome<Option<Published>> {
        let mut tell = |Progress { done, total }| {
            let percent = (done * 100).checked_div(total).unwrap_or(100).min(100) as u8;
            if state.percent.swap(percent, Relaxed) != percent {
                ctx.request_repaint();
            }
            match state.is_cancelled.load(Relaxed) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let Self { story, program, .. } = self;
        let written = match form {
            Form::Package => publish(story, program, &path, key, &mut tell).and_then(|it| {
                let package = open_story(&path).map_err(io::Error::other)?;
                Ok((it.warnings, Product::Package(package.into(), it.locks)))
            }),
            Form::Web(format) => export(story, program, format, &path, &mut tell)
                .map(|it| (it.warnings, Product::Web(format))),
        };
        match written {
            Ok((warnings, product)) => Ok(Some(Published { path, warnings, product })),
            Err(PublishError::Cancelled) => Ok(None),
            Err(cause) => Err(format!("cannot publish {}: {cause}", path.display())),
        }
    }
}

/// A browser cannot open a ZIP file, so it is given a copy that is unpacked under `data_folder`.
pub fn open_in_browser(
    path: &Path,
    format: WebFormat,
    data_folder: &Path,
    opener: &dyn Player,
) -> Outcome<()> {
    let page = match format {
        WebFormat::Page => Ok(path.to_owned()),
        WebFormat::Site => rea_store::unpack_site(path, &data_folder.join("web-preview")),
    };
    let opened = page.and_then(|page| opener.play(&page));
    opened.map_err(|cause| format!("cannot open {} in the browser: {cause}", path.display()))
}

/// `project` is the folder that the key must not lie in.
pub fn read_key(path: &Path, project: Option<&Path>) -> Outcome<AuthorKey> {
    keep_outside(path, project)?;
    rea_store::read_key(path)
        .map_err(|cause| format!("cannot sign with {}: {cause}", path.display()))
}

pub fn make_key(path: &Path, project: Option<&Path>) -> Outcome<AuthorKey> {
    keep_outside(path, project)?;
    rea_store::create_key(path).map_err(|cause| match cause.kind() {
        io::ErrorKind::AlreadyExists => {
            format!("{} is there already, and a key never replaces a file", path.display())
        }
        _ => format!("cannot write {}: {cause}", path.display()),
    })
}

fn keep_outside(key: &Path, project: Option<&Path>) -> Outcome<()> {
    let folder = key.parent().and_then(|folder| folder.canonicalize().ok());
    if folder.zip(project).is_some_and(|(folder, project)| folder.starts_with(project)) {
        return Err("keep your key outside the story’s folder, or whoever is given that folder \
                    could sign as you"
            .into());
    }
    Ok(())
}
