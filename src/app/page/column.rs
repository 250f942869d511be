//! The size of the text and the width of its column, which follow from the pane's width.

use crate::app::theme::{Face, Typeset, page};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Column {
    /// The size of the body text, in points.
    pub em: f32,
    pub width: f32,
    pub face: Face,
    /// The line spacing, as a multiple of the default.
    pub spacing: f32,
}

impl Column {
    pub fn within(pane_width: f32, Typeset { scale, spacing, face }: Typeset) -> Self {
        let fitting = pane_width / (page::COLUMN + 2.0 * page::SIDE_MARGIN);
        let usual = fitting.floor().clamp(*page::TEXT_SIZES.start(), *page::TEXT_SIZES.end());
        let em = (usual * scale).round();
        let width = (pane_width - 2.0 * page::SIDE_MARGIN * em).clamp(em, page::COLUMN * em);
        Self { em, width: width.floor(), face, spacing }
    }

    /// Converts ems to whole points, which keeps lines crisp and sums of heights exact.
    pub fn ems(self, count: f32) -> f32 {
        (count * self.em).round()
    }
}
