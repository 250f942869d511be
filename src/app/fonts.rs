//! Gives egui the typefaces that the theme names.

use std::sync::Arc;

use egui::{FontData, FontDefinitions, FontFamily};

use super::theme::Face;

/// Where each face stands in `typst_assets::fonts`, which does not name them: regular, italic,
/// bold and bold italic.
const POSITIONS: [(Face, [usize; 4]); 2] =
    [(Face::Serif, [0, 2, 1, 3]), (Face::Mono, [16, 15, 13, 14])];

pub fn install(ctx: &egui::Context) {
    ctx.set_fonts(definitions());
}

pub fn definitions() -> FontDefinitions {
    let files: Vec<&'static [u8]> = typst_assets::fonts().collect();
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    for (face, positions) in POSITIONS {
        for (variant, position) in positions.into_iter().enumerate() {
            let family = face.family(variant >= 2, variant % 2 == 1);
            let name = family.to_string();
            fonts.font_data.insert(name.clone(), Arc::new(FontData::from_static(files[position])));
            fonts.families.insert(family, [vec![name], fallbacks.clone()].concat());
        }
    }
    fonts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_position_holds_the_face_it_is_named_for() {
        let files: Vec<_> = typst_assets::fonts().collect();
        for (face, positions) in POSITIONS {
            for (variant, position) in positions.into_iter().enumerate() {
                let name = face.family(variant >= 2, variant % 2 == 1).to_string();
                let stored: Vec<u8> = name.encode_utf16().flat_map(u16::to_be_bytes).collect();
                assert!(memchr::memmem::find(files[position], &stored).is_some(), "{name}");
            }
        }
    }
}
