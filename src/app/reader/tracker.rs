//! Tells the library how far a story has been read, and passes `shared.*` along a series.

use rea_engine::program::{Name, Value};
use rea_engine::runtime::{Prompt, Reading};
use rea_engine::story::Story;
use rea_store::library::{Progress, Series};

use crate::app::host::Host;
use crate::app::stage::Stage;
use crate::app::work::{Task, finished};

pub struct Tracker {
    key: String,
    series: Option<Series>,
    finding: Option<Task<Vec<(Name, Value)>>>,
    inheritance: Vec<(Name, Value)>,
    /// The stage's moves when it was last looked at, and whether the story had ended.
    noted: (u64, bool),
}

impl Tracker {
    /// What it inherits is ready before any disk work that is queued after this.
    pub fn new(story: &Story, host: &Host) -> Self {
        let (series, data_folder) = (Series::of(story), host.machine.data_folder.clone());
        let finding =
            series.clone().map(|it| host.disk.run(move || Ok(it.inheritance(&data_folder, drop))));
        Self { key: story.key.clone(), series, finding, inheritance: Vec::new(), noted: (0, false) }
    }

    /// Gives a fresh reading what the earlier stories of its series left.
    pub fn endow(&mut self, reading: &mut Reading) {
        self.inheritance.extend(finished(&mut self.finding).into_iter().flatten().flatten());
        reading.inherit(self.inheritance.iter().cloned());
    }

    pub fn follow(&mut self, stage: &Stage, host: &mut Host) {
        let reading = stage.reading();
        let Some(finished) = reading.prompt().map(|prompt| *prompt == Prompt::End) else { return };
        let (moves, had_finished) = std::mem::replace(&mut self.noted, (stage.moves(), finished));
        // A story without choices ends without a move.
        if moves == stage.moves() && (had_finished || !finished) {
            return;
        }
        let (key, read_at) = (self.key.clone(), host.now().timestamp());
        let (share, chapter) = (reading.progress(), reading.chapter().into());
        host.library.note_progress(Progress {
            key: key.clone(),
            read_at,
            share,
            chapter,
            finished,
        });
        if let Some(series) = self.series.clone() {
            let (data_folder, values) = (host.machine.data_folder.clone(), reading.shared_values());
            host.chore(move || {
                series.hand_on(&data_folder, &key, values).map_err(|cause| {
                    let folder = data_folder.display();
                    format!("cannot keep what this story leaves to the next in {folder}: {cause}")
                })
            });
        }
    }
}
