//! One thread compiles and replays the story, and another checks it, so that neither the preview
//! nor the list of problems waits for the other. Only the newest job matters.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex, OnceLock};

use egui::Context;
use rea_analysis::{Replay, replay};
use rea_engine::lang::Build;
use rea_engine::program::Program;
use rea_engine::source::StoryPath;
use rea_engine::story::Story;
use rea_media::MediaCheck;

use super::Project;
use super::findings::Findings;
use super::trail::Route;
use crate::app::work::{Outcome, Queue, Task, completed, lock};

/// The story as it stood at one moment, unsaved text included.
#[derive(Clone)]
pub struct SourceSnapshot {
    story: Arc<Story>,
    /// The revision of each open file.
    revisions: Vec<(StoryPath, u64)>,
    /// Set by the builder, and shared by all copies.
    program: Arc<OnceLock<Arc<Program>>>,
}

impl SourceSnapshot {
    pub fn of(project: &Project) -> Self {
        let revisions = project.revisions().map(|(path, revision)| (path.clone(), revision));
        let story = Arc::new(project.draft());
        Self { story, revisions: revisions.collect(), program: Arc::default() }
    }

    pub fn story(&self) -> &Story {
        &self.story
    }

    /// `None` until the snapshot has been compiled.
    pub fn program(&self) -> Option<Arc<Program>> {
        self.program.get().cloned()
    }

    pub fn revision(&self, file: &StoryPath) -> Option<u64> {
        self.revisions.iter().find(|(path, _)| path == file).map(|(_, revision)| *revision)
    }

    /// Whether `other` is a clone of this snapshot.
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

pub struct Builder {
    builds: Queue,
    checker: Queue,
    compiler: Arc<Compiler>,
    jobs: u64,
    /// The newest job's replay. Replacing the task cancels the one before.
    replay: Option<Task<Option<Box<Replay>>>>,
    /// Earlier checks are kept, because their findings are useful even when late.
    checks: VecDeque<Task<Option<Findings>>>,
}

impl Builder {
    pub fn new(ctx: &Context) -> Self {
        Self {
            builds: Queue::new(ctx),
            checker: Queue::new(ctx),
            compiler: Arc::default(),
            jobs: 0,
            replay: None,
            checks: VecDeque::new(),
        }
    }

    pub fn submit(&mut self, snapshot: SourceSnapshot, route: Route) {
        self.jobs += 1;
        let job = self.jobs;
        let (to_checker, compiled) = channel::<(SourceSnapshot, Arc<Program>)>();
        let compiler = self.compiler.clone();
        self.replay = Some(self.builds.run_cancellable(move |wanted| {
            if !wanted.still() {
                return Ok(None);
            }
            let (program, is_new) = compiler.compile(&snapshot, job)?;
            if is_new {
                _ = to_checker.send((snapshot, program.clone()));
            }
            drop(to_checker);
            Ok(replay(route.start(program), &route.steps, || !wanted.still()).map(Box::new))
        }));
        let compiler = self.compiler.clone();
        self.checks.push_back(self.checker.run(move || {
            let newest = compiled.recv().ok().filter(|_| compiler.last_job.load(Relaxed) == job);
            Ok(newest.map(|(it, program)| {
                let mut findings = Findings::of(&program, &*it.story.files, &it.revisions);
                lock(&compiler.media).add_to(&mut findings.problems, &program, &*it.story.files);
                // The writer's first choice needs it, and should not wait for it.
                program.sketch();
                findings
            }))
        }));
    }

    pub fn poll(&mut self) -> Option<Report> {
        while let Some(checked) = self.checks.front().and_then(Task::poll) {
            self.checks.pop_front();
            if let Some(findings) = checked.transpose() {
                return Some(Report::Checked(findings));
            }
        }
        completed(&mut self.replay).map(Report::Replayed)
    }
}

impl Drop for Builder {
    fn drop(&mut self) {
        self.builds.detach();
        self.checker.detach();
    }
}

#[derive(Default)]
struct Compiler {
    last: Mutex<Option<(Arc<Story>, Arc<Program>)>>,
    /// The job that `last` was compiled for.
    last_job: AtomicU64,
    media: Mutex<MediaCheck>,
}

impl Compiler {
    /// Also tells whether the program is new, which it is not if only the route has changed.
    fn compile(&self, snapshot: &SourceSnapshot, job: u64) -> Outcome<(Arc<Program>, bool)> {
        let story = &snapshot.story;
        let mut last = lock(&self.last);
        let previous = match &*last {
            Some((built, program)) if Arc::ptr_eq(built, story) => {
                return Ok((program.clone(), false));
            }
            last => last.as_ref().map(|(_, program)| &**program),
        };
        let build = Build { files: &*story.files, previous, highlights: true };
        let program = story.compile_with(build).map_err(|error| error.to_string())?;
        snapshot.program.get_or_init(|| program.clone());
        *last = Some((story.clone(), program.clone()));
        self.last_job.store(job, Relaxed);
        Ok((program, true))
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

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
        let (files, mut builder) = (Arc::<Gated>::default(), Builder::new(&Context::default()));
        let story = Story::from_files("ford".as_ref(), files.clone()).unwrap().into();
        let snapshot = SourceSnapshot { story, revisions: Vec::new(), program: Arc::default() };

        let gate = files.0.lock();
        builder.submit(snapshot, Trail::new(World::default()).route().clone());
        let mut next = || std::iter::repeat_with(|| builder.poll()).flatten().next().unwrap();
        assert!(matches!(next(), Report::Replayed(Ok(_))));
        drop(gate);
        assert!(matches!(next(), Report::Checked(Ok(findings)) if findings.problems.len() == 1));
    }
}
