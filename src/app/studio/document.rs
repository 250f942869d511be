//! One open file: its text, and whether that matches the file on disk.

use std::path::{Path, PathBuf};

use rea_engine::source::{FileError, Files, Severity, StoryPath, TextFormat, decode, limits};
use rea_engine::story::Story;
use rea_store::{History, write_atomically};
use ropey::Rope;
use xxhash_rust::xxh3::xxh3_128;

use crate::app::dialog;
use crate::app::editor::{Buffer, Editor};
use crate::app::host::Host;
use crate::app::work::{Outcome, Task, finished};

/// A hash of a file's contents. Timestamps cannot be trusted to show a change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Digest(u128);

impl Digest {
    pub fn to_hex(self) -> String {
        format!("{:032x}", self.0)
    }

    pub fn from_hex(hex: &str) -> Option<Self> {
        u128::from_str_radix(hex, 16).ok().map(Self)
    }
}

/// What a file held when it was read.
struct Version {
    bytes: Vec<u8>,
    digest: Digest,
    text: Result<(String, TextFormat), FileError>,
}

impl Version {
    fn read(files: &dyn Files, path: &StoryPath) -> Result<Self, FileError> {
        let bytes = files.read(path, limits::SOURCE_BYTES)?;
        Ok(Self { digest: Digest(xxh3_128(&bytes)), text: decode(bytes.clone()), bytes })
    }
}

/// A document's text at one moment, to be written by another thread.
pub struct TextCopy {
    pub path: StoryPath,
    text: Rope,
    format: TextFormat,
    revision: u64,
}

/// Which revision a save wrote, and the digest of the file that it left.
pub struct Written {
    revision: u64,
    digest: Digest,
}

impl TextCopy {
    /// The bytes to store, and what to note once they are stored.
    pub fn encode(&self) -> (Vec<u8>, Written) {
        let bytes = self.format.encode(&self.text.to_string());
        let digest = Digest(xxh3_128(&bytes));
        (bytes, Written { revision: self.revision, digest })
    }
}

/// Writes a file, and makes its folder if that has gone.
pub fn write(target: &Path, bytes: &[u8]) -> Outcome<()> {
    let folder = target.parent().map_or(Ok(()), rea_store::make_folder);
    folder.and_then(|()| write_atomically(target, bytes)).map_err(|cause| {
        format!("cannot save {}: {cause}. Your text is still here", target.display())
    })
}

/// The result of a save, or of a check for outside changes.
enum DiskResult {
    Unchanged,
    Gone,
    Changed(Version),
    /// The string is a warning, if the history could not be written.
    Saved(Written, Option<String>),
    /// The other program's version is safe under this name.
    SetAside(PathBuf, Digest),
}

#[derive(Clone, Copy)]
enum Keep {
    Both,
    Mine,
    Theirs,
}

pub struct Document {
    pub path: StoryPath,
    pub buffer: Buffer,
    pub editor: Editor,
    /// The entry file, and any file with unsaved text, stay open after their tabs are closed.
    pub has_tab: bool,
    format: TextFormat,
    /// What the file is believed to hold.
    on_disk: Option<Digest>,
    /// The file is gone, or holds none of the buffer's revisions.
    is_out_of_sync: bool,
    /// What the file held before it went missing.
    before_gone: Option<Digest>,
    /// Another program's version, about which the writer has yet to decide.
    conflict: Option<Version>,
    /// One save or check at a time, so that each starts from what the last one found.
    disk_task: Option<Task<DiskResult>>,
    is_writing: bool,
    save_due: bool,
    check_due: bool,
}

impl Document {
    pub fn new(path: StoryPath, text: &str) -> Self {
        Self {
            path,
            buffer: Buffer::new(text),
            editor: Editor::default(),
            has_tab: true,
            format: TextFormat::default(),
            on_disk: None,
            is_out_of_sync: false,
            before_gone: None,
            conflict: None,
            disk_task: None,
            is_writing: false,
            save_due: false,
            check_due: false,
        }
    }

