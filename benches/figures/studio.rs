//! The studio with a very long story in one file, without a window. `BENCH_STORY` names another.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, Pos2, TouchPhase, pos2, vec2};
use rea_engine::runtime::{Action, Prompt};
use rea_studio::bench::{Host, Project, Studio};

use crate::headless::{self, press};
use crate::measure::{Outcome, median, peak_kilobytes, report, report_memory};
use crate::story;

const WORDS: usize = 1_200_000;
const CHOICES: usize = 1_000;
const FRAMES: usize = 101;
const EDITS: usize = 11;
const PATIENCE: Duration = Duration::from_secs(300);
/// Between two frames that wait for another thread.
const PAUSE: Duration = Duration::from_millis(2);
/// A point of the screen that is in the editor's pane.
const ON_THE_MAP: Pos2 = pos2(700.0, 400.0);

pub fn figures(_: &Path) -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = match std::env::var_os("BENCH_STORY") {
        Some(path) => PathBuf::from(path),
        None => {
            let path = folder.path().join("story").join("long.rea");
            std::fs::create_dir(folder.path().join("story"))?;
            std::fs::write(&path, story::rea(WORDS))?;
            path
        }
    };
    let began = Instant::now();
    let mut window = Window::open(&path, &folder.path().join("data"))?;
    window.until(|studio| studio.reading().is_some())?;
    report("studio: opening, until the preview shows", began.elapsed());

    let depth = window.go_deep()?;
    window.frame(press(Modifiers::COMMAND, Key::End))?;
    let time = median(EDITS, || window.edit_and_follow())?;
    report(&format!("studio: the preview follows an edit, {depth} choices deep"), time);
    let time = median(FRAMES, || window.frame(vec![Event::Text("a".into())]))?;
    report("studio: a keystroke's frame", time);
    window.edit_and_follow()?;

    let began = Instant::now();
    window.frame(press(Modifiers::COMMAND, Key::M))?;
    window.until(Studio::has_map)?;
    report("studio: laying out the map", began.elapsed());
    report("studio: a frame of panning the map", window.pan()?);
    report_memory("studio: peak memory", peak_kilobytes(std::process::id()));
    Ok(())
}

struct Window {
    studio: Studio,
    host: Host,
}

impl Window {
    fn open(story: &Path, data_folder: &Path) -> Outcome<Self> {
        let host = headless::host(data_folder);
        Ok(Self { studio: Studio::new(Project::open(story)?, &host), host })
    }

    fn frame(&mut self, events: Vec<Event>) -> Outcome {
        headless::frame(&self.host.ctx.clone(), events, |ui| {
            self.studio.catch_up(&mut self.host);
            self.studio.ui(ui, &mut self.host);
        })
    }

    fn until(&mut self, is_so: impl Fn(&Studio) -> bool) -> Outcome {
        let began = Instant::now();
        self.frame(Vec::new())?;
        while !is_so(&self.studio) {
            if began.elapsed() > PATIENCE {
                return Err("the studio did not get there".into());
            }
            std::thread::sleep(PAUSE);
            self.frame(Vec::new())?;
        }
        Ok(())
    }

    /// Takes the first option again and again, and returns how often it could.
    fn go_deep(&mut self) -> Outcome<usize> {
        for depth in 0..CHOICES {
            if self.studio.reading().and_then(|it| it.prompt()) != Some(&Prompt::Choice) {
                return Ok(depth);
            }
            self.studio.ask_for(Action::Choose(0));
            self.until(|studio| {
                studio.reading().is_some_and(|it| it.undo_depth() > depth && it.prompt().is_some())
            })?;
        }
        Ok(CHOICES)
    }

    /// Types a letter, and waits until the preview is of the text with that letter in it.
    fn edit_and_follow(&mut self) -> Outcome {
        let before = self.studio.reading().ok_or("there is no preview")?.program();
        let before = Arc::downgrade(before);
        self.frame(vec![Event::Text("a".into())])?;
        self.until(|it| it.reading().is_some_and(|it| Arc::as_ptr(it.program()) != before.as_ptr()))
    }

    /// By the wheel, since a drag that happened to start on a box would draw a choice.
    fn pan(&mut self) -> Outcome<Duration> {
        let turn = Event::MouseWheel {
            unit: MouseWheelUnit::Point,
            delta: vec2(0.0, -40.0),
            phase: TouchPhase::Move,
            source: MouseWheelSource::Wheel,
            modifiers: Modifiers::NONE,
        };
        self.frame(vec![Event::PointerMoved(ON_THE_MAP)])?;
        median(FRAMES, || self.frame(vec![turn.clone()]))
    }
}
