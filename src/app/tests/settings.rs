use super::time::TIMED;
use super::*;
use crate::app::theme::Face;

impl Window {
    /// Opens the dialog, picks each of `choices`, and closes it.
    pub(super) fn set(&mut self, choices: &[&str]) {
        self.press(Modifiers::COMMAND, Key::Comma);
        self.steps(4);
        for choice in choices {
            self.click_role(Role::RadioButton, choice);
        }
        self.press(Modifiers::NONE, Key::Escape);
        self.step();
    }

    fn line_height(&self, words: &str) -> f32 {
        self.harness.get_by_role_and_label(Role::Paragraph, words).rect().height()
    }
}

#[test]
fn settings_change_the_page_at_once_and_outlast_the_window() {
    let computer = Computer::with(FORK);
    let mut reader = computer.read();
    reader.see("Two roads.");
    assert_eq!(reader.line_height("Two roads."), 30.0);
    assert!(!computer.path("data/settings.json").exists());
    reader.set(&["Theme: Sepia", "Typeface: Sans serif", "Line spacing: Wide"]);
    for key in [Key::Plus, Key::Equals, Key::Plus, Key::Minus] {
        reader.press(Modifiers::COMMAND, key);
    }
    reader.click("Mute");
    // The harness measures in points, which are now a quarter larger, and so is everything.
    assert_eq!(reader.harness.ctx.zoom_factor(), 1.25);
    reader.harness.set_size(egui::vec2(800.0, 560.0));
    reader.step();
    assert_eq!(reader.line_height("Two roads."), (20.0f32 * 1.5 * 1.25).round());
    drop(reader);
    let (_, kept) = crate::app::settings::SettingsFile::open(&computer.path("data"));
    assert_eq!(kept.window_size(), egui::vec2(1000.0, 700.0));

    let mut studio = computer.edit();
    studio.see("Unmute");
    let ctx = studio.harness.ctx.clone();
    assert_eq!((theme::palette(&ctx), theme::look(&ctx).typeset.face), (theme::SEPIA, Face::Sans));
    studio.set(&["Theme: High contrast"]);
    assert_eq!(ctx.global_style().visuals.window_fill, theme::HIGH_CONTRAST.page);
    studio.press(Modifiers::NONE, Key::F11);
    assert!(studio.told.contains(&ViewportCommand::Fullscreen(true)));
}

#[test]
fn a_broken_file_of_settings_is_reported_and_stops_nothing() {
    let computer = Computer::with(FORK);
    computer.write("data/settings.json", "{\"theme\":");
    let mut reader = computer.read();
    reader.see("Two roads.");
    assert!(reader.shows("settings.json") && reader.shows("line 1"));
}

#[test]
fn a_timer_can_be_doubled() {
    let computer = Computer::with(TIMED);
    computer.write("data/settings.json", r#"{"format_version": 1, "timers": "doubled"}"#);
    let mut reader = computer.read();
    reader.see("Time left: 0:40");
    reader.pass_seconds(36);
    assert_eq!(reader.seconds_left(), 4);
    reader.pass_seconds(5);
    assert!(reader.shows("Late."));
}

#[test]
fn with_timers_off_time_runs_out_only_when_asked_to() {
    let mut reader = Computer::with(TIMED).read();
    reader.see("Time left");
    reader.set(&["Timers: Off"]);
    reader.pass_seconds(60);
    assert_eq!(reader.next_repaint(), Duration::MAX);
    reader.click("Saves");
    reader.click("Close");
    assert!(!reader.shows("Late.") && !reader.shows("Time left"));
    reader.click("Let the time run out");
    reader.see("Late.");
}

#[test]
fn reduced_motion_stills_an_animated_picture() {
    let computer = Computer::with("[!A light < blink.gif]\n\n* [On]\n");
    computer.write("blink.gif", include_bytes!("../../../tests/fixtures/media/blink.gif"));
    let mut reader = computer.read();
    reader.see("A light");
    reader.until(|window| {
        window.harness.get_by_role(Role::Image).rect().height() < 50.0 && !window.is_idle()
    });
    reader.set(&["Motion: Reduced"]);
    reader.until(Window::is_idle);
}

#[test]
fn everything_is_read_aloud_with_the_options() {
    let computer = Computer::with(FORK);
    let mut reader = computer.read();
    reader.see("Two roads.");
    reader.set(&["Narration: Read everything aloud"]);
    reader.until(|_| computer.speech.words().len() == 4);
    reader.click("Right");
    reader.until(|_| computer.speech.words().len() == 7);
    let said = ["The Fork", "Two roads.", "1. Left", "2. Right", "Hill", "A fine view.", "The End"];
    assert_eq!(computer.speech.words(), said);
}
