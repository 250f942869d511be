//! The settings themselves. Their names here are their names in the file.

use egui::{Vec2, vec2};
use rea_engine::program::is_default;
pub use rea_engine::session::Timers;
use serde::{Deserialize, Serialize};

use crate::app::theme::{self, Face, Look, Typeset, desk, page};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub theme: Theme,
    pub text_size: TextSize,
    pub typeface: Typeface,
    pub line_spacing: Spacing,
    pub reduce_motion: bool,
    pub narration: Narration,
    pub timers: Timers,
    pub muted: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub volume: Volume,
    /// Whether the studio plays the story in the background.
    pub playtesting: bool,
    /// Whether the studio shows the text alone, set like a book.
    #[serde(skip_serializing_if = "is_default")]
    pub writing_view: bool,
    /// The window's size in points, when it is neither maximized nor full screen.
    pub window: [u16; 2],
    pub maximized: bool,
    /// What switching narration back on returns to.
    #[serde(skip)]
    pub paused_narration: Option<Narration>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            theme: Theme::System,
            text_size: TextSize::default(),
            typeface: Typeface::Serif,
            line_spacing: Spacing::Normal,
            reduce_motion: false,
            narration: Narration::Off,
            timers: Timers::Normal,
            muted: false,
            volume: Volume::default(),
            playtesting: true,
            writing_view: false,
            window: [desk::WINDOW.x as u16, desk::WINDOW.y as u16],
            maximized: false,
            paused_narration: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Theme {
    System,
    Paper,
    Sepia,
    Dark,
    HighContrast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Typeface {
    Serif,
    Sans,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Spacing {
    Tight,
    Normal,
    Wide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Narration {
    Off,
    /// Dialogue, and the text that the story gives a voice.
    Voices,
    /// All the text, and then the options.
    Everything,
}

/// A percentage of the usual size, within the theme's steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u16")]
pub struct TextSize(u16);

impl Default for TextSize {
    fn default() -> Self {
        Self(100)
    }
}

impl TryFrom<u16> for TextSize {
    type Error = &'static str;

    fn try_from(percent: u16) -> Result<Self, Self::Error> {
        let [smallest, .., largest] = page::SIZE_STEPS;
        (smallest..=largest).contains(&percent).then_some(Self(percent)).ok_or("no such size")
    }
}

impl TextSize {
    pub fn percent(self) -> u16 {
        self.0
    }

    pub fn larger(self) -> Self {
        page::SIZE_STEPS.into_iter().find(|&step| step > self.0).map_or(self, Self)
    }

    pub fn smaller(self) -> Self {
        page::SIZE_STEPS.into_iter().rfind(|&step| step < self.0).map_or(self, Self)
    }
}

/// In percent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u8")]
pub struct Volume(pub u8);

impl Default for Volume {
    fn default() -> Self {
        Self(100)
    }
}

impl TryFrom<u8> for Volume {
    type Error = &'static str;

    fn try_from(percent: u8) -> Result<Self, Self::Error> {
        (percent <= 100).then_some(Self(percent)).ok_or("no such volume")
    }
}

impl Settings {
    /// From 0 to 100, and 0 while muted.
    pub fn loudness(&self) -> u8 {
        if self.muted { 0 } else { self.volume.0 }
    }

    /// How much the whole window is enlarged: as much as its text, while all of it still fits.
    /// A window that is too small for its contents, on a screen that enlarges them, is reduced.
    pub fn zoom(&self, window: Vec2, screen_scale: f32) -> f32 {
        let room = |needed: Vec2| {
            ((window / needed).min_elem() * desk::ZOOM_STEPS).floor() / desk::ZOOM_STEPS
        };
        let least = room(desk::SMALLEST_WINDOW).max(screen_scale.recip()).min(1.0);
        (f32::from(self.text_size.0) / 100.0).min(room(desk::ROOMY_WINDOW)).max(1.0) * least
    }

    /// The look in a window that is enlarged by `zoom`.
    pub fn look(&self, zoom: f32) -> Look {
        let palette = match self.theme {
            Theme::System => None,
            Theme::Paper => Some(theme::PAPER),
            Theme::Sepia => Some(theme::SEPIA),
            Theme::Dark => Some(theme::DARK),
            Theme::HighContrast => Some(theme::HIGH_CONTRAST),
        };
        let face = match self.typeface {
            Typeface::Serif => Face::Serif,
            Typeface::Sans => Face::Sans,
        };
        let spacing = match self.line_spacing {
            Spacing::Tight => page::TIGHT_SPACING,
            Spacing::Normal => 1.0,
            Spacing::Wide => page::WIDE_SPACING,
        };
        let typeset =
            Typeset { scale: f32::from(self.text_size.0) / 100.0 / zoom.max(1.0), face, spacing };
        Look {
            palette,
            typeset,
            reduces_motion: self.reduce_motion,
            is_writing_view: self.writing_view,
        }
    }

    pub fn window_size(&self) -> Vec2 {
        let [width, height] = self.window.map(f32::from);
        vec2(width, height).clamp(desk::SMALLEST_WINDOW / 2.0, desk::LARGEST_WINDOW)
    }

    pub fn is_narrating(&self) -> bool {
        self.narration != Narration::Off
    }

    pub fn switch_narration(&mut self) {
        if self.is_narrating() {
            self.paused_narration = Some(self.narration);
            self.narration = Narration::Off;
        } else {
            self.narration = self.paused_narration.take().unwrap_or(Narration::Voices);
        }
    }
}
