//! Finds drawings that would vanish on a page of their own colour.

use image::{Pixel, RgbaImage};

/// A picture with less transparency than this is taken for a photograph with shaped corners.
const LEAST_CLEAR_SHARE: f32 = 0.1;
/// The share of the outline that must be dark, or light.
const LEAST_INK_SHARE: f32 = 0.3;
const DARKEST_LIGHT: u8 = 215;
const LIGHTEST_DARK: u8 = 90;
/// A pixel with less alpha than this lets the page through.
const SOLID: u8 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Dark,
    Light,
}

impl Ink {
    /// Goes by the pixels that border on transparent ones, since those meet the page.
    pub(crate) fn of(image: &RgbaImage) -> Option<Self> {
        let is_clear = |x, y| image.get_pixel_checked(x, y).is_some_and(|it| it[3] < SOLID);
        let [mut clear, mut outline, mut dark, mut light] = [0_u32; 4];
        for (x, y, pixel) in image.enumerate_pixels() {
            let around = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
            if pixel[3] < SOLID {
                clear += 1;
            } else if around.into_iter().any(|(x, y)| is_clear(x, y)) {
                let [brightness] = pixel.to_luma().0;
                outline += 1;
                dark += u32::from(brightness <= LIGHTEST_DARK);
                light += u32::from(brightness >= DARKEST_LIGHT);
            }
        }
        let (ink, count) = if dark >= light { (Self::Dark, dark) } else { (Self::Light, light) };
        let is_drawing =
            clear as f32 >= LEAST_CLEAR_SHARE * (image.width() * image.height()) as f32;
        (is_drawing && count as f32 > LEAST_INK_SHARE * outline as f32).then_some(ink)
    }
}
