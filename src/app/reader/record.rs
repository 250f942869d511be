//! Keeps a tester's reading as a route, for the writer to replay.

use std::path::PathBuf;
use std::sync::Arc;

use rea_analysis::Recording;
use rea_engine::runtime::Reading;
use rea_engine::source::Severity;
use rea_engine::story::Book;
use rea_store::{ROUTES, write_route};

use crate::app::file_dialogs::FileKind;
use crate::app::host::Host;
use crate::app::work::Task;

#[derive(Default)]
pub struct Recorder(Option<Task<Option<PathBuf>>>);

impl Recorder {
    /// Asks where to keep `reading`, unless that is being asked already.
    pub fn record(&mut self, reading: Reading, book: Arc<Book>, host: &Host) {
        let dialogs = host.platform.dialogs.clone();
        let record = move || {
            let recording = Recording::of(&reading, &book)?;
            let root = book.story.root.clone();
            let routes = root.as_ref().map(|root| root.join(ROUTES)).filter(|it| it.is_dir());
            let chosen = dialogs.choose(FileKind::NewRoute, routes.or(root).as_deref())?;
            chosen.map(|path| write_route(&recording, &path).map(|()| path)).transpose()
        };
        self.0.get_or_insert_with(|| Task::spawn(&host.ctx, record));
    }

    pub fn catch_up(&mut self, host: &mut Host) {
        if let Some(path) = host.notices.take_result(&mut self.0).flatten() {
            let told = format!(
                "recorded this reading as {}. The studio replays it from the story’s “{ROUTES}” folder",
                path.display()
            );
            host.notices.tell(Severity::Info, &told);
        }
    }
}
