//! The library with 500 stories, drawn by egui without a window.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use egui::{Context, Event, Key, Modifiers, Shape};
use rea_store::library::Library;
use rea_store::open_story;

use crate::headless::input;
use crate::measure::{Outcome, median, report};

const STORIES: usize = 500;
const COVER: &[u8] = include_bytes!("../../sample_stories/learn-rea/assets/cover.png");
const PATIENCE: Duration = Duration::from_secs(20);

pub fn five_hundred_stories(_: &Path) -> Outcome {
    let folder = tempfile::tempdir()?;
    let data = folder.path().join("data");
    stock(folder.path(), &Library::new(&data))?;
    report("library: first frame with 500 stories", median(11, || Window::open(&data).map(drop))?);
    let mut window = Window::open(&data)?;
    let mut time = |events: &[Event]| {
        median(101, || {
            window.frame(events.to_vec());
            Ok(())
        })
    };
    report("library: a frame at rest", time(&[])?);
    let (key, modifiers) = (Key::ArrowDown, Modifiers::NONE);
    let scroll = Event::Key { key, modifiers, physical_key: None, pressed: true, repeat: false };
    report("library: a frame while scrolling", time(&[scroll])?);
    Ok(())
}

/// Every other story has a cover of its own, and every tenth is in a series.
fn stock(folder: &Path, library: &Library) -> Outcome {
    let mut stories = Vec::new();
    for number in 0..STORIES {
        let root = folder.join(number.to_string());
        let manifest = serde_json::json!({
            "title": format!("Tale number {number}"),
            "author": format!("Author {}", number % 40),
            "cover": (number % 2 == 0).then_some("cover.png"),
            "series": (number % 10 == 0).then(|| format!("Series {}", number / 50)),
            "entry": number,
        });
        fs::create_dir(&root)?;
        fs::write(root.join("manifest.json"), manifest.to_string())?;
        fs::write(root.join("story.rea"), "Once.")?;
        fs::write(root.join("cover.png"), [COVER, &number.to_le_bytes()].concat())?;
        stories.push(open_story(&root)?);
    }
    library.update(|index| stories.into_iter().try_for_each(|story| library.add(index, story)))?;
    Ok(())
}

struct Window {
    ctx: Context,
    app: Box<dyn eframe::App>,
}

impl Window {
    /// Draws until the stories are on the shelf.
    fn open(data: &Path) -> Outcome<Self> {
        let (ctx, began) = (Context::default(), Instant::now());
        let mut window = Self { app: rea_studio::bench::without_window(&ctx, data), ctx };
        while !window.frame(Vec::new()) {
            if began.elapsed() > PATIENCE {
                return Err("the shelf never came".into());
            }
        }
        Ok(window)
    }

    /// Returns whether a story's title was drawn.
    fn frame(&mut self, events: Vec<Event>) -> bool {
        let draw = |ui: &mut egui::Ui| self.app.ui(ui, &mut eframe::Frame::_new_kittest());
        let mut output = self.ctx.run_ui(input(events), draw);
        output.textures_delta.clear();
        let is_title =
            |shape: &Shape| matches!(shape, Shape::Text(it) if it.galley.text() == "Tale");
        let has_title = output.shapes.iter().any(|it| is_title(&it.shape));
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
        has_title
    }
}
