//! The built-in typefaces, by the names under which egui knows them.

use egui::{FontFamily, FontId};

/// A typeface with true bold and italic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Face {
    #[default]
    Serif,
    Sans,
    Mono,
}

impl Face {
    /// The factor that makes this face look as large as the serif face.
    pub fn scale(self) -> f32 {
        match self {
            Self::Serif => 1.0,
            Self::Sans => 0.86,
            Self::Mono => 0.8,
        }
    }

    pub fn font(self, size: f32) -> FontId {
        FontId::new(size, self.family(false, false))
    }

    pub fn bold(self, size: f32) -> FontId {
        FontId::new(size, self.family(true, false))
    }

    pub fn italic(self, size: f32) -> FontId {
        FontId::new(size, self.family(false, true))
    }

    pub fn family(self, bold: bool, italic: bool) -> FontFamily {
        let names = match self {
            Self::Serif => [
                "LibertinusSerif-Regular",
                "LibertinusSerif-Italic",
                "LibertinusSerif-Bold",
                "LibertinusSerif-BoldItalic",
            ],
            Self::Sans => [
                "DejaVuSansCondensed",
                "DejaVuSansCondensed-Oblique",
                "DejaVuSansCondensed-Bold",
                "DejaVuSansCondensed-BoldOblique",
            ],
            Self::Mono => [
                "DejaVuSansMono",
                "DejaVuSansMono-Oblique",
                "DejaVuSansMono-Bold",
                "DejaVuSansMono-BoldOblique",
            ],
        };
        FontFamily::Name(names[usize::from(bold) * 2 + usize::from(italic)].into())
    }
}
