//! Every colour, space and type size of the window.

use egui::{Color32, FontFamily};

use crate::source::{Highlight, Severity};

/// The colours of one theme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Palette {
    pub dark: bool,
    /// Behind story text and the editor.
    pub page: Color32,
    /// Behind panels and bars.
    pub desk: Color32,
    /// Behind buttons, options and cards.
    pub raised: Color32,
    pub hover: Color32,
    pub selection: Color32,
    pub line: Color32,
    pub ink: Color32,
    pub faint_ink: Color32,
    pub accent: Color32,
    pub error: Color32,
    pub warning: Color32,
    pub keyword: Color32,
    pub variable: Color32,
    pub literal: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

pub const PAPER: Palette = Palette {
    dark: false,
    page: rgb(0xfdfbf7),
    desk: rgb(0xf3efe7),
    raised: rgb(0xf7f3ea),
    hover: rgb(0xece5d6),
    selection: rgb(0xd5e3ea),
    line: rgb(0xdcd5c7),
    ink: rgb(0x26221d),
    faint_ink: rgb(0x675f53),
    accent: rgb(0x1d5c74),
    error: rgb(0xb02a1e),
    warning: rgb(0x845600),
    keyword: rgb(0x7a3b86),
    variable: rgb(0x8c4514),
    literal: rgb(0x2c6a35),
};

pub const DARK: Palette = Palette {
    dark: true,
    page: rgb(0x1c1d20),
    desk: rgb(0x16171a),
    raised: rgb(0x26282c),
    hover: rgb(0x31343a),
    selection: rgb(0x2b4450),
    line: rgb(0x383b41),
    ink: rgb(0xe4e0d8),
    faint_ink: rgb(0xa5a198),
    accent: rgb(0x83c3da),
    error: rgb(0xf28f83),
    warning: rgb(0xe2b65c),
    keyword: rgb(0xd0a3dc),
    variable: rgb(0xe8ac7e),
    literal: rgb(0x98cc9a),
};

/// The palette in use.
pub fn palette(ctx: &egui::Context) -> Palette {
    match ctx.theme() {
        egui::Theme::Light => PAPER,
        egui::Theme::Dark => DARK,
    }
}

impl Palette {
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

pub const EDITOR_TEXT_SIZE: f32 = 14.0;
pub const EDITOR_LINE_HEIGHT: f32 = 1.55;

/// A typeface with true bold and italic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Face {
    Serif,
    Mono,
}

impl Face {
    pub fn family(self, bold: bool, italic: bool) -> FontFamily {
        let names = match self {
            Self::Serif => [
                "LibertinusSerif-Regular",
                "LibertinusSerif-Italic",
                "LibertinusSerif-Bold",
                "LibertinusSerif-BoldItalic",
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