    pub fn read(files: &dyn Files, path: &StoryPath) -> Result<Self, FileError> {
        let version = Version::read(files, path)?;
        let (text, format) = version.text?;
        Ok(Self { format, on_disk: Some(version.digest), ..Self::new(path.clone(), &text) })
    }

    pub fn is_unsaved(&self) -> bool {
        self.buffer.is_modified() || self.is_out_of_sync
    }

    /// Whether a save is under way, or waits for the writer's answer.
    pub fn is_busy(&self) -> bool {
        self.save_due || self.is_writing || self.conflict.is_some()
    }

    pub fn label(&self) -> String {
        format!("{}{}", self.path, self.unsaved_sign())
    }

    pub fn unsaved_sign(&self) -> &'static str {
        if self.is_unsaved() { " •" } else { "" }
    }

    pub fn on_disk(&self) -> Option<Digest> {
        self.on_disk
    }

    /// Restores text from a journal, which was written when the file's digest was `base`. If the
    /// file has changed since, the next check reports a conflict.
    pub fn recover(&mut self, text: &str, base: Option<Digest>) {
        self.buffer.replace_all(text);
        self.on_disk = base;
        self.disk_task = None;
        self.is_writing = false;
        self.check_due = true;
        self.has_tab = true;
    }

    pub fn text_copy(&self) -> TextCopy {
        let (text, revision) = (self.buffer.text().clone(), self.buffer.revision());
        TextCopy { path: self.path.clone(), text, format: self.format, revision }
    }

    pub fn save(&mut self) {
        self.save_due |= self.is_unsaved() || self.is_writing;
    }

    pub fn check_disk(&mut self) {
        self.check_due = true;
    }

    /// Follows its file, which has been moved or mended. What was being checked no longer counts.
    pub fn follow(&mut self, path: StoryPath) {
        self.path = path;
        self.disk_task.take_if(|_| !self.is_writing);
        self.check_due = true;
    }

    /// Also drops any pending check or conflict, which concerned the file before this save.
    pub fn note_saved(&mut self, written: &Written) {
        self.buffer.mark_saved(written.revision);
        self.on_disk = Some(written.digest);
        self.is_out_of_sync = false;
        self.conflict = None;
        self.disk_task = None;
        self.is_writing = false;
    }

    /// Applies the result of the disk task, if it has finished.
    pub fn catch_up(&mut self, host: &mut Host) {
        let Some(outcome) = finished(&mut self.disk_task) else { return };
        let was_writing = std::mem::take(&mut self.is_writing);
        match host.notices.check(outcome) {
            None => self.save_due = false,
            Some(DiskResult::Unchanged) => {}
            Some(DiskResult::Gone) => {
                self.before_gone = self.on_disk.take().or(self.before_gone);
                self.is_out_of_sync = true;
            }
            Some(DiskResult::Saved(written, warning)) => {
                self.note_saved(&written);
                if let Some(warning) = warning {
                    host.notices.tell(Severity::Warning, &warning);
                }
            }
            Some(DiskResult::Changed(version)) => {
                let text = version.text.as_ref().ok().map(|(text, _)| text.as_str());
                let is_clean =
                    !self.buffer.is_modified() && (!self.is_out_of_sync || self.on_disk.is_none());
                if text.is_some_and(|text| is_clean || self.buffer.text() == text) {
                    self.reload(version);
                } else if self.on_disk.is_none() && self.before_gone == Some(version.digest) {
                    // It is back as it was, so there is no other version to ask about.
                    self.on_disk = self.before_gone.take();
                    self.save_due |= was_writing;
                } else {
                    self.save_due |= was_writing;
                    self.conflict = Some(version);
                }
            }
            Some(DiskResult::SetAside(copy, digest)) => {
                self.on_disk = Some(digest);
                self.is_out_of_sync = true;
                let message = format!("the other version is kept as {}", copy.display());
                host.notices.tell(Severity::Info, &message);
            }
        }
    }

    /// Starts the save or the check that is due. A save reads the file first, so that it overwrites
    /// nothing that the writer has not seen.
    pub fn start_disk_task(&mut self, story: &Story, host: &Host) {
        let Some(root) = &story.root else { return };
        let is_due = self.save_due || self.check_due;
        if self.disk_task.is_some() || self.conflict.is_some() || !is_due {
            return;
        }
        self.is_writing = self.save_due;
        self.save_due = false;
        self.check_due = false;
        let text_copy = self.is_writing.then(|| self.text_copy());
        let files = story.files.clone();
        let path = self.path.clone();
        let expected = self.on_disk;
        let target = root.join(path.as_str());
        let history = History::of(&target, &host.platform.data_folder);
        let job = move || match (Version::read(&*files, &path), text_copy) {
            (Ok(found), _) if Some(found.digest) != expected => Ok(DiskResult::Changed(found)),
            (old @ (Ok(_) | Err(FileError::NotFound)), Some(text)) => {
                // A history that cannot be written must not stand in the way of saving.
                let kept_old = old.map_or(Ok(()), |old| history.keep(&old.bytes));
                let (bytes, written) = text.encode();
                write(&target, &bytes)?;
                let warning = kept_old.and(history.keep(&bytes)).err().map(|cause| {
                    let lack = "no copy of what it held before could be kept";
                    format!("{path} is saved, but {lack}: {cause}")
                });
                Ok(DiskResult::Saved(written, warning))
            }
            (Err(cause), Some(_)) => Err(format!("cannot save {}: {cause}", target.display())),
            (Ok(_), None) => Ok(DiskResult::Unchanged),
            (Err(_), None) => Ok(DiskResult::Gone),
        };
        self.disk_task = Some(host.disk.run(job));
    }

    /// Replaces the text with the version on disk. This can be undone, like any edit.
    fn reload(&mut self, version: Version) {
        if let Ok((text, format)) = version.text {
            self.buffer.replace_all(&text);
            self.note_saved(&Written { revision: self.buffer.revision(), digest: version.digest });
            self.format = format;
            self.save_due = false;
        }
    }

    /// Returns whether there is a conflict to ask about.
    pub fn ask_about_conflict(&mut self, root: &Path, host: &Host) -> bool {
        let Some(theirs) = self.conflict.take() else { return false };
        let answers =
            [("Keep both", Keep::Both), ("Keep mine", Keep::Mine), ("Use the other", Keep::Theirs)];
        let (answers, state) = match &theirs.text {
            Ok(_) => (&answers[..], "and you have changes that are not saved".into()),
            Err(cause) => (&answers[..2], format!("and now {cause}")),
        };
        let detail = format!(
            "Another program changed {}, {state}. If you keep both, yours stays here and the \
             other is saved beside it.",
            self.path
        );
        match dialog::ask(&host.ctx, "This file has two versions", &detail, answers, None) {
            None => self.conflict = Some(theirs),
            Some(Keep::Mine) => {
                self.on_disk = Some(theirs.digest);
                self.is_out_of_sync = true;
            }
            Some(Keep::Theirs) => self.reload(theirs),
            Some(Keep::Both) => {
                let original = root.join(self.path.as_str());
                self.is_writing = true;
                self.disk_task = Some(host.disk.run(move || {
                    let copy = free_name_beside(&original);
                    write(&copy, &theirs.bytes).map(|()| DiskResult::SetAside(copy, theirs.digest))
                }));
            }
        }
        if self.conflict.is_none() {
            self.editor.focus();
        }
        true
    }
}

/// The name sorts after the original's, so that the original stays the first file of its folder.
fn free_name_beside(original: &Path) -> PathBuf {
    let stem = original.file_stem().unwrap_or_default().to_string_lossy();
    let ending = original.extension().unwrap_or_default().to_string_lossy();
    let mut number = 1;
    loop {
        let copy = original.with_file_name(format!("{stem}_other_{number}.{ending}"));
        if copy.symlink_metadata().is_err() {
            return copy;
        }
        number += 1;
    }
}
