//! The dialogs that work on the story's folder, and so wait until it has been saved.

use std::path::PathBuf;

use rea_engine::story::Story;

use super::details::DetailsDialog;
use super::project::Finished;
use super::publish::{Choices, PublishDialog};
use super::{Project, SourceLocation};
use crate::app::host::Host;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Details,
    Publish,
}

pub enum Exit {
    Close,
    /// The story has been given a folder of its own.
    Moved(Box<Finished>),
    Show(SourceLocation),
    Read(Box<Story>),
}

enum Dialog {
    AwaitingSave(Purpose),
    Details(Box<DetailsDialog>),
    Publish(Box<PublishDialog>),
}

#[derive(Default)]
pub struct Dialogs {
    open: Option<Dialog>,
    /// Kept from one use of the Publish dialog to the next.
    choices: Choices,
    /// The first file of the story that `choices.target` was chosen for.
    published: Option<PathBuf>,
}

impl Dialogs {
    pub fn open(&mut self, purpose: Purpose, project: &mut Project, host: &Host) {
        // A story without a manifest may be moved when it is given details.
        if purpose == Purpose::Publish || project.story.manifest.is_none() {
            project.save(host);
        }
        self.open = Some(Dialog::AwaitingSave(purpose));
    }

    pub fn ui(&mut self, project: &Project, host: &Host) -> Option<Exit> {
        let exit = match self.open.as_mut()? {
            Dialog::AwaitingSave(_) if project.is_busy() => return None,
            Dialog::AwaitingSave(purpose) => {
                // A copy is not published over the package of its original.
                if std::mem::replace(&mut self.published, project.first_file())
                    != project.first_file()
                {
                    self.choices.target = None;
                }
                self.open = Dialog::after_saving(*purpose, project, host);
                host.ctx.request_repaint();
                return None;
            }
            Dialog::Details(dialog) => dialog.ui(host)?,
            Dialog::Publish(dialog) => dialog.ui(&mut self.choices, host)?,
        };
        self.open = None;
        host.ctx.request_repaint();
        Some(exit)
    }
}

impl Dialog {
    /// `None` if saving failed or was called off.
    fn after_saving(purpose: Purpose, project: &Project, host: &Host) -> Option<Self> {
        project.root()?;
        match purpose {
            Purpose::Details => Some(Self::Details(DetailsDialog::new(project, host).into())),
            Purpose::Publish if project.is_unsaved() => None,
            Purpose::Publish => Some(Self::Publish(PublishDialog::new(project, host).into())),
        }
    }
}
