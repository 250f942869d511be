//! The built-in typefaces, by the names under which egui knows them.

use egui::FontFamily;

/// A typeface with true bold and italic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Face {
    #[default]
    Serif,
    Sans,
    Mono,
}

impl Face {
    /// The size at which it looks as large as the serif does at 1.
    pub fn scale(self) -> f32 {
        match self {
            Self::Serif => 1.0,
            Self::Sans => 0.86,
            Self::Mono => 0.8,
        }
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
