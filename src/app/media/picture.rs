//! Decodes one picture into textures.

use std::io::{BufRead, BufReader, Seek};
use std::time::Duration;

use egui::{ColorImage, Context, TextureFilter, TextureHandle, TextureId, TextureOptions};
use egui::{Vec2, vec2};
use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};
use rea_engine::source::{MediaReader, limits};

/// In pixels. Enough for the text column on a high-density screen.
pub const LONGEST_SIDE: u32 = 2048;
/// Past either of these, an animation shows only its first frame.
const ANIMATION_PIXELS: u64 = 12_000_000;
const ANIMATION_FRAMES: usize = 500;
/// As in browsers, a frame shorter than this is shown for `USUAL_FRAME`.
const SHORTEST_FRAME: Duration = Duration::from_millis(20);
const USUAL_FRAME: Duration = Duration::from_millis(100);

pub struct Picture {
    /// The size in the file's pixels, after any rotation that the file asks for.
    pub size: Vec2,
    /// Never empty.
    frames: Vec<(TextureHandle, Duration)>,
}

impl Picture {
    /// None if the file is no picture, is broken, or has too many pixels.
    pub fn decode(ctx: &Context, file: Box<dyn MediaReader>) -> Option<Self> {
        Self::decode_within(ctx, file, LONGEST_SIDE)
    }

    pub fn decode_within(
        ctx: &Context,
        file: Box<dyn MediaReader>,
        longest_side: u32,
    ) -> Option<Self> {
        let reader = ImageReader::new(BufReader::new(file)).with_guessed_format().ok()?;
        let frames = match reader.format()? {
            ImageFormat::Gif => animation(reader.into_inner())?,
            _ => vec![(still(reader)?, Duration::ZERO)],
        };
        let size =
            frames.first().map(|(first, _)| vec2(first.width() as f32, first.height() as f32))?;
        let to_texture = |(image, delay)| (upload(ctx, image, longest_side), delay);
        Some(Self { size, frames: frames.into_iter().map(to_texture).collect() })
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

    pub fn bytes(&self) -> usize {
        self.frames.iter().map(|(texture, _)| texture.byte_size()).sum()
    }
}

fn memory_limits() -> Limits {
    let mut memory = Limits::default();
    memory.max_alloc = Some(8 * limits::IMAGE_PIXELS);
    memory
}

/// The number of pixels that the header announces, if that is allowed.
fn allowed_pixels(decoder: &impl ImageDecoder) -> Option<u64> {
    let (width, height) = decoder.dimensions();
    Some(u64::from(width) * u64::from(height)).filter(|n| (1..=limits::IMAGE_PIXELS).contains(n))
}

fn still(mut reader: ImageReader<impl BufRead + Seek>) -> Option<DynamicImage> {
    reader.limits(memory_limits());
    let mut decoder = reader.into_decoder().ok()?;
    allowed_pixels(&decoder)?;
    let orientation = decoder.orientation();
    let mut image = DynamicImage::from_decoder(decoder).ok()?;
    if let Ok(orientation) = orientation {
        image.apply_orientation(orientation);
    }
    Some(image)
}

fn animation(file: impl BufRead + Seek) -> Option<Vec<(DynamicImage, Duration)>> {
    let mut decoder = GifDecoder::new(file).ok()?;
    decoder.set_limits(memory_limits()).ok()?;
    let most = ((ANIMATION_PIXELS / allowed_pixels(&decoder)?) as usize).min(ANIMATION_FRAMES);
    let mut frames = Vec::new();
    for frame in decoder.into_frames().map_while(Result::ok).take(most + 1) {
        let delay = Some(Duration::from(frame.delay())).filter(|delay| *delay >= SHORTEST_FRAME);
        frames.push((frame.into_buffer().into(), delay.unwrap_or(USUAL_FRAME)));
    }
    if frames.len() > most {
        frames.truncate(1);
    }
    Some(frames)
}

fn upload(ctx: &Context, mut image: DynamicImage, longest_side: u32) -> TextureHandle {
    let longest = longest_side.min(ctx.input(|input| input.max_texture_side) as u32);
    if image.width().max(image.height()) > longest {
        image = image.thumbnail(longest, longest);
    }
    let size = [image.width() as usize, image.height() as usize];
    let pixels = ColorImage::from_rgba_unmultiplied(size, &image.into_rgba8());
    let options = TextureOptions::LINEAR.with_mipmap_mode(Some(TextureFilter::Linear));
    ctx.load_texture("picture", pixels, options)
}
