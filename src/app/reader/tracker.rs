//! Tells the library how far a story has been read, and passes `shared.*` along a series.

use rea_engine::program::{Name, Value};
use rea_engine::runtime::Reading;
use rea_engine::source::Severity;
use rea_engine::story::Story;
use rea_store::library::{Progress, Series};

use crate::app::host::Host;
use crate::app::work::Task;

type Values = Vec<(Name, Value)>;

pub struct Tracker {
    key: String,
    series: Option<Series>,
    /// Reads the inherited values, with a message for each file that could not be read.
    finding: Option<Task<(Values, Vec<String>)>>,
    inheritance: Values,
}

impl Tracker {
    /// The values inherited from the series are read before any disk job that is queued later.
    pub fn new(story: &Story, host: &Host) -> Self {
        let (series, data_folder) = (Series::of(story), host.platform.data_folder.clone());
        let find = move |series: Series| {
            let mut failures = Vec::new();
            let values = series.inheritance(&data_folder, |failure| failures.push(failure));
            Ok((values, failures))
        };
        let finding = series.clone().map(|series| host.disk.run(move || find(series)));
        Self { key: story.key.clone(), series, finding, inheritance: Vec::new() }
    }

    /// The `shared.*` values that the earlier stories of the series left.
    pub fn series_values(&mut self, host: &mut Host) -> &[(Name, Value)] {
        if let Some((values, failures)) = host.notices.take_result(&mut self.finding) {
            self.inheritance = values;
            for failure in failures {
                host.notices.tell(Severity::Warning, &failure);
            }
        }
        &self.inheritance
    }

    pub fn report(&self, reading: &Reading, host: &mut Host) {
        let finished = reading.is_finished();
        let (key, read_at) = (self.key.clone(), host.now().timestamp());
        let (share, chapter) = (reading.progress(), reading.chapter().into());
        let progress = Progress { key: key.clone(), read_at, share, chapter, finished };
        host.library.note_progress(progress);
        if let Some(series) = self.series.clone() {
            let data_folder = host.platform.data_folder.clone();
            let values = reading.shared_values();
            host.queue_job(move || {
                series.write_values(&data_folder, &key, values).map_err(|cause| {
                    let folder = data_folder.display();
                    format!("cannot keep what this story leaves to the next in {folder}: {cause}")
                })
            });
        }
    }
}
