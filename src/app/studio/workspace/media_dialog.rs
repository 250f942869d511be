//! Shows a picture, a sound or a film of the project, and offers to put it in the text.

use rea_engine::source::StoryPath;
use rea_import::Medium;

use super::additions::insert_markup;
use super::tree::{FileAction, Pick};
use crate::app::dialog::{self, Dialog};
use crate::app::host::Host;
use crate::app::media::Picture;
use crate::app::studio::Project;
use crate::app::theme::desk;
use crate::app::widgets;
use crate::app::work::{Outcome, Task, finished};

#[derive(Clone, Copy)]
enum Answer {
    Insert,
    Act(FileAction),
    Close,
}

pub struct MediaDialog {
    path: StoryPath,
    decoding: Option<Task<Picture>>,
    picture: Option<Outcome<Picture>>,
}

impl MediaDialog {
    pub fn new(path: StoryPath, project: &Project, host: &Host) -> Self {
        let files = project.story.files.clone();
        let file = path.clone();
        let ctx = host.ctx.clone();
        let decode = move || {
            let file = files.open(&file).map_err(|cause| cause.to_string())?;
            Picture::decode(&ctx, file)
                .map_err(|cause| format!("this picture cannot be shown: {cause}"))
        };
        let is_picture = Medium::of(path.as_str()) == Some(Medium::Picture);
        Self { path, decoding: is_picture.then(|| Task::spawn(&host.ctx, decode)), picture: None }
    }

    /// Once it is closed, gives what else is to be done with the file, if anything.
    pub fn ui(&mut self, project: &mut Project, host: &Host) -> Option<Option<Pick>> {
        self.picture = self.picture.take().or_else(|| finished(&mut self.decoding));
        let shown = Dialog::new(self.path.as_str()).show(&host.ctx, |ui| {
            match &self.picture {
                Some(Ok(picture)) => {
                    let scale = (desk::MEDIA_PICTURE / picture.size).min_elem().min(1.0);
                    let image = picture.image(ui, 0.0, picture.size * scale);
                    ui.add_sized(desk::MEDIA_PICTURE, image.alt_text(self.path.file_name()));
                }
                Some(Err(cause)) => _ = ui.label(widgets::sentence(cause)),
                // The buttons must not move when the picture comes.
                None if self.decoding.is_some() => _ = ui.allocate_space(desk::MEDIA_PICTURE),
                None => _ = ui.label("Put it in the text to play it in the preview."),
            }
            let can_insert = super::additions::can_show_media(&project.active().path);
            let answers = [
                ("Insert at the cursor", Answer::Insert),
                ("Rename…", Answer::Act(FileAction::Rename)),
                ("Delete…", Answer::Act(FileAction::Delete)),
                ("Close", Answer::Close),
            ];
            dialog::answers(ui, can_insert, &answers)
        });
        match shown.or(Answer::Close)? {
            Answer::Insert => insert_markup(project.active_mut(), &self.path),
            Answer::Act(action) => return Some(Some(Pick::File(action, self.path.clone()))),
            Answer::Close => {}
        }
        Some(None)
    }
}
