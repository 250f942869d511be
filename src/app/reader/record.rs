//! Keeps a tester's reading as a route, for the writer to replay.

use std::path::PathBuf;
use std::sync::Arc;

use crate::analysis::{ROUTES, Recording};
use crate::app::host::{Host, Wanted};
use crate::app::work::{Task, finished};
use crate::runtime::Reading;
use crate::source::Severity;
use crate::store::Book;

#[derive(Default)]
pub struct Recorder(Option<Task<Option<PathBuf>>>);

impl Recorder {
    /// Asks where to keep `reading`, unless that is being asked already.
    pub fn record(&mut self, reading: Reading, book: Arc<Book>, host: &Host) {
        let dialogs = host.machine.dialogs.clone();
        let record = move || {
            let recording = Recording::of(&reading, &book)?;
            let root = book.story.root.clone();
            let routes = root.as_ref().map(|root| root.join(ROUTES)).filter(|it| it.is_dir());
            let chosen = dialogs.choose(Wanted::NewRoute, routes.or(root).as_deref())?;
            chosen.map(|path| recording.write(&path).map(|()| path)).transpose()
        };
        self.0.get_or_insert_with(|| Task::spawn(&host.ctx, record));
    }

    pub fn catch_up(&mut self, host: &mut Host) {
        if let Some(path) = finished(&mut self.0).and_then(|it| host.notices.check(it)).flatten() {
            let told = format!(
                "recorded this reading as {}. The studio replays it from the story’s “{ROUTES}” folder",
                path.display()
            );
            host.notices.tell(Severity::Info, &told);
        }
    }
}
