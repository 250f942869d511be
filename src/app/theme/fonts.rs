//! Gives egui the typefaces that the theme names.

use std::sync::Arc;

use egui::{FontData, FontDefinitions, FontFamily};

use super::Face;

/// The files of each face: regular, italic, bold and bold italic.
fn files() -> [(Face, [&'static [u8]; 4]); 3] {
    use dejavu::sans_condensed::{bold, bold_oblique, oblique, regular};
    // `typst_assets` does not name its fonts, so they are taken by position.
    let typst: Vec<_> = typst_assets::fonts().collect();
    [
        (Face::Serif, [0, 2, 1, 3].map(|position| typst[position])),
        (Face::Sans, [regular(), oblique(), bold(), bold_oblique()]),
        (Face::Mono, [16, 15, 13, 14].map(|position| typst[position])),
    ]
}

pub fn all_files() -> Vec<&'static [u8]> {
    files().into_iter().flat_map(|(_, variants)| variants).collect()
}

pub fn install(ctx: &egui::Context) {
    ctx.set_fonts(definitions());
}

pub fn definitions() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    for (face, variants) in files() {
        for (variant, file) in variants.into_iter().enumerate() {
            let family = face.family(variant >= 2, variant % 2 == 1);
            let name = family.to_string();
            fonts.font_data.insert(name.clone(), Arc::new(FontData::from_static(file)));
            fonts.families.insert(family, [vec![name], fallbacks.clone()].concat());
        }
    }
    fonts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_holds_the_face_it_is_named_for() {
        for (face, variants) in files() {
            for (variant, file) in variants.into_iter().enumerate() {
                let name = face.family(variant >= 2, variant % 2 == 1).to_string();
                let stored: Vec<u8> = name.encode_utf16().flat_map(u16::to_be_bytes).collect();
                assert!(memchr::memmem::find(file, &stored).is_some(), "{name}");
            }
        }
    }
}
