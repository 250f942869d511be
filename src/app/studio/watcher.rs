//! Notices when other programs change the story's files.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use egui::{Context, Event};
use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};
use rea_engine::lang::is_editable;
use rea_engine::source::StoryPath;
use rea_engine::story::Manifest;
use rea_engine::story::layout::{ASSETS, MEDIA};
use rea_import::Medium;

use super::Project;
use crate::app::host::Host;
use crate::app::work::lock;

/// Gives a program that saves in several steps the time to finish.
const SETTLING: Duration = Duration::from_millis(80);

pub struct Change {
    /// Whether a picture may be among what changed.
    pub beyond_text: bool,
}

/// What the window shares with the system's watching thread.
#[derive(Default)]
struct Shared {
    /// The story's files and the folders on the way to them.
    wanted: BTreeSet<PathBuf>,
    pending: Option<(Instant, Change)>,
}

impl Shared {
    fn note(&mut self, beyond_text: bool) {
        let fresh = || (Instant::now(), Change { beyond_text });
        self.pending.get_or_insert_with(fresh).1.beyond_text |= beyond_text;
    }
}

/// Only folders that the story reaches into are watched, since it may lie among countless others.
#[derive(Default)]
struct Watches {
    /// If `None`, changes are still noticed on returning to the window, and on saving.
    system: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
}

impl Watches {
    /// Returns whether any folder is new. All are watched again, as one may have been replaced.
    fn set(&mut self, mut folders: BTreeSet<PathBuf>) -> bool {
        let Some(system) = &mut self.system else { return false };
        for folder in self.folders.difference(&folders) {
            _ = system.unwatch(folder);
        }
        folders.retain(|folder| system.watch(folder, RecursiveMode::NonRecursive).is_ok());
        let has_grown = !folders.is_subset(&self.folders);
        self.folders = folders;
        has_grown
    }
}

pub struct Watcher {
    shared: Arc<Mutex<Shared>>,
    watches: Arc<Mutex<Watches>>,
    /// The root and the paths that are being watched.
    subject: (PathBuf, BTreeSet<StoryPath>),
    open: Vec<StoryPath>,
}

impl Watcher {
    pub fn new(ctx: &Context) -> Self {
        let shared = Arc::<Mutex<Shared>>::default();
        let (ctx, theirs) = (ctx.clone(), shared.clone());
        let system = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Building reads the files, which must not start another build.
            let Some(event) = event.ok().filter(|event| !event.kind.is_access()) else { return };
            let mut shared = lock(&theirs);
            for path in &event.paths {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                let is_text = StoryPath::new(&name).is_ok_and(|name| is_editable(&name));
                // All text and media count: the tree lists them, and paths may be computed.
                if shared.wanted.contains(path) || is_text || Medium::of(&name).is_some() {
                    shared.note(!is_text);
                    ctx.request_repaint();
                }
            }
        });
        let watches = Watches { system: system.ok(), ..Watches::default() };
        let watches = Arc::new(Mutex::new(watches));
        Self { shared, watches, subject: Default::default(), open: Vec::new() }
    }

    /// Watches the manifest, the presets and the files that are used or open, and tells of a
    /// change once it has settled.
    pub fn changes(&mut self, project: &Project, host: &Host) -> Option<Change> {
        let (root, used) = (project.root()?, &project.used);
        let open = || project.documents().iter().map(|document| &document.path);
        // Network drives report nothing, so look whenever the writer comes back.
        if host.ctx.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            lock(&self.shared).note(true);
        }
        let change = self.settled(&host.ctx);
        if change.is_some()
            || self.subject.0 != root
            || self.subject.1 != *used
            || !open().eq(&self.open)
        {
            self.open = open().cloned().collect();
            self.subject = (root.to_owned(), used.clone());
            self.watch(host);
        }
        change
    }

    fn settled(&self, ctx: &Context) -> Option<Change> {
        let since = lock(&self.shared).pending.as_ref()?.0;
        if let Some(wait) = SETTLING.checked_sub(since.elapsed()) {
            ctx.request_repaint_after(wait);
            return None;
        }
        lock(&self.shared).pending.take().map(|(_, change)| change)
    }

    fn watch(&self, host: &Host) {
        let (shared, watches) = (self.shared.clone(), self.watches.clone());
        let (root, mut used) = self.subject.clone();
        used.extend(self.open.iter().cloned());
        host.disk.run(move || {
            let names =
                used.iter().map(StoryPath::as_str).chain([Manifest::FILE, Manifest::OLDER_FILE]);
            let files: Vec<_> = names.map(|name| root.join(name)).collect();
            let above = files.iter().flat_map(|file| file.ancestors().skip(1));
            let above = above.filter(|folder| folder.starts_with(&root)).map(Path::to_owned);
            let folders: BTreeSet<_> =
                above.chain([ASSETS, MEDIA].map(|it| root.join(it))).collect();
            lock(&shared).wanted = files.iter().chain(&folders).cloned().collect();
            // Something may have changed between being read and being watched.
            if lock(&watches).set(folders) {
                lock(&shared).note(false);
            }
            Ok(())
        });
    }
}
