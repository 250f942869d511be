//! The thread that compiles, checks and replays the story. Only the newest job matters.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, OnceLock};

use egui::Context;

use super::Project;
use super::findings::Findings;
use super::trail::Route;
use crate::analysis::{Replay, replay};
use crate::app::work::{self, Outcome};
use crate::lang::Build;
use crate::program::Program;
use crate::source::StoryPath;
use crate::store::Story;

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

pub enum Report {
    /// Sent before the replay, which may take long.
    Compiled(Findings),
    Built(Arc<Program>),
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
        let ((jobs, inbox), (outbox, reports)) = (channel(), channel());
        let newest = Arc::<AtomicU64>::default();
        let mut worker = Worker { ctx: ctx.clone(), outbox, newest: newest.clone(), built: None };
        work::spawn("builder", move || inbox.into_iter().for_each(|job| worker.run(job)));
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

struct Worker {
    ctx: Context,
    outbox: Sender<(u64, Report)>,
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
            self.send(&job, Report::Replayed(replayed));
        }
    }

    fn build(&mut self, job: &Job) -> Outcome<Arc<Program>> {
        let Edition { story, revisions, .. } = &job.edition;
        let previous = match &self.built {
            Some((built, program)) if Arc::ptr_eq(built, story) => return Ok(program.clone()),
            built => built.as_ref().map(|(_, program)| &**program),
        };
        let build = Build { files: &*story.files, previous, highlights: true };
        let program = story.compile_with(build).map_err(|error| error.to_string())?;
        job.edition.program.get_or_init(|| program.clone());
        self.send(job, Report::Compiled(Findings::of(&program, &*story.files, revisions)));
        self.send(job, Report::Built(program.clone()));
        self.built = Some((story.clone(), program.clone()));
        Ok(program)
    }

    fn send(&self, job: &Job, report: Report) {
        _ = self.outbox.send((job.number, report));
        self.ctx.request_repaint();
    }
}
