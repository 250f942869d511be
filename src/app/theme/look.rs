//! What the user has chosen among the theme's values. It is kept in egui's memory.

use egui::Theme;

use super::{DARK, EDITOR_TEXT_SIZE, Face, PAPER, Palette, WRITING_TEXT_SIZE};

/// What the user has chosen of the window's appearance.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Look {
    /// If `None`, the system's theme decides between paper and dark.
    pub palette: Option<Palette>,
    pub typeset: Typeset,
    /// The user has asked for no animation.
    pub reduces_motion: bool,
    /// The editor sets its text like a book's.
    pub is_writing_view: bool,
}

/// How a story's text is set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Typeset {
    /// The text size and the line spacing, as multiples of the defaults.
    pub scale: f32,
    pub spacing: f32,
    pub face: Face,
}

impl Default for Typeset {
    fn default() -> Self {
        Self { scale: 1.0, spacing: 1.0, face: Face::Serif }
    }
}

pub fn look(ctx: &egui::Context) -> Look {
    ctx.data(|data| data.get_temp(egui::Id::unique("look"))).unwrap_or_default()
}

pub fn palette(ctx: &egui::Context) -> Palette {
    look(ctx).palette.unwrap_or_else(|| if ctx.theme() == Theme::Dark { DARK } else { PAPER })
}

pub fn editor_text_size(ctx: &egui::Context) -> f32 {
    let Look { typeset, is_writing_view, .. } = look(ctx);
    let size =
        if is_writing_view { WRITING_TEXT_SIZE * typeset.face.scale() } else { EDITOR_TEXT_SIZE };
    (size * typeset.scale).round()
}

pub(super) fn keep(ctx: &egui::Context, look: Look) {
    ctx.data_mut(|data| data.insert_temp(egui::Id::unique("look"), look));
}
