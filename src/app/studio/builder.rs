//! One thread compiles and replays the story, and another checks it, so that neither the preview
//! nor the list of problems waits for the other. Only the newest job matters.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, OnceLock};

use egui::Context;
use rea_analysis::{Replay, replay};
use rea_engine::lang::Build;
use rea_engine::program::Program;
use rea_engine::source::StoryPath;
use rea_engine::story::Story;

use super::Project;
use super::findings::Findings;
use super::trail::Route;
use crate::app::work::{self, Outcome};

/// The story as it stood at one moment, unsaved text included.
#[derive(Clone)]
pub struct Edition {
    story: Arc<Story>,
    /// The revision of each open file.
    revisions: Vec<(StoryPath, u64)>,
    /// Set by the builder, and shared by all copies.
    program: Arc<OnceLock<Arc<Program>>>,
}

impl Edition {
    pub fn of(project: &Project) -> Self {
        let revisions = project.revisions().map(|(path, revision)| (path.clone(), revision));
        Self {
            story: Arc::new(project.draft()),
            revisions: revisions.collect(),
            program: Arc::default(),
        }
    }

    pub fn story(&self) -> &Story {
        &self.story
    }

    /// There is none until it has been compiled.
    pub fn program(&self) -> Option<Arc<Program>> {
        self.program.get().cloned()
    }

    pub fn revision(&self, file: &StoryPath) -> Option<u64> {
        self.revisions.iter().find(|(path, _)| path == file).map(|(_, revision)| *revision)
    }

    /// Whether one is a copy of the other.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.story, &other.story)
    }

    /// Whether text has been edited since. Opening another file is no edit.
    pub fn is_behind(&self, project: &Project) -> bool {
        project.revisions().any(|(path, revision)| match self.revision(path) {
            Some(own) => own != revision,
            None => project.document(path).is_some_and(|document| document.is_unsaved()),
        })
    }

    pub fn is_of(&self, project: &Project) -> bool {
        let revisions = self.revisions.iter().map(|(path, revision)| (path, *revision));
        self.story.key == project.story.key && revisions.eq(project.revisions())
    }
}

/// A build's two reports come in either order.
pub enum Report {
    Checked(Outcome<Findings>),
    Replayed(Outcome<Box<Replay>>),
}

struct Job {
    number: u64,
    edition: Edition,
    route: Route,
}

pub struct Builder {
    jobs: Sender<Job>,
    /// Each with the number of its job.
    reports: Receiver<(u64, Report)>,
    newest: Arc<AtomicU64>,
}

impl Builder {
    pub fn new(ctx: &Context) -> Self {
        let ((jobs, inbox), (sender, reports)) = (channel(), channel());
        let newest = Arc::<AtomicU64>::default();
        let (outbox, (checks, unchecked)) = (Outbox { ctx: ctx.clone(), sender }, channel());
        let mut worker =
            Worker { outbox: outbox.clone(), checks, newest: newest.clone(), built: None };
        work::spawn("builder", move || inbox.into_iter().for_each(|job| worker.run(job)));
        work::spawn("checker", move || check_newest(&unchecked, &outbox));
        Self { jobs, reports, newest }
    }

    pub fn submit(&self, edition: Edition, route: Route) {
        let number = self.newest.fetch_add(1, Relaxed) + 1;
        _ = self.jobs.send(Job { number, edition, route });
    }

    /// Findings are of use even when late, but only the newest job's replay is.
    pub fn poll(&self) -> Option<Report> {
        self.reports.try_iter().find_map(|(number, report)| {
            let is_late = number != self.newest.load(Relaxed);
            (!is_late || !matches!(report, Report::Replayed(_))).then_some(report)
        })
    }
}

impl Drop for Builder {
    fn drop(&mut self) {
        // Calls off a replay under way.
        self.newest.fetch_add(1, Relaxed);
    }
}

#[derive(Clone)]
struct Outbox {
    ctx: Context,
    sender: Sender<(u64, Report)>,
}

impl Outbox {
    fn send(&self, number: u64, report: Report) {
        _ = self.sender.send((number, report));
        self.ctx.request_repaint();
    }
}

/// A job that has been compiled.
struct Check {
    number: u64,
    edition: Edition,
    program: Arc<Program>,
}

fn check_newest(unchecked: &Receiver<Check>, outbox: &Outbox) {
    for first in unchecked {
        let Check { number, edition, program } = unchecked.try_iter().last().unwrap_or(first);
        let check = || Ok(Findings::of(&program, &*edition.story.files, &edition.revisions));
        outbox.send(number, Report::Checked(work::guarded(check)));
    }
}

struct Worker {
    outbox: Outbox,
    checks: Sender<Check>,
    newest: Arc<AtomicU64>,
    built: Option<(Arc<Story>, Arc<Program>)>,
}

impl Worker {
    fn run(&mut self, job: Job) {
        let newest = self.newest.clone();
        let is_late = || newest.load(Relaxed) != job.number;
        if is_late() {
            return;
        }
        let replayed = work::guarded(|| {
            let reading = job.route.start(self.build(&job)?);
            Ok(replay(reading, &job.route.steps, is_late).map(Box::new))
        });
        if let Some(replayed) = replayed.transpose() {
            self.outbox.send(job.number, Report::Replayed(replayed));
        }
    }

    fn build(&mut self, job: &Job) -> Outcome<Arc<Program>> {
        let story = &job.edition.story;
        let previous = match &self.built {
            Some((built, program)) if Arc::ptr_eq(built, story) => return Ok(program.clone()),
            built => built.as_ref().map(|(_, program)| &**program),
        };
        let build = Build { files: &*story.files, previous, highlights: true };
        let program = story.compile_with(build).map_err(|error| error.to_string())?;
        job.edition.program.get_or_init(|| program.clone());
        let (number, edition) = (job.number, job.edition.clone());
        _ = self.checks.send(Check { number, edition, program: program.clone() });
        self.built = Some((story.clone(), program.clone()));
        Ok(program)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;
    use std::sync::Mutex;
    use std::time::Duration;

    use rea_engine::runtime::World;
    use rea_engine::source::{FileError, Files, MediaReader};

    use super::*;
    use crate::app::studio::trail::Trail;

    /// A story that lacks a picture. Its checks list the files, and so wait while this is locked.
    #[derive(Default)]
    struct Gated(Mutex<()>);

    impl Files for Gated {
        fn open(&self, path: &StoryPath) -> Result<Box<dyn MediaReader>, FileError> {
            match path.as_str() {
                "main.rea" => Ok(Box::new(Cursor::new("[!A ford < ford.png]\n".as_bytes()))),
                _ => Err(FileError::NotFound),
            }
        }

        fn list(&self) -> Vec<StoryPath> {
            drop(self.0.lock());
            vec![StoryPath::new("main.rea").unwrap()]
        }
    }

    #[test]
    fn the_replay_does_not_wait_for_the_checks() {
        let (files, builder) = (Arc::<Gated>::default(), Builder::new(&Context::default()));
        let story = Story::from_files("ford".as_ref(), files.clone()).unwrap().into();
        let edition = Edition { story, revisions: Vec::new(), program: Arc::default() };
        let next = || builder.reports.recv_timeout(Duration::from_secs(90)).unwrap().1;

        let gate = files.0.lock();
        builder.submit(edition, Trail::new(World::default()).route().clone());
        assert!(matches!(next(), Report::Replayed(Ok(_))));
        drop(gate);
        assert!(matches!(next(), Report::Checked(Ok(findings)) if findings.problems.len() == 1));
    }
}
