//! Pictures and sounds that are pasted or dropped into the project.

use std::collections::VecDeque;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{ColorImage, Event};
use image::{ImageFormat, RgbaImage};
use rea_engine::lang::is_module;
use rea_engine::program::Language;
use rea_engine::source::{Severity, StoryPath};
use rea_import::Medium;

use super::assets;
use crate::app::file_dialogs::FileKind;
use crate::app::host::Host;
use crate::app::studio::document::Document;
use crate::app::studio::{Project, insert};
use crate::app::work::{Outcome, Task};

const LARGEST: usize = 256 << 20;

pub enum Addition {
    Pixels(Arc<ColorImage>),
    Media(PathBuf),
    /// From the Insert menu, after which the writer describes it.
    Chosen(PathBuf),
}

#[derive(Default)]
pub struct Additions {
    /// Each with the file that was being edited, or `None` if that has not been saved yet.
    waiting: VecDeque<(Addition, Option<StoryPath>)>,
    has_asked_to_save: bool,
    adding: Option<Task<(StoryPath, Option<StoryPath>)>>,
    is_adding_chosen: bool,
    choosing: Option<Task<Option<PathBuf>>>,
}

impl Additions {
    pub fn add(&mut self, addition: Addition, editing: &Document) {
        self.waiting.push_back((addition, editing.on_disk().map(|_| editing.path.clone())));
    }

    /// Asks for a picture or a sound to add.
    pub fn choose(&mut self, medium: Medium, host: &Host) {
        let dialogs = host.platform.dialogs.clone();
        let ask = move || match medium {
            Medium::Picture => dialogs.picture(),
            _ => dialogs.choose(FileKind::Sound, None),
        };
        self.choosing.get_or_insert_with(|| Task::spawn(&host.ctx, ask));
    }

    /// Takes what was dropped on the window, and the pictures and files pasted into the editor.
    pub fn receive(&mut self, is_typing: bool, project: &Project, host: &Host) {
        host.ctx.input_mut(|input| {
            let mut add = |addition| self.add(addition, project.active());
            input.raw.dropped_files.drain(..).for_each(|it| add(Addition::Media(it.path().into())));
            input.events.retain(|event| match event {
                Event::PasteImage(pixels) if is_typing => {
                    add(Addition::Pixels(pixels.clone()));
                    false
                }
                Event::Paste(text) if is_typing => {
                    let files: Option<Vec<_>> = text.lines().map(copied_file).collect();
                    files.map(|it| it.into_iter().map(Addition::Media).for_each(&mut add)).is_none()
                }
                _ => true,
            });
        });
    }

    /// Returns whether a file has been added.
    pub fn catch_up(&mut self, project: &mut Project, host: &mut Host) -> bool {
        if let Some(path) = host.notices.take_result(&mut self.choosing).flatten() {
            self.add(Addition::Chosen(path), project.active());
        }
        let added = host.notices.take_result(&mut self.adding);
        if let Some((file, editing)) = &added {
            let insert = if self.is_adding_chosen { insert_to_describe } else { insert_markup };
            match editing.as_ref().and_then(|path| project.document_mut(path)) {
                Some(document) => insert(document, file),
                None => insert(project.active_mut(), file),
            }
            host.ctx.request_repaint();
        }
        if self.adding.is_none() && !self.waiting.is_empty() {
            self.start_next(project, host);
        }
        added.is_some()
    }

