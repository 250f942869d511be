//! Which colour a piece of text gets.

use egui::Color32;
use rea_engine::source::{Highlight, Severity};

use super::Palette;

/// The contrast that WCAG's level AA asks of text.
const LEGIBLE_CONTRAST: f32 = 4.5;

/// WCAG's contrast ratio, from 1 to 21.
fn contrast(a: Color32, b: Color32) -> f32 {
    let [a, b] = [a, b].map(|color| {
        let linear = egui::Rgba::from(color);
        0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b() + 0.05
    });
    a.max(b) / a.min(b)
}

impl Palette {
    /// An author's colour, darkened or lightened just enough to be read on `background`.
    pub fn legible(&self, [r, g, b]: [u8; 3], background: Color32) -> Color32 {
        const STEPS: u8 = 20;
        let extreme = if self.dark { Color32::WHITE } else { Color32::BLACK };
        (0..STEPS)
            .map(|step| f32::from(step) / f32::from(STEPS))
            .map(|share| Color32::from_rgb(r, g, b).lerp_to_gamma(extreme, share))
            .find(|&color| contrast(color, background) >= LEGIBLE_CONTRAST)
            .unwrap_or(extreme)
    }

    pub fn severity(&self, severity: Severity) -> Color32 {
        match severity {
            Severity::Error => self.error,
            Severity::Warning => self.warning,
            Severity::Info => self.faint_ink,
        }
    }

    pub fn highlight(&self, highlight: Highlight) -> Color32 {
        match highlight {
            Highlight::Heading | Highlight::Anchor | Highlight::Flow => self.accent,
            Highlight::Punctuation | Highlight::Comment => self.faint_ink,
            Highlight::Keyword | Highlight::Function => self.keyword,
            Highlight::Variable | Highlight::Speaker => self.variable,
            Highlight::String | Highlight::Constant | Highlight::Path | Highlight::Verbatim => {
                self.literal
            }
            Highlight::Italic | Highlight::Bold | Highlight::BoldItalic => self.ink,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::theme::{DARK, HIGH_CONTRAST, PAPER, SEPIA, rgb};

    #[test]
    fn contrast_is_wcags() {
        assert!((contrast(Color32::BLACK, Color32::WHITE) - 21.0).abs() < 0.01);
        assert!((contrast(Color32::WHITE, rgb(0x767676)) - 4.54).abs() < 0.01);
    }

    #[test]
    fn every_ink_is_legible_on_every_background() {
        for p in [PAPER, SEPIA, DARK, HIGH_CONTRAST] {
            let text = [p.ink, p.faint_ink, p.accent, p.error, p.warning];
            for ink in text.into_iter().chain([p.keyword, p.variable, p.literal]) {
                for background in [p.page, p.desk, p.raised, p.hover, p.selection, p.found] {
                    let ratio = contrast(ink, background);
                    assert!(ratio >= LEGIBLE_CONTRAST, "{ink:?} on {background:?}: {ratio}");
                }
            }
        }
    }

    #[test]
    fn an_authors_colour_changes_only_when_it_must_and_keeps_its_hue() {
        assert_eq!(PAPER.legible([128, 0, 0], PAPER.page), rgb(0x800000));
        let yellow = PAPER.legible([255, 255, 0], PAPER.page);
        assert!((4.5..5.5).contains(&contrast(yellow, PAPER.page)));
        assert_eq!((yellow.r(), yellow.b()), (yellow.g(), 0));
        let navy = DARK.legible([0, 0, 128], DARK.page);
        assert!(contrast(navy, DARK.page) >= 4.5 && navy.b() > navy.r());
    }
}
