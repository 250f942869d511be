//! One picture as textures.

use std::time::Duration;

use egui::{Color32, ColorImage, Context, Image, TextureFilter, TextureHandle, TextureId};
use egui::{TextureOptions, Ui, Vec2};
use image::RgbaImage;
use rea_engine::source::MediaReader;
use rea_media::{DecodedPicture, Ink, Undecodable};

use crate::app::theme::{self, DARK, PAPER, Palette};

/// In pixels. Enough for the text column on a high-density screen.
pub const LONGEST_SIDE: u32 = 2048;

pub struct Picture {
    /// The size in the file's pixels, after any rotation that the file asks for.
    pub size: Vec2,
    /// Never empty.
    frames: Vec<(TextureHandle, Duration)>,
    ink: Option<Ink>,
}

impl Picture {
    pub fn decode(ctx: &Context, file: Box<dyn MediaReader>) -> Result<Self, Undecodable> {
        Self::decode_within(ctx, file, LONGEST_SIDE)
    }

    pub fn decode_within(
        ctx: &Context,
        file: Box<dyn MediaReader>,
        longest_side: u32,
    ) -> Result<Self, Undecodable> {
        let longest_side = longest_side.min(ctx.input(|input| input.max_texture_side) as u32);
        let decoded = DecodedPicture::new(file, longest_side, &theme::fonts::all_files())?;
        let frames = decoded.frames.iter().map(|(image, delay)| (upload(ctx, image), *delay));
        Ok(Self { size: decoded.size.into(), frames: frames.collect(), ink: decoded.ink() })
    }

    /// What to show at `time`, in seconds, and for how much longer if it is to change.
    pub fn frame_at(&self, time: f64) -> (TextureId, Option<Duration>) {
        if self.frames.len() > 1 {
            let cycle: Duration = self.frames.iter().map(|(_, delay)| *delay).sum();
            let elapsed = Duration::from_secs_f64(time.rem_euclid(cycle.as_secs_f64()));
            let mut end = Duration::ZERO;
            for (texture, delay) in &self.frames {
                end += *delay;
                if elapsed < end {
                    return (texture.id(), Some(end - elapsed));
                }
            }
        }
        (self.frames[0].0.id(), (self.frames.len() > 1).then_some(Duration::ZERO))
    }

    /// Its frame at `time`, on its backing.
    pub fn image(&self, ui: &Ui, time: f64, size: Vec2) -> Image<'static> {
        Image::new((self.frame_at(time).0, size)).bg_fill(self.backing(&theme::palette(ui.ctx())))
    }

    /// What to put behind a drawing whose ink is the colour of the page.
    pub fn backing(&self, palette: &Palette) -> Color32 {
        match (self.ink, palette.dark) {
            (Some(Ink::Dark), true) => PAPER.hover,
            (Some(Ink::Light), false) => DARK.hover,
            _ => Color32::TRANSPARENT,
        }
    }

    pub fn bytes(&self) -> usize {
        self.frames.iter().map(|(texture, _)| texture.byte_size()).sum()
    }
}

fn upload(ctx: &Context, image: &RgbaImage) -> TextureHandle {
    let size = [image.width() as usize, image.height() as usize];
    let options = TextureOptions::LINEAR.with_mipmap_mode(Some(TextureFilter::Linear));
    ctx.load_texture("picture", ColorImage::from_rgba_unmultiplied(size, image), options)
}