    fn start_next(&mut self, project: &mut Project, host: &mut Host) {
        let Some(root) = project.story.root.clone() else {
            if project.is_busy() {
                return;
            }
            self.has_asked_to_save ^= true;
            if self.has_asked_to_save {
                return project.save(host);
            }
            self.waiting.clear();
            host.ctx.request_repaint();
            let message = "nothing was added: save the story first, so that it has a folder";
            return host.notices.tell(Severity::Warning, message);
        };
        let Some((addition, editing)) = self.waiting.pop_front() else { return };
        self.is_adding_chosen = matches!(addition, Addition::Chosen(_));
        let takes_media = can_show_media(editing.as_ref().unwrap_or(&project.active().path));
        self.adding = Some(host.disk.run(move || {
            let file = match addition {
                _ if !takes_media => Err("a Loreline story cannot show pictures or sounds".into()),
                Addition::Pixels(pixels) => keep(&root, "picture.png", &encode(&pixels)?),
                Addition::Media(path) | Addition::Chosen(path) => {
                    keep(&root, &assets::usable_name(&path), &read(&path)?)
                }
            };
            Ok((file?, editing))
        }));
    }
}

fn insert_to_describe(document: &mut Document, file: &StoryPath) {
    if let Some(medium) = Medium::of(file.as_str()) {
        let description = file.stem().replace(['_', '-'], " ");
        insert::insert_media(&medium.markup(file.as_str(), &description), &description, document);
    }
}

/// On a line of its own, after the selection.
pub fn insert_markup(document: &mut Document, file: &StoryPath) {
    let Some(medium) = Medium::of(file.as_str()) else { return };
    let Document { editor, buffer, .. } = document;
    let (at, name) = (buffer.selection().end, file.file_name());
    let description = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let lead = if at == 0 || buffer.text().byte(at - 1) == b'\n' { "" } else { "\n" };
    let markup = format!("{lead}{}\n", medium.markup(file.as_str(), description));
    buffer.substitute(std::iter::once(at..at), &markup);
    editor.reveal(buffer, at + markup.len()..at + markup.len());
}

/// A file manager copies a file as its path or its address.
fn copied_file(line: &str) -> Option<PathBuf> {
    Medium::of(line)?;
    let Some(address) = line.strip_prefix("file://") else {
        return Some(PathBuf::from(line)).filter(|path| path.is_absolute() && path.is_file());
    };
    let mut pieces = address.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (code, rest) = piece.split_at_checked(2)?;
        bytes.extend(hex::decode(code).ok()?.into_iter().chain(rest.bytes()));
    }
    String::from_utf8(bytes).ok().map(PathBuf::from)
}

fn read(path: &Path) -> Outcome<Vec<u8>> {
    let refusal = |cause: &str| format!("cannot add {}: {cause}", path.display());
    let medium = Medium::of(&assets::usable_name(path)).filter(|_| path.is_file());
    let medium = medium.ok_or_else(|| refusal("it is not a picture, a sound or a film"))?;
    let bytes = rea_store::read_bytes(path, LARGEST);
    let bytes = bytes.map_err(|cause| refusal(&cause.to_string()))?;
    if medium == Medium::Picture {
        let file = Box::new(Cursor::new(bytes.clone()));
        rea_media::is_picture(file).map_err(|cause| refusal(&cause.to_string()))?;
    }
    Ok(bytes)
}

fn encode(pixels: &ColorImage) -> Outcome<Vec<u8>> {
    let picture = RgbaImage::from_fn(pixels.width() as u32, pixels.height() as u32, |x, y| {
        pixels[(x as usize, y as usize)].to_srgba_unmultiplied().into()
    });
    let mut png = Cursor::new(Vec::new());
    let written = picture.write_to(&mut png, ImageFormat::Png);
    written.map(|()| png.into_inner()).map_err(|it| format!("cannot paste the picture: {it}"))
}

fn keep(root: &Path, name: &str, bytes: &[u8]) -> Outcome<StoryPath> {
    let folder = root.join(assets::FOLDER);
    let refusal = |cause: String| format!("cannot copy {name} to {}: {cause}", folder.display());
    let name = assets::copy(bytes, &folder, name).map_err(|it| refusal(it.to_string()))?;
    StoryPath::new(&format!("{}/{name}", assets::FOLDER)).map_err(|it| refusal(it.to_string()))
}

/// Whether the language of `file` can show media at all.
pub fn can_show_media(file: &StoryPath) -> bool {
    Language::of(file).traits().has_media && !is_module(file)
}
