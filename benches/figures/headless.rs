//! Frames that egui draws without a window.

use std::path::Path;
use std::sync::LazyLock;
use std::time::Instant;

use egui::{Context, Event, Key, Modifiers, Pos2, RawInput, Rect, Ui, vec2};
use rea_studio::bench::{Host, Platform, install_theme};

use crate::measure::Outcome;

pub fn host(data_folder: &Path) -> Host {
    let ctx = Context::default();
    install_theme(&ctx);
    Host::new(&ctx, Platform { data_folder: data_folder.into(), ..Platform::real() })
}

pub fn input(events: Vec<Event>) -> RawInput {
    // Without the time, egui takes each frame for a sixtieth of a second, and pauses end early.
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let time = Some(START.elapsed().as_secs_f64());
    let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1920.0, 1080.0)));
    RawInput { screen_rect, time, events, ..RawInput::default() }
}

pub fn frame(ctx: &Context, events: Vec<Event>, draw: impl FnMut(&mut Ui)) -> Outcome {
    let mut output = ctx.run_ui(input(events), draw);
    output.textures_delta.clear();
    let meshes = ctx.tessellate(output.shapes, output.pixels_per_point);
    if meshes.is_empty() { Err("nothing was drawn".into()) } else { Ok(()) }
}

pub fn press(modifiers: Modifiers, key: Key) -> Vec<Event> {
    let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
    vec![event(true), event(false)]
}
